"""The way in which a drawing defines an outline or a window: the simplest that is true of it."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.formats.contents.drafting.details import Detail
from mech3d.formats.contents.drafting.forms import ALIKE, SAME, Window, centre_of, corners_of, repeats
from mech3d.formats.contents.drafting.teeth import Gear, Rack, teeth_of
from mech3d.solids.shapes import Contour
from mech3d.solids.shapes.outlines import Edge, edges

OUTLINE = "E"  # the tag of a part's edge

_MOST_ROWS = 32  # for one contour; nobody marks out more by hand
_LONGEST_UNREPEATED = 12  # edges; a contour with no more is listed whole, even if it repeats
# Arcs are fitted to polygons, and so miss their tangents and the holes' centres by up to the less of these.
_SLACK = 0.03  # mm
_SLACK_PER_SIZE = 2e-3


class Copy(NamedTuple):
    """Of another window, turned about the datum."""

    original: str
    turn: complex


class Profile(NamedTuple):
    """It has `teeth`, `arcs` or `sides`, or is a `copy`. With none of them it is a free curve."""

    tag: str
    contour: Contour
    slack: float
    teeth: Gear | Rack | None = None
    arcs: Sequence[Edge] = ()  # which their common tangents join
    sides: Sequence[Edge] = ()  # all its edges, or those of one of its like sectors
    sectors: int = 1
    copy: Copy | None = None

    def row_tag(self, number: int) -> str:
        return f"{OUTLINE}{number}" if self.tag == OUTLINE else f"{self.tag}.{number}"


def profiles_of(detail: Detail) -> list[Profile]:
    """The outline's comes first, unless that is a circle."""
    contours = {each.tag: each.form.contour for each in detail.cutouts if isinstance(each.form, Window)}
    if isinstance(detail.plate.outline, Contour):
        contours = {OUTLINE: detail.plate.outline} | contours
    profiles: list[Profile] = []
    for tag, contour in contours.items():
        profile = _profile(tag, contour)
        copy = next(filter(None, (_as_copy(profile, earlier) for earlier in profiles)), None)
        profiles.append(profile._replace(arcs=(), copy=copy) if copy else profile)
    return profiles


def _as_copy(profile: Profile, original: Profile) -> Copy | None:
    """As the windows between a wheel's spokes are."""
    if not profile.arcs or len(profile.arcs) != len(original.arcs):
        return None
    centres, old_centres = (np.array([centre_of(arc) for arc in each.arcs]) for each in (profile, original))
    radii, old_radii = (np.array([arc.radius for arc in each.arcs]) for each in (profile, original))
    for start in range(len(centres)):
        best_fit = complex(np.vdot(old_centres, np.roll(centres, start)))  # least squares: its angle is the turn
        turn = cmath.rect(1, cmath.phase(best_fit))
        misses = np.concatenate([np.roll(centres, start) - turn * old_centres, np.roll(radii, start) - old_radii])
        if np.abs(misses).max() < 2 * profile.slack:
            return Copy(original.tag, turn)
    return None


def _profile(tag: str, contour: Contour) -> Profile:
    corners = corners_of(contour)
    slack = min(_SLACK, _SLACK_PER_SIZE * float(np.abs(corners - corners[0]).max()))
    free = Profile(tag, contour, slack)
    if teeth := teeth_of(contour, is_hole=tag != OUTLINE):
        return free._replace(teeth=teeth)
    sides = list(edges(contour))
    sectors = repeats(contour) if len(sides) > _LONGEST_UNREPEATED else 1
    if sectors == 1 and 0 < len(arcs := _arcs_with_tangents(sides, slack)) <= _MOST_ROWS:
        return free._replace(arcs=arcs)
    sides = _straightened(sides[: len(sides) // sectors])
    return free._replace(sides=sides, sectors=sectors) if len(sides) <= _MOST_ROWS else free


def _straightened(sides: Sequence[Edge]) -> list[Edge]:
    """With lines that go on from each other as one."""
    found = [sides[0]]
    for side in sides[1:]:
        last = found[-1]
        step = complex(*last.end) - complex(*last.start)
        chord = complex(*side.end) - complex(*last.start)
        if not last.sweep and not side.sweep and abs((step * chord.conjugate()).imag) < ALIKE * abs(chord):
            found[-1] = Edge(last.start, side.end, sweep=0.0)
        else:
            found.append(side)
    return found


def _arcs_with_tangents(sides: Sequence[Edge], slack: float) -> list[Edge]:
    """Its arcs, if all that lies between each and the next is their common tangent; and otherwise none."""
    starts = [index for index, side in enumerate(sides) if side.sweep]
    if len(starts) < 2:
        return []
    twice_round = [*sides, *sides]
    for start, stop in zip(starts, [*starts[1:], starts[0] + len(sides)], strict=True):
        between = np.array([complex(*side.end) for side in twice_round[start:stop]])
        if _stray(twice_round[start], twice_round[stop], between) > slack:
            return []
    return [sides[index] for index in starts]


def _stray(first: Edge, second: Edge, between: np.ndarray) -> float:
    """How far the corners between two arcs are from their common tangent.

    With c a centre and r a radius, negative if the arc is clockwise, the tangent's outward normal n has
    (c₂ − c₁) · n = r₁ − r₂. Arcs that meet are tangent if |c₂ − c₁| = |r₁ − r₂|.
    """
    radius = math.copysign(first.radius, first.sweep)
    step = radius - math.copysign(second.radius, second.sweep)
    apart = centre_of(second) - centre_of(first)
    if len(between) == 1:
        return abs(abs(apart) - abs(step))
    if abs(apart) < abs(step) + SAME:
        return math.inf
    normal = apart * complex(step, -math.sqrt(abs(apart) ** 2 - step**2)) / abs(apart) ** 2
    return float(np.abs(((between - centre_of(first)) / normal).real - radius).max())
