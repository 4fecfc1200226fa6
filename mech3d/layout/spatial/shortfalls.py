"""By how much the capsules of a trial are too near each other.

For two capsules with radii r₁ and r₂, whose segments are d apart,

    shortfall = max(0, r₁ + r₂ + limit + margin − d)

A way, by which a separate part goes in, need only be free of its own link: shortfall = max(0, r₁ + r₂ − d).
The same holds between the shanks of two studs in one link, which are separate parts.
"""

from typing import NamedTuple

import numpy as np

from mech3d.clearance.segments import shortest_between
from mech3d.layout.spatial.bodies import Capsule, Contact
from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND

_MARGIN = 0.1  # pins, for what happens between frames
_SHANK_RADIUS = 0.62  # pins: so that it takes in the end of the shank, which is just beyond the foot
_SHANK_BEFORE_FOOT = 1  # pins
_LEG_WEIGHT = 0.02  # the frame's legs are the easiest to move, so the moving links are sorted out first
_WORK_IN_REACH = 15  # the distance between two segments takes so many times as long as that between their middles


class Shortfalls(NamedTuple):
    by_frame: np.ndarray  # (frames,): summed over the pairs of capsules
    worst: tuple[Capsule, ...]  # the pair with the most over all frames; none if the trial is clear
    comparisons: int  # pairs × frames, a measure of the work done


class _Segments(NamedTuple):
    """The capsules' segments in the world, each (capsules, 3, frames)."""

    starts: np.ndarray
    spans: np.ndarray  # from the start to the end


class _Pairs(NamedTuple):
    """Capsules that must be kept apart, each (pairs,)."""

    later: np.ndarray  # the index of one
    earlier: np.ndarray  # and of the other
    needed: np.ndarray  # the least distance between their segments


def measure(trial: Trial, frames: np.ndarray) -> Shortfalls:
    """In some of the run's frames, by their indices."""
    capsules = _all_capsules(trial)
    segments = _segments(trial, capsules, frames)
    pairs = _whose_sweeps_meet(segments, _pairs_to_keep_apart(trial))
    in_reach = _in_reach(segments, pairs)
    pair, frame = np.nonzero(in_reach)
    distances = _distances(segments, pairs.later[pair], pairs.earlier[pair], frame)
    shortfalls = np.maximum(pairs.needed[pair] - distances, 0)
    # The legs are built last, so a leg is the later of its pair.
    is_leg = [capsule.link == GROUND and not capsule.contacts for capsule in capsules]
    shortfalls *= np.where(is_leg, _LEG_WEIGHT, 1)[pairs.later[pair]]

    worst: tuple[Capsule, ...] = ()
    if shortfalls.any():
        worst_pair = np.bincount(pair, shortfalls).argmax()
        worst = capsules[pairs.later[worst_pair]], capsules[pairs.earlier[worst_pair]]
    by_frame = np.bincount(frame, shortfalls, minlength=len(frames))
    return Shortfalls(by_frame, worst, in_reach.size + _WORK_IN_REACH * len(pair))


def cramped_joints(trial: Trial) -> list[str]:
    """Those with a way that is not free. It is on one link with what blocks it, so any frame shows it."""
    capsules = _all_capsules(trial)
    pairs = _pairs_to_keep_apart(trial)
    segments = _segments(trial, capsules, np.zeros(1, int))
    distances = _distances(segments, pairs.later, pairs.earlier, np.zeros_like(pairs.later))
    blocked = pairs.later[(distances < pairs.needed) & (pairs.later >= len(capsules) - len(trial.ways))]
    return sorted({contact.joint for way in blocked for contact in capsules[way].contacts})


def _all_capsules(trial: Trial) -> list[Capsule]:
    """The shanks are first, and the ways last."""
    return [*_shanks(trial), *trial.wires, *trial.capsules, *trial.ways]


def _shanks(trial: Trial) -> list[Capsule]:
    pin = trial.sizing.common.pin
    return [
        Capsule(link, stud.foot - _SHANK_BEFORE_FOOT * pin * stud.direction, stud.foot, _SHANK_RADIUS * pin)
        for link, body in trial.bodies.items()
        for stud in body.studs
    ]


def _segments(trial: Trial, capsules: list[Capsule], frames: np.ndarray) -> _Segments:
    links = np.array([capsule.link for capsule in capsules])
    ends = np.ones((2, len(capsules), 4))
    ends[0, :, :3] = [capsule.start for capsule in capsules]
    ends[1, :, :3] = [capsule.end for capsule in capsules]
    placed = np.empty((2, len(capsules), 3 * len(frames)))
    for link, poses in trial.run.poses.items():
        own = links == link
        placed[:, own] = ends[:, own] @ poses[frames, :3].transpose(2, 1, 0).reshape(4, -1)
    starts, far_ends = placed.reshape(2, len(capsules), 3, len(frames))
    return _Segments(starts, far_ends - starts)


def _pairs_to_keep_apart(trial: Trial) -> _Pairs:
    capsules = _all_capsules(trial)
    _, links = np.unique([capsule.link for capsule in capsules], return_inverse=True)
    is_way = np.arange(len(capsules)) >= len(capsules) - len(trial.ways)
    # (later, earlier): a capsule and those of other links, or a way and the capsules of its own.
    kept_apart = np.tri(len(capsules), k=-1, dtype=bool) & ((links[:, None] == links) == is_way[:, None]) & ~is_way
    shanks = sum(len(body.studs) for body in trial.bodies.values())
    kept_apart[:, :shanks] = False
    kept_apart[:shanks, :shanks] = np.tril(links[:shanks, None] == links[:shanks], k=-1)
    in_contact: dict[Contact, list[int]] = {}
    for index, capsule in enumerate(capsules):
        for contact in capsule.contacts:
            in_contact.setdefault(contact, []).append(index)
    for group in in_contact.values():
        kept_apart[np.array(group)[:, None], group] = False

    later, earlier = np.nonzero(kept_apart)
    radii = np.array([capsule.radius for capsule in capsules])
    gaps = np.where(links[later] == links[earlier], 0, trial.sizing.limit + _MARGIN * trial.sizing.common.pin)
    return _Pairs(later, earlier, radii[later] + radii[earlier] + gaps)


def _whose_sweeps_meet(segments: _Segments, pairs: _Pairs) -> _Pairs:
    """By the boxes round all the places of each segment."""
    ends = segments.starts + segments.spans
    low = np.minimum(segments.starts, ends).min(axis=2)
    high = np.maximum(segments.starts, ends).max(axis=2)
    apart = np.maximum(low[pairs.later] - high[pairs.earlier], low[pairs.earlier] - high[pairs.later])
    meet = np.flatnonzero((apart < pairs.needed[:, None]).all(axis=1))
    return _Pairs(pairs.later[meet], pairs.earlier[meet], pairs.needed[meet])


def _in_reach(segments: _Segments, pairs: _Pairs) -> np.ndarray:
    """(pairs, frames): whether the balls round the two segments are too near. That rules most pairs out quickly."""
    middles = segments.starts + segments.spans / 2
    half_lengths = np.linalg.norm(segments.spans[:, :, 0], axis=1) / 2
    offsets = middles[pairs.later] - middles[pairs.earlier]
    reach = pairs.needed + half_lengths[pairs.later] + half_lengths[pairs.earlier]
    return np.einsum("pif,pif->pf", offsets, offsets) < (reach**2)[:, None]


def _distances(segments: _Segments, first: np.ndarray, second: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """(n,): between the segments of n pairs of capsules, each in a frame of its own."""
    starts, spans = segments
    between = shortest_between(
        starts[first, :, frame].T, spans[first, :, frame].T, starts[second, :, frame].T, spans[second, :, frame].T
    )
    return np.linalg.norm(between, axis=0)
