"""The pulleys and gears on a hinge in space. Their couplings place them, and the hinge's row makes room.

    wheel, hub, collar | bearing           behind the collar, it is one piece with its link
    collar | bearing | cap | wheel         on the tail, it is a part of its own, pressed onto the shaft's flat
    collar | hub, wheel, bearing           on a link that the shaft turns in, it is one piece with that

Distances are along the row, from the joint's point.
"""

import math
from collections.abc import Sequence

from mech3d.errors import MechanismError
from mech3d.layout.hardware.elements.bosses import add_boss_capsule, boss_radius
from mech3d.layout.hardware.revolute.spatial.collars import CAP_LENGTH
from mech3d.layout.hardware.revolute.spatial.drives import wants_motor
from mech3d.layout.hardware.revolute.spatial.races import side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row, shaft_section
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import SeparatePart, Wheel
from mech3d.solids.shapes import Cut, Plate

PROUD = 0.1  # pins: of a hub or a shaft, beyond its wheel

_STANDOFF = 0.15  # pins, beyond a cap: between a row and the room of a wheel
# Of the boss's radius. Tangent surfaces would not be watertight.
_HUB_RADIUS = 0.96
_HOLE_RADIUS = 0.85  # in the wheel, which its hub fills; so only the hub is a surface of the joint


def wheels_on(site: JointSite) -> list[Wheel]:
    return site.trial.wheels[site.joint.name]


def room_of_row(site: JointSite, row: Row, link: str) -> Span:
    """What a wheel of this link must keep out of, if the row is to stay where it is."""
    links = list(row.bosses)
    standoff = _standoff(site)
    if link != links[0]:
        return Span(-math.inf, row.bosses[links[links.index(link) - 1]].end + standoff)
    return Span(row.span.start - standoff, math.inf if wants_motor(site) else row.span.end + standoff)


def clear_of_wheels(site: JointSite, row: Row) -> Row:
    """The row, moved as little as can be; or parted, if a wheel belongs between two of its bosses."""
    first, *others = row.bosses
    inner = [wheel for wheel in wheels_on(site) if wheel.link in others]
    if inner:
        return _parted(site, row, inner)
    shift = shift_past_wheels(site, row.sign, room_of_row(site, row, first))
    return Row(row.sign, {link: boss.moved(shift) for link, boss in row.bosses.items()})


def shift_past_wheels(site: JointSite, sign: int, taken: Span) -> float:
    """The least that takes a span clear of them all."""
    rooms = [wheel.room.signed(sign) for wheel in wheels_on(site)]
    barred = [Span(room.start - taken.end, room.end - taken.start) for room in rooms]
    shifts = [0.0, *(edge for span in barred for edge in span if math.isfinite(edge))]
    return min((shift for shift in shifts if not any(span.start < shift < span.end for span in barred)), key=abs)


def join_wheels(site: JointSite, row: Row) -> Row:
    """Add those that are one piece with their links. In the row that is returned, a boss takes in a hub on the axle."""
    links = list(row.bosses)
    bosses = dict(row.bosses)
    for wheel in wheels_on(site):
        if wheel in on_tail(site, row):
            continue
        line = Line.of(site, wheel.link, row.sign)
        faces = wheel.faces.signed(row.sign)
        boss = row.bosses[wheel.link]
        start = faces.start - PROUD * site.sizes.pin
        if index := links.index(wheel.link):
            start = row.bosses[links[index - 1]].end + side_gap(site)
            bosses[wheel.link] = Span(start, boss.end)
        radius = boss_radius(site)
        hole = line.round(faces.start - radius, faces.end + radius, _HOLE_RADIUS * radius)
        site.add_solid(wheel.link, Cut(wheel.shape, (hole,)), wheel.label)
        site.add_solid(wheel.link, line.round(start, boss.middle, _HUB_RADIUS * radius))
        add_boss_capsule(site, wheel.link, line.at(start), line.at(boss.start))
    return Row(row.sign, bosses)


def has_wheel_behind(site: JointSite, row: Row) -> bool:
    """Behind its collar."""
    return any(wheel.link == row.first and wheel not in on_tail(site, row) for wheel in wheels_on(site))


def on_tail(site: JointSite, row: Row) -> list[Wheel]:
    return [wheel for wheel in wheels_on(site) if wheel.faces.signed(row.sign).start > row.span.end]


def press_on(site: JointSite, wheel: Wheel, sign: int) -> None:
    """As a part of its own, with a hole for the flat that the shaft has along the line of this sign."""
    faces = wheel.faces.signed(sign)
    pin = site.sizes.pin
    hole = Plate(shaft_section(site.sizes).hole(), (), faces.start - pin, faces.end + pin)
    shape = Cut(wheel.shape, (Line.of(site, wheel.link, sign).axis(0).place(hole),))
    site.trial.parts[site.joint.name].append(SeparatePart(wheel.kind, wheel.link, shape, coupling=wheel.label))


def _standoff(site: JointSite) -> float:
    return side_gap(site) + (CAP_LENGTH + _STANDOFF) * site.sizes.pin


def _parted(site: JointSite, row: Row, wheels: Sequence[Wheel]) -> Row:
    link, *others = dict.fromkeys(wheel.link for wheel in wheels)
    if others:
        cause = f"joint {site.joint.name} has no room for the wheels of both {link} and {others[0]}"
        raise MechanismError(f"{cause}; give one of them a joint of its own on that axis")
    rooms = [wheel.room.signed(row.sign) for wheel in wheels]
    back = min(0.0, min(room.start for room in rooms) - room_of_row(site, row, link).end)
    forth = max(0.0, max(room.end for room in rooms) + _standoff(site) - row.bosses[link].start)
    links = list(row.bosses)
    shifts = {each: back if links.index(each) < links.index(link) else forth for each in links}
    return Row(row.sign, {each: boss.moved(shifts[each]) for each, boss in row.bosses.items()})
