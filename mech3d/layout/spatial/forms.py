"""What the spatial form of a joint's or a coupling's hardware must do. `layout.hardware` has one for each type."""

from abc import ABC, abstractmethod
from typing import ClassVar

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.spatial.site import JointSite
from mech3d.model import Coupling, Joint


class SpatialJoint(ABC):
    """It lasts for one search, so it may keep what is the same in every trial."""

    built_first: ClassVar[bool] = False  # because other joints are placed by what it adds
    links_touch: ClassVar[bool] = True  # each other, and not only the joint's separate parts

    def __init__(self, joint: Joint) -> None:
        self.joint = joint

    @abstractmethod
    def build(self, site: JointSite) -> None:
        """Add its solids to a trial, with capsules that cover them, and at least one port on each link."""


class SpatialCoupling(ABC):
    def __init__(self, coupling: Coupling) -> None:
        self.coupling = coupling

    @abstractmethod
    def finish(self, builder: AssemblyBuilder) -> None:
        """Add what it has to the finished layout."""
