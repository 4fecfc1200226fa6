"""Which way is up. The option `up` names an axis of the world, and that fixes the front view."""

from typing import NamedTuple

import numpy as np


class ViewAxes(NamedTuple):
    """A view's right-handed frame, as unit vectors (3,) in the world. As an array, they are its rows."""

    right: np.ndarray
    up: np.ndarray
    towards: np.ndarray  # the viewer


def front_axes(up: str) -> ViewAxes:
    """The front view looks at the xy plane, or at the xz plane if z is up. A minus sign turns it upside down."""
    x, y, z = np.eye(3, dtype=int)
    upright = {"x": ViewAxes(-y, x, z), "y": ViewAxes(x, y, z), "z": ViewAxes(x, z, -y)}[up.removeprefix("-")]
    sign = -1.0 if up.startswith("-") else 1.0
    return ViewAxes(sign * upright.right, sign * upright.up, upright.towards.astype(float))
