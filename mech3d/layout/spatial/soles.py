"""A flat side for each link to lie on while it is printed. Vectors are in the link's frame.

A round rod touches a printer's bed along a line at best, and the bosses at its ends lift it off. So each bar gets a
keel: a rib from its axis down to the plane on which the whole link would rest. With `down` a unit vector, that plane is

    down · x = level,    level = the greatest down · x of any of the link's solids

The ways down that are tried are square to the link's bars, or along its bosses. The best is one on which the link
stands firm, with the most area of keels for the least depth. Keels are added to a layout that is clear already, and
only where it stays so; a link with no room for any keeps its round rods.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.primitives import on_axes, polygon
from mech3d.layout.spatial.bodies import RODS, Body, Capsule
from mech3d.layout.spatial.obstacles import Obstacles
from mech3d.layout.spatial.shortfalls import measure
from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND
from mech3d.solids.shapes import Cylinder, Plate, Shape, Sphere
from mech3d.solids.shapes.meshing import triangulate

# In pins.
_DEEPEST_KEEL = 1.9  # from the bar's axis; it then stays within the headroom of the base
_PROUD = 0.005  # beyond the solids, since a tangent face would not be watertight
_FACET_DEPTH = 0.02  # of the meshes of solids that are neither cylinders nor spheres
_SETBACKS = (0, 1.2)  # of a keel from the ends of its bar, where the room is often least
_BEARS_WITHIN = 0.03  # a solid that is this near the plane bears on it too

# In radii of the bar.
_HALF_WIDTH = 0.85
_CAPSULE_PITCH = 0.8  # of the capsules that envelop a keel, one above another
_SHORTEST_BAR = 1.0

_STEEPEST = 0.5  # the sine of a bar's slope, above which it gets no keel
_LEAST_SINE = 0.1  # two lines that are nearer parallel than this have no one direction square to both
_LEAST_TIPPING = np.radians(12)  # a little more than a printer's plate asks for
_MOST_TRIES = 16  # for one link
_FRAME_STRIDE = 8  # most tries fail, and every so many frames show that
_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)  # in the plane, towards which the link might tip


class _Keel(NamedTuple):
    bar: Capsule
    down: np.ndarray
    level: float

    @property
    def depths(self) -> np.ndarray:
        """Under the bar's two ends."""
        return np.asarray(self.level - np.array([self.bar.start, self.bar.end]) @ self.down)

    @property
    def length(self) -> float:
        return math.dist(self.bar.start, self.bar.end)

    @property
    def half_width(self) -> float:
        return _HALF_WIDTH * self.bar.radius

    @property
    def sideways(self) -> np.ndarray:
        return unit(cross(self.bar.end - self.bar.start, self.down))

    def footprint(self) -> np.ndarray:
        """(4, 3): its corners on the plane."""
        ends = np.array([self.bar.start, self.bar.end]) + self.depths[:, None] * self.down
        return np.vstack([ends + side * self.half_width * self.sideways for side in (1, -1)])

    def shape(self) -> Shape:
        """A plate whose x is along the plane, and whose y is the height above it."""
        along = cross(self.down, self.sideways)
        length = float((self.bar.end - self.bar.start) @ along)
        first_depth, last_depth = self.depths
        outline = polygon([0j, complex(length), complex(length, last_depth), complex(0, first_depth)])
        origin = self.bar.start + first_depth * self.down
        axes = (along, -self.down, cross(along, -self.down))
        return on_axes(Plate(outline, (), -self.half_width, self.half_width), axes, origin)

    def capsules(self) -> list[Capsule]:
        """The bar's own capsule covers the top."""
        bar = self.bar
        pitch = _CAPSULE_PITCH * bar.radius
        lowest = np.maximum(self.depths - pitch / 2, 0)
        count = max(math.ceil(lowest.max() / pitch), 1)
        radius = math.hypot(self.half_width, pitch / 2)
        drops = [(lowest * share)[:, None] * self.down for share in np.arange(1, count + 1) / count]
        return [bar._replace(start=bar.start + first, end=bar.end + last, radius=radius) for first, last in drops]


class _Sole(NamedTuple):
    keels: list[_Keel]
    is_firm: bool
    worth: float  # the area of its keels, of which a deep one counts for less

    def capsules(self) -> list[Capsule]:
        return [capsule for keel in self.keels for capsule in keel.capsules()]


def add_soles(trial: Trial, obstacles: Obstacles) -> None:
    """To a trial that is clear. All links try their best together, and the one most in the way takes its next."""
    frames = np.arange(len(trial.run.poses[GROUND]))

    def clears_own_parts(sole: _Sole) -> bool:
        return not obstacles.shortfalls(sole.capsules(), frames, frame_too=False).any()

    links = [link for link, body in trial.bodies.items() if link != GROUND and body.bars and not body.whole]
    waiting = {link: filter(clears_own_parts, _soles(trial, link, obstacles)) for link in links}
    chosen = {link: sole for link in links if (sole := next(waiting[link], None))}
    bare = trial.capsules
    while chosen:
        added = [capsule for sole in chosen.values() for capsule in sole.capsules()]
        trial.capsules = added + bare
        worst = measure(trial, frames[::_FRAME_STRIDE]).worst or measure(trial, frames).worst
        if not worst:
            break
        trial.capsules = bare
        in_the_way = [capsule.link for capsule in worst if any(capsule is each for each in added)]
        if not in_the_way:
            return
        link = in_the_way[0]
        del chosen[link]
        if sole := next(waiting[link], None):
            chosen[link] = sole

    for link, sole in chosen.items():
        for keel in sole.keels:
            trial.bodies[link].add(keel.shape(), min((contact.joint for contact in keel.bar.contacts), default=RODS))


def _soles(trial: Trial, link: str, obstacles: Obstacles) -> list[_Sole]:
    """The best first."""
    body = trial.bodies[link]
    pin = trial.sizing.of_link(link).pin
    bar_sets = [list(_set_back(body.bars, setback * pin)) for setback in _SETBACKS]
    if not bar_sets[0]:
        return []
    shapes = [solid.shape for solid in body.solids]
    others = [shape for shape in shapes if not isinstance(shape, Cylinder | Sphere)]
    corners = [triangulate(shape, _FACET_DEPTH * pin).vertices for shape in others]
    corners += [part.points for part in obstacles.parts if part.link == link and part.is_joined]
    centre = _centre_of_mass(shapes)

    soles = []
    for down in _ways_down(body, bar_sets[0]):
        lowest = np.array([*_lowest_points(shapes, down), *(points[(points @ down).argmax()] for points in corners)])
        level = float((lowest @ down).max()) + _PROUD * pin
        bearing = lowest[lowest @ down > level - _BEARS_WITHIN * pin]
        for bars in bar_sets:
            keels = [_Keel(bar, down, level) for bar in bars if abs(unit(bar.end - bar.start) @ down) < _STEEPEST]
            keels = [keel for keel in keels if keel.depths.max() < min(_DEEPEST_KEEL * pin, keel.length)]
            if keels:
                tipping = _tipping(np.vstack([bearing, *(keel.footprint() for keel in keels)]) - centre, down)
                soles.append(_Sole(keels, tipping > _LEAST_TIPPING, sum(_worth(keel, pin) for keel in keels)))
    # Rounding settles a tie by the order of the ways down, so that like links get like keels.
    return sorted(soles, key=lambda sole: (not sole.is_firm, -round(sole.worth / pin**2, 1)))[:_MOST_TRIES]


def _set_back(bars: Sequence[Capsule], setback: float) -> Iterator[Capsule]:
    """Each without that length at either end, if enough is left."""
    for bar in bars:
        if math.dist(bar.start, bar.end) > 2 * setback + _SHORTEST_BAR * bar.radius:
            inward = setback * unit(bar.end - bar.start)
            yield bar._replace(start=bar.start + inward, end=bar.end - inward)


def _worth(keel: _Keel, pin: float) -> float:
    area = 2 * keel.half_width * keel.length
    return area * (1 - float(keel.depths.mean()) / (2 * _DEEPEST_KEEL * pin))


def _ways_down(body: Body, bars: Sequence[Capsule]) -> list[np.ndarray]:
    """Square to two bars; or square to one, and either square to a boss's axis or as nearly along it as can be."""
    lines = _distinct([unit(bar.end - bar.start) for bar in bars])
    cylinders = [solid.shape for solid in body.solids if isinstance(solid.shape, Cylinder)]
    axes = _distinct([unit(np.subtract(cylinder.end, cylinder.start)) for cylinder in cylinders])
    ways = [cross(first, second) for first, second in combinations(lines, 2)]
    for line, axis in product(lines, axes):
        ways += [axis - line * (axis @ line), cross(line, axis)]
    ways = [unit(way) for way in ways if np.linalg.norm(way) > _LEAST_SINE] or [square_to(lines[0])]
    return [sign * way for way in _distinct(ways) for sign in (1, -1)]


def _distinct(directions: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Without those that are parallel to an earlier one, either way."""
    kept: list[np.ndarray] = []
    for direction in directions:
        if not any(math.isclose(abs(direction @ other), 1, abs_tol=1e-6) for other in kept):
            kept.append(direction)
    return kept


def _lowest_points(shapes: Sequence[Shape], down: np.ndarray) -> Iterator[np.ndarray]:
    """Of each sphere, and of each end of each cylinder."""
    for shape in shapes:
        if isinstance(shape, Sphere):
            yield shape.centre + shape.radius * down
        elif isinstance(shape, Cylinder):
            axis = unit(np.subtract(shape.end, shape.start))
            to_rim = unit(cross(cross(axis, down).round(9), axis))  # 0 for an end that lies flat
            yield shape.start + shape.radius * to_rim
            yield shape.end + (shape.end_radius or shape.radius) * to_rim


def _centre_of_mass(shapes: Sequence[Shape]) -> np.ndarray:
    """Roughly: that of the cylinders, with no regard to their overlaps and bores."""
    cylinders = [shape for shape in shapes if isinstance(shape, Cylinder)]
    volumes = [cylinder.radius**2 * math.dist(cylinder.start, cylinder.end) for cylinder in cylinders]
    middles = [np.add(cylinder.start, cylinder.end) / 2 for cylinder in cylinders]
    return np.asarray(np.average(middles, axis=0, weights=volumes))


def _tipping(bearing: np.ndarray, down: np.ndarray) -> float:
    """The least tilt at which the link falls over, on points (n, 3) that are measured from its centre of mass."""
    across = square_to(down)
    places = bearing @ across + 1j * (bearing @ cross(down, across))
    longest = places[np.abs(places - places[0]).argmax()] - places[0]  # a long, narrow sole tips square to this
    margin = (places / (_DIRECTIONS[:, None] * np.exp(1j * np.angle(longest)))).real.max(axis=1).min()
    return math.atan2(margin, (bearing @ down).max())
