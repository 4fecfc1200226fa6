"""How long and how well a quantity q holds still. Over a stretch of the run, its spread is max q − min q.

    dwell     the longest stretch whose spread is within a given share of q's stroke
    wobble    the least spread of any stretch of a given length

A stretch's length is the distance that the input covers in it, either way.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.analysis.designs import as_figure, by_design
from mech3d.analysis.quantities import Reading
from mech3d.analysis.stretches.samples import Samples, samples_by_design
from mech3d.analysis.stretches.windows import last_within, spreads
from mech3d.kinematics import Motion
from mech3d.model.batch import Number

USUAL_DWELL_TOLERANCE = 0.01  # of the stroke
_ROUNDING = 1e-9  # of its length: a stretch may end this far past the last sample


class _Stretch(NamedTuple):
    figure: float  # its length or its spread, whichever was sought
    first: int  # sample
    last: int


def dwell(motion: Motion, read: Reading, tolerance: float = USUAL_DWELL_TOLERANCE, by_time: bool = False) -> Number:
    """In the input's unit, or in seconds if `by_time`."""
    motion = motion.sampled()
    lengths = []
    for samples in samples_by_design(motion, by_design(read(motion))):
        first_lap = samples.refined.values[: samples.refined.steps + 1]
        band = tolerance * np.ptp(first_lap)
        lengths.append(_best(samples, partial(_longest, band=band, by_time=by_time)))
    return as_figure(motion, lengths)


def wobble(motion: Motion, read: Reading, span: float) -> Number:
    """In the quantity's unit, for stretches of this `span` of input."""
    motion = motion.sampled()
    designs = samples_by_design(motion, by_design(read(motion)))
    return as_figure(motion, [_best(samples, partial(_stillest, span=span)) for samples in designs])


def _best(samples: Samples, search: Callable[[Samples], _Stretch]) -> float:
    if samples.too_long_to_refine:
        rough = search(samples)
        samples = samples.around(rough.first, rough.last)
    return search(samples.refined).figure


def _longest(samples: Samples, band: float, by_time: bool) -> _Stretch:
    lap = samples.steps
    lasts = last_within(samples.values, band, lap)
    along = samples.time if by_time else samples.covered
    # On average the true ends lie half a step beyond the last samples inside.
    steps = np.diff(along)
    overhang = (steps[:lap] + steps[np.minimum(lasts, len(steps) - 1)]) / 2
    lengths = along[lasts] - along[:lap] + overhang
    first = int(lengths.argmax())
    whole_lap = along[lap] - along[0]
    return _Stretch(min(lengths[first], whole_lap), first, int(lasts[first]))


def _stillest(samples: Samples, span: float) -> _Stretch:
    covered = samples.covered
    span = min(span, covered[samples.steps] - covered[0])
    firsts = np.flatnonzero(covered[: samples.steps] + span <= covered[-1] + _ROUNDING * span)
    ends = np.interp(covered[firsts] + span, covered, np.arange(len(covered)))  # between samples
    lasts = np.maximum(np.rint(ends).astype(int), firsts + 1)
    travel = spreads(samples.values, firsts, lasts)
    best = int(travel.argmin())
    return _Stretch(float(travel[best]), int(firsts[best]), int(lasts[best]))
