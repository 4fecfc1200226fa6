"""Where the camera stands, and how it frames the whole motion."""

from dataclasses import dataclass, replace

import numpy as np

# Azimuth and elevation in degrees. With y up, the front view looks at the xy plane and azimuth turns towards +x.
VIEWS = {
    "front": (0.0, 0.0),
    "back": (180.0, 0.0),
    "left": (-90.0, 0.0),
    "right": (90.0, 0.0),
    "top": (0.0, 90.0),
    "bottom": (0.0, -90.0),
    "iso": (45.0, 35.264),
}
# For each upward axis: the world's directions that are right, up and towards the viewer in the front view.
_FRONTS = {
    "x": ((0, -1, 0), (1, 0, 0), (0, 0, 1)),
    "y": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "z": ((1, 0, 0), (0, 0, 1), (0, -1, 0)),
}
_STAND_OFF = 2.6  # distance over the model's diagonal: enough perspective to read depth, too little to distort
_MARGIN = 1.1


@dataclass(frozen=True, eq=False)
class Camera:
    azimuth: float
    elevation: float
    up: str
    parallel: bool  # as in a drawing, with no perspective
    focus: np.ndarray
    distance: float
    half_height: float  # of the picture, at the focus, in the scene's units

    @property
    def axes(self) -> np.ndarray:
        return axes((self.azimuth, self.elevation), self.up)

    def turned(self, degrees: float) -> "Camera":
        return replace(self, azimuth=self.azimuth + degrees)

    def flatten(self, points: np.ndarray) -> np.ndarray:
        """(…, 2): right of and above the middle of the picture, in the scene's units at the focus."""
        seen = (points - self.focus) @ self.axes.T
        return seen[..., :2] if self.parallel else seen[..., :2] * self.distance / (self.distance - seen[..., 2:])

    def pixels(self, points: np.ndarray, size: tuple[int, int]) -> np.ndarray:
        """(…, 2): from the top left corner of a picture of `size`."""
        return np.array(size) / 2 + self.flatten(points) * [1, -1] * size[1] / (2 * self.half_height)


def front(up: str) -> np.ndarray:
    """Rows: right, up and towards the viewer, in the front view."""
    sign = -1.0 if up.startswith("-") else 1.0
    return np.array(_FRONTS[up[-1]]) * [[sign], [sign], [1.0]]


def axes(angles: tuple[float, float], up: str) -> np.ndarray:
    """Rows: the world's directions that are right, up and towards the viewer."""
    a, e = np.radians(angles)
    right = np.array([np.cos(a), 0, -np.sin(a)])
    towards = np.array([np.sin(a) * np.cos(e), np.sin(e), np.cos(a) * np.cos(e)])
    return np.array([right, np.cross(towards, right), towards]) @ front(up)


def framing(
    points: np.ndarray, angles: tuple[float, float], up: str, parallel: bool, aspect: float, orbit: float = 0.0
) -> Camera:
    """The camera that just holds `points` in a picture of width / height = `aspect`, all through its `orbit`."""
    low, high = points.min(axis=0), points.max(axis=0)
    camera = Camera(*angles, up, parallel, (low + high) / 2, _STAND_OFF * float(np.linalg.norm(high - low)), 1.0)
    turns = np.linspace(-orbit / 2, orbit / 2, 73 if orbit else 1)

    def seen(camera: Camera) -> np.ndarray:
        return np.concatenate([camera.turned(turn).flatten(points) for turn in turns])

    # Perspective moves the outline as the focus moves, so centre it a few times. An orbit keeps its upright axis.
    for _ in range(3):
        flat = seen(camera)
        right, above = (flat.min(axis=0) + flat.max(axis=0)) / 2
        shift = above * front(up)[1] if orbit else right * camera.axes[0] + above * camera.axes[1]
        camera = replace(camera, focus=camera.focus + shift)
    return replace(camera, half_height=_MARGIN * float((np.abs(seen(camera)).max(axis=0) / [aspect, 1]).max()))


def zoomed(camera: Camera, zoom: float, subject: np.ndarray) -> Camera:
    """Close in on the middle of `subject` (n, 3); a zoom below 1 only steps back."""
    middle = (subject.min(axis=0) + subject.max(axis=0)) / 2
    focus = camera.focus + (middle - camera.focus) * max(0.0, 1 - zoom**-2)
    return replace(camera, focus=focus, half_height=camera.half_height / zoom)
