"""A slide that runs straight from one pivot to another is built as a cylinder: a rod in a barrel, in one layer."""

from dataclasses import dataclass

import numpy as np

from mech3d.kinematics import Motion
from mech3d.layout.planar.discs import Disc
from mech3d.layout.style import Style
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Cut, Cylinder, Shape


@dataclass(frozen=True)
class Half:
    """The barrel or the rod, in its link's frame. Lengths are from its pivot, along `way`."""

    pivot: complex
    way: complex
    start: float
    end: float
    radius: float
    thickness: float  # of the layer
    mate: str
    bore: tuple[float, float] | None = None  # where it starts, and its radius

    @property
    def discs(self) -> list[Disc]:
        return [(self.pivot + self.way * at, self.radius) for at in (self.start, self.end)]

    def shape(self, z: float) -> Shape:
        def cylinder(start: float, end: float, radius: float) -> Cylinder:
            a, b = self.pivot + self.way * start, self.pivot + self.way * end
            return Cylinder((a.real, a.imag, z), (b.real, b.imag, z), radius)

        solid = cylinder(self.start, self.end, self.radius)
        return Cut(solid, (cylinder(self.bore[0], self.end + self.radius, self.bore[1]),)) if self.bore else solid


def rams(motion: Motion, style: Style) -> dict[str, Half]:
    """By link, for every slide that can be one."""
    halves: dict[str, Half] = {}
    for joint in motion.mechanism.joints.values():
        if joint.type == "prismatic" and GROUND not in joint.links:
            halves |= _ram(motion, style, joint)
    return halves


def _ram(motion: Motion, style: Style, joint: Joint) -> dict[str, Half]:
    mechanism, sizes, pivots = motion.mechanism, style.at(joint.links), {}
    geared = {end.link for coupling in mechanism.couplings for end in (coupling.first, coupling.second)}
    for link in joint.links:
        others = [mechanism.joints.get(name) for name in mechanism.links[link].points if name != joint.name]
        if len(others) != 1 or not others[0] or others[0].slides or link in geared or mounts(motion.scene, link):
            return {}
        pivots[link] = others[0]
    barrel, rod = sorted(pivots, key=lambda link: GROUND not in pivots[link].links)
    span = (motion.position(pivots[rod].name) - motion.position(pivots[barrel].name)) @ [1, 1j, 0]
    ways = {link: span / (motion.pose(link)[:, :2, 0] @ [1, 1j]) for link in pivots}
    lengths = np.abs(span)
    # The eyes are bosses round the pins. Each half begins inside its eye, and stops well short of the other's.
    eyes = [style.at(pivot.links) for pivot in pivots.values()]
    hole = max(each.pin / 2 + each.clearance for each in eyes)
    eye = max(0.6 * each.width for each in eyes) + style.gap
    stroke, outer, inner = float(np.ptp(lengths)), 1.5 * sizes.pin, 0.6 * sizes.pin
    held = max(3 * sizes.pin, stroke / 5)
    mouth = max(eye + outer + stroke + held, 0.6 * float(lengths.min()))
    if mouth > lengths.min() - eye - outer or np.abs(np.angle(ways[barrel] / ways[barrel][0])).max() > 1e-9:
        return {}
    reach = float(lengths.max()) - mouth + held
    bore = (mouth - held - stroke - sizes.pin, inner + sizes.clearance)

    def half(link: str, sign: int, end: float, radius: float, mate: str) -> Half:
        pivot = complex(*mechanism.links[link].points[pivots[link].name][:2])
        way = complex(sign * ways[link][0] / lengths[0])
        return Half(pivot, way, 1.25 * hole, end, radius, 2.1 * outer, mate, bore if link == barrel else None)

    return {barrel: half(barrel, 1, mouth, outer, rod), rod: half(rod, -1, reach, inner, barrel)}
