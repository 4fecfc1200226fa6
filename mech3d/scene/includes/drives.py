"""Bringing in an included scene's drives and couplings. A coupling is any entry of a table that names `joints`."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from mech3d.geometry import FORWARD
from mech3d.model import GROUND
from mech3d.model.drives.steady import USUAL_RPM
from mech3d.scene.includes.formulas import IDENTITY, ZERO, Placement, Term, Triple, difference, dot, formula, times
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import Z
from mech3d.scene.schema import Document
from mech3d.scene.schema.cams import CamTable
from mech3d.scene.schema.mechanism import DriveTable, LawTable
from mech3d.scene.source import Key

_DRIVE_IT_HERE = 'leave it out with without = ["drives"], and drive it in this scene'


class StatedCoupling(NamedTuple):
    table: str  # such as "gears"
    name: str
    entry: Any


def couplings(guest: Guest) -> Iterator[StatedCoupling]:
    for table in Document.model_fields:
        if isinstance(getattr(guest.document, table), dict):
            for name, entry in guest.kept(table).items():
                if hasattr(entry, "joints"):
                    yield StatedCoupling(table, name, entry)


def counted_joints(guest: Guest) -> set[str]:
    """Those whose angle a drive, a coupling or a torsion spring counts."""
    joints = {joint for coupling in couplings(guest) for joint in coupling.entry.joints}
    for name, drive in _own_drives(guest).items():
        if not drive.wants_travel:
            joints.update(_driven_joints(guest, name, drive))
    joints.update(load.against for load in guest.kept("dynamics", "loads").values() if load.against in guest.links_at)
    for spring in guest.kept("dynamics", "springs").values():
        joints.update(_between(guest, spring.link, GROUND))
    return {joint for joint in joints if guest.joint_type(joint).turns}


def add_couplings(guest: Guest) -> None:
    has_tables = any(isinstance(shape, dict) for link, shape in guest.document.links.items() if link != GROUND)
    for table, name, coupling in couplings(guest):
        _need_unphased(guest, (table, name), coupling.joints)
        has_phase_from_sketch = getattr(coupling, "phase", 0) is None
        if has_phase_from_sketch and has_tables and not guest.draft.is_sketched(guest.host):
            cause = f"the sketch cannot set its phase on {guest.host}, which has its own coordinate system"
            raise guest.inner_error((table, name), f"{cause}; give it a phase")
        brought = guest.renamed(coupling, (table, name))
        if isinstance(coupling, CamTable) and coupling.face:
            brought = brought.model_copy(update={"face": _frame_of_follower(guest, coupling).direction(brought.face)})
        guest.add((table,), name, guest.prefixed(name), brought)


def _frame_of_follower(guest: Guest, cam: CamTable) -> Placement:
    """If it has none, reading the cam will say so."""
    at_pivot, at_guide, at_point = (guest.links_at.get(point, []) for point in (*cam.joints, cam.point))
    followers = (link for link in at_point if link in at_guide and link not in at_pivot)
    return next((guest.frames[link] for link in followers), guest.placement)


def add_drives(guest: Guest) -> None:
    drives = _own_drives(guest)
    lags = guest.table.phase is not None and not guest.phased
    if lags and len(drives) != 1:
        cause = f"a phase needs a shaft that is joined to this scene, or else one drive, and it has {len(drives)}"
        raise guest.error(f"{cause}; give the phase to the drive or the coupling that moves it", "phase")
    for name, stated in drives.items():
        key = ("drives", name)
        drive = guest.renamed(stated, key)
        if stated.point is not None:
            update = _placed_point(guest, drive, key)
        elif joints := _driven_joints(guest, name, stated):
            _need_unphased(guest, key, [joint for joint in joints if GROUND not in guest.links_at[joint]])
            update = {"relative_to": guest.link(_base(guest, stated))}
        else:
            update = {"relative_to": guest.link(stated.relative_to), **_with_same_sense(guest, name, drive)}
        if lags:
            update["phase"] = formula("{} + {}", drive.phase or 0.0, guest.table.phase or 0.0)
        guest.add(("drives",), name, _outer_name(guest, name, stated), drive.model_copy(update=update))


def _outer_name(guest: Guest, name: str, drive: DriveTable) -> str:
    return guest.link(name) if drive.joint is None and drive.point is None else guest.prefixed(name)


def _own_drives(guest: Guest) -> dict[str, DriveTable]:
    """Not those that the outer scene states anew, nor those of links that are now the outer scene's."""
    outer = {GROUND, *guest.merged}

    def is_own(name: str, drive: DriveTable) -> bool:
        if drive.point is not None:
            return not outer.intersection(guest.links_at.get(drive.point, ())) - {GROUND}
        links = guest.links_at.get(drive.joint, [""]) if drive.joint else (name, drive.relative_to)
        return not outer.issuperset(links)

    return {
        name: drive
        for name, drive in guest.kept("drives").items()
        if is_own(name, drive) and _outer_name(guest, name, drive) not in guest.draft.stated.drives
    }


def _between(guest: Guest, link: str, other: str) -> list[str]:
    return [point for point, links in guest.links_at.items() if link in links and other in links]


def _driven_joints(guest: Guest, name: str, drive: DriveTable) -> list[str]:
    if drive.joint is not None:
        return [drive.joint] if drive.joint in guest.links_at else []
    between = _between(guest, name, drive.relative_to) if drive.point is None else []
    return [point for point in between if guest.joint_type(point).drivable()]


def _base(guest: Guest, drive: DriveTable) -> str:
    """The link that it measures from. The default depends on the order of the links, which the draft may change."""
    if drive.joint is None or "relative_to" in drive.model_fields_set:
        return drive.relative_to
    joint = guest.joint(drive.joint)
    links = guest.links_at[drive.joint]
    if guest.joint_type(drive.joint).needs_z:  # as in a slot, it is the link that has the axis
        first = list(joint.axis) if isinstance(joint.axis, dict) else []
    else:
        first = [GROUND] if GROUND in links else []
    return next((link for link in (*first, *links) if link != drive.link), GROUND)


def _need_unphased(guest: Guest, key: Key, joints: list[str]) -> None:
    for link in guest.phased:
        if any(link in guest.links_at.get(joint, ()) for joint in joints):
            cause = f"it counts the angle of {link}, which the include's phase would shift"
            raise guest.inner_error(key, f"{cause}; make the phase a parameter of the included scene")


def _with_same_sense(guest: Guest, link: str, drive: DriveTable) -> dict[str, Any]:
    """The keys that change in a drive with no joint, which turns its link about z or about two balls.

    A joint's axis can be reversed, but this one always points `forward`. So the drive's numbers change sign instead.
    """
    if guest.placement.matrix == IDENTITY or link not in guest.document.links:
        return {}
    sign = _sense_once_placed(guest, link)
    if sign == 1:
        return {}
    if drive.runs_freely or (isinstance(drive.law, LawTable) and (drive.law.points or drive.law.file)):
        raise guest.inner_error(("drives", link), f"it cannot be mirrored or turned over; {_DRIVE_IT_HERE}")
    numbers = {name: getattr(drive, name) for name in drive.model_fields_set & {"start", "stop", "rpm"}}
    if drive.law is None and drive.moves is None and drive.stop is None:
        numbers.setdefault("rpm", USUAL_RPM)
    update: dict[str, Any] = {name: times(sign, value) for name, value in numbers.items()}
    if drive.moves:
        update["moves"] = [[time, times(sign, value)] for time, value in drive.moves]
    return update


def _sense_once_placed(guest: Guest, link: str) -> Term:
    """Of such a drive: 1 if its `forward` axis still points forward once it is placed, and else −1."""
    placement = guest.placement
    base = guest.document.drives[link].relative_to
    balls = _between(guest, link, base)
    if len(balls) == 2:
        axis = difference(*(guest.shape(base)[ball] for ball in balls))
    else:
        axis = Z
        cause = f"drives.{link} turns about z, so rotate it about z alone; or {_DRIVE_IT_HERE}"
        guest.demand(placement.direction(Z), Z, cause, "rotate", either_way=True)
    forward: Triple = [*FORWARD]
    agreement = times(dot(axis, forward), dot(placement.turning_axis(axis), forward))
    return formula("{0} / max(abs({0}), 1e-300)", agreement)  # its sign, for which expressions have no function


def _placed_point(guest: Guest, drive: DriveTable, key: Key) -> dict[str, Any]:
    """The keys that change in a drive on a point. It sets some of the world's coordinates, and leaves the others free.

    Once it is placed, it must set as many of the outer world's. It sets one if that depends on none of the free ones.
    """
    placement = guest.placement
    is_turned = placement.matrix != IDENTITY
    if guest.host == GROUND and not is_turned and placement.offset == ZERO:
        return {}
    stated = [drive.x, drive.y, drive.z]
    rows = drive.path if isinstance(drive.path, list) else []
    path_axes = range(len(rows[0]) if rows else 0)
    free_axes = [axis for axis in range(3) if stated[axis] is None and axis not in path_axes]
    outer_free_axes = [axis for axis, row in enumerate(placement.matrix) if any(row[free] != 0 for free in free_axes)]

    # The columns of a path are always x, y and z in that order, so it must leave the very same axes free.
    keeps_axes = outer_free_axes == free_axes if rows else len(outer_free_axes) == len(free_axes)
    sets_angles = any(each is not None for each in (drive.rx, drive.ry, drive.rz))
    adds_to_path = bool(rows) and any(each is not None for each in stated)
    can_be_turned = not (sets_angles or adds_to_path)
    is_from_a_file = isinstance(drive.path, str)
    if guest.host != GROUND or is_from_a_file or not keeps_axes or (is_turned and not can_be_turned):
        cause = "it sets a place in the world, which cannot be moved or turned as this include is"
        raise guest.inner_error(key, f"{cause}; {_DRIVE_IT_HERE}")

    place = placement.point([each or 0.0 for each in stated])
    update: dict[str, Any] = {}
    for axis, name in enumerate("xyz"):
        update[name] = None if axis in outer_free_axes or axis in path_axes else place[axis]
    if rows:
        update["path"] = [placement.point(row)[: len(row)] for row in rows]
    return update
