"""Telling where the spline through a table swings past it.

A spline through a rest or a sudden change bulges, so a drive goes where no row sends it. But a smooth curve whose peak
lies between two rows passes them too, and rightly. Near such a peak the curve is concave, so it stays under the chord
of each neighbouring interval, extended. The spline overshoots where it passes both its own rows and that roof.
"""

from collections.abc import Callable

import numpy as np

Interpolant = Callable[[np.ndarray], np.ndarray]

_NOTICEABLE = 0.01  # of the table's range; less is the ordinary error of interpolating a few rows
_HIGHEST_PEAK = 0.15  # of the range; a sine wave with four rows to a turn or more has less above its highest row
_SAMPLES = 17  # in an interval, where a cubic has two extremes at most
_PEAK_SAMPLES = 1001  # in the worst interval, to place its peak to the digits that are told
_EVEN_BEND = 2.0  # the most by which the bend of a smooth curve changes from one row to the next, as a factor


def overshoot_remark(rows: np.ndarray, spline: Interpolant, periodic: bool, abscissa: str) -> str:
    """What to tell the user about the spline through rows (n, 2), whose first column is `abscissa`; or nothing."""
    at, values = rows.T
    places = at[:-1, None] + np.diff(at)[:, None] * np.linspace(0, 1, _SAMPLES)  # (intervals, samples)
    curve = spline(places)
    signs = (1, -1)  # a swing down is a swing up of the negative
    swings = np.array([_swings_up(at, sign * values, places, sign * curve, periodic) for sign in signs])
    if not swings.any():
        return ""
    side, interval = np.unravel_index(swings.argmax(), swings.shape)
    sign = signs[side]
    closely = np.linspace(at[interval], at[interval + 1], _PEAK_SAMPLES)
    peak = closely[np.argmax(sign * spline(closely))]
    neighbours = values[interval : interval + 2]
    passed = neighbours.max() if sign > 0 else neighbours.min()
    count = np.count_nonzero(swings)
    elsewhere = f" (the largest of {count} such swings)" if count > 1 else ""
    return (
        f"the spline through the table overshoots {passed:.6g} and reaches {_rounded(spline(peak), values)} at"
        f" {abscissa} {_rounded(peak, at)}{elsewhere}. Add rows between {at[interval]:.6g} and {at[interval + 1]:.6g},"
        " closest together where a rest begins or ends, or ease the change beside them"
    )


def _swings_up(at: np.ndarray, values: np.ndarray, places: np.ndarray, curve: np.ndarray, periodic: bool) -> np.ndarray:
    """(intervals,): how far the curve rises above the higher of its two rows; 0 where that is no overshoot."""
    slopes = np.diff(values) / np.diff(at)
    # The roof's two sides, (intervals, samples): the chords of the intervals before and after, extended.
    from_left = values[:-1, None] + np.roll(slopes, 1)[:, None] * (places - at[:-1, None])
    from_right = values[1:, None] + np.roll(slopes, -1)[:, None] * (places - at[1:, None])
    if not periodic:
        # An end has a neighbour on one side only, and holds a peak only if the rows bend evenly toward it.
        bends = np.diff(slopes) / (at[2:] - at[:-2])
        from_left[0] = np.inf if _bend_evenly(bends[:2]) else -np.inf
        from_right[-1] = np.inf if _bend_evenly(bends[-2:]) else -np.inf
    higher_row = np.maximum(values[:-1], values[1:])
    span = np.ptp(values)
    roof = np.clip(np.minimum(from_left, from_right), higher_row[:, None], higher_row[:, None] + _HIGHEST_PEAK * span)
    overshoots = (curve - roof).max(axis=1) > _NOTICEABLE * span
    return np.where(overshoots & (span > 0), curve.max(axis=1) - higher_row, 0.0)


def _bend_evenly(bends: np.ndarray) -> bool:
    return bool(len(bends) == 2 and (bends < 0).all() and bends.min() >= _EVEN_BEND * bends.max())


def _rounded(value: np.ndarray | float, column: np.ndarray) -> str:
    """To about a thousandth of the column's range."""
    decimals = 2 - int(np.floor(np.log10(np.ptp(column))))
    return f"{round(float(value), max(decimals, 0)) + 0.0:.10g}"
