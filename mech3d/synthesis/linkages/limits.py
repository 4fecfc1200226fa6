"""The designer's limits and preferences, as barriers that rise toward each limit.

A limit's slack s is 1 far from it and 0 on it. Its barrier is  b = strength × (1 / s − 1)  where s < 1, and goes on in
a straight line below a small s, so that a design which starts beyond a limit is led back. Slacks are wide, so the
barriers also say that a better transmission angle and a smaller linkage are worth a little error.
"""

from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.chains import Chains, Poses, dyad_links, squared

_GOOD_TRANSMISSION = np.radians(50)  # a better one is worth nothing more
_GOOD_LENGTH = 0.3  # of the longest that is allowed
_SHORTEST = 0.07  # between two joints of a link, in diagonals of the target: room for two pins in proportion
_NEAR_A_WALL = 0.1  # diagonals
_STRAIGHT_BELOW = 0.002  # the slack below which a barrier is a straight line
# How much each barrier counts. The last two are limits and no preferences.
_OF_LENGTH = 0.5
_OF_SHORTNESS = 0.2
_OF_WALLS = 0.2
_OUTWARD = np.array([-1, -1j, 1, 1j])  # of a rectangle's left, lower, right and upper sides

Rectangle = tuple[complex, complex]  # its lower left and upper right corners


class Limits(NamedTuple):
    """By their keys in the table."""

    max_link: float
    min_transmission: float  # degrees
    pivots: Rectangle | None = None
    box: Rectangle | None = None


class Barriers(NamedTuple):
    rows: np.ndarray  # (designs, rows)
    slack: np.ndarray  # (designs,): the least, so negative beyond a limit
    derivatives: np.ndarray | None  # (designs, columns, rows)
    by_angle: np.ndarray | None  # (designs, rows): by the crank's angle at the row's sample
    samples: np.ndarray  # (designs, rows)


class _Rows(NamedTuple):
    """Some barriers. The loads are those whose virtual work is each row's change."""

    values: np.ndarray  # (designs, rows)
    slack: np.ndarray  # (designs,)
    samples: np.ndarray  # (designs, rows)
    forces: np.ndarray | None  # (designs, points, rows)
    torques: np.ndarray | None  # (designs, links, rows)


class _Terms(NamedTuple):
    """Barriers of one kind, which the row of a point adds up as squares."""

    squares: np.ndarray
    slack: np.ndarray  # (designs,)
    pulls: np.ndarray  # half the derivative of the squares, as a force on the row's own point


def barriers(poses: Poses, angles: np.ndarray, limits: Limits, strength: float, differentiate: bool) -> Barriers:
    """`poses` are at `angles`, which cover the run. Each row is taken at its worst sample."""
    groups = [_transmission(poses, limits), _places(poses, limits)]
    if limits.box:
        groups.append(_box(poses, limits.box))
    rows = strength * np.hstack([each.values for each in groups])
    slack = np.min([each.slack for each in groups], axis=0)
    samples = np.hstack([each.samples for each in groups])
    if not differentiate:
        return Barriers(rows, slack, None, None, samples)

    forces = np.zeros((len(poses.points), len(rows), 1, rows.shape[1]), poses.tracer.dtype)
    torques = np.zeros((len(poses.directions), *forces.shape[1:]), rows.dtype)
    first = 0
    for group in groups:
        own = slice(first, first + group.values.shape[1])
        first = own.stop
        for loads, given in ((forces, group.forces), (torques, group.torques)):
            if given is not None:
                loads[:, :, 0, own] = strength * given.swapaxes(0, 1)
    at_worst = Poses(poses.chains, np.take_along_axis(angles, samples, axis=1))
    derivatives, by_angle = at_worst.derivatives(dict(enumerate(forces)), dict(enumerate(torques)))
    return Barriers(rows, slack, derivatives[:, :, 0], by_angle[:, 0], samples)


def _barrier(slack: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Its value and its slope."""
    inverse = 1 / np.clip(slack, _STRAIGHT_BELOW, 1)
    slope = -inverse * inverse * (slack < 1)
    return inverse - 1 + slope * np.minimum(slack - _STRAIGHT_BELOW, 0), slope


def _transmission(poses: Poses, limits: Limits) -> _Rows:
    """Two rows for each dyad: where it is most folded, and most stretched."""
    least = np.radians(limits.min_transmission)
    room = float(max(_GOOD_TRANSMISSION - least, (np.pi / 2 - least) / 3))
    designs = np.arange(len(poses.chains))[:, None]
    samples = [np.column_stack([cosine.argmax(axis=1), cosine.argmin(axis=1)]) for cosine in poses.cosines]
    cosines, sines = (
        np.hstack([values[designs, worst] for values, worst in zip(each, samples, strict=True)])
        for each in (poses.cosines, poses.sines)
    )
    sides = np.tile(np.array([1, -1], cosines.dtype), len(samples))  # folded, stretched
    within = np.clip(sides * cosines, -1, 1)
    angles = np.arccos(within) - (sides * cosines - within)  # which go on below 0 where it does not close
    slack = (angles - float(least)) / room
    values, slopes = _barrier(slack)
    torques = np.zeros((len(values), len(poses.directions), len(sides)), values.dtype)
    rows = np.arange(len(sides))
    opening = slopes * sides * np.sign(sines) / room  # by the angle from the first link to the second
    first_links, second_links = np.transpose([dyad_links(row // 2) for row in range(len(sides))])
    torques[:, second_links, rows] = opening
    torques[:, first_links, rows] = -opening
    return _Rows(values, slack.min(axis=1), np.hstack(samples), None, torques)


def _places(poses: Poses, limits: Limits) -> _Rows:
    """A row for each point: the root of the sum of the squares of its barriers, on its links' lengths and as a pivot.

    None of those changes along the run. Since b = √Σ, its derivative is half that of the sum, divided by b.
    """
    places = poses.first_places()
    pairs = _of_lengths(poses.chains, places, limits.max_link)
    squares = pairs.squares.sum(axis=2)
    on_itself = pairs.pulls.sum(axis=2)
    slack = pairs.slack
    if limits.pivots:
        walls = _of_pivots(poses.chains, places, limits.pivots)
        squares += walls.squares
        on_itself += walls.pulls
        slack = np.minimum(slack, walls.slack)
    values = np.sqrt(squares)
    # The other point of each pair is pulled the opposite way.
    forces = np.eye(places.shape[1], dtype=values.dtype) * on_itself[:, None] - pairs.pulls.swapaxes(1, 2)
    forces /= np.where(values > 0, values, 1)[:, None]
    return _Rows(values, slack, samples=np.zeros(values.shape, int), forces=forces, torques=None)


def _of_lengths(chains: Chains, places: np.ndarray, max_link: float) -> _Terms:
    """(designs, points, points): that each point is neither too far from an earlier one of its link, nor too near."""
    offsets = places[:, :, None] - places[:, None]
    distances = np.sqrt(squared(offsets)) + np.finfo(places.real.dtype).tiny
    is_pair = chains.on_one_link & np.tri(places.shape[1], k=-1, dtype=bool)

    room = (1 - _GOOD_LENGTH) * max_link
    long_slack = np.where(is_pair, (max_link - distances) / room, 1)
    too_long, long_slope = _barrier(long_slack)

    is_pair[:, -1] = False  # the tracer may lie at a joint
    shortest = min(_SHORTEST, _GOOD_LENGTH * max_link / 2)
    short_slack = np.where(is_pair, distances / shortest - 1, 1)
    too_short, short_slope = _barrier(short_slack)

    tension = _OF_SHORTNESS**2 * too_short * short_slope / shortest - _OF_LENGTH**2 * too_long * long_slope / room
    return _Terms(
        squares=(_OF_LENGTH * too_long) ** 2 + (_OF_SHORTNESS * too_short) ** 2,
        slack=np.minimum(long_slack, short_slack).min(axis=(1, 2)),
        pulls=offsets * (tension / distances),
    )


def _of_pivots(chains: Chains, places: np.ndarray, region: Rectangle) -> _Terms:
    """(designs, points): that each fixed pivot is within the four sides of the region."""
    slack = np.where(chains.on_ground[..., None], _inside(places[..., None], region), 1)
    outside, slope = _barrier(slack)
    return _Terms(
        squares=((_OF_WALLS * outside) ** 2).sum(axis=2),
        slack=slack.min(axis=(1, 2)),
        pulls=-((_OF_WALLS**2 / _NEAR_A_WALL * outside * slope) @ _OUTWARD),
    )


def _box(poses: Poses, box: Rectangle) -> _Rows:
    """A row for each side, at the point and the sample that come nearest to it."""
    points = np.stack(poses.points, axis=1)
    designs, _, samples = points.shape
    flat = points.reshape(designs, -1)
    worst = np.column_stack([flat.real.argmin(1), flat.imag.argmin(1), flat.real.argmax(1), flat.imag.argmax(1)])
    slack = _inside(np.take_along_axis(flat, worst, axis=1), box)
    values, slopes = _barrier(slack)
    forces = np.zeros((designs, len(poses.points), len(_OUTWARD)), flat.dtype)
    forces[np.arange(designs)[:, None], worst // samples, np.arange(4)] = -_OF_WALLS / _NEAR_A_WALL * slopes * _OUTWARD
    return _Rows(_OF_WALLS * values, slack.min(axis=1), worst % samples, forces, None)


def _inside(places: np.ndarray, rectangle: Rectangle) -> np.ndarray:
    """(…, 4): the slack at each side."""
    low, high = rectangle
    slack = ((np.array([low, low, high, high]) - places) * _OUTWARD.conj()).real / _NEAR_A_WALL
    return np.asarray(slack.astype(places.real.dtype))


def longest_links(chains: Chains, places: np.ndarray) -> np.ndarray:
    """(designs,), from (designs, points) in any one pose."""
    squares = squared(places[:, :, None] - places[:, None]) * chains.on_one_link
    return np.asarray(np.sqrt(squares.max(axis=(1, 2))))
