"""The shortest way between two line segments. Arrays have xyz on their first axis, and broadcast over the rest."""

import numpy as np

from mech3d.clearance.vectors import dot, ratio


def shortest_between(
    start: np.ndarray, side: np.ndarray, other_start: np.ndarray, other_side: np.ndarray
) -> np.ndarray:
    """(3, …): the shortest vector from the segment p + s u to the segment q + t v, where s and t run from 0 to 1.

    With w = q − p, the length of w + t v − s u is least where it is square to both u and v:

        s (u·u) − t (u·v) = u·w
        s (u·v) − t (v·v) = v·w

    Solve both for s, then the second for t, then the first for s again, and clamp each to its segment (Lumelsky, "On
    fast computation of distance between line segments", 1985). Segments may be parallel, or have no length.
    """
    offset = other_start - start
    uu = dot(side, side)
    uv = dot(side, other_side)
    vv = dot(other_side, other_side)
    uw = dot(side, offset)
    vw = dot(other_side, offset)
    s = np.clip(ratio(uw * vv - vw * uv, uu * vv - uv**2), 0, 1)
    t = np.clip(ratio(s * uv - vw, vv), 0, 1)
    s = np.clip(ratio(t * uv + uw, uu), 0, 1)
    return offset + t * other_side - s * side


def shortest_from_point(point: np.ndarray, start: np.ndarray, side: np.ndarray) -> np.ndarray:
    """(3, …): the shortest vector from a point to a segment. It is `shortest_between` with u = 0, and quicker."""
    offset = start - point
    t = np.clip(ratio(-dot(side, offset), dot(side, side)), 0, 1)
    return offset + t * side
