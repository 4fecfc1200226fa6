"""Links as bars and plates, with their names and their dimensions."""

from itertools import pairwise

import numpy as np

from mech3d.geometry import X, Z, cross, unit
from mech3d.model import GROUND
from mech3d.render.plots.diagram.dimensions import Angle, Dimensions
from mech3d.render.plots.diagram.sheet import Pen, Role, Sheet, hull
from mech3d.render.plots.diagram.stance import Sphere, Stance
from mech3d.render.plots.diagram.wheels import Outline, in_plane

_ALONG = np.linspace(0, 1, 21)  # the shares at which a bar has its places
_BESIDE = [10, 8, 12, 6, 14]  # those of them beside which a text may stand, best first
_ARC_RADIUS = 1.7  # ems
_REFERENCE_LENGTH = 4.0  # ems


def draw_link(sheet: Sheet, stance: Stance, link: str, dimensions: Dimensions, wheels: list[Outline]) -> None:
    """A moving link is the convex hull of its points. Of the ground, only the dimensions are drawn."""
    places = {point: stance.place(link, point) for point in stance.mechanism.links[link].points}

    def bar(first: str, second: str) -> np.ndarray:
        return sheet.flat(_bar(places[first], places[second], stance.sphere))

    edges = []
    if link != GROUND:
        names = list(places)
        corners = [names[index] for index in hull(sheet.flat(np.array(list(places.values()))))]
        edges = list(pairwise([*corners, corners[0]] if len(corners) > 2 else corners))
        bars = [bar(*edge) for edge in edges]
        outline = np.concatenate(bars if stance.sphere else [each[[0, -1]] for each in bars])
        if len(corners) > 2:
            sheet.draw(outline, Pen.PLATE, link)
        sheet.draw(outline, Pen.BAR, link)
        if all(length.text != link for length in dimensions.lengths):
            rims = [sheet.flat(wheel.places) for wheel in wheels if wheel.link == link and wheel.pen == Pen.PLATE]
            sheet.label(link, Role.LINK, _anchors_of_name(bars, rims), link)

    for first, second, text in dimensions.lengths:
        if len(edges) != 1 and (first, second) not in edges and (second, first) not in edges:
            sheet.draw(bar(first, second), Pen.GUIDE, link)
        sheet.label(text, Role.DIMENSION, bar(first, second)[_BESIDE], link)
    for angle in dimensions.angles:
        _draw_angle(sheet, stance, link, angle)


def _bar(start: np.ndarray, end: np.ndarray, sphere: Sphere | None) -> np.ndarray:
    """(n, 3): a straight line, or on a sphere the arc of a great circle."""
    chord = start + _ALONG[:, None] * (end - start)
    return chord if sphere is None else sphere.centre + sphere.radius * unit(chord - sphere.centre)


def _anchors_of_name(bars: list[np.ndarray], rims: list[np.ndarray]) -> np.ndarray:
    longest_first = sorted(bars, key=lambda bar: -abs(bar[-1] - bar[0]))
    on_bars = np.array(longest_first)[:, _BESIDE].T.ravel()
    on_rims = [(rim[:: max(1, len(rim) // 12)] + rim.mean()) / 2 for rim in rims]  # halfway out
    is_a_point = np.ptp(on_bars.real) + np.ptp(on_bars.imag) < 1
    return np.concatenate(on_rims if rims and is_a_point else [on_bars])


def _draw_angle(sheet: Sheet, stance: Stance, link: str, angle: Angle) -> None:
    vertex = stance.place(link, angle.vertex)
    start = X if angle.start is None else unit(stance.place(link, angle.start) - vertex)
    end = stance.place(link, angle.end) - vertex
    normal = stance.turned(link, Z)
    sweep = np.arctan2(cross(start, end) @ normal, start @ end) % (2 * np.pi)
    radius = _ARC_RADIUS if sweep > np.pi else 2 * _ARC_RADIUS  # a narrow angle needs room for its name
    arc = sheet.flat(in_plane(vertex, radius * sheet.em * start, normal, np.exp(1j * sweep * _ALONG)))
    sheet.arrow(arc[:-1], link)
    for ray in (start, unit(end)):
        sheet.draw(sheet.flat(np.array([vertex, vertex + _REFERENCE_LENGTH * sheet.em * ray])), Pen.GUIDE, link)
    sheet.label(angle.text, Role.DIMENSION, arc[_BESIDE], link)
