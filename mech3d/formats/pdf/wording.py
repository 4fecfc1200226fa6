"""What a sheet says in its tables and notes. They define the part in full, whatever its view has room to show."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mech3d.formats.contents.drafting.details import Cutout, Detail, Stack
from mech3d.formats.contents.drafting.forms import (
    SAME,
    Outline,
    Round,
    Slot,
    bounds,
    centre_of,
    centres_of,
    corners_of,
    points_on,
)
from mech3d.formats.contents.drafting.profiles import OUTLINE, Profile
from mech3d.formats.contents.drafting.teeth import Gear, Rack
from mech3d.formats.encoding.names import listed
from mech3d.formats.pdf.figures import Figures, bearing, decimal
from mech3d.formats.pdf.tables import Field, Table
from mech3d.layout.hardware.elements.involute import ADDENDUM, DEDENDUM, PRESSURE_ANGLE
from mech3d.solids.shapes import Circle

_FLATTEST_WITH_CENTRE = 20  # an arc's radius over its chord, beyond which no compass reaches its centre
_X = Field("X", 14.5, is_number=True)
_Y = Field("Y", 14.5, is_number=True)
_DXF = "the DXF file (export with --kind parts)"


def joints_at(cutout: Cutout) -> str:
    """Where like parts share a sheet, those of each part in turn."""
    by_use = [", ".join(names) or "-" for names in cutout.names]
    return by_use[0] if len(set(by_use)) == 1 else " / ".join(by_use)


def part_names(subject: Detail | Stack) -> str:
    return " / ".join(subject.names if isinstance(subject, Stack) else (use.name for use in subject.uses))


def main_tables(detail: Detail, profiles: Sequence[Profile], figures: Figures) -> list[Table]:
    holes = [row for cutout in detail.cutouts for row in _hole_rows(cutout, figures)]
    distances = [_distance_row(first, second, figures) for first, second in detail.spans]
    return [
        Table("Holes", [Field("Tag", 9), Field("Joint", 22), _X, _Y, Field("Size", 25)], holes),
        Table("Centre distances", [Field("Holes", 20), Field("Joints", 47), Field("Distance", 18, True)], distances),
        *(_teeth_table(profile.teeth, figures) for profile in profiles if profile.teeth),
    ]


def contour_tables(detail: Detail, profiles: Sequence[Profile], figures: Figures) -> list[Table]:
    arcs = [row for profile in profiles for row in _arc_rows(detail, profile, figures)]
    points = [row for profile in profiles for row in _point_rows(detail, profile, figures)]
    return [
        Table(
            "Arcs with tangents, counter-clockwise", [Field("Arc", 12), _X, _Y, Field("Radius about X, Y", 44)], arcs
        ),
        Table("Points, counter-clockwise", [Field("Point", 12), _X, _Y, Field("Edge to the next", 44)], points),
    ]


def _hole_rows(cutout: Cutout, figures: Figures) -> Iterator[list[str]]:
    form = cutout.form
    start = [cutout.tag, joints_at(cutout)]
    if isinstance(form, Round):
        size = figures.diameter(form.diameter) + (" with flat" if form.flat else "")
        yield [*start, *figures.coordinates(form.centre), size]
    elif isinstance(form, Slot):
        yield [*start, *figures.coordinates(form.start), f"slot {figures.length(form.width)} wide"]
        yield ["", "to", *figures.coordinates(form.end), f"{figures.length(abs(form.end - form.start))} centres"]


def span_of(first: Cutout, second: Cutout) -> tuple[complex, complex]:
    return centres_of(first.form)[0], centres_of(second.form)[0]


def joints_of_span(first: Cutout, second: Cutout) -> str:
    pairs = zip(first.names, second.names, strict=True)
    by_use = [" - ".join(", ".join(names) or "none" for names in pair) for pair in pairs]
    return by_use[0] if len(set(by_use)) == 1 else " / ".join(by_use)


def _distance_row(first: Cutout, second: Cutout, figures: Figures) -> list[str]:
    start, end = span_of(first, second)
    return [f"{first.tag} - {second.tag}", joints_of_span(first, second), figures.length(abs(end - start))]


def is_round_holes(detail: Detail, profile: Profile) -> bool:
    """Whether it is nothing but arcs about the centres of holes and their tangents, which a note can say."""
    return bool(profile.arcs) and all(
        arc.sweep > 0 and detail.hole_at(centre_of(arc), profile.slack) for arc in profile.arcs
    )


def _arc_rows(detail: Detail, profile: Profile, figures: Figures) -> Iterator[list[str]]:
    for number, arc in enumerate(() if is_round_holes(detail, profile) else profile.arcs, start=1):
        radius = figures.radius(arc.radius)
        if hole := detail.hole_at(centre_of(arc), profile.slack):
            radius += f" about {hole}"
        if arc.sweep < 0:
            radius += ", concave"
        yield [profile.row_tag(number), *figures.coordinates(centre_of(arc)), radius]


def _point_rows(detail: Detail, profile: Profile, figures: Figures) -> Iterator[list[str]]:
    for number, edge in enumerate(profile.sides, start=1):
        if not edge.sweep:
            way = "straight"
        elif edge.radius < _FLATTEST_WITH_CENTRE * math.dist(edge.start, edge.end):
            centre = centre_of(edge)
            way = (
                f"{figures.radius(edge.radius)} about {detail.hole_at(centre, profile.slack) or figures.point(centre)}"
            )
        else:
            way = f"{figures.radius(edge.radius)}, {'convex' if edge.sweep > 0 else 'concave'}"
        yield [profile.row_tag(number), *figures.coordinates(complex(*edge.start)), way]


def _teeth_table(teeth: Gear | Rack, figures: Figures) -> Table:
    rows = [
        ["Teeth", str(teeth.count)],
        ["Module", f"{decimal(teeth.module, 4)} mm"],
        ["Pressure angle", f"{math.degrees(PRESSURE_ANGLE):g}°"],
        ["Addendum, dedendum", f"{ADDENDUM:g}, {DEDENDUM:g} modules"],
    ]
    if isinstance(teeth, Rack):
        title = "Rack"
        rows.append(["Pitch", figures.length(math.pi * teeth.module)])
        rows.append(["Pitch line, from the back", figures.length(teeth.pitch_height)])
    else:
        title = "Internal involute gear" if teeth.internal else "Involute spur gear"
        rows.append(["Pitch circle", figures.diameter(teeth.pitch_diameter)])
        rows.append(["Tip circle", figures.diameter(teeth.tip_diameter)])
        rows.append(["Root circle", figures.diameter(teeth.root_diameter)])
        rows.append(["Centre", figures.point(teeth.centre)])
    return Table(title, [Field("Quantity", 45), Field("Value", 40)], rows)


def detail_notes(detail: Detail, profiles: Sequence[Profile], figures: Figures) -> Iterator[str]:
    datum = detail.hole_at(0j)
    yield f"The datum of X and Y is {f'the centre of {datum}' if datum else 'where the axes cross'}."
    yield "Sizes are as finished. All holes go through." if detail.cutouts else "Sizes are as finished."
    for cutout in detail.cutouts:
        if isinstance(cutout.form, Round) and cutout.form.flat:
            yield (
                f"{cutout.tag} is a D-hole, {figures.length(cutout.form.over_flat)} from its flat to the far side. "
                f"The flat lies at {bearing(cutout.form.flat)}, counter-clockwise from X."
            )
    outline = detail.plate.outline
    if isinstance(outline, Circle):
        centre = complex(*outline.centre)
        about = detail.hole_at(centre) or figures.point(centre)
        yield f"The outline is {figures.diameter(2 * outline.radius)} about {about}."
        seats = (seat for use in detail.uses for seat in use.seats if seat.along is None)
        journals = dict.fromkeys(seat.name for seat in seats if abs(seat.place - centre) < SAME)
        if journals and not detail.hole_at(centre):
            away = f", {figures.length(abs(centre))} from {datum}" if datum else ""
            yield f"The outline's centre is {listed(journals)}{away}."
    for profile in profiles:
        yield from _profile_notes(detail, profile, figures)
    if stacked := [f"{use.copies} for {use.name}" for use in detail.uses if use.copies > 1]:
        yield f"Stack {listed(stacked)}."
    if any(" / " in joints_at(cutout) for cutout in detail.cutouts):
        yield "Joints are named for each part in turn."


def _profile_notes(detail: Detail, profile: Profile, figures: Figures) -> Iterator[str]:
    name = "The outline" if profile.tag == OUTLINE else profile.tag
    corners = corners_of(profile.contour)
    if profile.teeth:
        yield f"Take the teeth, with their backlash and their angle to the holes, from {_DXF}."
    elif profile.copy:
        original, turn = profile.copy
        yield f"{name} is {original} turned {bearing(turn)} counter-clockwise about the datum."
    elif is_round_holes(detail, profile):
        holes: dict[str, list[str]] = {}  # by radius
        for arc in profile.arcs:
            hole = detail.hole_at(centre_of(arc), profile.slack) or ""
            holes.setdefault(figures.radius(arc.radius), []).append(hole)
        arcs = "; ".join(f"{radius} about {listed(sorted(set(tags)))}" for radius, tags in holes.items())
        yield f"{name} is {arcs}, joined by tangents."
    elif (count := profile.sectors) > 1:
        yield (
            f"{name} has {count} like sectors about {figures.point(complex(corners.mean()))}, one every "
            f"{decimal(360 / count, 3)}°. The points are those of the first."
        )
    elif not profile.sides and not profile.arcs:
        yield f"{name} is a free curve {_reach(profile.contour, detail.is_cam, figures)}. Take it from {_DXF}."
        if detail.is_cam:
            yield "The cam's profile is also a table of points (export a CSV file with --kind cam)."


def _reach(outline: Outline, is_cam: bool, figures: Figures) -> str:
    points = points_on(outline)
    if is_cam:
        radii = np.abs(points)
        return f"between {figures.radius(radii.min())} and {figures.radius(radii.max())} from the datum"
    low, high = bounds(points)
    return f"within the box from {figures.point(low)} to {figures.point(high)}"


def stack_table(stack: Stack, figures: Figures) -> Table:
    fields = [Field("Layer", 15), _X, _Y, Field("From back", 21, True), Field("Thickness", 20, True)]
    rows = []
    for number, layer in enumerate(stack.layers, start=1):
        heights = map(figures.length, (layer.bottom, layer.detail.thickness))
        rows.append([f"{number}/{len(stack.layers)}", *figures.coordinates(layer.origin), *heights])
    return Table("Layers", fields, rows)


STACK_NOTES = (
    "Make each layer to its own drawing, and join them into one part.",
    "Put each layer's datum at its X and Y, with its axes along these.",
    "The upper view is from the front, through all layers. The lower one is from the edge, with the front up.",
)
