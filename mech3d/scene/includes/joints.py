"""Bringing in an included scene's joints.

A mirror makes each right-handed turn a left-handed one. So where a drive, a coupling or a spring counts a joint's
angle, the joint's axis is reversed as well as mirrored, and their numbers hold as they stand. A thread changes hand.
"""

from collections.abc import Mapping, Sequence

from mech3d.errors import unknown
from mech3d.model import GROUND
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.includes.formulas import IDENTITY, Term, Triple, times, triple, unit
from mech3d.scene.includes.guest import Guest
from mech3d.scene.schema.mechanism import JointTable

Z = IDENTITY[2]


def axis_on(joint: JointTable, link: str) -> Triple:
    return triple((joint.axis.get(link) if isinstance(joint.axis, dict) else joint.axis) or Z)


def placed_axis(guest: Guest, point: str, link: str) -> Triple:
    """In the frame that the link has in the draft."""
    axis = guest.numbers(axis_on(guest.joint(point), link), ("joints", point, "axis"))
    frame = guest.frames[link]
    return frame.turning_axis(axis) if point in guest.counted else frame.direction(axis)


def angle_sign(guest: Guest, link: str) -> Term | None:
    """±1: a link's angle in its own scene, divided by that in the whole machine. None if that is not constant."""
    placement = guest.placement
    if guest.host != GROUND or link in guest.phased:
        return None
    if placement.matrix == IDENTITY:
        return 1.0
    if link in guest.merged:
        return None

    if pivot := pivot_of(guest, link):  # its angle is about that joint's axis
        if pivot in guest.counted:
            return 1.0
        return None if pivot in guest.table.join else placement.hand  # a shared joint has the outer scene's axis

    # Otherwise it is about z, if the scene states only sliding joints, so that all its pins are along z.
    x, y, z = placement.turning_axis(Z)
    stated_types = map(guest.joint_type, guest.document.joints)
    is_planar = all(kind.slides and not kind.turns for kind in stated_types)
    return z if is_planar and x == y == 0 else None


def ground_joints(guest: Guest, link: str) -> list[str]:
    """A link's joints with its own scene's ground."""
    return [point for point in guest.document.links[link] if GROUND in guest.links_at[point]]


def pivot_of(guest: Guest, link: str) -> str | None:
    """The one of those that it turns on."""
    return next((point for point in ground_joints(guest, link) if guest.joint_type(point).turns), None)


def add_joints(guest: Guest, earlier: Mapping[str, Sequence[str]]) -> None:
    """`earlier` has the links that the draft had at each of the guest's points before it came."""
    for point in dict.fromkeys((*guest.document.joints, *guest.links_at)):
        name = guest.point(point)
        is_stated = point in guest.document.joints
        if point not in guest.links_at:
            raise guest.inner_error(("joints", point), unknown("point", point, guest.links_at))
        is_replaced = name in guest.draft.stated.joints and point not in guest.table.join
        if is_replaced or not (is_stated or len(guest.links_at[point]) > 1):
            continue
        joint = _placed(guest, point)
        if name in guest.draft["joints"] or len(earlier[point]) > 1:
            _share(guest, point, joint, earlier[point])
        else:
            guest.add(("joints",), point, name, _with_links(joint, earlier[point]))


def _placed(guest: Guest, point: str) -> JointTable:
    joint = guest.renamed(guest.joint(point), ("joints", point))
    kind = JOINT_TYPES[joint.type]
    links = guest.links_at[point]
    if isinstance(joint.axis, dict):
        for link in joint.axis:
            if link not in links:
                raise guest.inner_error(("joints", point, "axis"), unknown(f"link at {point}", link, links))
        links = list(joint.axis)
    elif joint.axis is None and (kind.slides or not kind.turns):  # only a hinge has an axis, z, without stating one
        return joint
    if kind.needs_z:
        cause = f"the pin of its {joint.type} {point} must stay along z; rotate it about z alone"
        guest.demand(guest.placement.direction(Z), Z, cause, "rotate", either_way=True)
        links = links[:1]
    axes = {guest.link(link): placed_axis(guest, point, link) for link in links}
    first, *others = axes.values()
    is_one = not (isinstance(joint.axis, dict) or kind.needs_z) and all(axis == first for axis in others)
    lead = None if joint.lead is None else times(guest.placement.hand, joint.lead)
    return joint.model_copy(update={"axis": first if is_one else axes, "lead": lead})


def _with_links(joint: JointTable, links: Sequence[str]) -> JointTable:
    """A hinge that has an axis for each link gives further links that of its first."""
    if not isinstance(joint.axis, dict) or not JOINT_TYPES[joint.type].turns:
        return joint
    first = joint.axis.get(GROUND) or next(iter(joint.axis.values()), Z)
    return joint.model_copy(update={"axis": dict.fromkeys(links, first) | joint.axis})


def _share(guest: Guest, point: str, joint: JointTable, earlier: Sequence[str]) -> None:
    """The draft has a joint there already. It stays, and must be the one that the guest needs."""
    name = guest.point(point)
    there = guest.draft.joint(name)
    if there.type != joint.type:
        cause = f"its {point} is a {joint.type} joint, but {name} is a {there.type} one; give both the same type"
        raise guest.error(cause, "join", point)
    if not JOINT_TYPES[joint.type].drivable() or JOINT_TYPES[joint.type].needs_z:
        return
    links = [guest.link(link) for link in guest.links_at[point]]
    if isinstance(there.axis, dict) or isinstance(joint.axis, dict):
        axes = {link: axis_on(joint, link) for link in links} | {link: axis_on(there, link) for link in earlier}
        guest.draft["joints"][name] = there = there.model_copy(update={"axis": axes})
    is_counted = point in guest.counted
    cause = f"the axis of its {point} must lie along that of {name}"
    if is_counted:
        cause = f"{cause}, and point the same way, since its angle is counted. A mirror reverses it"
    for link in links:
        own, theirs = (unit(axis_on(each, link)) for each in (joint, there))
        guest.demand(own, theirs, cause, "join", point, either_way=not is_counted)
