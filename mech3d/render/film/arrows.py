"""Arrows of velocity, acceleration and force. Their ends are points in the world, and they are drawn flat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from mech3d.kinematics import Motion
from mech3d.render.camera import Size
from mech3d.render.film.force_arrows import force_arrows, greatest_forces
from mech3d.render.film.stamping import OVERSAMPLING, stamp
from mech3d.render.film.subjects import Subject
from mech3d.render.plots.kinds import OF_POINTS

_LONGEST = 0.24  # of the drawable's diagonal
_NOISE = 1e-9  # of the quantity's natural size; the acceleration of a steady slide is less, and gets no arrow
_HEAD_LENGTH = 0.85  # ems
_LONGEST_HEAD = 0.7  # of a short arrow
# These two are in lengths of the head.
_SHAFT_HALF_WIDTH = 0.13
_HEAD_HALF_WIDTH = 0.42
_RIM_WIDTH = 0.13  # ems
_RIM_ROOM = 3  # pixels round the outline


@dataclass(frozen=True)
class ArrowScale:
    """All the arrows of one quantity have one scale, and loads have that of forces."""

    quantity: str  # the name of a colour of the Theme: "force", "load", or a method of Motion
    peak: float  # its greatest magnitude in the run
    length_a_unit: float  # in the scene's units

    @property
    def is_of_force(self) -> bool:
        return self.quantity not in OF_POINTS


class Arrow(NamedTuple):
    quantity: str
    ends: np.ndarray  # (frames, 2, 3): its tail and its tip, in the world


def arrow_scales(subject: Subject, quantities: Sequence[str]) -> list[ArrowScale]:
    motion = subject.drawable.motion
    diagonal = subject.drawable.diagonal
    scales = []
    for quantity in (quantity for quantity in dict.fromkeys(quantities) if quantity in OF_POINTS):
        magnitudes = [np.linalg.norm(getattr(motion, quantity)(point), axis=1) for point in subject.points]
        peak = float(np.max(magnitudes, initial=0))
        natural_size = diagonal / motion.duration ** OF_POINTS[quantity].order
        if peak > _NOISE * natural_size:
            scales.append(ArrowScale(quantity, peak, _LONGEST * diagonal / peak))
    if "force" in quantities:
        peaks = greatest_forces(list(force_arrows(subject.drawable, motion, subject.joints)))
        scales += [ArrowScale(kind, peak, _LONGEST * diagonal / max(peaks.values())) for kind, peak in peaks.items()]
    return scales


def arrows(subject: Subject, scales: Sequence[ArrowScale], motion: Motion) -> Iterator[Arrow]:
    drawable = subject.drawable
    lengths = {scale.quantity: scale.length_a_unit for scale in scales}

    def arrow(quantity: str, tails: np.ndarray, vectors: np.ndarray) -> Arrow:
        return Arrow(quantity, np.stack([tails, tails + lengths[quantity] * vectors], axis=1))

    if any(scale.is_of_force for scale in scales):
        yield from (arrow(*each) for each in force_arrows(drawable, motion, subject.joints) if each.kind in lengths)
    for quantity in (scale.quantity for scale in scales if not scale.is_of_force):
        for point in subject.points:
            yield arrow(quantity, drawable.drawn_position(point, motion), getattr(motion, quantity)(point))


def arrow_tips(subject: Subject, quantities: Sequence[str]) -> list[np.ndarray]:
    """The path (frames, 3) of each arrow's tip, for the camera to hold."""
    scales = arrow_scales(subject, quantities)
    return [arrow.ends[:, 1] for arrow in arrows(subject, scales, subject.drawable.motion)]


def draw_arrow(picture: Image.Image, tail: np.ndarray, tip: np.ndarray, em: float, colour: str, rim: str) -> None:
    """`tail` and `tip` are in pixels. A `rim` in the background's colour keeps it clear over a part of its own."""
    if np.linalg.norm(tip - tail) < 1:
        return
    outline = _outline(tail, tip, em)
    top_left = np.maximum(np.floor(outline.min(axis=0)) - _RIM_ROOM, 0)
    bottom_right = np.minimum(np.ceil(outline.max(axis=0)) + _RIM_ROOM, picture.size)
    box = Size(*(bottom_right - top_left).astype(int))
    if min(box) <= 0:  # outside the picture
        return
    image = Image.new("RGBA", (box.width * OVERSAMPLING, box.height * OVERSAMPLING))
    corners = [tuple(corner) for corner in (outline - top_left) * OVERSAMPLING]
    closed = corners + corners[:2]  # past the start, so that the first corner is rounded too
    pen = ImageDraw.Draw(image)
    pen.line(closed, rim, width=round(_RIM_WIDTH * em * OVERSAMPLING), joint="curve")
    pen.polygon(corners, colour)
    stamp(picture, image.reduce(OVERSAMPLING), *top_left)


def _outline(tail: np.ndarray, tip: np.ndarray, em: float) -> np.ndarray:
    """(7, 2): the corners in order, in pixels."""
    length = float(np.linalg.norm(tip - tail))
    head = min(_HEAD_LENGTH * em, _LONGEST_HEAD * length)
    neck = length - head
    shaft = _SHAFT_HALF_WIDTH * head
    barb = _HEAD_HALF_WIDTH * head
    along_and_across = np.array(
        [(0, shaft), (neck, shaft), (neck, barb), (length, 0), (neck, -barb), (neck, -shaft), (0, -shaft)]
    )
    cosine, sine = (tip - tail) / length
    return tail + along_and_across @ [(cosine, sine), (-sine, cosine)]
