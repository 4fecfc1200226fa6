"""The timeline's error bounds what it is used for: one body's motion as another sees it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from mech3d.clearance.proximity.timeline import divide_run


@pytest.mark.parametrize("apart", [0, 2_000])
def test_bodies_that_turn_opposite_ways_stay_within_their_relative_error(apart):
    def poses_at(times):
        poses = np.tile(np.eye(4), (2, len(times), 1, 1))
        for body, turns in enumerate((1, -1)):
            poses[body, :, :3, :3] = Rotation.from_rotvec(np.outer(2 * np.pi * turns * times, [0, 0, 1])).as_matrix()
        poses[1, :, 0, 3] = apart
        return poses

    def seen_from_the_first(times):
        first, second = poses_at(times)
        return np.linalg.solve(first, second) @ [100, 0, 0, 1]

    timeline = divide_run(poses_at, [100, 100], np.linspace(0, 1, 361), 1e-4)
    nodes = timeline.span_times[timeline.leaf_at(np.array([0.3]))[0]]
    times = np.linspace(nodes[0], nodes[-1], 101)
    parabola = np.vander(times - nodes[0], 3) @ np.polyfit(nodes - nodes[0], seen_from_the_first(nodes), 2)
    error = np.linalg.norm(parabola - seen_from_the_first(times), axis=1).max()
    assert 2 * timeline.error < error < timeline.relative_error(0, 1)
