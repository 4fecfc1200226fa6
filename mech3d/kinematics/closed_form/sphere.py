"""A link swings or slides until its ball meets a sphere, as in the RSSR and RSSP linkages.

The sphere is that of a rod which joins the ball to another on a known link.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mech3d.geometry import shortest_rotation
from mech3d.jet import Real, plain
from mech3d.kinematics.closed_form.base import ClosedForm, Closure
from mech3d.kinematics.closed_form.driven import moved
from mech3d.kinematics.closed_form.swing import Swing
from mech3d.kinematics.geometry import Poses, Rotation, SpatialPose, Vector
from mech3d.kinematics.geometry.vectors import ZERO
from mech3d.kinematics.group import SpinHold
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.model.joints import ElementaryJoint


@dataclass(frozen=True, eq=False)
class BallRod(ClosedForm):
    """The margin is the squared cosine between the rod and the way that its ball on the arm moves."""

    rod: Support
    arm: Swing | Support  # a Support if the arm is on a slider
    joint: ElementaryJoint  # the ball between them
    # The two balls leave the rod free to spin about their line. If that is no idle spin, a later group places the rod.
    rod_idles: bool = True
    spin_hold: SpinHold | None = None  # known once it is assembled

    @property
    def links(self) -> tuple[str, ...]:
        return self.loop_links if self.rod_idles else (self.arm.link,)

    @property
    def loop_links(self) -> tuple[str, ...]:
        return self.rod.link, self.arm.link

    @property
    def bases(self) -> tuple[str, ...]:
        return self.rod.base, *(self.arm.bases if isinstance(self.arm, Swing) else [self.arm.base])

    @property
    def closing_joint(self) -> ElementaryJoint:
        return self.joint

    @property
    def prefers_least_tilt(self) -> bool:  # type: ignore[override]
        return not self.rod_idles or self._arm_on_balls

    def close(self, linkage: Linkage, poses: Poses, drives: list[Real]) -> Closure:
        centre = self.rod.centre(linkage, poses)
        ball = linkage.point(self.arm.link, self.joint.name)
        length = self._rod_vector(linkage).length
        if isinstance(self.arm, Swing):
            arm = _swung_to_sphere(linkage, poses, self.arm, ball, centre, length)
        else:
            arm = _slid_to_sphere(linkage, poses, self.arm, ball, centre, length)

        def place(root: Real) -> Poses:
            placed = arm.place(root)
            if self.rod_idles:
                direction = (placed[self.arm.link].point(ball) - centre) / length
                own_end = linkage.point(self.rod.link, self.rod.joint.name)
                placed[self.rod.link] = SpatialPose(centre, self._rod_rotation(linkage, direction), own_end)
            return placed

        return Closure(arm.margin, place)

    def with_spins_held(self, linkage: Linkage, poses: Poses) -> Self:
        if not self.rod_idles:
            return self
        axis = poses[self.rod.link].vector(self._rod_vector(linkage).unit)
        return replace(self, spin_hold=SpinHold.at(linkage, self.rod.link, poses, axis))

    @property
    def transmission_joints(self) -> list[str]:
        return [] if self._arm_on_balls else [self.joint.name]

    def transmission_sines(self, linkage: Linkage, poses: Poses) -> list[Real]:
        return [np.sqrt(np.clip(self.close(linkage, poses, []).margin, 0, 1)) for _ in self.transmission_joints]

    @property
    def _arm_on_balls(self) -> bool:
        return isinstance(self.arm, Swing) and not self.arm.hinged

    def _rod_vector(self, linkage: Linkage) -> Vector:
        """From its known ball to the other, in its own frame."""
        return linkage.point(self.rod.link, self.joint.name) - linkage.point(self.rod.link, self.rod.joint.name)

    def _rod_rotation(self, linkage: Linkage, direction: Vector) -> Rotation:
        """Until its spin is held, the least rotation that points it this way."""
        local = self._rod_vector(linkage).unit
        if self.spin_hold is None:
            return Rotation.of_array(shortest_rotation(local.array(), plain(direction.array())))
        across = direction.cross(linkage.own_vector(self.spin_hold.upright)).unit
        return Rotation.matching((local, linkage.own_vector(self.spin_hold.across)), (direction, across))


def _swung_to_sphere(linkage: Linkage, poses: Poses, arm: Swing, ball: Vector, centre: Vector, length: Real) -> Closure:
    """A circle of radius r meets a sphere in a plane. With o from the circle's centre to the sphere's,

    u · o = (|o|² + r² − length²) / (2 r).
    """
    circle = arm.circle(linkage, poses, ball)
    offset = centre - circle.centre
    height = (offset.squared + (circle.radius**2 - length**2)) / (2 * circle.radius)
    discriminant, direction = circle.meeting_plane(offset, height)
    return Closure(discriminant / length**2, lambda root: {arm.link: circle.pose(direction(root * length))})


def _slid_to_sphere(
    linkage: Linkage, poses: Poses, arm: Support, ball: Vector, centre: Vector, length: Real
) -> Closure:
    """A line of direction a meets a sphere. With o from the ball at a travel of 0 to the sphere's centre,

    travel = o · a ± √((o · a)² − |o|² + length²).
    """
    offset = centre - moved(linkage, poses, arm, ZERO).point(ball)
    along = offset.dot(arm.axis(linkage, poses))
    margin = 1 + (along * along - offset.squared) / length**2
    return Closure(margin, lambda root: {arm.link: moved(linkage, poses, arm, along + root * length)})
