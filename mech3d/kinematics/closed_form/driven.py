"""A link that is moved by its own joint."""

from dataclasses import dataclass

import numpy as np

from mech3d.jet import Jet, Real
from mech3d.kinematics.closed_form.base import ClosedForm, Closure
from mech3d.kinematics.gearing import Imposed
from mech3d.kinematics.geometry import PlanarPose, Poses, Rotation, SpatialPose
from mech3d.kinematics.geometry.poses import in_plane
from mech3d.kinematics.geometry.vectors import ONE, ZERO, times
from mech3d.kinematics.linkage import Linkage, Support


@dataclass(frozen=True, eq=False)
class DrivenLink(ClosedForm):
    """Its hinge or slider on a known link has a coordinate that the drives impose. It always assembles, in one way."""

    support: Support
    imposed: Imposed
    planar: bool

    @property
    def links(self) -> tuple[str, ...]:
        return (self.support.link,)

    @property
    def bases(self) -> tuple[str, ...]:
        return (self.support.base,)

    @property
    def signs(self) -> tuple[float, ...]:
        return (1.0,)

    def close(self, linkage: Linkage, poses: Poses, drives: list[Real]) -> Closure:
        def place(root: Real) -> Poses:
            value = self.imposed.value(linkage, drives)
            if self.support.link != self.imposed.coordinate.link:
                value = -value
            return {self.support.link: (_in_plane if self.planar else moved)(linkage, poses, self.support, value)}

        return Closure(ONE, place)


def moved(linkage: Linkage, poses: Poses, support: Support, value: Real) -> SpatialPose:
    """A link turned through this angle on its hinge, or moved through this travel on its slider."""
    link, joint, base = support
    base_axis = linkage.axis(joint, base)
    base_across, own_across = linkage.across(joint, base, link)
    if joint.turns:
        base_across = base_across * np.cos(value) + base_axis.cross(base_across) * np.sin(value)
    axis = poses[base].vector(base_axis)
    rotation = Rotation.matching((linkage.axis(joint, link), own_across), (axis, poses[base].vector(base_across)))
    place = support.centre(linkage, poses) + axis * (value if joint.slides else ZERO)
    return SpatialPose(place, rotation, linkage.point(link, joint.name))


def _in_plane(linkage: Linkage, poses: Poses, support: Support, value: Real) -> PlanarPose:
    link, joint, base_name = support
    base = in_plane(poses[base_name])
    place = base.at(linkage.point(base_name, joint.name).xy)
    axis = linkage.axis(joint, base_name)
    if joint.slides:
        direction = base.turned(axis.xy)
        place = place + direction * value
        turn = direction / linkage.axis(joint, link).xy
    else:
        turn = times(base.turn, _phasor(value if axis.z > 0 else -value))
    return PlanarPose(place, turn, linkage.point(link, joint.name).xy, linkage.height(link))


def _phasor(angle: Real) -> Real:
    """exp(i · angle), which numpy's own function takes twice as long over."""
    if isinstance(angle, Jet):
        turn = _phasor(angle.value)
        return angle.chain(turn, 1j * turn, -turn)
    turn = np.empty(angle.shape, complex)
    np.cos(angle, out=turn.real)
    np.sin(angle, out=turn.imag)
    return turn
