"""What an outline is, in the words of a drawing."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mech3d.formats.contents.cutting import mapped
from mech3d.solids.shapes import Circle, Contour
from mech3d.solids.shapes.outlines import Edge, edges, polygon

Outline = Circle | Contour

SAME = 1e-4  # mm: under the last digit of any dimension, and far above rounding
ALIKE = 0.002  # mm: plates that differ by less are one to a workshop
_SAME_ANGLE = 1e-5  # radians


@dataclass(frozen=True)
class Round:
    """A round hole, or a D-hole."""

    centre: complex
    diameter: float
    flat: complex | None = None  # from the centre to the middle of a D-hole's flat

    @property
    def over_flat(self) -> float:
        """From the flat to the far side."""
        return self.diameter / 2 + abs(self.flat or self.diameter / 2)


@dataclass(frozen=True)
class Slot:
    """A straight one with round ends, between the centres of those."""

    start: complex
    end: complex
    width: float


@dataclass(frozen=True)
class Window:
    """Any other cut-out."""

    contour: Contour


Form = Round | Slot | Window


def form_of(hole: Outline) -> Form:
    if isinstance(hole, Circle):
        return Round(complex(*hole.centre), 2 * hole.radius)
    sides = list(edges(hole))
    arcs = [side for side in sides if side.sweep]
    lines = [side for side in sides if not side.sweep]
    if not arcs or any(arc.sweep < 0 or abs(arc.radius - arcs[0].radius) > SAME for arc in arcs):
        return Window(hole)
    diameter = 2 * arcs[0].radius
    centres = distinct(centre_of(arc) for arc in arcs)
    if len(centres) == 1 and not lines:
        return Round(centres[0], diameter)
    if len(centres) == 1 and len(lines) == 1 and sum(arc.sweep for arc in arcs) > math.pi + _SAME_ANGLE:
        return Round(centres[0], diameter, flat=middle_of(lines[0]) - centres[0])
    if len(centres) == len(lines) == 2 and is_smooth(hole):
        start, end = sorted(centres, key=reading_order)
        return Slot(start, end, diameter)
    return Window(hole)


def centres_of(form: Form) -> list[complex]:
    """Where it is marked out and drilled."""
    if isinstance(form, Window):
        return []
    return [form.centre] if isinstance(form, Round) else [form.start, form.end]


def reading_order(point: complex) -> tuple[int, int]:
    """A key that sorts by x and then y, whatever the rounding."""
    return round(point.real / SAME), round(point.imag / SAME)


def distinct(points: Iterable[complex]) -> list[complex]:
    found: list[complex] = []
    for point in points:
        if all(abs(point - other) > SAME for other in found):
            found.append(point)
    return found


def centre_of(arc: Edge) -> complex:
    return complex(*arc.centre)


def middle_of(edge: Edge) -> complex:
    """An arc's lies to the right of its chord's, by half the chord · tan(sweep / 4)."""
    half_chord = (complex(*edge.end) - complex(*edge.start)) / 2
    return complex(*edge.start) + half_chord * (1 - 1j * math.tan(edge.sweep / 4))


def arcs_of(outline: Outline) -> list[Edge]:
    return [] if isinstance(outline, Circle) else [edge for edge in edges(outline) if edge.sweep]


def is_smooth(contour: Contour) -> bool:
    """Whether each edge is tangent to the next. An arc's ends are at half its sweep to its chord."""
    sides = list(edges(contour))
    chords = np.array([complex(*side.end) - complex(*side.start) for side in sides])
    half_turns = np.exp(0.5j * np.array([side.sweep for side in sides]))
    kinks = np.angle(np.roll(chords / half_turns, -1) / (chords * half_turns))
    return bool(np.abs(kinks).max() < _SAME_ANGLE)


def corners_of(contour: Contour) -> np.ndarray:
    """(edges,): where each edge starts."""
    return np.array([complex(*edge.start) for edge in edges(contour)])


def repeats(contour: Contour) -> int:
    """How many like sectors it has, about the mean of its corners."""
    corners = corners_of(contour)
    middles = np.array([middle_of(edge) for edge in edges(contour)])
    spokes = np.column_stack([corners, middles]) - corners.mean()
    for count in range(len(corners), 1, -1):
        if len(corners) % count == 0:
            next_sector = np.roll(spokes, -(len(corners) // count), axis=0)
            if np.abs(spokes * cmath.exp(1j * math.tau / count) - next_sector).max() < SAME:
                return count
    return 1


def points_on(outline: Outline, tolerance: float = SAME) -> np.ndarray:
    """(k,) corners of a polygon that strays from it by no more than `tolerance`."""
    return polygon(outline, tolerance) @ np.array([1, 1j])


def bounds(points: np.ndarray) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box round them."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def moved(outline: Outline, factor: complex, shift: complex = 0j) -> Outline:
    """Each point p goes to factor · p + shift."""
    matrix = np.array([[factor.real, -factor.imag], [factor.imag, factor.real]])
    return mapped(outline, matrix, np.array([shift.real, shift.imag]))
