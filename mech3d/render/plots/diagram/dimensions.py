"""Which lengths and angles of the links are parameters.

Two values may be equal by chance. So every free parameter is changed a little, and a name is given only to a dimension
that still equals it. That holds however the file writes the points: `["k * cos(w)", "k * sin(w)"]` is at the length k.
"""

from collections.abc import Mapping
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from mech3d.model import GROUND
from mech3d.scene import Scene
from mech3d.scene.expressions import parse
from mech3d.scene.values import Values

_TRIALS = 3  # the scene's own values, and two changed sets
_CHANGE = 0.02  # of each parameter, at most
_EQUAL = 1e-9  # relative
_MOST_POINTS_FOR_ANGLES = 8  # on one link; the triples of more would take long, and their arcs could not be read
_LONGEST_EXPRESSION = 16  # letters


class Length(NamedTuple):
    first: str
    second: str
    text: str


class Angle(NamedTuple):
    """Counter-clockwise about the link's z."""

    vertex: str
    start: str | None  # None for the x axis of the ground
    end: str
    text: str


class Dimensions(NamedTuple):
    lengths: list[Length]
    angles: list[Angle]


def named_dimensions(scene: Scene) -> dict[str, Dimensions]:
    """By link."""
    values = _trial_values(scene)
    guides = {joint.name for joint in scene.mechanism.joints.values() if joint.slides}
    dimensions = {}
    for link, shape in scene.document.links.items():
        written = shape if isinstance(shape, dict) else {point: scene.document.points[point] for point in shape}
        key = ("links", link)
        points = {point: np.broadcast_to(values.vector(given, key), (_TRIALS, 3)) for point, given in written.items()}
        if link == GROUND:  # the point of a fixed guide may be anywhere along it
            points = {point: place for point, place in points.items() if point not in guides}
        points = _distinct(points)
        texts = [each for given in written.values() for each in given if isinstance(each, str)]
        candidates = {
            as_formula(text): np.broadcast_to(values.number(text, key), _TRIALS)
            for text in _candidates(texts, values.parameters)
        }
        dimensions[link] = Dimensions(_lengths(points, candidates), _angles(points, candidates, link == GROUND))
    return dimensions


def as_formula(expression: str) -> str:
    return expression.replace("**", "^").replace(" * ", "·").replace("*", "·")


def _trial_values(scene: Scene) -> Values:
    given = {**scene.document.parameters, **scene.overrides}
    random = np.random.default_rng(0)
    changed = {}
    for name, value in scene.parameters.items():
        written = given[name]
        if not (isinstance(written, str) and given.keys() & parse(written).names):
            shares = np.append(0, random.uniform(-_CHANGE, _CHANGE, _TRIALS - 1))
            changed[name] = value + shares * (abs(value) or 1)
    return Values(scene.source, {**given, **changed})


def _distinct(points: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The first of those in each place, such as a pivot and the slide through it."""
    names = {(place + 0.0).tobytes(): name for name, place in reversed(list(points.items()))}  # + 0 turns -0 into 0
    return {name: place for name, place in points.items() if name in names.values()}


def _candidates(texts: list[str], parameters: Mapping[str, object]) -> list[str]:
    """Best first: the parameters that a link's coordinates name, those coordinates if short, and other parameters."""
    named = {text: [name for name in parse(text).names if name in parameters] for text in texts}
    short = [text for text in texts if named[text] and len(text) <= _LONGEST_EXPRESSION]
    return list(dict.fromkeys([*(name for names in named.values() for name in names), *short, *parameters]))


def _lengths(points: Mapping[str, np.ndarray], candidates: Mapping[str, np.ndarray]) -> list[Length]:
    texts = list(candidates)
    sizes = np.abs(np.reshape(list(candidates.values()), (-1, _TRIALS)))
    lengths = []
    for first, second in combinations(points, 2):
        length = np.linalg.norm(points[first] - points[second], axis=1)
        matches = np.flatnonzero((np.abs(sizes - length) < _EQUAL * length[0]).all(axis=1))
        if len(matches):
            lengths.append(Length(first, second, texts[matches[0]]))
    return lengths


def _angles(points: Mapping[str, np.ndarray], candidates: Mapping[str, np.ndarray], is_ground: bool) -> list[Angle]:
    if len(points) > _MOST_POINTS_FOR_ANGLES:
        return []
    texts = list(candidates)
    turns = np.exp(1j * np.radians(np.reshape(list(candidates.values()), (-1, _TRIALS))))
    angles: dict[str, Angle] = {}
    for vertex, origin in points.items():
        rays: dict[str | None, np.ndarray] = {None: np.ones(_TRIALS)} if is_ground else {}
        for point, place in points.items():
            x, y, z = (place - origin).T
            if np.hypot(x, y).all() and not z.any():
                rays[point] = (x + 1j * y) / np.hypot(x, y)
        for start, end in permutations(rays, 2):
            turn = rays[end] / rays[start]
            matches = np.flatnonzero((np.abs(turns - turn) < _EQUAL).all(axis=1))
            if len(matches) and end is not None and abs(turn[0] - 1) > _EQUAL:  # an angle of 0 has no arc
                angles.setdefault(texts[matches[0]], Angle(vertex, start, end, texts[matches[0]]))
    return list(angles.values())
