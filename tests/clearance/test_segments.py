"""The shortest way between segments, against a bounded least-squares solver."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from mech3d.clearance.segments import shortest_between, shortest_from_point


def least_distance(start, side, other_start, other_side):
    matrix = np.column_stack([side, -other_side])
    solution = lsq_linear(matrix, other_start - start, bounds=(0, 1), method="bvls", tol=1e-14)
    return np.linalg.norm(solution.fun)


@pytest.mark.parametrize("kind", ["skew", "parallel", "one point", "two points"])
def test_segments_are_as_near_as_a_solver_finds(kind):
    start, side, other_start, other_side = np.random.default_rng(1).normal(size=(4, 3, 100))
    if kind == "parallel":
        other_side = side * np.linspace(-2, 2, 100)
    if kind in ("one point", "two points"):
        other_side = 0 * other_side
    if kind == "two points":
        side = 0 * side
    expected = list(map(least_distance, start.T, side.T, other_start.T, other_side.T))
    found = shortest_between(start, side, other_start, other_side)
    assert np.linalg.norm(found, axis=0) == pytest.approx(expected, abs=1e-12)


def test_the_way_leads_from_the_first_to_the_second():
    x, y, z = np.eye(3)
    assert shortest_between(-x, 2 * x, 3 * z - y, 2 * y) == pytest.approx(3 * z)


def test_a_point_is_a_segment_of_no_length():
    point, start, side = np.random.default_rng(2).normal(size=(3, 3, 100))
    assert shortest_from_point(point, start, side) == pytest.approx(shortest_between(point, 0 * side, start, side))
