"""What a hinge in space turns on: a pin, or a shaft where torque passes. It is a separate part, so a loop can close.

    a pin       head | boss | boss … | cap          either way round
    a shaft     head | boss | boss … | cap | tail   likewise, with the tail beyond the bearing
    a stub        ( boss | boss … | cap | tail      in a blind hole, where the link goes on along the axis
    a screw     head | boss | boss … | lock nut     with stock hardware, in place of a pin

It is pressed into one link, and the others turn on it. A shaft has a flat, in that link's D-shaped hole, and another on
its tail, for which see `drives`. With `wheels` on its tail, it has no head and is flat all along, so that it can be
drawn out of them either way. Distances are along the row, from the joint's point.
"""

from typing import NamedTuple

from mech3d.layout.hardware.elements.bearings import NO_BEARING_NOTE
from mech3d.layout.hardware.elements.screwed import add_blind_screw, add_bolt, reaches
from mech3d.layout.hardware.revolute.spatial.collars import CAP_LENGTH, add_cap, cap_radius, head_shape, shoulder_beyond
from mech3d.layout.hardware.revolute.spatial.drives import add_tail, extend_bearing
from mech3d.layout.hardware.revolute.spatial.drives.endings import Tail
from mech3d.layout.hardware.revolute.spatial.races import add_bearings, side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row, shaft_section, turned_link
from mech3d.layout.hardware.revolute.spatial.wheels import PROUD, on_tail, press_on
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.stock import Thread
from mech3d.solids.members import Axle, AxleKind, Seat, Section
from mech3d.solids.shapes import Cut, Shape, Union

_BLIND_DEPTH = 0.8  # of the boss's length
_DEEPEST_THREAD = 3  # diameters of a blind screw
_STEEPEST_WAY = 0.3  # the cosine to `down`, of a pin's way out that the base leaves room for


def add_axle(site: JointSite, row: Row, *, blind: bool = False) -> None:
    """With what holds it, and the bores for it. Where torque passes, the row runs from the link to its bearing."""
    turned = turned_link(site)
    thread = site.sizing.thread
    if thread is None or turned:
        row = _with_extended_bearing(site, row)
        owner = turned or row.first
        _add_made_axle(site, row, owner, keyed=turned is not None, blind=blind)
        add_bearings(site, row, owner, _end_faces(site, row, owner))
    elif not blind:
        _add_bolt(site, row, thread)
    elif reaches(thread, _end_faces(site, row, row.first).end - _blind_tip(row, thread)):
        _add_blind_screw(site, row, thread)
    else:  # the bearings are for a screw, so the made pin does without
        _add_made_axle(site, row, row.first, keyed=False, blind=True)
        if site.bearing:
            site.note(NO_BEARING_NOTE)


def add_tail_with_wheels(site: JointSite, link: str, row: Row) -> Tail:
    """As `add_tail`. Any drive goes beyond the wheels, with a collar of its own."""
    wheels = on_tail(site, row)
    if not wheels:
        return add_tail(site, link, row.sign, row.span.end)
    for wheel in wheels:
        press_on(site, wheel, row.sign)
    shoulder = shoulder_beyond(site, row.span.end)
    face = max(wheel.faces.signed(row.sign).end for wheel in wheels)
    if all(driven.joint != site.joint.name for driven in site.run.mechanism.driven_joints):
        return Tail(shoulder, face + PROUD * site.sizes.pin)
    beyond = add_tail(site, link, row.sign, face)
    add_cap(site, link, Line.of(site, link, row.sign), Span(face + side_gap(site), beyond.shoulder))
    return beyond._replace(shoulder=shoulder)


def _with_extended_bearing(site: JointSite, row: Row) -> Row:
    """Its last boss takes in the flange of a motor, if there is one."""
    *_, last = row.bosses
    boss = Span(row.bosses[last].start, extend_bearing(site, row.sign, row.span.end))
    return Row(row.sign, {**row.bosses, last: boss})


def _end_faces(site: JointSite, row: Row, owner: str) -> Span:
    """Those that hold the row together. There is no play against the link that the axle is fixed in."""
    near_gap = site.sizes.press_gap if row.bosses[owner].start == row.span.start else side_gap(site)
    return Span(row.span.start - near_gap, row.span.end + side_gap(site))


def _add_bolt(site: JointSite, row: Row, thread: Thread) -> None:
    line = Line.of(site, row.first, row.sign)
    faces = _end_faces(site, row, row.first)
    axis = line.axis(faces.end).reversed if _choose_way_in(site, row) > 0 else line.axis(faces.start)
    add_bolt(site, row.first, axis, faces.length)
    _record(site, row, row.first, "bolt", Section(thread.root_diameter), thread.diameter)
    _add_bores(site, row, thread.diameter, faces.start - site.sizes.pin, tight_in=None)
    add_bearings(site, row, row.first, faces)


def _blind_tip(row: Row, thread: Thread) -> float:
    """Where a screw ends in the first link."""
    seat = row.bosses[row.first]
    return seat.end - min(_BLIND_DEPTH * seat.length, _DEEPEST_THREAD * thread.diameter)


def _add_blind_screw(site: JointSite, row: Row, thread: Thread) -> None:
    line = Line.of(site, row.first, row.sign)
    faces = _end_faces(site, row, row.first)
    tip = _blind_tip(row, thread)
    depth = faces.end - tip
    head = add_blind_screw(site, row.first, line.axis(faces.end).reversed, depth)
    _record(site, row, row.first, "bolt", Section(thread.root_diameter), thread.diameter)
    site.add_exit(row.first, head.origin, line.direction, thread.head_diameter / 2)
    _add_way(site, row, Span(faces.end, faces.end + depth + thread.head_height))
    _add_bores(site, row, thread.diameter, tip - site.sizes.press_gap, tight_in=row.first)
    add_bearings(site, row, row.first, faces)


class _Axle(NamedTuple):
    """A made one."""

    owner: str  # the link that it is pressed into
    start: float
    faces: Span  # the inner ones of its head and its caps
    tail: Tail
    blind: bool
    carries_wheels: bool
    enters_far_end: bool


def _add_made_axle(site: JointSite, row: Row, owner: str, *, keyed: bool, blind: bool) -> None:
    """A shaft if it is `keyed`, and else a pin."""
    pin = site.sizes.pin
    line = Line.of(site, owner, row.sign)
    seat = row.bosses[owner]
    faces = _end_faces(site, row, owner)
    flush = faces.end + CAP_LENGTH * pin
    axle = _Axle(
        owner=owner,
        start=seat.end - _BLIND_DEPTH * seat.length if blind else faces.start - CAP_LENGTH * pin,
        faces=faces,
        tail=add_tail_with_wheels(site, owner, row) if keyed else Tail(shoulder=flush, end=flush),
        blind=blind,
        carries_wheels=bool(on_tail(site, row)),
        enters_far_end=blind or _choose_way_in(site, row) > 0,
    )
    end = axle.tail.end

    shape: Shape = Union((line.round(axle.start, end, pin / 2), *_add_collars(site, line, axle)))
    if keyed:
        flats = (line.beyond_flat(*flat, site.sizes) for flat in _flats(site, axle, seat))
        shape = Cut(shape, (*flats, *axle.tail.cutters))
        site.add_capsule(owner, line.at(faces.end), line.at(end), pin / 2)
    kind: AxleKind = "shaft" if keyed else "pin"
    site.add_part(kind, owner, shape)
    _record(site, row, owner, kind, shaft_section(site.sizes).core() if keyed else Section(pin), pin)

    _add_bores(site, row, pin, axle.start - site.sizes.press_gap, tight_in=owner, keyed=keyed)
    if axle.enters_far_end:
        _add_way(site, row, Span(end, end + faces.end - axle.start))
    else:
        _add_way(site, row, Span(axle.start, axle.start - (end - faces.start)))


def _record(site: JointSite, row: Row, owner: str, kind: AxleKind, core: Section, diameter: float) -> None:
    line = Line.of(site, owner, row.sign)
    seats = [Seat(link, *boss, core, plain=link == owner or not site.bearing) for link, boss in row.bosses.items()]
    turned = owner if kind == "shaft" else None
    site.trial.axles.append(Axle(site.joint.name, kind, owner, *line, diameter, seats, turned))


def _add_collars(site: JointSite, line: Line, axle: _Axle) -> list[Shape]:
    """Add its caps. Returns its head, if it has one, which is at the end that it goes in from."""
    near = Span(axle.faces.start, axle.faces.start - CAP_LENGTH * site.sizes.pin)
    far = Span(axle.faces.end, axle.tail.shoulder)
    if axle.blind or axle.carries_wheels:
        for faces in [far] if axle.blind else [near, far]:
            add_cap(site, axle.owner, line, faces)
        return []
    headed, capped = (far, near) if axle.enters_far_end else (near, far)
    head = head_shape(site, axle.owner, line, headed)
    add_cap(site, axle.owner, line, capped)
    return [head]


def _flats(site: JointSite, axle: _Axle, seat: Span) -> list[Span]:
    """Where a shaft is flat. `seat` is the boss with the D-shaped hole."""
    press_gap = site.sizes.press_gap
    before_start = axle.start - site.sizes.pin
    past_end = axle.tail.end + site.sizes.pin
    if axle.carries_wheels:
        return [Span(before_start, past_end)]
    if axle.enters_far_end:  # it stays round in the bearing
        return [Span(before_start, seat.end + press_gap), Span(axle.tail.shoulder + press_gap, past_end)]
    return [Span(axle.faces.start + press_gap / 2, past_end)]  # all but its head has to pass through the D


def _choose_way_in(site: JointSite, row: Row) -> int:
    """1 for the far end of the row, which is the frame's, or −1 for the near one; but never from the base."""
    link = row.first
    in_world = site.run.poses[link][0, :3, :3] @ Line.of(site, link, row.sign).direction
    downward = float(in_world @ site.trial.down)
    return site.choose("way in", [end for end in (1, -1) if end * downward <= _STEEPEST_WAY])


def _add_bores(
    site: JointSite, row: Row, diameter: float, bottom: float, tight_in: str | None, *, keyed: bool = False
) -> None:
    """For an axle of this diameter. None goes back beyond `bottom`, and the tight one is D-shaped if `keyed`."""
    sizes = site.sizes
    press_gap = sizes.press_gap
    for link, boss in row.bosses.items():
        line = Line.of(site, link, row.sign)
        start = max(boss.start - sizes.pin, bottom)
        end = boss.end + sizes.pin
        bore = line.round(start, end, diameter / 2 + (press_gap if link == tight_in else sizes.clearance))
        if keyed and link == tight_in:
            bore = Cut(bore, (line.beyond_flat(start - sizes.pin, end + sizes.pin, sizes, press_gap),))
        site.add_bore(link, bore)


def _add_way(site: JointSite, row: Row, way: Span) -> None:
    """The axle is drawn out by its whole length. That is along the axis, so it is one place on each of the links."""
    for link in row.bosses:
        axis = Line.of(site, link, row.sign)
        site.add_way(link, axis.at(way.start), axis.at(way.end), cap_radius(site))
