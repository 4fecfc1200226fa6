"""The view of a plate or of a stack, with its centre lines, dimensions and tags."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.path import Path

from mech3d.formats.contents.drafting.details import Cutout, Detail, Layer, Stack
from mech3d.formats.contents.drafting.forms import (
    SAME,
    Outline,
    Round,
    Slot,
    arcs_of,
    bounds,
    centre_of,
    middle_of,
    moved,
    points_on,
)
from mech3d.formats.contents.drafting.profiles import OUTLINE, Profile
from mech3d.formats.contents.drafting.teeth import Gear
from mech3d.formats.pdf.dimensions import SIZE, Aim, arrow, dimension, leader, round_about
from mech3d.formats.pdf.figures import Figures
from mech3d.formats.pdf.page import CHAIN, THICK, THIN, Box, Page, Pen
from mech3d.formats.pdf.wording import is_round_holes, joints_at, joints_of_span, span_of
from mech3d.solids.shapes import Circle
from mech3d.solids.shapes.outlines import Edge

# All of these are millimetres of paper.
_BEFORE = 15.5 + 12j  # the room to the left of a view and below it, for its overall dimensions
_BEYOND = 12 + 13.5j  # and to the right and above, for its axes
_LEAST_SIDE = 28.0  # that is kept for a thin part, since the text of its dimension must stand beside it
_EDGE_VIEW_GAP = 14.0  # from a stack's overall width to its edge view
_UNDER_EDGE_VIEW = 6.0
_FIRST_ROW = 10.0  # from a part to its nearest dimension line
_NEXT_ROW = 8.0
_AXIS_OVERHANG = 8.0
_MARK_OVERHANG = 1.5  # of a centre mark, beyond its hole
_TOLERANCE = 0.003  # of the polygons that stand for arcs, which is under a printer's dot
_LONGEST_NAME = 24.0  # of the joints in a tag or a dimension; the tables have longer ones

_MOST_DIMENSIONED = 6  # holes that have their size in their tag
_MOST_ALIGNED = 3  # distances that are dimensioned at a slant
_MOST_RADII = 6
_AIMS_ON_OUTLINE = 48


def room_for(subject: Detail | Stack, size: complex, scale: float) -> complex:
    """The paper that the view of a part of that `size` takes, with its dimensions."""
    part = complex(max(scale * size.real, _LEAST_SIDE), max(scale * size.imag, _LEAST_SIDE))
    return _BEFORE + part + _BEYOND + 1j * _room_below(subject, scale)


def _room_below(subject: Detail | Stack, scale: float) -> float:
    """For a stack's edge view, or for the distance of the holes on x."""
    if isinstance(subject, Stack):
        return _EDGE_VIEW_GAP + scale * subject.thickness + _UNDER_EDGE_VIEW
    return _NEXT_ROW if _span_on_x(subject) else 0.0


def _span_on_x(detail: Detail) -> tuple[Cutout, Cutout] | None:
    on_x = [span for span in detail.spans if all(abs(end.imag) < SAME for end in span_of(*span))]
    return max(on_x, key=lambda span: np.ptp(np.real(span_of(*span))), default=None)


class _View:
    """Outlines to scale, in the middle of a window. Points are given in the part's millimetres."""

    def __init__(self, page: Page, window: Box, outlines: Sequence[Outline], scale: float, below: float) -> None:
        """`below` is the paper that is kept under it, besides that for its overall width."""
        self.page = page
        self.window = window
        self.scale = scale
        self.rim = np.concatenate([points_on(outline) for outline in outlines])
        self.extent = Box(*bounds(self.rim))
        self.origin = window.middle + (_BEFORE - _BEYOND + 1j * below) / 2 - scale * self.extent.middle
        self._regions = [Path(np.column_stack([each.real, each.imag])) for each in map(self.traced, outlines)]

    def at(self, point: complex) -> complex:
        return self.origin + self.scale * point

    def traced(self, outline: Outline) -> np.ndarray:
        return self.origin + self.scale * points_on(outline, _TOLERANCE / self.scale)

    def draw(self, outline: Outline, pen: Pen = THICK) -> None:
        self.page.loop(self.traced(outline), pen)

    def is_on_part(self, place: complex) -> bool:
        return any(region.contains_point((place.real, place.imag)) for region in self._regions)

    def leader(self, aims: Sequence[Aim], texts: Sequence[str]) -> bool:
        return leader(self.page, self.window, aims, texts, self.is_on_part)

    def farthest(self, direction: complex, towards: complex = 0j) -> complex:
        """The rim's point that is farthest in a direction; of a side that is square to it, the end `towards` that."""
        reaches = (self.rim / direction).real
        side = self.rim[reaches > reaches.max() - SAME / 100]
        return complex(side[(side * towards.conjugate()).real.argmax()])

    def dimension(self, ends: Sequence[complex], outward: complex, row: int, texts: Sequence[str]) -> bool:
        """Outside the part, in that row from it."""
        level = (self.at(self.farthest(outward)) / outward).real + _FIRST_ROW + row * _NEXT_ROW
        return dimension(self.page, self.window, (self.at(ends[0]), self.at(ends[1])), outward, level, texts)

    def overall(self, outward: complex, row: int, figures: Figures) -> None:
        along = 1j * outward
        ends = [self.farthest(along, outward), self.farthest(-along, outward)]
        self.dimension(ends, outward, row, [figures.length(((ends[0] - ends[1]) / along).real)])

    def axes(self) -> None:
        """Centre lines through the datum, which end in the arrows of X and Y."""
        for name, direction, offset in (("X", 1 + 0j, 2.2 - 1.2j), ("Y", 1j, 1.4j)):
            reaches = self.scale * (self.rim / direction).real
            start = self.origin + direction * (min(reaches.min(), 0) - 2 * _MARK_OVERHANG)
            tip = self.origin + direction * (max(reaches.max(), 0) + _AXIS_OVERHANG)
            self.page.line([start, tip], CHAIN)
            arrow(self.page, tip, direction)
            self.page.write(self.page.label(name, tip + offset, SIZE, share=0.5))

    def centre_mark(self, centre: complex, radius: float, along: complex = 1) -> None:
        for direction in (along, 1j * along):
            arm = direction * (self.scale * radius + _MARK_OVERHANG)
            self.page.line([self.at(centre) - arm, self.at(centre) + arm], THIN)


def draw_detail(
    page: Page, window: Box, scale: float, detail: Detail, profiles: Sequence[Profile], figures: Figures
) -> bool:
    """Returns whether every hole and window has its tag. What matters most is placed first."""
    view = _View(page, window, [detail.plate.outline], scale, _room_below(detail, scale))
    for outline in (detail.plate.outline, *detail.plate.holes):
        view.draw(outline)
    _centre_lines(view, detail, profiles)
    view.axes()
    _main_dimensions(view, detail, profiles, figures)
    _slanted_dimensions(view, detail, figures)
    tagged = [_tag(view, detail, cutout, figures) for cutout in detail.cutouts if isinstance(cutout.form, Round | Slot)]
    tagged += [_tag_profile(view, profile) for profile in profiles if not is_round_holes(detail, profile)]
    _radii(view, profiles, figures)
    return all(tagged)


def _centre_lines(view: _View, detail: Detail, profiles: Sequence[Profile]) -> None:
    outline = detail.plate.outline
    if isinstance(outline, Circle) and math.hypot(*outline.centre) > SAME:
        view.centre_mark(complex(*outline.centre), outline.radius)
    for cutout in detail.cutouts:
        form = cutout.form
        if isinstance(form, Round):
            view.centre_mark(form.centre, form.diameter / 2)
        elif isinstance(form, Slot):
            along = (form.end - form.start) / abs(form.end - form.start)
            view.centre_mark(form.start, form.width / 2, along)
            view.centre_mark(form.end, form.width / 2, along)
            if abs(form.start.imag) + abs(form.end.imag) > SAME:  # or else the axis is its centre line
                view.page.line([view.at(form.start), view.at(form.end)], CHAIN)
    for profile in profiles:
        if isinstance(gear := profile.teeth, Gear):
            view.draw(Circle((gear.centre.real, gear.centre.imag), gear.pitch_diameter / 2), CHAIN)
        for arc in profile.arcs:
            centre = centre_of(arc)
            if not detail.hole_at(centre, profile.slack) and view.extent.holds(np.array([centre])):
                view.centre_mark(centre, 0)
        for edge in profile.sides:
            view.page.dot(view.at(complex(*edge.start)))


def _main_dimensions(view: _View, detail: Detail, profiles: Sequence[Profile], figures: Figures) -> None:
    """The overall sizes, and within those the distance of the holes on x."""
    span = _span_on_x(detail)
    row = 1 if span else 0
    outline = detail.plate.outline
    if profiles and isinstance(gear := profiles[0].teeth, Gear) and not gear.internal:
        outline = Circle((gear.centre.real, gear.centre.imag), gear.tip_diameter / 2)
    if isinstance(outline, Circle):
        centre = complex(*outline.centre)
        ends = [centre - outline.radius, centre + outline.radius]
        view.dimension(ends, -1j, row, [figures.diameter(2 * outline.radius)])
    else:
        view.overall(-1j, row, figures)
        view.overall(-1 + 0j, 0, figures)
    if span:
        view.dimension(span_of(*span), -1j, 0, _distance_texts(view, span, figures))


def _slanted_dimensions(view: _View, detail: Detail, figures: Figures) -> None:
    """The other sides of a triangular link, each on the side away from the third hole."""
    if len(detail.spans) > _MOST_ALIGNED:
        return
    for span in detail.spans:
        start, end = span_of(*span)
        if abs(start.imag) + abs(end.imag) > SAME:
            outward = 1j * (end - start) / abs(end - start)
            middle = np.mean([span_of(*each) for each in detail.spans])
            if ((middle - start) / outward).real > 0:
                outward = -outward
            view.dimension((start, end), outward, 0, _distance_texts(view, span, figures))


def _distance_texts(view: _View, span: tuple[Cutout, Cutout], figures: Figures) -> list[str]:
    start, end = span_of(*span)
    distance = figures.length(abs(end - start))
    joints = _if_short(view, joints_of_span(*span))
    return [f"{distance} ({joints})", distance] if joints else [distance]


def _if_short(view: _View, names: str) -> str:
    lines = view.page.lettering.wrapped(names, SIZE, _LONGEST_NAME)
    return lines[0] if len(lines) == 1 else ""


def _tag(view: _View, detail: Detail, cutout: Cutout, figures: Figures) -> bool:
    """With its joint and its size, where holes are few and there is room."""
    form = cutout.form
    assert isinstance(form, Round | Slot)
    if isinstance(form, Round):
        size = figures.diameter(form.diameter)
        aims = round_about(view.at(form.centre), view.scale * form.diameter / 2)
        if form.flat:
            aims = [aim for aim in aims if (aim.outward / form.flat).real * form.diameter / 2 < 1]
    else:
        size = f"{figures.length(form.width)} wide"
        aims = []
        for end, other in ((form.start, form.end), (form.end, form.start)):
            about_end = round_about(view.at(end), view.scale * form.width / 2)
            aims += [aim for aim in about_end if (aim.outward / (end - other)).real > 0]
    joints = _if_short(view, joints_at(cutout)) if any(cutout.names) else ""
    named = f"{cutout.tag} ({joints})" if joints else cutout.tag
    are_few = sum(isinstance(each.form, Round | Slot) for each in detail.cutouts) <= _MOST_DIMENSIONED
    texts = [f"{named} {size}", named, cutout.tag] if are_few else [named, cutout.tag]
    return view.leader(aims, list(dict.fromkeys(texts)))


def _tag_profile(view: _View, profile: Profile) -> bool:
    """At its first point or arc, if a table lists those."""
    if profile.sides:
        return view.leader(round_about(view.at(complex(*profile.sides[0].start)), 0), [profile.row_tag(1)])
    if profile.arcs:
        aims = list(_aims_on_arc(view, profile.arcs[0]))
        if profile.tag != OUTLINE:
            aims += [Aim(tip, -outward) for tip, outward in aims]  # from within the window
        return view.leader(aims, [profile.row_tag(1)])
    return profile.tag == OUTLINE or view.leader(_aims_at(view.traced(profile.contour)), [profile.tag])


def _aims_at(corners: np.ndarray) -> list[Aim]:
    """At points all round a polygon, from outside and at a slant to its sides."""
    ring = np.append(corners, corners[0])
    distances = np.concatenate([[0], np.abs(np.diff(ring)).cumsum()])
    samples = (np.arange(_AIMS_ON_OUTLINE) + 0.5) * distances[-1] / _AIMS_ON_OUTLINE
    sides = np.diff(ring)[np.searchsorted(distances, samples) - 1]
    slants = np.exp(0.5j * (-1) ** np.arange(_AIMS_ON_OUTLINE))
    return list(map(Aim, np.interp(samples, distances, ring), -1j * slants * sides / np.abs(sides)))


def _radii(view: _View, profiles: Sequence[Profile], figures: Figures) -> None:
    """One leader for each radius of the outline, with the count of its arcs."""
    if not profiles or profiles[0].tag != OUTLINE or not (profiles[0].arcs or profiles[0].sides):
        return
    by_radius: dict[str, list[Edge]] = {}
    for arc in sorted(arcs_of(profiles[0].contour), key=lambda arc: -abs(arc.sweep)):
        by_radius.setdefault(figures.radius(arc.radius), []).append(arc)
    for radius, arcs in list(by_radius.items())[:_MOST_RADII]:
        count = len({figures.point(centre_of(arc)) for arc in arcs})
        aims = [aim for arc in arcs for aim in _aims_on_arc(view, arc)]
        view.leader(aims, [f"{count}× {radius}" if count > 1 else radius])


def _aims_on_arc(view: _View, arc: Edge) -> Iterator[Aim]:
    """Along its radii, from outside its contour."""
    centre = centre_of(arc)
    for share in (0, -0.15, 0.15, -0.3, 0.3, -0.42, 0.42):
        spoke = (middle_of(arc) - centre) * cmath.exp(1j * share * arc.sweep)
        yield Aim(view.at(centre + spoke), spoke / arc.radius * (1 if arc.sweep > 0 else -1))


def outlines_of(stack: Stack) -> list[Outline]:
    return [moved(layer.detail.plate.outline, 1, layer.origin) for layer in stack.layers]


def draw_stack(page: Page, window: Box, scale: float, stack: Stack, figures: Figures) -> bool:
    """From the front, and below that from the edge. Returns whether every layer has its tag."""
    outlines = outlines_of(stack)
    view = _View(page, window, outlines, scale, _room_below(stack, scale))
    back = view.at(view.extent.low).imag - _FIRST_ROW - _EDGE_VIEW_GAP - scale * stack.thickness
    boxes = [_draw_layer(view, layer, outline, back) for layer, outline in zip(stack.layers, outlines, strict=True)]
    view.axes()
    view.overall(-1j, 0, figures)
    view.overall(-1 + 0j, 0, figures)
    _dimension_thickness(view, boxes, figures.length(stack.thickness))
    layers = enumerate(zip(outlines, boxes, strict=True), start=1)
    tagged = [_tag_layer(view, outline, box, f"{number}/{len(boxes)}") for number, (outline, box) in layers]
    return all(tagged)


def _draw_layer(view: _View, layer: Layer, outline: Outline, back: float) -> Box:
    """In both views. `back` is the height on the paper of the stack's back face. Gives its box in the edge view."""
    view.draw(outline)
    for hole in layer.detail.plate.holes:
        view.draw(moved(hole, 1, layer.origin), THIN)
    low, high = bounds(view.traced(outline))
    bottom = back + view.scale * layer.bottom
    box = Box(complex(low.real, bottom), complex(high.real, bottom + view.scale * layer.detail.thickness))
    view.page.loop(box.corners, THICK)
    return box


def _dimension_thickness(view: _View, boxes: Sequence[Box], text: str) -> None:
    """To the left of the edge view, from the leftmost corners of its rear and front faces."""
    corners = np.concatenate([box.corners for box in boxes])
    faces = (corners[np.isclose(corners.imag, height)] for height in (corners.imag.min(), corners.imag.max()))
    rear, front = (complex(face[face.real.argmin()]) for face in faces)
    level = _FIRST_ROW - corners.real.min()
    dimension(view.page, view.window, (rear, front), -1 + 0j, level, [text])


def _tag_layer(view: _View, outline: Outline, box: Box, tag: str) -> bool:
    """In both views. Returns whether either had room."""
    in_front_view = view.leader(_aims_at(view.traced(outline)), [tag])
    sides = ((box.middle + way * box.size.real / 2, way) for way in (1, -1))
    aims = [aim for middle, way in sides for aim in round_about(middle, 0) if aim.outward.real * way > 0]
    return view.leader(aims, [tag]) or in_front_view
