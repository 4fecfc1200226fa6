"""The camera, and where it sees a point. A point passes through four frames:

    world    the scene's x, y and z, in its units
    view     right, up and towards the viewer, from the focus:   (r, u, t) = A (p − focus)
    picture  the plane t = 0, still in the scene's units:        (r, u) d / (d − t), or (r, u) if parallel
    pixels   right and down from the top left corner; the picture's height is 2 × `half_height`

The rows of A are the view's axes, and the eye is at t = d, the camera's `distance`. report/web/camera.js does the same.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mech3d.render.upright import ViewAxes, front_axes


class Size(NamedTuple):
    """Of a picture, in pixels."""

    width: int
    height: int

    @property
    def aspect(self) -> float:
        return self.width / self.height


@dataclass(frozen=True)
class Viewpoint:
    """The side that a mechanism is seen from."""

    azimuth: float  # degrees from the front view, about its upward axis, towards its right
    elevation: float  # degrees above it
    up: str  # the world's axis that points up, such as "y" or "-z"
    parallel: bool = False  # as in a drawing, with no perspective

    @property
    def axes(self) -> ViewAxes:
        """In the front view's frame, with azimuth a and elevation e:

        right = (cos a, 0, −sin a),   towards = (sin a cos e, sin e, cos a cos e),   up = towards × right
        """
        a, e = np.radians([self.azimuth, self.elevation])
        right = np.array([np.cos(a), 0, -np.sin(a)])
        towards = np.array([np.sin(a) * np.cos(e), np.sin(e), np.cos(a) * np.cos(e)])
        in_front_view = np.array([right, np.cross(towards, right), towards])
        return ViewAxes(*(in_front_view @ np.array(front_axes(self.up))))


@dataclass(frozen=True, eq=False)
class Camera:
    viewpoint: Viewpoint
    focus: np.ndarray  # (3,): the point of the world at the middle of the picture
    distance: float  # from the eye to the focus
    half_height: float  # of the picture, at the focus, in the scene's units

    def orbited(self, degrees: float) -> "Camera":
        """Carried round the upward axis through the focus."""
        return replace(self, viewpoint=replace(self.viewpoint, azimuth=self.viewpoint.azimuth + degrees))

    def to_picture(self, points: np.ndarray) -> np.ndarray:
        """(…, 2), from `points` (…, 3) in the world."""
        in_view = (points - self.focus) @ np.array(self.viewpoint.axes).T
        right_and_up = in_view[..., :2]
        towards = in_view[..., 2:]
        if self.viewpoint.parallel:
            return right_and_up
        return right_and_up * self.distance / (self.distance - towards)

    def to_pixels(self, points: np.ndarray, size: Size) -> np.ndarray:
        """(…, 2), from `points` (…, 3) in the world."""
        right_and_down = self.to_picture(points) * [1, -1]
        return np.array(size) / 2 + right_and_down * size.height / (2 * self.half_height)
