"""Placing the camera so that the whole motion fits the picture."""

from dataclasses import replace

import numpy as np

from mech3d.render.camera.projection import Camera, Viewpoint
from mech3d.render.upright import front_axes

_DISTANCE = 2.6  # in diagonals of the points' box: enough perspective to read depth, too little to distort
_MARGIN = 1.1  # the picture's size over that of what it shows
_ORBIT_SAMPLES = 73  # every 5° of a full orbit
_CENTRING_PASSES = 3  # perspective moves the outline as the focus moves, so one is not enough


def framed(points: np.ndarray, viewpoint: Viewpoint, aspect: float, orbit: float = 0.0) -> Camera:
    """The camera that just holds `points` (n, 3) in a picture of width / height = `aspect`.

    It holds them too while it swings through `orbit` degrees, half to each side.
    """
    diagonal = float(np.linalg.norm(np.ptp(points, axis=0)))
    camera = Camera(viewpoint, box_middle(points), _DISTANCE * diagonal, half_height=1.0)
    for _ in range(_CENTRING_PASSES):
        camera = _centred(camera, points, orbit)
    half_width, half_height = np.abs(_seen(camera, points, orbit)).max(axis=0)
    return replace(camera, half_height=_MARGIN * float(max(half_width / aspect, half_height)))


def zoomed(camera: Camera, zoom: float, target: np.ndarray) -> Camera:
    """Close in on the middle of `target` (n, 3). The focus goes 1 − 1 / zoom² of the way; below 1, it stays."""
    share = max(0.0, 1 - zoom**-2)
    focus = camera.focus + (box_middle(target) - camera.focus) * share
    return replace(camera, focus=focus, half_height=camera.half_height / zoom)


def box_middle(points: np.ndarray) -> np.ndarray:
    return (points.min(axis=0) + points.max(axis=0)) / 2


def _centred(camera: Camera, points: np.ndarray, orbit: float) -> Camera:
    """With the focus moved to the middle of what is seen."""
    right, above = box_middle(_seen(camera, points, orbit))
    if orbit:  # the orbit's own axis must stay in the middle of the points, so only slide along it
        shift = above * front_axes(camera.viewpoint.up).up
    else:
        axes = camera.viewpoint.axes
        shift = right * axes.right + above * axes.up
    return replace(camera, focus=camera.focus + shift)


def _seen(camera: Camera, points: np.ndarray, orbit: float) -> np.ndarray:
    """(m, 2): everywhere in the picture that the points fall during the orbit."""
    angles = np.linspace(-orbit / 2, orbit / 2, _ORBIT_SAMPLES if orbit else 1)
    return np.concatenate([camera.orbited(angle).to_picture(points) for angle in angles])
