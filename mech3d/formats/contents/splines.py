"""A B-spline through the points of a path."""

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

_ENOUGH_KNOTS = 2_000  # for most paths; CAD programs are slow with many more
_STRAY = 0.01  # mm: how far a spline may pass from a point that is not one of its knots
_LEAST_STEP = 1e-6  # mm, added to each, since points may coincide in a flat view and knots must not


def spline_through(path: np.ndarray) -> BSpline:
    """Cubic, if there are enough points. Of very many, it takes only as many as it needs."""
    # Centripetal knots, spaced by the root of the distance, keep the curve from looping at a cusp.
    steps = np.linalg.norm(np.diff(path, axis=0), axis=1) + _LEAST_STEP
    knots = np.append(0, np.cumsum(np.sqrt(steps)))
    degree = min(3, len(path) - 1)
    count = _ENOUGH_KNOTS
    while True:
        kept = np.unique(np.linspace(0, len(path) - 1, count).round().astype(int))
        curve = make_interp_spline(knots[kept], path[kept], k=degree)
        if len(kept) == len(path) or np.linalg.norm(curve(knots) - path, axis=1).max() <= _STRAY:
            return curve
        count *= 2
