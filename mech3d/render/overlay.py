"""What is drawn flat over a picture of the model: the names of points, the input, and arrows."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from mech3d.kinematics import Motion
from mech3d.render.camera import Camera
from mech3d.render.lettering import sprite
from mech3d.render.model import Model
from mech3d.render.theme import THEMES
from mech3d.render.wording import input_text, number
from mech3d.scene.schema.film import FilmTable

_LONGEST_ARROW = 0.24  # of the model's diagonal
_SMOOTHING = 4
_UNITS = {"velocity": "/s", "acceleration": "/s²"}
# Where a name may stand about its point, best first.
_PLACES = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.6), (0, 1.6), (1.6, 0), (-1.6, 0)])


def em(size: tuple[int, int]) -> float:
    """The height of lettering that suits a picture of `size`, in pixels."""
    return max(9.0, 0.027 * min(size[1], size[0] / 1.2))


def stamp(picture: Image.Image, mark: Image.Image, x: float, y: float, anchor: tuple[float, float] = (0, 0)) -> None:
    """Lay the RGBA `mark` on `picture`, with its `anchor` (shares of its width and height) at x, y."""
    corner = (round(x - anchor[0] * mark.width), round(y - anchor[1] * mark.height))
    if picture.mode == "RGB":
        picture.paste(mark, corner, mark)
    else:
        under = picture.crop((*corner, corner[0] + mark.width, corner[1] + mark.height))
        picture.paste(Image.alpha_composite(under, mark), corner)


def arrow_scales(model: Model, kinds: Sequence[str], points: Sequence[str]) -> dict[str, tuple[float, float]]:
    """For each kind of arrow: its greatest value in the run, and the length that one unit of it is drawn with."""
    peaks = {
        kind: max(float(np.linalg.norm(getattr(model.motion, kind)(point), axis=1).max()) for point in points)
        for kind in (kinds if points else ())
    }
    # What is only rounding noise, such as the acceleration of a steady slide, gets no arrow.
    pace = {"velocity": model.extent / model.motion.duration, "acceleration": model.extent / model.motion.duration**2}
    return {k: (peak, _LONGEST_ARROW * model.extent / peak) for k, peak in peaks.items() if peak > 1e-9 * pace[k]}


def arrow_tips(model: Model, kinds: Sequence[str], points: Sequence[str]) -> list[np.ndarray]:
    """Everywhere that an arrow reaches, for the camera to hold."""
    return [
        model.spot(point, model.motion) + scale * getattr(model.motion, kind)(point)
        for kind, (_, scale) in arrow_scales(model, kinds, points).items()
        for point in points
    ]


class Overlay:
    def __init__(
        self, model: Model, camera: Camera, size: tuple[int, int], film: FilmTable, points: Sequence[str], em: float
    ) -> None:
        self._model, self._size, self._points, self._em = model, size, points, em
        self._theme, self._labelled = THEMES[film.theme], film.labels
        self._scales = arrow_scales(model, film.arrows, points)
        names = model.motion.points if film.labels else ()
        self._tags = {name: sprite(name, em, self._theme.ink, self._theme.background) for name in names}
        self._offsets = self._spread_tags(camera)
        units = model.motion.scene.units
        self._key = [
            sprite(f"→ {kind}, up to {number(peak)} {units}{_UNITS[kind]}", 0.9 * em, getattr(self._theme, kind))
            for kind, (peak, _) in self._scales.items()
        ]

    def rehearse(self, motion: Motion) -> None:
        self._motion = motion
        self._spots = {point: self._model.spot(point, motion) for point in (*self._tags, *self._points)}
        self._vectors = [
            (point, scale * getattr(motion, kind)(point), getattr(self._theme, kind))
            for kind, (_, scale) in self._scales.items()
            for point in self._points
        ]

    def draw(self, picture: Image.Image, frame: int, camera: Camera) -> None:
        for point, vectors, colour in self._vectors:
            spot = self._spots[point][frame]
            tail, tip = camera.pixels(np.array([spot, spot + vectors[frame]]), self._size)
            self._arrow(picture, tail, tip, colour)
        for point, tag in self._tags.items():
            spot, half = camera.pixels(self._spots[point][frame], self._size), np.array(tag.size) / 2
            if ((spot >= 0) & (spot <= self._size)).all():
                x, y = np.clip(spot + self._offsets[point], half, self._size - half)
                stamp(picture, tag, x, y, (0.5, 0.5))
        lines = list(self._key)
        if self._labelled:
            reading = input_text(self._motion.input[frame], self._motion)
            lines.append(sprite(f"input {reading}", 0.9 * self._em, self._theme.muted))
        for row, line in enumerate(reversed(lines)):
            stamp(picture, line, 0.8 * self._em, self._size[1] - (1.7 + 1.3 * row) * self._em)

    def _spread_tags(self, camera: Camera) -> dict[str, np.ndarray]:
        """A fixed offset for each name, where it covers the earlier names least over the run; so none jumps about."""
        motion, offsets = self._model.motion, {}
        taken: list[np.ndarray] = []
        for point, tag in self._tags.items():
            track = camera.pixels(self._model.spot(point, motion)[:: len(motion.time) // 36], self._size)
            choices = _PLACES * (np.array(tag.size) / 2 + 0.25 * self._em)
            gaps = np.abs(track + choices[:, None, None] - np.array(taken).reshape(-1, *track.shape))
            offsets[point] = choices[np.argmin((gaps < tag.size).all(axis=-1).sum(axis=(1, 2)))]
            taken.append(track + offsets[point])
        return offsets

    def _arrow(self, picture: Image.Image, tail: np.ndarray, tip: np.ndarray, colour: str) -> None:
        length = float(np.linalg.norm(tip - tail))
        if length < 1:
            return
        along = (tip - tail) / length
        head = min(0.85 * self._em, 0.7 * length)
        side = [(0, 0.13 * head), (length - head, 0.13 * head), (length - head, 0.42 * head)]
        shape = np.array([*side, (length, 0), *((x, -y) for x, y in reversed(side))])
        corners = tail + shape @ [along, (-along[1], along[0])]
        low = np.maximum(np.floor(corners.min(axis=0)) - 3, 0)
        width, height = (np.minimum(np.ceil(corners.max(axis=0)) + 3, self._size) - low).astype(int)
        if min(width, height) <= 0:
            return
        mark = Image.new("RGBA", (width * _SMOOTHING, height * _SMOOTHING))
        pen, outline = ImageDraw.Draw(mark), [tuple(corner) for corner in (corners - low) * _SMOOTHING]
        # A rim in the background's colour keeps the arrow clear over a part of its own colour.
        pen.line([*outline, *outline[:2]], self._theme.background, round(0.13 * self._em * _SMOOTHING), "curve")
        pen.polygon(outline, colour)
        stamp(picture, mark.reduce(_SMOOTHING), *low)
