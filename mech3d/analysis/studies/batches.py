"""Simulating many designs, as many at a time as fit in memory."""

from collections.abc import Iterator, Mapping

import numpy as np

from mech3d import progress
from mech3d.dynamics import simulate
from mech3d.kinematics import Motion
from mech3d.scene import Scene

STEPS_A_CYCLE = 360  # the default of `simulate`, and the fewest that a figure is found from
_LINK_FRAMES = 2_000_000  # links × frames × designs in one batch of a planar mechanism
_SPATIAL_COST = 10  # a link's pose in space, with the solver's work on it, takes about this many times the memory


def in_batches(scene: Scene, parameters: Mapping[str, np.ndarray], steps: int | None, label: str) -> Iterator[Motion]:
    """The designs in order, all with the same number of frames. Each of `parameters` is (designs,)."""
    count = len(next(iter(parameters.values())))
    mechanism = scene.mechanism
    frames = max(steps or 0, STEPS_A_CYCLE * max(1.0, mechanism.cycles))
    cost = 1 if mechanism.planar else _SPATIAL_COST
    size = max(1, int(_LINK_FRAMES / frames / len(mechanism.links) / cost))
    start = 0
    with progress.task(label, count) as advance:
        while start < count:
            batch = {name: values[start : start + size] for name, values in parameters.items()}
            motion = simulate(scene, steps, batch)
            designs = len(motion.assembled)
            # Figures sample fast parts more finely than the frames do. If that overfills the batch twice, shrink it.
            fitting = max(1, int(size * frames / motion.expected_samples))
            if designs >= 2 * fitting:
                size = fitting
                frames = motion.expected_samples
                continue
            steps = motion.time.shape[1] - 1  # later batches may have other speeds
            yield motion
            start += designs
            advance(designs)
