"""A ram in space: a rod in a barrel, on the line between the pivots at its ends. Distances are along that line.

    pivot ── neck ◁ floor ═══ barrel ═══ mouth ── rod ── root ── pivot

The rod's tip stops short of the floor when the ram is closed, and is still well inside the mouth when it is open.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross
from mech3d.layout.primitives import cylinder
from mech3d.layout.spatial.bodies import Port
from mech3d.layout.spatial.site import JointSite
from mech3d.model import GROUND
from mech3d.solids.shapes import Placed, Shape

# In pins.
_OFF_LINE = 0.05  # pivots that are farther than this from one line along the slide make no ram
_BARREL_RADIUS = 1.0
_TAPER = 1.1  # the length from the neck to the floor
_FLOOR = 0.45  # its thickness
_TAPER_OVERLAP = 0.1  # into the barrel, so that they are one solid
_END_GAP = 0.2  # between the tip and the floor
_ROOT_GAP = 0.9  # between the mouth and the ball at the rod's root: the barrel's capsule has a round end
_CAPSULE_SETBACK = 0.5  # from each end of the barrel
_BEYOND_STUD = 0.6  # from a stud's foot, which is in the middle of its boss
_ABOVE_HEEL = 1.5  # to the neck
_LEAST_ENGAGEMENT = 1.5
_GOOD_ENGAGEMENT = 5

_GOOD_BARREL = 0.6  # of the closed length: a shorter one does not look like a ram
_TAPER_RADIUS = 0.9  # of the barrel's
_KEEL_RADIUS = 0.8  # likewise: that of a rod with as wide a flat side
_NECK_RADIUS = 0.9  # of the link's rods, so that the taper starts inside their ball

Bar = Callable[[JointSite, str, np.ndarray, np.ndarray, float], Shape]


class _End(NamedTuple):
    link: str
    pivot: np.ndarray
    direction: np.ndarray  # towards the other pivot

    def at(self, distance: float) -> np.ndarray:
        return self.pivot + self.direction * distance


class Ram(NamedTuple):
    barrel: _End
    rod: _End
    neck: float  # from the barrel's pivot
    floor: float  # of the bore
    mouth: float
    root: float  # from the rod's pivot
    tip: float


def fit_ram(site: JointSite, first: str, second: str) -> Ram | None:
    """None unless the pivots are in line with the slide, and the stroke fits between. `first` is to be the barrel.

    A link with several other joints, such as the upright of a MacPherson strut, has no one pivot. It is the barrel,
    which then stands on a heel, just beyond those joints.
    """
    if GROUND in (first, second):
        return None
    barrel_link, rod_link = (first, second) if _only_pivot(site, second) is not None else (second, first)
    rod_pivot = _only_pivot(site, rod_link)
    if rod_pivot is None:
        return None
    rod_path = site.run.path(rod_pivot, rod_link, barrel_link)
    barrel_pivot = _only_pivot(site, barrel_link)
    start = _heel(site, barrel_link, rod_path[0]) if barrel_pivot is None else barrel_pivot

    axis = site.joint.axes[barrel_link]
    spans = rod_path - start
    if np.linalg.norm(cross(spans, axis), axis=1).max() > _OFF_LINE * site.sizes.pin:
        return None
    sign = np.sign(spans[0] @ axis)
    lengths = sign * spans @ axis
    barrel = _End(barrel_link, start, sign * axis)
    rod = _End(rod_link, rod_pivot, -sign * site.joint.axes[rod_link])

    neck = _ABOVE_HEEL * site.sizes.pin if barrel_pivot is None else _beyond_pivot(site, barrel)
    return _fit_stroke(site, barrel, rod, neck, lengths)


def _fit_stroke(site: JointSite, barrel: _End, rod: _End, neck: float, lengths: np.ndarray) -> Ram | None:
    """`lengths` (frames,) are from one pivot to the other. The barrel is as long as is good, if there is room."""
    pin = site.sizes.pin
    floor = neck + _TAPER * pin
    root = _beyond_pivot(site, rod)
    closed = float(lengths.min())
    deepest_tip = floor + _END_GAP * pin + site.sizing.safe_gap
    mouth_at_tip = deepest_tip + float(np.ptp(lengths))  # when the ram is open
    farthest_mouth = closed - root - _ROOT_GAP * pin - site.trial.rod_radius(rod.link) - site.sizing.safe_gap
    if mouth_at_tip + _LEAST_ENGAGEMENT * pin > farthest_mouth:
        return None
    mouth = min(max(mouth_at_tip + _GOOD_ENGAGEMENT * pin, _GOOD_BARREL * closed), farthest_mouth)
    return Ram(barrel, rod, neck, floor, mouth, root, tip=closed - deepest_tip)


def _only_pivot(site: JointSite, link: str) -> np.ndarray | None:
    """The centre of the link's other joint, if it has just one."""
    mechanism = site.run.mechanism
    others = [joint for joint in mechanism.joints_of(link) if joint.name != site.joint.name]
    if len(others) != 1 or not others[0].centred:
        return None
    return mechanism.links[link].points[others[0].name]


def _heel(site: JointSite, link: str, far_pivot: np.ndarray) -> np.ndarray:
    """On the slide's line, level with the link's other point that is nearest to the ram's far end."""
    centre = site.point(link)
    axis = site.joint.axes[link]
    others = [point for name, point in site.run.mechanism.links[link].points.items() if name != site.joint.name]
    levels = (np.array(others or [centre]) - centre) @ axis
    far_level = (far_pivot - centre) @ axis
    return np.asarray(centre + axis * levels[np.abs(levels - far_level).argmin()])


def _beyond_pivot(site: JointSite, end: _End) -> float:
    """Where the pivot's hardware ends: at its port, or past the boss of a stud."""
    body = site.trial.bodies[end.link]
    to_port = max(float(np.linalg.norm(port.point - end.pivot)) for port in body.ports)
    return to_port + (_BEYOND_STUD * site.sizes.pin if body.studs else 0)


def add_ram(site: JointSite, ram: Ram, bar: Bar, capsule_radius: float) -> None:
    """`bar` gives the rod's section, which a capsule of that radius takes in."""
    rod = ram.rod
    _add_barrel(site, ram)
    site.add_solid(rod.link, bar(site, rod.link, rod.at(ram.root), rod.at(ram.tip), 0))
    site.add_capsule(rod.link, rod.at(ram.root), rod.at(ram.tip - capsule_radius), capsule_radius)
    site.trial.bodies[rod.link].ports.append(Port(rod.at(ram.root)))
    _bore_barrel(site, ram, bar)


def _add_barrel(site: JointSite, ram: Ram) -> None:
    """Still solid, with the taper from its neck."""
    pin = site.sizes.pin
    link = ram.barrel.link
    at = ram.barrel.at
    radius = _BARREL_RADIUS * pin
    bottom = ram.floor - _FLOOR * pin
    neck_radius = min(_NECK_RADIUS * site.trial.rod_radius(link), radius / 2)
    site.add_solid(link, cylinder(at(ram.neck), at(bottom + _TAPER_OVERLAP * pin), neck_radius, _TAPER_RADIUS * radius))
    site.add_solid(link, cylinder(at(bottom), at(ram.mouth), radius))

    setback = _CAPSULE_SETBACK * pin
    to_rim = float(np.hypot(radius, setback))
    site.add_capsule(link, at(bottom + setback), at(ram.mouth - setback), to_rim)
    body = site.trial.bodies[link]
    body.bars.append(site.capsule(link, at(ram.floor), at(ram.mouth - setback), _KEEL_RADIUS * radius))
    body.ports.append(Port(at(ram.neck)))


def _bore_barrel(site: JointSite, ram: Ram, bar: Bar) -> None:
    """The bore is drawn in the rod's frame as the run starts, so that their flats agree."""
    barrel = ram.barrel
    rod = ram.rod
    beyond_mouth = site.run.path(barrel.at(ram.mouth + site.sizes.pin), barrel.link, rod.link)[0]
    floor = site.run.path(barrel.at(ram.floor), barrel.link, rod.link)[0]
    bore = bar(site, rod.link, beyond_mouth, floor, site.sizes.clearance)
    site.add_bore(barrel.link, Placed(bore, site.run.relative_poses(rod.link, barrel.link)[0]))
