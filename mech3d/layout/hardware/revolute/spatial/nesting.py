"""The shells of a spherical linkage, whose hinges' axes all pass through one centre.

Each link is a set of arcs about the centre, so it stays on its own shell, and the frame has the outermost. Links on
different shells never meet. What is left to keep apart is therefore

- two links on one shell, and
- a link, and a pin or a spur that crosses its shell.

Both are measured once, as chords of the unit sphere. Then the levels are tried in turn, with the fewest shells first.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, unit
from mech3d.layout.spatial.run import Run
from mech3d.model import GROUND

_CONCURRENT = 1e-5  # of the mechanism's size: how near to the centre each axis must pass
_LEAST_SINE = 0.05  # between two hinges of a link; nearer to one line, they span no plane for an arc

# In pins.
_SMALLEST_RADIUS = 6
_SHORTEST_CHORD = 3  # between two bosses of a link
_SIDE_BY_SIDE = 2.7  # between the middles of two arcs or bosses on one shell, by their capsules
_ON_ARC = 0.5  # a traced point that is nearer to an arc needs none of its own

_SAMPLES = 24  # along an arc
_MOST_FRAMES = 240
_MOST_ARRANGEMENTS = 20_000


class Arc(NamedTuple):
    """The short way between two unit vectors."""

    start: np.ndarray
    end: np.ndarray

    @property
    def angle(self) -> float:
        return float(np.arccos(np.clip(self.start @ self.end, -1, 1)))

    @property
    def axes(self) -> np.ndarray:
        """As rows: its start, its direction there, and its plane's normal."""
        normal = unit(cross(self.start, self.end))
        return np.array([self.start, cross(normal, self.start), normal])

    def directions(self, count: int) -> np.ndarray:
        """(count, 3), evenly from end to end."""
        angles = np.linspace(0, self.angle, count)
        return np.column_stack([np.cos(angles), np.sin(angles)]) @ self.axes[:2]


class Skeleton(NamedTuple):
    """A link as seen from the centre, in its own frame."""

    centre: np.ndarray
    hinges: Mapping[str, np.ndarray]  # the direction of each
    traced: Mapping[str, np.ndarray]  # from the centre to each point that is no joint
    arcs: list[Arc]


class Nest(NamedTuple):
    skeletons: Mapping[str, Skeleton]
    radii: Mapping[str, float]  # of each link's shell


class _Chords(NamedTuple):
    """The least in the run, on the unit sphere."""

    of_links: Mapping[tuple[str, str], float]
    of_points: Mapping[tuple[str, str], float]  # from a hinge or a traced point, to a link that it is not on


def find_nest(run: Run, pin: float, pitch: float) -> Nest | None:
    """With shells a `pitch` apart. None unless the linkage is spherical, and its links can pass each other."""
    skeletons = _skeletons(run, pin)
    if skeletons is None:
        return None
    chords = _chords(run, skeletons)
    hinged = [pair for joint in run.mechanism.joints.values() for pair in combinations(joint.links, 2)]
    for levels in islice(_arrangements(run), _MOST_ARRANGEMENTS):
        if all(levels[first] != levels[second] for first, second in hinged):
            nest = Nest(skeletons, _radii(run, skeletons, levels, pin, pitch))
            if _is_clear(run, nest, chords, _SIDE_BY_SIDE * pin, pitch):
                return nest
    return None


def _centre(run: Run) -> np.ndarray | None:
    """In the world. With P = I − a aᵀ for each axis a through a point p, it solves (Σ P) c = Σ P p."""
    projections = []
    points = []
    for joint in run.mechanism.joints.values():
        link = joint.links[0]
        axis = run.poses[link][0, :3, :3] @ joint.axes[link]
        projections.append(np.eye(3) - np.outer(axis, axis))
        points.append(run.motion.position(joint.name)[0])
    centre = np.linalg.lstsq(np.sum(projections, axis=0), np.einsum("jab,jb->a", projections, points), rcond=None)[0]
    misses = np.linalg.norm(np.einsum("jab,jb->ja", projections, centre - points), axis=1)
    return centre if misses.max() < _CONCURRENT * run.mechanism.size else None


def _skeletons(run: Run, pin: float) -> dict[str, Skeleton] | None:
    mechanism = run.mechanism
    all_hinges = all(joint.is_hinge for joint in mechanism.joints.values())
    if not all_hinges or any(len(mechanism.joints_of(link)) < 2 for link in mechanism.links):
        return None
    in_world = _centre(run)
    if in_world is None:
        return None

    skeletons = {}
    at_centre = _CONCURRENT * mechanism.size
    for link in mechanism.links.values():
        centre = (np.linalg.inv(run.poses[link.name][0]) @ [*in_world, 1])[:3]
        hinges = {}
        for joint in mechanism.joints_of(link.name):
            axis = joint.axes[link.name]
            hinges[joint.name] = -axis if (link.points[joint.name] - centre) @ axis < -at_centre else axis
        if any(np.linalg.norm(cross(*pair)) < _LEAST_SINE for pair in combinations(hinges.values(), 2)):
            return None
        others = {name: point - centre for name, point in link.points.items() if name not in hinges}
        traced = {name: way for name, way in others.items() if link.name != GROUND and np.linalg.norm(way) > pin}
        skeletons[link.name] = Skeleton(centre, hinges, traced, _arcs(hinges, traced, pin))
    return skeletons


def _arcs(hinges: Mapping[str, np.ndarray], traced: Mapping[str, np.ndarray], pin: float) -> list[Arc]:
    """From each hinge to the nearest before it; and from each traced point to the nearest two, as a triangle."""
    directions = list(hinges.values())
    arcs = []
    for index, direction in enumerate(directions[1:], 1):
        arcs.append(Arc(directions[int(np.argmax(directions[:index] @ direction))], direction))
    for way in traced.values():
        direction = unit(way)
        on_arcs = np.concatenate([arc.directions(4 * _SAMPLES) for arc in arcs])
        if np.linalg.norm(on_arcs * np.linalg.norm(way) - way, axis=1).min() > _ON_ARC * pin:
            nearest = np.argsort(-(directions @ direction))[:2]
            to_nearest = (Arc(directions[index], direction) for index in nearest)
            arcs += [arc for arc in to_nearest if np.linalg.norm(cross(*arc)) > _LEAST_SINE]
    return arcs


def _chords(run: Run, skeletons: Mapping[str, Skeleton]) -> _Chords:
    stride = len(run.poses[GROUND]) // _MOST_FRAMES + 1
    on_links = {}  # each (frames, samples, 3), in the world
    of_points = {}
    for link, skeleton in skeletons.items():
        to_world = run.poses[link][::stride, :3, :3].swapaxes(1, 2)
        on_links[link] = np.concatenate([arc.directions(_SAMPLES) for arc in skeleton.arcs]) @ to_world
        for name, way in {**skeleton.hinges, **skeleton.traced}.items():
            of_points[name] = unit(way)[None] @ to_world

    def least(first: np.ndarray, second: np.ndarray) -> float:
        return float(np.sqrt(max(2 - 2 * (first @ second.swapaxes(1, 2)).max(), 0)))

    links = run.mechanism.links
    return _Chords(
        {(first, second): least(on_links[first], on_links[second]) for first, second in combinations(on_links, 2)},
        {
            (name, link): least(of_points[name], on_links[link])
            for name, link in product(of_points, on_links)
            if name not in links[link].points
        },
    )


def _arrangements(run: Run) -> Iterator[dict[str, int]]:
    """The level of each link, from 0 for the innermost shell."""
    moving = [link for link in run.mechanism.links if link != GROUND]
    for shells in range(2, len(moving) + 1):
        for levels in product(reversed(range(shells)), repeat=len(moving)):
            if len(set(levels)) == shells:
                yield {GROUND: shells, **dict(zip(moving, levels, strict=True))}


def _radii(
    run: Run, skeletons: Mapping[str, Skeleton], levels: Mapping[str, int], pin: float, pitch: float
) -> dict[str, float]:
    """A shell goes through the first traced point; or else they lie on both sides of the joints as they are drawn."""
    through_traced = []
    as_drawn = []
    smallest = [_SMALLEST_RADIUS * pin]  # these are all of the innermost shell
    for link, skeleton in skeletons.items():
        above_innermost = levels[link] * pitch
        through_traced += [np.linalg.norm(way) - above_innermost for way in skeleton.traced.values()]
        points = run.mechanism.links[link].points
        as_drawn += [np.linalg.norm(points[name] - skeleton.centre) - above_innermost for name in skeleton.hinges]
        for first, second in combinations(skeleton.hinges.values(), 2):
            smallest.append(_SHORTEST_CHORD * pin / float(np.linalg.norm(first - second)) - above_innermost)
    innermost = float(max(through_traced[0] if through_traced else np.mean(as_drawn), *smallest))
    return {link: innermost + level * pitch for link, level in levels.items()}


def _is_clear(run: Run, nest: Nest, chords: _Chords, needed: float, pitch: float) -> bool:
    radii = nest.radii
    for (first, second), chord in chords.of_links.items():
        if radii[first] == radii[second] and chord * radii[first] < needed:
            return False

    reached = {joint.name: [radii[link] for link in joint.links] for joint in run.mechanism.joints.values()}
    for link, skeleton in nest.skeletons.items():
        reached |= {name: [radii[link], float(np.linalg.norm(way))] for name, way in skeleton.traced.items()}
    for (name, link), chord in chords.of_points.items():
        crosses = min(reached[name]) - pitch / 2 < radii[link] < max(reached[name]) + pitch / 2
        if crosses and chord * radii[link] < needed:
            return False
    return True
