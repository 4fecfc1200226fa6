"""Bringing in an included scene's sketch and links.

With the placement p → M p + t, the ground and each link in list form get the points M p + t, and each link in table
form gets M p. So every link's frame is turned as the ground's is, and every joint's angle and travel stay what they
were. A link that is joined to another is then moved into that one's frame, and turned back about its pivot by `phase`.
"""

from dataclasses import replace

from mech3d.model import GROUND
from mech3d.scene.includes.formulas import IDENTITY, ZERO, Placement, Triple, added, difference, minus, rotation, unit
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import axis_on, ground_joints, pivot_of, placed_axis


def add_links(guest: Guest) -> None:
    for link, shape in guest.document.links.items():
        in_world = link == GROUND or isinstance(shape, list)
        guest.frames[link] = guest.placement if in_world else replace(guest.placement, offset=ZERO)
    for point in guest.links_at:
        if guest.point(point) in guest.draft.stated.points or set(guest.merged).intersection(guest.links_at[point]):
            guest.inclusion.sketched_outside.add(point)
        if point not in guest.table.join:
            guest.claim(("points", guest.point(point)))
    if guest.table.phase is not None:
        guest.phased += [link for link in guest.document.links if link in guest.table.join and pivot_of(guest, link)]
    _add_sketch(guest)
    _lend_points(guest, GROUND)
    for link in guest.document.links:
        if link in guest.merged:
            _move_into_frame(guest, link)
        if link in guest.phased:
            _turn_back(guest, link)
        if link in guest.merged:
            _lend_points(guest, link)
        elif link != GROUND:
            _add_link(guest, link)
    for nested in guest.inclusion.inner.inclusions:
        guest.inclusion.lent.update((guest.link(link), guest.point(point)) for link, point in nested.lent)


def _add_sketch(guest: Guest) -> None:
    """Its points, but for those that would mislead, since the outer scene decides where their links are."""
    if not guest.draft.is_sketched(guest.host):
        return
    moved_outside = {*guest.merged, *guest.phased}
    for point in guest.document.points:
        links = guest.links_at.get(point, [])
        is_as_drawn = guest.host == GROUND if GROUND in links else moved_outside.isdisjoint(links)
        if is_as_drawn:
            guest.add(("points",), point, guest.point(point), guest.placement.point(guest.sketch(point)))


def _placed_shape(guest: Guest, link: str) -> dict[str, Triple]:
    return {point: guest.frames[link].point(place) for point, place in guest.shape(link).items()}


def _add_link(guest: Guest, link: str) -> None:
    """A list stays one only if the draft's sketch has its shape."""
    name = guest.link(link)
    guest.claim(("links", name))
    if name in guest.draft["links"]:
        remedy = f'rename it, or make them one with join = {{ {link} = "{name}" }}'
        raise guest.error(f"there is a link {name} already; {remedy}")
    shape = {guest.point(point): place for point, place in _placed_shape(guest, link).items()}
    as_sketched = all(guest.draft["points"].get(point) == place for point, place in shape.items())
    is_list = isinstance(guest.document.links[link], list) and as_sketched
    guest.add(("links",), link, name, list(shape) if is_list else shape)
    for point in guest.document.links[link]:
        guest.credit(("links", name, guest.point(point)), ("links", link, point))


def _lend_points(guest: Guest, link: str) -> None:
    """Add a link's points to the draft's link that it becomes. One that is there already must be in the same place."""
    draft = guest.draft
    receiver = guest.link(link)
    for point, place in _placed_shape(guest, link).items():
        name = guest.point(point)
        shape = draft["links"][receiver]
        if name not in draft.points_of(receiver):
            guest.inclusion.lent.add((receiver, name))
            guest.credit(("links", receiver, name), ("links", link, point))
        there = draft.places(receiver).get(name)
        if there is None and receiver == GROUND:
            draft.grounded[name] = place
        elif isinstance(shape, dict) and there is None:
            draft["links"][receiver] = shape | {name: place}
        elif there is None:
            draft["links"][receiver] = list(dict.fromkeys((*shape, name)))
            there = draft["points"].setdefault(name, place)
        if there is not None:
            cause = f"its {point} and the {name} of {receiver} are one point, but are not in one place"
            guest.demand(place, there, cause, "join")


def _outer_pivots(guest: Guest, link: str) -> list[str]:
    """The joints that the link which it becomes has with the host so far, in the draft's names."""
    on_host = guest.draft.places(guest.host)
    return [name for name in guest.draft.places(guest.link(link)) if name in on_host] if link in guest.merged else []


def _move_into_frame(guest: Guest, link: str) -> None:
    """The two frames stay parallel, and the offset between them follows from what the two links share."""
    draft = guest.draft
    receiver = guest.link(link)
    own = _placed_shape(guest, link)
    theirs = draft.places(receiver)
    pivots = ground_joints(guest, link)
    outer_pivots = _outer_pivots(guest, link)
    on_host = draft.places(guest.host)
    shared = [point for point in (*pivots, *own) if guest.point(point) in theirs]
    if pivots and outer_pivots and not (shared and shared[0] in pivots):
        # With both joints at 0, a link's origin is at its pivot's place on the host, minus that in its own frame.
        own_origin = difference(on_host[guest.point(pivots[0])], own[pivots[0]])
        offset = difference(own_origin, difference(on_host[outer_pivots[0]], theirs[outer_pivots[0]]))
    elif shared:
        offset = difference(theirs[guest.point(shared[0])], own[shared[0]])
    elif isinstance(guest.document.links[link], list) == draft.is_sketched(receiver):
        offset = ZERO
    else:
        cause = f"one of {link} and {receiver} is a list and the other a table, so join one of their points too"
        raise guest.error(cause, "join", link)
    guest.frames[link] = replace(guest.frames[link], offset=added(guest.frames[link].offset, offset))


def _turn_back(guest: Guest, link: str) -> None:
    """About the axis that the shaft has in the outer scene, so that it lags while that turns forward."""
    pivot = pivot_of(guest, link)
    assert pivot is not None and guest.table.phase is not None
    outer_axes = (axis_on(guest.draft.joint(name), guest.link(link)) for name in _outer_pivots(guest, link))
    axis = next(outer_axes, None) or placed_axis(guest, pivot, link)
    centre = guest.frames[link].point(guest.shape(link)[pivot])
    to_centre = Placement(IDENTITY, difference(ZERO, centre))
    turned_back = Placement(rotation(unit(axis), minus(0.0, guest.table.phase)), centre)
    guest.frames[link] = guest.frames[link].then(to_centre).then(turned_back)
