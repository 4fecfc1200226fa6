"""A shaft swings until a point of its fork meets a plane, as in Hooke's joint."""

from dataclasses import dataclass

from mech3d.jet import Real
from mech3d.kinematics.closed_form.base import ClosedForm, Closure
from mech3d.kinematics.closed_form.swing import Swing
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.model.joints import ElementaryJoint


@dataclass(frozen=True, eq=False)
class UniversalShaft(ClosedForm):
    """A hinged shaft that a known link turns through a universal joint, whose centre both links hold still.

    What is left is that the forks' axes are square. So the tip of the shaft's own fork axis, which has a circle of
    radius r about a centre c, lies in the plane square to the known fork's axis a:  u · a = −(c · a) / r,
    with c taken from the point on the shaft's line that the fork axis is drawn from.
    """

    shaft: Swing
    fork: Support

    prefers_least_tilt = True

    @property
    def links(self) -> tuple[str, ...]:
        return (self.shaft.link,)

    @property
    def bases(self) -> tuple[str, ...]:
        return *self.shaft.bases, self.fork.base

    @property
    def closing_joint(self) -> ElementaryJoint:
        return self.fork.joint

    def close(self, linkage: Linkage, poses: Poses, drives: list[Real]) -> Closure:
        tip = self.shaft.local_line(linkage).point + linkage.axis(self.fork.joint, self.shaft.link)
        circle = self.shaft.circle(linkage, poses, tip)
        known_axis = self.fork.axis(linkage, poses)
        centre = circle.centre - self.shaft.world_line(linkage, poses).point
        margin, direction = circle.meeting_plane(known_axis, -centre.dot(known_axis) / circle.radius)
        return Closure(margin, lambda root: {self.shaft.link: circle.pose(direction(root))})
