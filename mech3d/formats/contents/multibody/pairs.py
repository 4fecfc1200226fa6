"""What each joint lets one link do against another, as a chain of the three freedoms that simulators have."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import combinations

import numpy as np

from mech3d.dynamics.motors import unit_effort
from mech3d.dynamics.movement import Placement
from mech3d.geometry import X, Y, Z, cross, square_to, unit
from mech3d.model import Coordinate, FreeCoordinate, Joint, SwingCoordinate

_GIMBAL_LOCK = 1e-9  # the sine of the angle between a gimbal's outer axes


class Kind(Enum):
    HINGE = "hinge"
    SLIDE = "slide"
    BALL = "ball"


@dataclass(frozen=True, eq=False)
class Freedom:
    kind: Kind
    point: np.ndarray
    axis: np.ndarray  # a ball has no use for it
    label: str = ""  # tells it from the others of its pair


@dataclass(frozen=True, eq=False)
class Pair:
    """`link` moves on `base` by each freedom in turn. One that is later in the chain is carried by those before it."""

    joint: str
    base: str
    link: str
    freedoms: tuple[Freedom, ...]
    # For a coordinate that is no joint's own, the index of the freedom that it is.
    measures: Mapping[Coordinate, int] = field(default_factory=dict)
    is_stage: bool = False  # it has all the freedoms of a loose link, so it holds nothing
    is_reversed: bool = False  # its freedoms then measure the base against the link

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.base, self.link))

    def reversed(self) -> "Pair":
        """The same chain from its other end. Each freedom keeps its value, so its axis turns round."""
        freedoms = tuple(replace(each, axis=-each.axis) for each in reversed(self.freedoms))
        measures = {coordinate: len(freedoms) - 1 - index for coordinate, index in self.measures.items()}
        return Pair(self.joint, self.link, self.base, freedoms, measures, self.is_stage, not self.is_reversed)


def joint_pairs(first: Placement, joint: Joint) -> Iterator[Pair]:
    """Where several links share a pin or a ball, every two of them are a pair, and the tree chooses among those."""
    point = first.point(joint.name)[0, 0]

    def axis(link: str) -> np.ndarray:
        return np.asarray(first.axis(joint.name, link)[0, 0])

    def hinge(link: str, label: str = "") -> Freedom:
        return Freedom(Kind.HINGE, point, axis(link), label)

    links = joint.links
    if joint.is_cross:
        one, other = links
        if joint.inner_body and joint.inner_body in first.mechanism.inner_bodies:
            yield Pair(joint.name, one, joint.inner_body, (hinge(one, one),))
            yield Pair(joint.name, joint.inner_body, other, (hinge(other, other),))
        else:
            yield Pair(joint.name, one, other, (hinge(one, one), hinge(other, other)))
        return
    if joint.slides:
        guide, rider = joint.travel.base, joint.travel.link
        slide = Freedom(Kind.SLIDE, point, axis(guide))
        if joint.is_slider:
            yield Pair(joint.name, guide, rider, (slide,))
        else:
            yield Pair(joint.name, guide, rider, (replace(slide, label="travel"), hinge(rider, "angle")))
        links = tuple(link for link in links if link != guide)  # in a slot, these share the pin
    for base, link in combinations(links, 2):
        yield Pair(joint.name, base, link, (Freedom(Kind.BALL, point, Z) if joint.is_ball else hinge(base),))


def measuring_pairs(first: Placement, coordinates: Iterable[Coordinate]) -> Iterator[Pair]:
    """Those that have, as freedoms, the coordinates that are no joint's own. See `kinematics.stages`."""
    staged: dict[tuple[str, str, str], list[FreeCoordinate]] = {}
    for coordinate in dict.fromkeys(coordinates):
        if isinstance(coordinate, FreeCoordinate):
            staged.setdefault((coordinate.joint, coordinate.base, coordinate.link), []).append(coordinate)
        elif isinstance(coordinate, SwingCoordinate):
            turn = unit_effort(first, coordinate)[0]
            hinge = Freedom(Kind.HINGE, turn.point[0, 0], turn.torque[0, 0])
            yield Pair(f"{coordinate.link}_swing", coordinate.base, coordinate.link, (hinge,), {coordinate: 0})
    for (point, base, link), measured in staged.items():
        yield _stage(first, point, base, link, measured)


def coordinate_key(coordinate: FreeCoordinate) -> str:
    """As a drive's table has it: x, y, z, rx, ry or rz."""
    return ("r" if coordinate.rotary else "") + "xyz"[coordinate.axis]


def _stage(first: Placement, name: str, base: str, link: str, measured: list[FreeCoordinate]) -> Pair:
    """Slides along the base's axes, and then a hinge in a plane, a gimbal if a turn is measured, or else a ball."""
    point = first.point(name, link)[0, 0]
    x, y, z = (first.direction(base, each)[0, 0] for each in (X, Y, Z))
    if first.mechanism.planar:
        axes = {"x": x, "y": y, "rz": z}
    elif any(each.rotary for each in measured):
        axes = {"x": x, "y": y, "z": z, "rz": z} | _inner_gimbal(first, link, z)
    else:
        axes = {"x": x, "y": y, "z": z}
    freedoms = [Freedom(Kind.HINGE if key[0] == "r" else Kind.SLIDE, point, axis, key) for key, axis in axes.items()]
    if "rz" not in axes:
        freedoms.append(Freedom(Kind.BALL, point, Z, "ball"))
    measures: dict[Coordinate, int] = {each: list(axes).index(coordinate_key(each)) for each in measured}
    return Pair(name, base, link, tuple(freedoms), measures, is_stage=True)


def _inner_gimbal(first: Placement, link: str, z: np.ndarray) -> dict[str, np.ndarray]:
    """For R = Rz Ry Rx, the last axis is the link's own x, and the middle one is along z × x while |ry| < 90°."""
    x = first.direction(link, X)[0, 0]
    y = cross(z, x)
    return {"ry": unit(y) if np.linalg.norm(y) > _GIMBAL_LOCK else square_to(z), "rx": x}
