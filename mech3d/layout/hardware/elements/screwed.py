"""Stock screws in a spatial trial, each with its capsules and its way in. An axis points from the head to the tip."""

from mech3d.layout.hardware.elements.axis import Axis, Element, ring
from mech3d.layout.hardware.elements.fasteners import SHORTEST_SPACER, THREADED_ROD_NOTE, Bolt, screw, washer
from mech3d.layout.sizes import Sizing
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.layout.stock import Thread

_LENGTH_STEP = 5  # mm, between screws in stock
_CAPSULE_SETBACK = 0.55  # radii of the washer: its capsule's round end still takes in the head or the nut


def add_bolt(site: JointSite, link: str, axis: Axis, grip: float) -> None:
    """Through a stack that begins at the origin, with washers and a lock nut."""
    thread = _thread(site)
    bolt = Bolt(thread, grip, site.sizes.press_gap)
    for element in bolt.elements(axis):
        site.add_element(link, element)
    if bolt.screw_length is None:
        site.note(THREADED_ROD_NOTE)
    _add_end_capsule(site, link, axis.reversed, bolt.behind, MAIN_CONTACT)
    _add_end_capsule(site, link, axis.at(grip), bolt.beyond, MAIN_CONTACT)
    head = axis.at(-bolt.behind)
    radius = thread.washer_diameter / 2
    site.add_way(link, head.origin, head.at(-grip - bolt.beyond).origin, radius)
    site.add_way(link, axis.at(grip).origin, axis.at(grip + bolt.beyond + thread.nut_height).origin, radius)
    site.add_exit(link, head.origin, -axis.direction, thread.head_diameter / 2)


def bolt_overhang(sizing: Sizing) -> float:
    """About the most that a bolt stands out of its stack, with its capsule; or 0 if the pins are made."""
    if sizing.thread is None:
        return 0.0
    return sizing.thread.nut_height + sizing.thread.washer_diameter / 2 + _LENGTH_STEP * sizing.millimetre


def reaches(thread: Thread, depth: float) -> bool:
    """Whether any screw in stock is long enough for `add_blind_screw`."""
    return thread.screw_length(depth + 2 * thread.washer_thickness) is not None


def add_blind_screw(
    site: JointSite, link: str, axis: Axis, depth: float, contact: str = MAIN_CONTACT, tapped: float = 0.0
) -> Axis:
    """With a washer at the origin, and its tip `depth` beyond. Returns the place of the head's top.

    It is run to the bottom of its hole, so that it clamps nothing. A spacer or more washers take up its spare length.
    """
    thread = _thread(site)
    gap = site.sizes.press_gap
    washer_room = thread.washer_thickness + gap
    length = thread.nearest_screw_length(depth + washer_room)
    stand_off = length - depth  # of the head
    if stand_off - washer_room >= SHORTEST_SPACER * thread.millimetre + gap:
        spacer = ring(thread.washer_diameter / 2, washer_room - stand_off + gap, 0, thread.washer_bore / 2)
        site.add_element(link, Element("spacer", axis.place(spacer)))
        washers = 1
    else:
        washers = max(int(stand_off / washer_room), 1)
    head = axis.at(-stand_off)
    site.add_element(link, screw(head, thread, length, tapped))
    for index in range(washers):
        site.add_element(link, washer(head.at(gap + index * washer_room), thread))
    _add_end_capsule(site, link, axis.reversed, stand_off + thread.head_height, contact)
    return head.at(-thread.head_height)


def _thread(site: JointSite) -> Thread:
    assert site.sizing.thread is not None
    return site.sizing.thread


def _add_end_capsule(site: JointSite, link: str, outward: Axis, length: float, contact: str) -> None:
    radius = _thread(site).washer_diameter / 2
    site.add_capsule(link, outward.origin, outward.at(length - _CAPSULE_SETBACK * radius).origin, radius, [contact])
