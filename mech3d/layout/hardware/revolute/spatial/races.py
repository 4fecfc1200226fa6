"""Ball bearings in the bosses of a hinge in space.

    collar | spacer | bearing, spacer, bearing | spacer | washer

A boss is bored right through, and has a bearing in each face if it is long enough for two. The spacers are as narrow as
the inner rings, so nothing rubs on an outer one.
"""

from itertools import pairwise

from mech3d.layout.hardware.elements.axis import ring
from mech3d.layout.hardware.elements.bearings import NO_BEARING_NOTE, ball_bearing
from mech3d.layout.hardware.elements.fasteners import SHORTEST_SPACER
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span


def with_bearings(site: JointSite, *, on_shaft: bool) -> JointSite:
    """The same site, if the scene has none. A made shaft takes the size of its bearing's bore."""
    bearing = site.sizing.shaft_bearing(site.sizes.pin) if on_shaft else site.sizing.bearing
    if bearing is None:
        if site.sizing.bearing:
            site.note(NO_BEARING_NOTE)
        return site
    return site.on_bearings(bearing, pin=bearing.bore if on_shaft else site.sizes.pin)


def side_gap(site: JointSite) -> float:
    """Between a boss that turns on the axle and whatever is next to it."""
    return site.sizes.clearance + (SHORTEST_SPACER * site.sizing.millimetre if site.bearing else 0.0)


def add_bearings(site: JointSite, row: Row, owner: str, ends: Span | None) -> None:
    """In every boss but the `owner`'s; and spacers on the axle, up to the faces `ends` if they are given."""
    bearing = site.bearing
    if bearing is None:
        return
    gap = site.sizes.press_gap
    stops = [Span(face, face) for face in ends or ()]  # what the spacers lie between
    for link, boss in row.bosses.items():
        if link == owner:
            stops.append(boss)
            continue
        line = Line.of(site, link, row.sign)
        through = Span(boss.start - bearing.width, boss.end + bearing.width)
        site.add_bore(link, line.round(*through, bearing.diameter / 2 + gap))
        has_two = boss.length >= 2 * bearing.width + side_gap(site)
        starts = (boss.start, boss.end - bearing.width) if has_two else (boss.middle - bearing.width / 2,)
        for start in starts:
            site.add_element(link, ball_bearing(line.axis(start), bearing, gap), gap)
            stops.append(Span(start, start + bearing.width))
    if ends is None:
        return

    axis = Line.of(site, owner, row.sign).axis(0)
    radius = bearing.abutment_radius(site.sizes.clearance)
    bore = bearing.bore / 2 + site.sizes.clearance
    for before, after in pairwise(sorted(stops)):
        if after.start - before.end > 2 * site.sizes.clearance:
            site.add_part("spacer", owner, axis.place(ring(radius, before.end + gap, after.start - gap, bore)))
