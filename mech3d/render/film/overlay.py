"""What is drawn flat over a picture of the model: arrows, the names of points, and a key in the corner."""

import numpy as np
from PIL import Image

from mech3d.kinematics import Motion
from mech3d.render.camera import Camera, Size
from mech3d.render.film.arrows import ArrowScale, arrow_scales, arrows, draw_arrow
from mech3d.render.film.labels import place_labels
from mech3d.render.film.stamping import stamp
from mech3d.render.film.subjects import Subject
from mech3d.render.style.lettering import text_image
from mech3d.render.style.theme import THEMES
from mech3d.render.style.wording import input_text, number_text
from mech3d.scene.schema.film import FilmTable

_PER_TIME = {"velocity": "/s", "acceleration": "/s²"}
# The key, in ems.
_KEY_SIZE = 0.9
_KEY_LEFT = 0.8
_KEY_BOTTOM = 1.7  # from the foot of the picture to the top of the last line
_KEY_PITCH = 1.3
_LONGEST_SCALE = 7  # the arrow that shows the scale of forces


class Overlay:
    """Call `set_motion`, then `draw` for each frame. `em` is the size of lettering, in pixels."""

    def __init__(self, subject: Subject, camera: Camera, size: Size, film: FilmTable, em: float) -> None:
        self._subject = subject
        self._size = size
        self._em = em
        self._theme = THEMES[film.theme]
        self._shows_input = film.labels
        self._labels = place_labels(subject.drawable, camera, size, self._theme, em) if film.labels else []
        self._scales = arrow_scales(subject, film.arrows)
        self._arrow_key = [self._key_line(scale) for scale in self._scales]
        if of_force := next((scale for scale in self._scales if scale.is_of_force), None):  # loads have the same
            self._arrow_key.append(self._scale_of_force(of_force, camera))

    def set_motion(self, motion: Motion) -> None:
        drawable = self._subject.drawable
        self._motion = motion
        self._label_positions = [drawable.drawn_position(label.point, motion) for label in self._labels]
        self._arrows = list(arrows(self._subject, self._scales, motion))

    def draw(self, picture: Image.Image, frame: int, camera: Camera) -> None:
        for arrow in self._arrows:
            tail, tip = camera.to_pixels(arrow.ends[frame], self._size)
            draw_arrow(picture, tail, tip, self._em, getattr(self._theme, arrow.quantity), rim=self._theme.background)
        for label, positions in zip(self._labels, self._label_positions, strict=True):
            label.draw(picture, camera.to_pixels(positions[frame], self._size))
        self._draw_key(picture, frame)

    def _draw_key(self, picture: Image.Image, frame: int) -> None:
        lines = list(self._arrow_key)
        if self._shows_input:
            reading = input_text(self._motion.input[frame], self._motion)
            lines.append(text_image(f"input {reading}", _KEY_SIZE * self._em, self._theme.muted))
        for row, line in enumerate(reversed(lines)):
            above_foot = (_KEY_BOTTOM + _KEY_PITCH * row) * self._em
            stamp(picture, line, _KEY_LEFT * self._em, self._size.height - above_foot)

    def _key_line(self, scale: ArrowScale) -> Image.Image:
        unit = "N" if scale.is_of_force else self._subject.drawable.motion.scene.units + _PER_TIME[scale.quantity]
        text = f"→ {scale.quantity}, up to {number_text(scale.peak)} {unit}"
        return text_image(text, _KEY_SIZE * self._em, getattr(self._theme, scale.quantity))

    def _scale_of_force(self, scale: ArrowScale, camera: Camera) -> Image.Image:
        """An arrow of a round number of newtons, as long as one at the camera's focus is drawn."""
        pixels_a_newton = scale.length_a_unit * self._size.height / (2 * camera.half_height)
        most = _LONGEST_SCALE * self._em / pixels_a_newton
        decade = 10 ** np.floor(np.log10(most))
        newtons = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= most)
        length = newtons * pixels_a_newton
        text = text_image(f"{number_text(newtons)} N", _KEY_SIZE * self._em, self._theme.muted)
        line = Image.new("RGBA", (round(length + self._em / 2) + text.width, round(self._em)))
        tail, tip = (np.array([x, line.height / 2]) for x in (0, length))
        draw_arrow(line, tail, tip, self._em, self._theme.muted, rim=self._theme.background)
        line.alpha_composite(text, (line.width - text.width, max(0, (line.height - text.height) // 2)))
        return line
