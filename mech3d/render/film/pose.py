"""Choosing the pose for a still. A run often starts with its links folded onto each other, which shows little.

The *landmarks* of a pose are its points and the middles of its links, in units of the mechanism's size. Its

    openness = mean log(d + ε) + w log(σ₂ + ε)

The first term, over the distances d between all pairs of landmarks, falls steeply when any two meet. Links stretched
out in one line are far apart too, so the second asks for breadth: σ₂ is the centred landmarks' second singular value.
"""

import numpy as np

from mech3d.kinematics import Motion

_DEGREES_A_STEP = 10  # between the poses that are tried
_MOST_STEPS = 72
_MOST_LANDMARKS = 60  # of each kind, since the work goes as their square
_SOFTENING = 0.03  # ε: landmarks this close already hide each other
_BREADTH_WEIGHT = 0.4  # w
_DECIMALS = 6  # poses that tie but for rounding give the first of them, on every machine


def most_open_time(motion: Motion) -> float:
    """In seconds."""
    motion = motion.sampled(_DEGREES_A_STEP, most=_MOST_STEPS)
    landmarks = _landmarks(motion)
    size = motion.mechanism.size
    distances = np.linalg.norm(landmarks[:, :, None] - landmarks[:, None], axis=-1) / size  # (frames, n, n)
    centred = landmarks - landmarks.mean(axis=1, keepdims=True)
    breadth = np.linalg.svd(centred, compute_uv=False)[:, 1] / size
    separation = np.log(distances + _SOFTENING).mean(axis=(1, 2))
    openness = separation + _BREADTH_WEIGHT * np.log(breadth + _SOFTENING)
    return float(motion.time[np.argmax(openness.round(_DECIMALS))])


def _landmarks(motion: Motion) -> np.ndarray:
    """(frames, n, 3). The middles count since a crank along the frame is far from every point, and still hidden."""
    landmarks = [motion.position(point) for point in motion.points[:_MOST_LANDMARKS]]
    for link in list(motion.mechanism.links.values())[:_MOST_LANDMARKS]:
        landmarks.append(np.mean([motion.position(point) for point in link.points], axis=0))
    return np.stack(landmarks, axis=1)
