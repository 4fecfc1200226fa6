"""The run, halved again and again into spans of time, in each of which every pose follows a parabola."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

_FIRST_DEPTH = 7  # 128 spans, each sampled at its quarters
_LONGEST_SPAN = 3.0  # in steps of the guide, so in degrees of the fastest link
_LONGEST_TRUSTED = 24.0  # in a long run; the quarters of a longer span might miss what a link does
_FURTHER_HALVINGS = 16  # for a jolt or a toggle
_MOST_POSES = 4_000_000  # past which spans are no longer halved, and `error` says what that costs
# A parabola through a span's ends and middle, at its first and third quarter.
_AT_QUARTERS = np.array([[3, 6, -1], [-1, 6, 3]]) / 8


class TooLong(Exception):
    """The run cannot be followed within the bound on memory."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Span 0 is the whole run. A span has two halves, one after the other, or is a leaf."""

    times: np.ndarray  # (samples,)
    poses: np.ndarray  # (bodies, samples, 4, 4)
    radii: np.ndarray  # (bodies,): how far each reaches from its own origin
    samples: np.ndarray  # (spans, 5): at the start, the quarters and the end
    child: np.ndarray  # (spans,): the first half, or -1
    levels: tuple[np.ndarray, ...]  # the spans at each depth that have halves
    error: float  # the most that any point strays from the parabola of a leaf

    def relative(self, fixed: int, moving: int) -> np.ndarray:
        """(samples, 3, 4): from the moving body's frame to the fixed one's."""
        base, poses = self.poses[fixed, :, :3], self.poses[moving, :, :3].copy()
        poses[..., 3] -= base[..., 3]
        return base[..., :3].swapaxes(1, 2) @ poses

    def parabolas(self, poses: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
        """Each span's start, middle and end pose, and how far the parabolas of the leaves in it stray from its own."""
        sampled = poses[self.samples]
        misses, strays = _misses(sampled, radius), np.zeros(len(sampled))
        # A half's parabola meets its parent's at both its ends, so they are farthest apart at the parent's quarter.
        for spans in reversed(self.levels):
            strays[spans] = (misses[spans] + strays[self.child[spans, None] + [0, 1]]).max(axis=1)
        return sampled[:, ::2], strays

    def leaf_at(self, times: np.ndarray) -> np.ndarray:
        leaves = np.flatnonzero(self.child < 0)
        starts = self.times[self.samples[leaves, 0]]
        order = np.argsort(starts)
        return leaves[order[np.searchsorted(starts[order], times, side="right") - 1]]


def follow(
    poses_at: Callable[[np.ndarray], np.ndarray], radii: Sequence[float], guide: np.ndarray, error: float
) -> Timeline:
    """Halve spans until each is short, and no point strays from its parabola by more than `error`.

    `poses_at` solves each pose exactly. `guide` holds times from 0 to the run's end, between which nothing moves more
    than a little: a span is short if it holds few of them. Without it, a part could spin unseen between the quarters.
    """
    # Halving may leave spans half as long as they need be, and each has four samples.
    longest = max(_LONGEST_SPAN, 8 * len(guide) * len(radii) / _MOST_POSES)
    if longest > _LONGEST_TRUSTED:
        raise TooLong
    depth = _FIRST_DEPTH
    times = np.linspace(0, guide[-1], 4 * 2**depth + 1)
    poses = poses_at(times)
    rows = [(4 * np.arange(2**level)[:, None] + np.arange(5)) << (depth - level) for level in range(depth + 1)]
    halved = [np.ones(len(row), bool) for row in rows[:-1]]
    worst = 0.0
    while len(halved) < len(rows):
        row = rows[-1]
        misses = np.max(
            [_misses(body[row, :3], radius) for body, radius in zip(poses, radii, strict=True)], axis=(0, 2)
        )
        lengths = np.diff(np.interp(times[row[:, [0, -1]]], guide, np.arange(len(guide))))[:, 0]
        rough = (misses > error) & (lengths > longest / 2**_FURTHER_HALVINGS)
        if len(radii) * (len(times) + 4 * rough.sum()) > _MOST_POSES:
            rough[:] = False
        rough |= lengths > longest
        halved.append(rough)
        worst = max(worst, misses[~rough].max(initial=0))
        if rough.any():
            eighths = ((times[row[rough, :-1]] + times[row[rough, 1:]]) / 2).ravel()
            merged = np.empty((rough.sum(), 9), int)
            merged[:, ::2], merged[:, 1::2] = row[rough], len(times) + np.arange(len(eighths)).reshape(-1, 4)
            rows.append(np.stack([merged[:, :5], merged[:, 4:]], axis=1).reshape(-1, 5))
            times, poses = np.concatenate([times, eighths]), np.concatenate([poses, poses_at(eighths)], axis=1)
    split = np.concatenate(halved)
    ends = np.cumsum([len(row) for row in rows])
    levels = tuple(end - len(flags) + np.flatnonzero(flags) for end, flags in zip(ends, halved, strict=True))
    child = np.where(split, 2 * np.cumsum(split) - 1, -1)
    # The error of a smooth path peaks a little off the quarters, and that of a kink may be twice what they show.
    return Timeline(times, poses, np.array(radii), np.concatenate(rows), child, levels, 2 * float(worst))


def halves(parabolas: np.ndarray) -> np.ndarray:
    """(2 n, 3, …): the same paths, as the start, middle and end of each half of n spans."""
    start, middle, end = parabolas.swapaxes(0, 1)
    early, late = np.tensordot(_AT_QUARTERS, parabolas, (1, 1))
    return np.stack([start, early, middle, middle, late, end], axis=1).reshape(-1, *parabolas.shape[1:])


def _misses(sampled: np.ndarray, radius: float) -> np.ndarray:
    """(spans, 2): a bound on how far a point within `radius` is from the span's parabola, at the two odd quarters."""
    flat = sampled.reshape(len(sampled), 5, 12)
    squares = ((_AT_QUARTERS @ flat[:, ::2] - flat[:, 1::2]) ** 2).reshape(-1, 2, 3, 4).sum(axis=2)
    return np.sqrt(squares[..., 3]) + radius * np.sqrt(squares[..., :3].sum(axis=2))
