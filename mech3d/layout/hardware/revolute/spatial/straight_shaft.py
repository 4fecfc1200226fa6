"""A spindle is built as a plain straight shaft:

    tail | cap | bearing | cap ════ sleeve ════ outer bearing

The caps locate it in its bearing, and a long one floats in an outer bearing too. With the caps off, it is drawn out
along its axis. A lead screw reaches as far as its nuts go.

Distances are from the hinge's point, and are *forward*, towards the longer end, unless they are said to be *back*.
"""

from mech3d.layout.hardware.elements.bosses import add_boss, boss_length
from mech3d.layout.hardware.elements.threads import add_nut, screw_and_nut
from mech3d.layout.hardware.revolute.spatial.axles import add_tail_with_wheels
from mech3d.layout.hardware.revolute.spatial.collars import add_cap, shoulder_beyond
from mech3d.layout.hardware.revolute.spatial.drives import extend_bearing
from mech3d.layout.hardware.revolute.spatial.drives.endings import Tail
from mech3d.layout.hardware.revolute.spatial.races import add_bearings, side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row, turned_link
from mech3d.layout.hardware.revolute.spatial.sleeves import SLEEVE_CONTACT, add_sleeve, beside_sleeves
from mech3d.layout.hardware.revolute.spatial.spindles import Spindle, reaches_of_nuts, site_of_thread
from mech3d.layout.hardware.revolute.spatial.wheels import (
    PROUD,
    clear_of_wheels,
    on_tail,
    press_on,
    wheels_on,
)
from mech3d.layout.spatial.bodies import Contact
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Wheel
from mech3d.model import GROUND
from mech3d.solids.shapes import Cut

# In pins.
_LONGEST_OVERHANG = 10  # a longer shaft gets an outer bearing
_PROUD = 0.2  # of a bearing or a cap, at the shaft's end
_RAIL_WAY = 0.7  # its radius
_LEG_INWARD = 8  # as far as the outer bearing's leg is likely to go towards the other

# In lengths of a boss.
_SHIFTS = (0, -1, -2, -3.5)  # of the bearing
_OUTER_SHIFTS = (-0.5, 0.5, 1.5, 3, None)  # of the outer one from the last point; or there is none
_NUT_OVERRUN = 0.9  # from a nut at the end of its travel to a bearing; a cap goes in between


def bearing_row(site: JointSite, spindle: Spindle) -> Row:
    """Of the bearing that locates it, measured back."""
    length = boss_length(site)
    before_nuts = (reach.start - (_NUT_OVERRUN + 0.5) * length for reach in reaches_of_nuts(site, spindle))
    middle = min([0.0, *before_nuts]) + site.choose("shift", _SHIFTS) * length
    return clear_of_wheels(site, Row(-spindle.sign, {spindle.bearing: Span.about(-middle, length)}))


def add_straight_shaft(site: JointSite, spindle: Spindle) -> None:
    sizes = site.sizes
    link = spindle.link
    row = bearing_row(site, spindle)
    inner_wheels = [wheel for wheel in wheels_on(site) if wheel not in on_tail(site, row)]
    is_keyed = _takes_torque(site, spindle)

    back_face = _add_locating_bearing(site, spindle, middle=-row.span.middle)
    tail = _add_tail(site, link, Row(row.sign, {link: Span(row.span.start, back_face)}), is_keyed=is_keyed)
    start = -tail.end if site.joint.name in site.trial.driven else min(spindle.points.start, -tail.end)
    end = _add_far_end(site, spindle, inner_wheels)

    flat_from = tail.shoulder + sizes.press_gap  # back
    for wheel in inner_wheels:  # they go on from the tail's end, so the flat must reach them
        press_on(site, wheel, row.sign)
        far_face = wheel.faces.signed(spindle.sign).end + PROUD * sizes.pin
        flat_from = min(flat_from, -far_face - sizes.clearance)
        end = max(end, far_face)

    shaft = Line.of(site, link, spindle.sign).round(start, end, sizes.pin / 2)
    if is_keyed:
        flat = Line.of(site, link, row.sign).beyond_flat(flat_from, sizes.pin - start, sizes)
        shaft = Cut(shaft, (flat, *tail.cutters))
    site.add_solid(link, shaft)
    site.trial.bodies[link].whole = True

    for sleeve in spindle.sleeves:
        add_sleeve(site, sleeve)
    _add_capsules(site, spindle, Span(start, end))
    for thread in spindle.threads:
        add_nut(site_of_thread(site, thread))


def _takes_torque(site: JointSite, spindle: Spindle) -> bool:
    """A screw that is driven against its nut, as in a jack, needs a tail to be turned by as well."""
    driven = {coordinate.joint for coordinate in site.run.mechanism.driven_joints}
    return turned_link(site) is not None or any(thread.name in driven for thread in spindle.threads)


def _add_locating_bearing(site: JointSite, spindle: Spindle, middle: float) -> float:
    """With the cap in front of it. Returns how far back its other face is, with the flange of any motor."""
    boss = Span.about(middle, boss_length(site))
    cap = Span(boss.end + side_gap(site), shoulder_beyond(site, boss.end))
    add_cap(site, spindle.link, Line.of(site, spindle.link, spindle.sign), cap)
    back_face = extend_bearing(site, -spindle.sign, -boss.start)
    _add_bearing(site, spindle, boss, start=-back_face, caps=Span(-back_face - side_gap(site), cap.start))
    return back_face


def _add_tail(site: JointSite, link: str, row: Row, *, is_keyed: bool) -> Tail:
    """With the cap behind the bearing. The row and the tail are measured back."""
    face = row.span.end
    if is_keyed:
        tail = add_tail_with_wheels(site, link, row)
    else:
        shoulder = shoulder_beyond(site, face)
        tail = Tail(shoulder, shoulder + _PROUD * site.sizes.pin)
    add_cap(site, link, Line.of(site, link, row.sign), Span(face + side_gap(site), tail.shoulder))
    return tail


def _add_far_end(site: JointSite, spindle: Spindle, wheels: list[Wheel]) -> float:
    """The outer bearing, if it gets one, which is beyond these wheels. Returns where the shaft ends."""
    pin = site.sizes.pin
    length = boss_length(site)
    past_nuts = (reach.end + (_NUT_OVERRUN + 1) * length for reach in reaches_of_nuts(site, spindle))
    end = max([spindle.points.end, *past_nuts])
    wants_bearing = spindle.bearing == GROUND and (spindle.threads or end > _LONGEST_OVERHANG * pin)
    shift = site.choose("outer bearing", _OUTER_SHIFTS, Kind.CONSTRUCTION) if wants_bearing else None
    if shift is None:
        return end

    past_wheels = (wheel.room.signed(spindle.sign).end + length for wheel in wheels)
    boss = Span.about(max([end + shift * length - _PROUD * pin, *past_wheels]), length)
    _add_bearing(site, spindle, boss, start=boss.start, caps=None)
    _add_ways_of_rails(site, spindle, boss.middle)
    return boss.end + _PROUD * pin


def _add_bearing(site: JointSite, spindle: Spindle, boss: Span, start: float, caps: Span | None) -> None:
    """It is bored from `start`, which is beyond its boss if a motor's flange lengthens it. `caps` are their faces."""
    line = Line.of(site, spindle.bearing, spindle.sign)
    length = boss_length(site)
    add_boss(site, spindle.bearing, line.at(boss.middle), line.direction, length)
    bore = line.round(start - length / 2, boss.end + length / 2, site.sizes.pin / 2 + site.sizes.clearance)
    site.add_bore(spindle.bearing, bore)
    add_bearings(site, Row(spindle.sign, {spindle.bearing: Span(start, boss.end)}), spindle.link, caps)


def _add_capsules(site: JointSite, spindle: Spindle, shaft: Span) -> None:
    """They may touch those of its bearings, its sleeves and its nuts."""
    line = Line.of(site, spindle.link, spindle.sign)
    places = (MAIN_CONTACT, SLEEVE_CONTACT)
    in_nuts = {Contact(thread.name, MAIN_CONTACT) for thread in spindle.threads}
    for stretch in beside_sleeves(site, shaft, spindle.sleeves):
        capsule = site.capsule(spindle.link, line.at(stretch.start), line.at(stretch.end), site.sizes.pin / 2, places)
        site.trial.capsules.append(capsule._replace(contacts=capsule.contacts | in_nuts))


def _add_ways_of_rails(site: JointSite, spindle: Spindle, outer: float) -> None:
    """A sleeved link's rail would be shut in between the two bearings' legs, so it must get past the outer one."""
    axis = Line.of(site, GROUND, spindle.sign)
    pin = site.sizes.pin
    way = Span(outer - pin, outer + pin)
    if spindle.threads:  # wherever along the axis the search moves that leg
        way = Span(outer - _LEG_INWARD * pin, outer + site.run.mechanism.size)
    nuts = [screw_and_nut(site.run, thread)[1] for thread in spindle.threads]
    for rider in (*(sleeve.link for sleeve in spindle.sleeves), *nuts):
        for joint in site.run.mechanism.joints_of(rider):
            if joint.slides and GROUND in joint.links:
                slide = JointSite(site.trial, joint)
                along = float((slide.point(GROUND) - axis.origin) @ axis.direction)
                line = Line(slide.point(GROUND) - along * axis.direction, axis.direction)
                slide.add_way(GROUND, line.at(way.start), line.at(way.end), _RAIL_WAY * pin)
