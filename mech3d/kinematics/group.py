"""A group: the links that are solved in one step, once the links that they hang on are known."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.geometry import Poses, Vector
from mech3d.kinematics.geometry.vectors import X, Z
from mech3d.kinematics.linkage import Linkage
from mech3d.model import GROUND
from mech3d.model.joints import ElementaryJoint

_STEEPEST_UPRIGHT = 0.85  # the cosine to a spin's axis; a direction nearer than this would hold the spin poorly


class Group(ABC):
    """It has a closed form (see `closed_form`), or is followed numerically (see `numeric`)."""

    # Where two assemblies are equally near the sketch, take the one whose links' z axes tilt least.
    prefers_least_tilt = False

    @property
    @abstractmethod
    def links(self) -> tuple[str, ...]:
        """Those that it places."""

    @property
    @abstractmethod
    def bases(self) -> tuple[str, ...]:
        """Those that must be placed before it."""

    @property
    def closing_joint(self) -> ElementaryJoint | None:
        """The joint that stays open where the group does not assemble, if it has one such."""
        return None

    @property
    def loop_links(self) -> tuple[str, ...]:
        """The links between its bases and its closing joint."""
        return self.links

    @property
    def transmission_joints(self) -> list[str]:
        """Where it has a transmission angle."""
        return []

    def transmission_sines(self, linkage: Linkage, poses: Poses) -> list[Real]:
        """At each of those joints, the share of the force that acts along the joint's way; 0 at a dead centre."""
        return []


class SpinHold(NamedTuple):
    """Stops an idle spin: the link's own direction `across` stays square to the world's direction `upright`."""

    link: str
    across: Vector
    upright: Vector

    @staticmethod
    def at(linkage: Linkage, link: str, poses: Poses, axis: Vector) -> "SpinHold":
        """The hold that `link` meets in this pose, where it spins about the world's unit `axis`.

        Upright is a neighbour's fixed pivot axis where that serves, so that a rod's ends tilt little on their balls.
        """
        neighbours = [
            other for joint in linkage.joints_of[link] for other in joint.links if other not in (link, GROUND)
        ]
        pivots = [joint for other in neighbours for joint in linkage.joints_of[other] if GROUND in joint.links]
        upright = X.array()
        for choice in (Z, *(linkage.axis(joint, GROUND) for joint in reversed(pivots) if joint.is_hinge)):
            serves = np.abs(np.atleast_2d(choice.dot(axis))) < _STEEPEST_UPRIGHT
            upright = np.where(serves[..., None], choice.array(), upright)
        world_across = axis.cross(Vector.of_array(upright)).unit
        across = Vector(*(own.dot(world_across) for own in poses[link].rotation))
        return SpinHold(link, Vector.of_dimensions(across.array()[:, 0]), Vector.of_dimensions(upright[:, 0]))
