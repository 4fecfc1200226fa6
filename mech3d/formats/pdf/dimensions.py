"""Dimensions and leaders, after ISO 129. Each looks for a place where its text is clear of all that is on the page."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.formats.pdf.page import Box, Label, Page

SIZE = 3.4  # of the text, whose capitals are then 2.5 mm high

_ARROW = np.array([0, -3 + 0.45j, -3 - 0.45j])  # with its tip at 0, pointing along x
_SHORTEST_WITH_ARROWS_INSIDE = 8.0
_TAIL = 5.0  # of a dimension line, behind an arrow that is outside
_GAP = 1.0  # between a part and an extension line
_OVERSHOOT = 1.5  # of an extension line beyond the dimension line
_RISE = 1.45  # of a baseline above its line

_LEADER_LENGTHS = (6, 9, 12, 16, 20, 25, 31, 38, 46, 56)
_ELBOW_ROOM = 3 + 2j  # round a leader's text, within which other things crowd it
_LEAST_SLANT = math.sin(math.radians(14))  # of a leader to the axes, so that it is not taken for an extension line
# What a leader's faults are worth, in millimetres of its length.
_COST_OF_CROSSING = 3.0
_COST_ON_PART = 14.0
_COST_OF_CROWDING = 10.0
_COST_OF_BREVITY = 25.0  # for each step to a shorter text


class Aim(NamedTuple):
    """Where a leader's arrow may touch, and the direction in which the leader then leaves."""

    tip: complex
    outward: complex


class _Leader(NamedTuple):
    points: list[complex]  # the tip, the knee, and the end of the line under the text
    label: Label


def arrow(page: Page, tip: complex, direction: complex) -> None:
    page.fill(tip + direction * _ARROW)


def dimension(
    page: Page, within: Box, ends: tuple[complex, complex], outward: complex, level: float, texts: Sequence[str]
) -> bool:
    """Between two points, measured square to `outward`. Returns whether there was room for it.

    Its line is at the `level` of  p · outward. It has the first of `texts` that there is room for.
    """
    along = _readable(1j * outward)
    ordered = sorted(ends, key=lambda end: (end / along).real)
    start, stop = (end + outward * (level - (end / outward).real) for end in ordered)
    extensions = [
        [end + _GAP * outward, foot + _OVERSHOOT * outward] for end, foot in zip(ordered, (start, stop), strict=True)
    ]
    arrows_inside = abs(stop - start) >= _SHORTEST_WITH_ARROWS_INSIDE
    tail = 0 if arrows_inside else _TAIL * along
    for label, line in _places_on_line(page, start - tail, stop + tail, along, texts, arrows_inside):
        strokes = [line, *extensions]
        is_inside = within.holds(np.concatenate(strokes))
        if is_inside and page.has_room_for(label, within) and not any(map(page.crosses_text, strokes)):
            for stroke in strokes:
                page.line(stroke)
            arrow(page, start, -along if arrows_inside else along)
            arrow(page, stop, along if arrows_inside else -along)
            page.write(label)
            return True
    return False


def _readable(direction: complex) -> complex:
    """Of the two ways along a line, that in which text is read from the bottom or from the right."""
    direction = complex(round(direction.real, 9), round(direction.imag, 9))
    return direction if (direction.real, direction.imag) > (0, 0) else -direction


def _places_on_line(
    page: Page, start: complex, stop: complex, along: complex, texts: Sequence[str], between: bool
) -> Iterator[tuple[Label, list[complex]]]:
    """A label and the dimension line under it: `between` the ends if it fits there, and then beyond either."""
    rise = _RISE * 1j * along
    for text in texts if between else ():
        spare = abs(stop - start) - page.lettering.width(text, SIZE) - 2 * _GAP
        for share in (0, -0.2, 0.2, -0.4, 0.4) if spare > 0 else ():
            middle = (start + stop) / 2 + share * spare * along
            yield page.label(text, middle + rise, SIZE, 0.5, along), [start, stop]
    for text in texts:
        reach = (page.lettering.width(text, SIZE) + 2 * _GAP) * along
        yield page.label(text, stop + reach + rise, SIZE, 1, along), [start, stop + reach]
        yield page.label(text, start - reach + rise, SIZE, 0, along), [start - reach, stop]


def round_about(centre: complex, radius: float) -> list[Aim]:
    """At a circle from any side, or at a point."""
    directions = (cmath.rect(1, math.radians(angle)) for angle in sorted(range(0, 360, 15), key=_from_diagonal))
    return [Aim(centre + radius * direction, direction) for direction in directions]


def _from_diagonal(degrees: int) -> int:
    return abs(degrees % 90 - 45)


def leader(
    page: Page, within: Box, aims: Sequence[Aim], texts: Sequence[str], is_on_part: Callable[[complex], bool]
) -> bool:
    """The shortest and clearest, with the first of `texts` that has room nearby. Returns whether there was any."""
    slanted = [aim for aim in aims if min(abs(aim.outward.real), abs(aim.outward.imag)) > _LEAST_SLANT]
    best = None
    least_cost = math.inf
    for brevity, text in enumerate(texts):
        for length in _LEADER_LENGTHS:
            for aim in slanted or aims:
                cost = length + brevity * _COST_OF_BREVITY
                if cost >= least_cost:
                    break
                trial = _leader(page, aim, length, text)
                if not page.has_room_for(trial.label, within) or page.crosses_text(trial.points):
                    continue
                cost += _COST_OF_CROSSING * page.crossings([aim.tip + _GAP * aim.outward, *trial.points[1:]])
                cost += _COST_ON_PART * is_on_part(complex(trial.label.corners.mean()))
                cost += _COST_OF_CROWDING * (not page.has_room_for(trial.label._replace(padding=_ELBOW_ROOM), within))
                if cost < least_cost:
                    best = trial
                    least_cost = cost
    if best is None:
        return False
    tip, knee, _ = best.points
    page.line(best.points)
    arrow(page, tip, (tip - knee) / abs(tip - knee))
    page.write(best.label)
    return True


def _leader(page: Page, aim: Aim, length: float, text: str) -> _Leader:
    knee = aim.tip + length * aim.outward
    side = math.copysign(1, aim.outward.real)
    label = page.label(text, knee + side * _GAP + 1j * _RISE, SIZE, share=0 if side > 0 else 1)
    return _Leader([aim.tip, knee, knee + side * (label.width + _GAP)], label)
