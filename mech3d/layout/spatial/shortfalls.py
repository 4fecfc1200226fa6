"""By how much the capsules of a trial are too near each other.

For two capsules with radii r₁ and r₂, whose segments are d apart,

    shortfall = max(0, r₁ + r₂ + limit + margin − d)

A way, by which a separate part goes in, need only be free of its own link: shortfall = max(0, r₁ + r₂ − d).
"""

from typing import NamedTuple

import numpy as np

from mech3d.clearance.segments import shortest_between
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND

_MARGIN = 0.1  # pins, for what happens between frames
_LEG_WEIGHT = 0.02  # the frame's legs are the easiest to move, so the moving links are sorted out first


class Shortfalls(NamedTuple):
    by_frame: np.ndarray  # (frames,): summed over the pairs of capsules
    worst_links: tuple[str, ...]  # those of the pair with the most over all frames; none if the trial is clear
    comparisons: int  # pairs × frames, a measure of the work done


class _Segments(NamedTuple):
    """The capsules' segments in the world, each (capsules, frames, 3)."""

    starts: np.ndarray
    spans: np.ndarray  # from the start to the end


class _Pairs(NamedTuple):
    """Capsules that must be kept apart, each (pairs,)."""

    later: np.ndarray  # the index of one
    earlier: np.ndarray  # and of the other
    needed: np.ndarray  # the least distance between their segments


def measure(trial: Trial, frames: np.ndarray | slice) -> Shortfalls:
    """In some of the run's frames, by their indices."""
    capsules = [*trial.capsules, *trial.ways]
    segments = _segments(trial, capsules, frames)
    pairs = _pairs_to_keep_apart(trial)
    in_reach = _in_reach(segments, pairs)
    pair, frame = np.nonzero(in_reach)
    distances = _distances(segments, pairs.later[pair], pairs.earlier[pair], frame)
    shortfalls = np.maximum(pairs.needed[pair] - distances, 0)
    # The legs are built last, so a leg is the later of its pair.
    is_leg = [capsule.link == GROUND and not capsule.contacts for capsule in capsules]
    shortfalls *= np.where(is_leg, _LEG_WEIGHT, 1)[pairs.later[pair]]

    worst_links: tuple[str, ...] = ()
    if shortfalls.any():
        worst = np.bincount(pair, shortfalls).argmax()
        worst_links = capsules[pairs.later[worst]].link, capsules[pairs.earlier[worst]].link
    by_frame = np.bincount(frame, shortfalls, minlength=in_reach.shape[1])
    return Shortfalls(by_frame, worst_links, in_reach.size)


def cramped_joints(trial: Trial) -> list[str]:
    """Those with a way that is not free. It is on one link with what blocks it, so any frame shows it."""
    capsules = [*trial.capsules, *trial.ways]
    pairs = _pairs_to_keep_apart(trial)
    segments = _segments(trial, capsules, slice(1))
    distances = _distances(segments, pairs.later, pairs.earlier, np.zeros_like(pairs.later))
    blocked = pairs.later[(distances < pairs.needed) & (pairs.later >= len(trial.capsules))]
    return sorted({contact.joint for way in blocked for contact in capsules[way].contacts})


def _segments(trial: Trial, capsules: list[Capsule], frames: np.ndarray | slice) -> _Segments:
    placed = []
    for capsule in capsules:
        homogeneous = np.array([[*capsule.start, 1], [*capsule.end, 1]])
        placed.append(trial.run.poses[capsule.link][frames, :3] @ homogeneous.T)
    starts, ends = np.moveaxis(np.array(placed), -1, 0)
    return _Segments(starts, ends - starts)


def _pairs_to_keep_apart(trial: Trial) -> _Pairs:
    """The ways are numbered after the capsules."""
    capsules = trial.capsules
    later = []
    earlier = []
    for index, capsule in enumerate(capsules):
        for other_index, other in enumerate(capsules[:index]):
            if capsule.link != other.link and capsule.contacts.isdisjoint(other.contacts):
                later.append(index)
                earlier.append(other_index)
    gaps = [trial.sizing.limit + _MARGIN * trial.sizing.common.pin] * len(later)

    for index, way in enumerate(trial.ways, start=len(capsules)):
        for other_index, other in enumerate(capsules):
            if way.link == other.link and way.contacts.isdisjoint(other.contacts):
                later.append(index)
                earlier.append(other_index)
                gaps.append(0.0)

    radii = np.array([capsule.radius for capsule in (*capsules, *trial.ways)])
    needed = radii[later] + radii[earlier] + gaps
    return _Pairs(np.array(later, int), np.array(earlier, int), needed)


def _in_reach(segments: _Segments, pairs: _Pairs) -> np.ndarray:
    """(pairs, frames): whether the balls round the two segments are too near. That rules most pairs out quickly."""
    middles = segments.starts + segments.spans / 2
    half_lengths = np.linalg.norm(segments.spans[:, 0], axis=1) / 2
    offsets = middles[pairs.later] - middles[pairs.earlier]
    reach = pairs.needed + half_lengths[pairs.later] + half_lengths[pairs.earlier]
    return np.einsum("pfi,pfi->pf", offsets, offsets) < (reach**2)[:, None]


def _distances(segments: _Segments, first: np.ndarray, second: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """(n,): between the segments of n pairs of capsules, each in a frame of its own."""
    starts, spans = segments
    between = shortest_between(
        starts[first, frame].T, spans[first, frame].T, starts[second, frame].T, spans[second, frame].T
    )
    return np.linalg.norm(between, axis=0)
