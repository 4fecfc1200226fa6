"""A ball as three hinges, whose axes are square at the first pose.

Such a gimbal locks where its last axis comes onto its first. With the link turned by R against its base since the first
pose, the cosine between those axes a and c is a · R c. So the axes are chosen to keep that small through the run.
"""

from itertools import product

import numpy as np

from mech3d.formats.contents.multibody.pairs import Pair
from mech3d.geometry import cross, square_to, unit
from mech3d.kinematics import Motion

_CLEAR = 0.7  # a cosine that keeps 45° from the lock, which is as good as any
_HEADINGS = np.radians([0, 90, 45, 135])  # of the last axis, about the first
# To the faces, edges and corners of a cube. The world's own axes come first, being the easiest to read.
_WAYS = unit(np.array(sorted((way for way in product((1, 0, -1), repeat=3) if way > (0, 0, 0)), key=np.count_nonzero)))


def gimbal_axes(run: Motion, pair: Pair) -> np.ndarray:
    """(3, 3): the hinges' axes as rows, from the base to the link."""
    base, link = (run.pose(each)[:, :3, :3] for each in (pair.base, pair.link))
    turns = base[0] @ base.swapaxes(1, 2) @ link @ link[0].T
    choices = []
    for first in _WAYS:
        across = square_to(first)
        for heading in _HEADINGS:
            last = np.cos(heading) * across + np.sin(heading) * cross(first, across)
            choices.append(np.array([first, cross(last, first), last]))
    return min(choices, key=lambda axes: max(np.abs(turns @ axes[2] @ axes[0]).max(), _CLEAR))
