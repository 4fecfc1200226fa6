"""Which way is up in the world, as `[film] up` has it."""

import numpy as np

from mech3d.geometry import X, Y, Z
from mech3d.scene import Scene


def up_direction(scene: Scene) -> np.ndarray:
    """A unit vector, (3,)."""
    axis = {"x": X, "y": Y, "z": Z}[vertical_axis(scene)]
    return -axis if _up_key(scene).startswith("-") else axis


def vertical_axis(scene: Scene) -> str:
    """Its letter: "x", "y" or "z"."""
    return _up_key(scene)[-1]


def _up_key(scene: Scene) -> str:
    return scene.document.film.up if scene.document.film else "y"
