"""The five planar dyads in closed form: RRR, RRP, RPR, PRP and RPP, where R is a pin and P a slide.

The letters are the first link's outer joint, the inner joint, and the second link's outer joint. Points and directions
are complex numbers in the world's xy plane. So Im(u · conj v) is the cross product v × u, and a link's turn is any of
its directions in the world, divided by the same in its own frame.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.closed_form.base import ClosedForm, Closure
from mech3d.kinematics.geometry import PlanarPose, Poses
from mech3d.kinematics.geometry.poses import in_plane
from mech3d.kinematics.geometry.vectors import complex_of
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.model.joints import ElementaryJoint

_PARALLEL = 1e-8  # a squared sine: two guides within 1e-4 rad of parallel meet, in effect, at infinity


@dataclass(frozen=True, eq=False)
class Dyad(ClosedForm):
    """Two links, each on a known link, that meet at `joint`. If only one of them is on a pin, it is first."""

    first: Support
    second: Support
    joint: ElementaryJoint

    @property
    def links(self) -> tuple[str, ...]:
        return self.first.link, self.second.link

    @property
    def bases(self) -> tuple[str, ...]:
        return self.first.base, self.second.base

    @property
    def closing_joint(self) -> ElementaryJoint:
        return self.joint

    @property
    def letters(self) -> str:
        return "".join("P" if joint.slides else "R" for joint in (self.first.joint, self.joint, self.second.joint))

    @property
    def signs(self) -> tuple[float, ...]:
        """With two slides it is where two lines meet, which they do once."""
        return (1.0, -1.0) if self.letters.count("P") < 2 else (1.0,)

    def close(self, linkage: Linkage, poses: Poses, drives: list[Real]) -> Closure:
        return _FORMS[self.letters](*self._members(linkage, poses))

    @property
    def transmission_joints(self) -> list[str]:
        return [self.joint.name]

    def transmission_sines(self, linkage: Linkage, poses: Poses) -> list[Real]:
        margin = self.close(linkage, poses, []).margin
        if self.letters == "RPR":  # its margin is a squared length along the slide, in sizes of the mechanism
            first, second = self._members(linkage, poses)
            margin = margin * linkage.size**2 / np.maximum(_squared(second.pivot - first.pivot), 1e-300)
        return [np.sqrt(np.clip(margin, 0, 1))]

    def _members(self, linkage: Linkage, poses: Poses) -> tuple["_Member", "_Member"]:
        return _Member(linkage, poses, self.first, self.joint), _Member(linkage, poses, self.second, self.joint)


class _Line(NamedTuple):
    point: Real
    direction: Real  # of unit length


class _Member:
    """One link of a dyad. `outer` and `inner` are its joints in its frame, and `pivot` the outer in the world."""

    def __init__(self, linkage: Linkage, poses: Poses, support: Support, inner_joint: ElementaryJoint) -> None:
        self.linkage = linkage
        self.name = support.link
        self.outer = linkage.point(support.link, support.joint.name).xy
        self.inner = linkage.point(support.link, inner_joint.name).xy
        self.arm = self.inner - self.outer
        self._support = support
        self._inner_joint = inner_joint
        self._base = in_plane(poses[support.base])
        self.pivot = self._base.at(linkage.point(support.base, support.joint.name).xy)

    @property
    def inner_axis(self) -> Real:
        """Of an inner joint that slides, in the link's frame."""
        return self.linkage.axis(self._inner_joint, self.name).xy

    def guided(self) -> tuple[Real, _Line]:
        """For a link on a slide: its turn, and the line on which its inner joint runs."""
        _, joint, base = self._support
        direction = self._base.turned(self.linkage.axis(joint, base).xy)
        turn = direction * np.conj(self.linkage.axis(joint, self.name).xy)
        return turn, _Line(self.pivot + turn * self.arm, direction)

    def on_pivot(self, heading: Real, local_heading: Real) -> PlanarPose:
        """Turned about its outer pin, so that its own `local_heading` is `heading` in the world."""
        return PlanarPose(self.pivot, heading, self.outer, self.linkage.height(self.name), 1 / local_heading)

    def between_pins(self, inner: Real) -> PlanarPose:
        """From its outer pin to this place of its inner one."""
        return PlanarPose(inner, inner, self.inner, self.linkage.height(self.name), 1 / self.arm, self.pivot)

    def with_inner_at(self, place: Real, turn: Real) -> PlanarPose:
        return PlanarPose(place, turn, self.inner, self.linkage.height(self.name))


def _squared(z: Real) -> Real:
    return z.real * z.real + z.imag * z.imag


def _rrr(first: _Member, second: _Member) -> Closure:
    """Two circles meet. With arms a and b, and the span s between the outer pins, the first arm is

        s · (½ + (a² − b²) / (2 |s|²) + i · a b sin μ / |s|²),
        sin² μ = (|s|² − (a − b)²) ((a + b)² − |s|²) / (2 a b)²,

    where μ is the transmission angle. That is Heron's form, which keeps its precision where the links lie flat.
    """
    span = second.pivot - first.pivot
    span_squared = _squared(span)
    a = np.abs(first.arm)
    b = np.abs(second.arm)
    margin = (span_squared - (a - b) ** 2) * ((a + b) ** 2 - span_squared) * (2 * a * b) ** -2

    def place(sine: Real) -> Poses:
        inverse = (a * b) / span_squared
        pin = first.pivot + span * complex_of(inverse * ((a * a - b * b) / (2 * a * b)) + 0.5, sine * inverse)
        return {first.name: first.between_pins(pin), second.name: second.between_pins(pin)}

    return Closure(margin, place)


def _rrp(first: _Member, second: _Member) -> Closure:
    """A circle meets a line. The arm of length a makes an angle δ with it, and a sin δ is the pivot's distance."""
    turn, line = second.guided()
    length = np.abs(first.arm)
    sine = ((line.point - first.pivot) * np.conj(line.direction)).imag / length

    def place(cosine: Real) -> Poses:
        pin = first.pivot + (line.direction * length) * complex_of(cosine, sine)
        return {first.name: first.between_pins(pin), second.name: second.with_inner_at(pin, turn)}

    return Closure(1 - sine * sine, place)


def _rpr(first: _Member, second: _Member) -> Closure:
    """A slide between two pins, which lie a fixed offset e apart across it. With u its direction and s their span,

    s = u · (± √(|s|² − e²) + i e).
    """
    span = second.pivot - first.pivot
    size = first.linkage.size
    offset = (first.arm / first.inner_axis - second.arm / second.inner_axis).imag

    def place(root: Real) -> Poses:
        direction = span / (root * size + 1j * offset)
        return {member.name: member.on_pivot(direction, member.inner_axis) for member in (first, second)}

    return Closure((_squared(span) - offset**2) / size**2, place)


def _crossing(line: _Line, other: _Line) -> tuple[Real, Real]:
    """The margin, and the point where two lines meet."""
    turned_back = np.conj(other.direction)
    sine = (line.direction * turned_back).imag
    distance = ((other.point - line.point) * turned_back).imag / sine
    return sine * sine - _PARALLEL, line.point + line.direction * distance


def _prp(first: _Member, second: _Member) -> Closure:
    """The pin is where the two guides' lines meet."""
    first_turn, first_line = first.guided()
    second_turn, second_line = second.guided()
    margin, pin = _crossing(first_line, second_line)
    poses: Poses = {
        first.name: first.with_inner_at(pin, first_turn),
        second.name: second.with_inner_at(pin, second_turn),
    }
    return Closure(margin, lambda root: poses)


def _rpp(block: _Member, yoke: _Member) -> Closure:
    """The guide sets the yoke's turn, and that the block's. The yoke is where its guide meets the block's slide."""
    turn, guide = yoke.guided()
    slide = turn * yoke.inner_axis
    block_pose = block.on_pivot(slide, block.inner_axis)
    margin, inner = _crossing(guide, _Line(block_pose.at(block.inner), slide))
    return Closure(margin, lambda root: {block.name: block_pose, yoke.name: yoke.with_inner_at(inner, turn)})


_FORMS = {"RRR": _rrr, "RRP": _rrp, "RPR": _rpr, "PRP": _prp, "RPP": _rpp}
