"""Which instants of the run a film or a still shows."""

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics import Motion
from mech3d.render.options import Options

_SECONDS_A_CYCLE = 4.0
_LONGEST_DEFAULT = 12.0
_MOST_PLOTTED_STEPS = 20_011  # many to a pixel; a prime, so that no rotation keeps step with them


def usual_seconds(motion: Motion) -> float:
    """How long to show a run for. Its own speed may be thousands of turns a minute."""
    return float(np.clip(_SECONDS_A_CYCLE * motion.mechanism.cycles, _SECONDS_A_CYCLE, _LONGEST_DEFAULT))


def loop(options: Options, motion: Motion, periodic: bool) -> np.ndarray:
    """Each frame's share of the run, 0 to 1. The frame after the last is the first, so nothing jumps.

    A run that does not end where it starts goes out and back.
    """
    seconds = options.table.duration or usual_seconds(motion) * (2 if abs(options.table.orbit) == 360 else 1)
    count = max(2, round(seconds * options.table.fps))
    if count > limits.FILM_FRAMES:
        cause = f"{count} frames are past the limit of {limits.FILM_FRAMES}; shorten the film, or lower fps"
        raise options.error("duration", cause)
    if periodic:
        return np.arange(count) / count
    count += count % 2  # so that the far end is one frame, and not two equal ones
    return 1 - np.abs(1 - 2 * np.arange(count) / count)


def plotted(motion: Motion) -> Motion:
    """The run in even steps, as a plot with a moving cursor needs it, and as fine as its quickest moment asks."""
    shortest = np.diff(motion.sampled().time).min()
    return motion.resampled(min(int(np.ceil(motion.duration / shortest - 1e-6)), _MOST_PLOTTED_STEPS))


def turns(orbit: float, count: int) -> np.ndarray:
    """Degrees that the camera has turned in each frame: right round, or else to and fro."""
    phase = np.arange(count) / count
    return orbit * phase if abs(orbit) == 360 else orbit / 2 * np.sin(2 * np.pi * phase)


def still(options: Options, motion: Motion, time: float | None) -> float:
    """A still's share of the run: at `time` if given, else at the input `at`, else where the links lie most open."""
    if time is not None:
        if not 0 <= time <= motion.duration * (1 + 1e-9):
            raise InputError(f"time: {time} s is outside the run, which lasts {motion.duration:g} s")
        return min(1.0, time / motion.duration)
    if options.table.at is None:
        return _most_open(motion)
    at = options.table.at
    value = options.scene.value(at, ("at",) if "at" in options.called else ("film", "at"))
    try:
        return motion.time_of(value) / motion.duration
    except InputError as error:
        raise options.error("at", str(error)) from None


def _most_open(motion: Motion) -> float:
    """A run often starts with its links folded onto each other. Take the pose whose points crowd least."""
    mechanism = motion.mechanism
    motion = motion.sampled(10, most=72)
    # Middles of links count too: a crank lying along the frame is far from every point, and hidden all the same.
    spots = [motion.position(point) for point in list(motion.points)[:60]]
    for link in list(mechanism.links.values())[:60]:
        spots.append(np.mean([motion.position(point) for point in link.points], axis=0))
    cloud = np.stack(spots, axis=1)
    apart = np.linalg.norm(cloud[:, :, None] - cloud[:, None], axis=-1) / mechanism.size
    # Links stretched out in one line are far apart too, so the cloud must also be broad.
    breadth = np.linalg.svd(cloud - cloud.mean(axis=1, keepdims=True), compute_uv=False)[:, 1] / mechanism.size
    openness = (np.log(apart + 0.03).mean(axis=(1, 2)) + 0.4 * np.log(breadth + 0.03)).round(6)
    return float(motion.time[np.argmax(openness)] / motion.duration)
