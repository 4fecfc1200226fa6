"""The five planar dyads in closed form: RRR, RRP, RPR, PRP and RPP."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.poses import Flat, Poses, joined, xy
from mech3d.model import Joint

# A group's margin is positive where it assembles and 0 where its two branches meet; it is about the square of the sine
# of its transmission angle. The function gives the group's poses from the margin's signed square root.
Reach = tuple[Any, Callable[[Any], Poses]]

_PARALLEL = 1e-8  # two guides within 1e-4 rad of parallel meet, in effect, at infinity


class Hold(NamedTuple):
    """The joint by which `link` hangs on the known link `base`."""

    link: str
    joint: Joint
    base: str


@dataclass(frozen=True, eq=False)
class Dyad:
    """Two links, each held by a known link, that meet at `joint`. If only one is held by a pin, it is first."""

    first: Hold
    second: Hold
    joint: Joint

    @property
    def links(self) -> tuple[str, ...]:
        return self.first.link, self.second.link

    @property
    def bases(self) -> tuple[str, ...]:
        return self.first.base, self.second.base

    @property
    def signs(self) -> tuple[float, ...]:
        return (1.0, -1.0) if self.first.joint.slides + self.second.joint.slides + self.joint.slides < 2 else (1.0,)

    def reach(self, linkage: Linkage, poses: Poses) -> Reach:
        a, b = (_Member(linkage, poses, hold, self.joint) for hold in (self.first, self.second))
        if self.joint.slides:
            return _rpp(a, b) if b.hold.joint.slides else _rpr(a, b)
        if a.hold.joint.slides:
            return _prp(a, b)
        return _rrp(a, b) if b.hold.joint.slides else _rrr(a, b)


class _Member:
    """One link of a dyad: `outer` and `inner` are its two joints in its own frame, `anchor` the outer on the base."""

    def __init__(self, linkage: Linkage, poses: Poses, hold: Hold, joint: Joint) -> None:
        self.linkage, self.hold, self.joint, self.name = linkage, hold, joint, hold.link
        self.base = poses[hold.base]
        self.anchor = self.base.at(linkage.xy(hold.base, hold.joint.name))
        self.outer, self.inner = linkage.xy(hold.link, hold.joint.name), linkage.xy(hold.link, joint.name)
        self.arm = self.inner - self.outer

    @property
    def axis(self) -> np.ndarray:
        """Of a sliding inner joint."""
        return xy(self.linkage.axis(self.joint, self.name))

    def guide(self) -> tuple[Any, Any, Any]:
        """For a link held by a slide: its turn, and a point and the direction of its inner joint's line."""
        direction = self.base.turn * xy(self.linkage.axis(self.hold.joint, self.hold.base))
        turn = direction * np.conj(xy(self.linkage.axis(self.hold.joint, self.name)))
        return turn, self.anchor + turn * self.arm, direction

    def pinned(self, turn: Any) -> Flat:
        return Flat(self.anchor, turn, self.outer, self.linkage.height(self.name))

    def slid(self, inner: Any, turn: Any) -> Flat:
        return Flat(inner, turn, self.inner, self.linkage.height(self.name))


def _squared(z: Any) -> Any:
    x, y = z.real, z.imag
    return x * x + y * y


def _rrr(a: _Member, b: _Member) -> Reach:
    span = b.anchor - a.anchor
    span2, first, second = _squared(span), np.abs(a.arm), np.abs(b.arm)
    twice = 2 * first * second
    # Heron's product form keeps its precision where the links lie flat.
    margin = (span2 - (first - second) ** 2) * ((first + second) ** 2 - span2) * twice**-2

    def poses(root: Any) -> Poses:
        inverse = (first * second) / span2
        arm = span * joined((first**2 - second**2) / twice * inverse + 0.5, root * inverse)
        return {a.name: a.pinned(arm * (1 / a.arm)), b.name: b.pinned((arm - span) * (1 / b.arm))}

    return margin, poses


def _rrp(a: _Member, b: _Member) -> Reach:
    turn, point, direction = b.guide()
    length = np.abs(a.arm)
    sine = ((point - a.anchor) * np.conj(direction)).imag / length

    def poses(root: Any) -> Poses:
        arm = (direction * length) * joined(root, sine)
        return {a.name: a.pinned(arm * (1 / a.arm)), b.name: b.slid(a.anchor + arm, turn)}

    return 1 - sine * sine, poses


def _rpr(a: _Member, b: _Member) -> Reach:
    span, size = b.anchor - a.anchor, a.linkage.size
    offset = (a.arm / a.axis - b.arm / b.axis).imag

    def poses(root: Any) -> Poses:
        direction = span / (root * size + 1j * offset)
        return {a.name: a.pinned(direction / a.axis), b.name: b.pinned(direction / b.axis)}

    return (_squared(span) - offset**2) / size**2, poses


def _meet(point: Any, direction: Any, other: Any, other_direction: Any) -> tuple[Any, Any]:
    """The margin, and the point where two lines meet."""
    normal = np.conj(other_direction)
    sine = (direction * normal).imag
    return sine * sine - _PARALLEL, point + direction * (((other - point) * normal).imag / sine)


def _prp(a: _Member, b: _Member) -> Reach:
    (first, *line), (second, *other) = a.guide(), b.guide()
    margin, pin = _meet(*line, *other)
    return margin, lambda root: {a.name: a.slid(pin, first), b.name: b.slid(pin, second)}


def _rpp(a: _Member, b: _Member) -> Reach:
    turn, point, direction = b.guide()
    block = a.pinned(turn * (b.axis / a.axis))
    margin, inner = _meet(point, direction, block.at(a.inner), turn * b.axis)
    return margin, lambda root: {a.name: block, b.name: b.slid(inner, turn)}
