"""What a type of joint or coupling enters in the table of hardware."""

from collections.abc import Callable
from dataclasses import dataclass

from mech3d.errors import MechanismError
from mech3d.layout.planar.forms import PlanarCoupling, PlanarJoint
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.model import Coupling, Joint


@dataclass(frozen=True)
class NoForm:
    """In place of a form that a type lacks: the words of the error."""

    what: str  # such as "a slot in space"
    remedy: str = "it can be simulated, but not built"

    def error(self, subject: Joint | Coupling) -> MechanismError:
        name = f"joint {subject.name}" if isinstance(subject, Joint) else subject.label
        return MechanismError(f"there is no hardware for {name}, {self.what}; {self.remedy}")


@dataclass(frozen=True)
class JointHardware:
    planar: Callable[[Joint], PlanarJoint] | NoForm
    spatial: Callable[[Joint], SpatialJoint] | NoForm


@dataclass(frozen=True)
class CouplingHardware:
    planar: Callable[[Coupling], PlanarCoupling] | NoForm
    spatial: Callable[[Coupling], SpatialCoupling] | NoForm
