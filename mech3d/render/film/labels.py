"""The names of points, on tags beside them. A tag keeps one offset from its point, so that none jumps about."""

from typing import NamedTuple

import numpy as np
from PIL import Image

from mech3d.render.camera import Camera, Size
from mech3d.render.drawable import Drawable
from mech3d.render.film.stamping import MIDDLE, stamp
from mech3d.render.style.lettering import text_image
from mech3d.render.style.theme import Theme

# Where a tag may stand, best first: right of and below its point, in halves of its own width and height.
_PLACES = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.6), (0, 1.6), (1.6, 0), (-1.6, 0)])
_GAP = 0.25  # ems, added to those halves
_SAMPLES = 36  # about this many frames of the run are looked at for overlaps


class Label(NamedTuple):
    point: str
    tag: Image.Image
    offset: np.ndarray  # (2,): pixels from the point to the middle of the tag

    def draw(self, picture: Image.Image, pixel: np.ndarray) -> None:
        """If its point, at `pixel`, is in the picture; the tag is then kept whole."""
        if ((pixel >= 0) & (pixel <= picture.size)).all():
            half = np.array(self.tag.size) / 2
            x, y = np.clip(pixel + self.offset, half, picture.size - half)
            stamp(picture, self.tag, x, y, MIDDLE)


def place_labels(drawable: Drawable, camera: Camera, size: Size, theme: Theme, em: float) -> list[Label]:
    """Each in turn takes the place where it overlaps the earlier ones in the fewest frames."""
    motion = drawable.motion
    stride = len(motion.time) // _SAMPLES
    labels = []
    taken: list[np.ndarray] = []  # where each earlier tag's middle goes, (samples, 2)
    for point in motion.points:
        tag = text_image(point, em, theme.ink, backing=theme.background)
        track = camera.to_pixels(drawable.drawn_position(point, motion)[::stride], size)
        offsets = _PLACES * (np.array(tag.size) / 2 + _GAP * em)  # (places, 2)
        earlier = np.reshape(taken, (-1, *track.shape))
        apart = np.abs(track + offsets[:, None, None] - earlier)  # (places, earlier tags, samples, 2)
        overlaps = (apart < tag.size).all(axis=-1).sum(axis=(1, 2))
        offset = offsets[np.argmin(overlaps)]
        labels.append(Label(point, tag, offset))
        taken.append(track + offset)
    return labels
