"""Laying small RGBA images over a picture."""

from typing import NamedTuple

from PIL import Image

OVERSAMPLING = 4  # PIL's shapes have hard edges, so they are drawn this many times too large, and reduced


class Anchor(NamedTuple):
    """A place in an image, as shares of its width and height."""

    right: float
    down: float


TOP_LEFT = Anchor(0, 0)
TOP_MIDDLE = Anchor(0.5, 0)
MIDDLE = Anchor(0.5, 0.5)


def stamp(picture: Image.Image, image: Image.Image, x: float, y: float, anchor: Anchor = TOP_LEFT) -> None:
    """Put the image's `anchor` at the pixel x, y of `picture`, which is RGB or RGBA."""
    left = round(x - anchor.right * image.width)
    top = round(y - anchor.down * image.height)
    if picture.mode == "RGB":
        picture.paste(image, (left, top), mask=image)
    else:
        under = picture.crop((left, top, left + image.width, top + image.height))
        picture.paste(Image.alpha_composite(under, image), (left, top))
