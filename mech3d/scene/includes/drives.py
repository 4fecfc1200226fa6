"""Bringing in an included scene's drives and couplings. A coupling is any entry of a table that names `joints`."""

from collections.abc import Iterator
from typing import Any

from mech3d.model import GROUND
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.includes.formulas import IDENTITY, ZERO, Placement, Term, Triple, difference, dot, formula, times
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import Z
from mech3d.scene.schema import Document
from mech3d.scene.schema.cams import CamTable
from mech3d.scene.schema.mechanism import DriveTable, LawTable
from mech3d.scene.source import Key

_FORWARD: Triple = [1.0, 10.0, 100.0]  # as `geometry.forward` has it
_USUAL_RPM = 60.0
_DRIVE_IT_HERE = 'leave it out with without = ["drives"], and drive it in this scene'


def couplings(guest: Guest) -> Iterator[tuple[str, str, Any]]:
    """The table's name, the coupling's, and the coupling."""
    for table in Document.model_fields:
        if isinstance(getattr(guest.document, table), dict):
            yield from ((table, name, entry) for name, entry in guest.kept(table).items() if hasattr(entry, "joints"))


def counted_joints(guest: Guest) -> set[str]:
    """Those whose angle a drive, a coupling or a torsion spring counts."""
    joints = {joint for _, _, coupling in couplings(guest) for joint in coupling.joints}
    for name, drive in _own_drives(guest).items():
        if not drive.wants_travel:
            joints.update(_driven_joints(guest, name, drive))
    joints.update(load.against for load in guest.kept("dynamics", "loads").values() if load.against in guest.links_at)
    for spring in guest.kept("dynamics", "springs").values():
        joints.update(_between(guest, spring.link, GROUND))
    return {joint for joint in joints if JOINT_TYPES[guest.joint(joint).type].turns}


def add_couplings(guest: Guest) -> None:
    has_tables = any(isinstance(shape, dict) for link, shape in guest.document.links.items() if link != GROUND)
    for table, name, coupling in couplings(guest):
        _need_unphased(guest, (table, name), coupling.joints)
        if has_tables and not guest.draft.is_sketched(guest.host) and getattr(coupling, "phase", 0) is None:
            cause = f"the sketch cannot set its phase on {guest.host}, which has a frame of its own; give it a phase"
            raise guest.inner_error((table, name), cause)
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
            update = {"relative_to": guest.link(stated.relative_to), **_signed(guest, name, drive)}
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
    return [point for point in between if JOINT_TYPES[guest.joint(point).type].drivable()]


def _base(guest: Guest, drive: DriveTable) -> str:
    """The link that it measures from. The default goes by the order of the links, which the draft may change."""
    if drive.joint is None or "relative_to" in drive.model_fields_set:
        return drive.relative_to
    joint = guest.joint(drive.joint)
    links = guest.links_at[drive.joint]
    if JOINT_TYPES[joint.type].needs_z:
        first = list(joint.axis) if isinstance(joint.axis, dict) else []
    else:
        first = [GROUND] if GROUND in links else []
    return next((link for link in (*first, *links) if link != drive.link), GROUND)


def _need_unphased(guest: Guest, key: Key, joints: list[str]) -> None:
    for link in guest.phased:
        if any(link in guest.links_at.get(joint, ()) for joint in joints):
            cause = f"it counts the angle of {link}, which the include's phase would shift"
            raise guest.inner_error(key, f"{cause}; make the phase a parameter of the included scene")


def _signed(guest: Guest, link: str, drive: DriveTable) -> dict[str, Any]:
    """For a drive with no joint: about z, or about two balls. Its axis cannot be reversed, so its numbers may be."""
    placement = guest.placement
    base = guest.document.drives[link].relative_to if link in guest.document.drives else GROUND
    balls = _between(guest, link, base)
    if placement.matrix == IDENTITY or link not in guest.document.links:
        return {}
    if len(balls) == 2:
        axis = difference(*(guest.shape(base)[ball] for ball in balls))
    else:
        axis = Z
        cause = f"drives.{link} turns about z, so rotate it about z alone; or {_DRIVE_IT_HERE}"
        guest.demand(placement.direction(Z), Z, cause, "rotate", either_way=True)
    agreement = times(dot(axis, _FORWARD), dot(placement.turning_axis(axis), _FORWARD))
    sign = formula("{0} / max(abs({0}), 1e-300)", agreement)
    if sign == 1:
        return {}
    if drive.runs_freely or (isinstance(drive.law, LawTable) and (drive.law.points or drive.law.file)):
        raise guest.inner_error(("drives", link), f"it cannot be mirrored or turned over; {_DRIVE_IT_HERE}")
    numbers = {name: getattr(drive, name) for name in drive.model_fields_set & {"start", "stop", "rpm"}}
    if drive.law is None and drive.moves is None and drive.stop is None:
        numbers.setdefault("rpm", _USUAL_RPM)
    moves = drive.moves and {"moves": [[time, times(sign, value)] for time, value in drive.moves]}
    return {name: times(sign, value) for name, value in numbers.items()} | (moves or {})


def _placed_point(guest: Guest, drive: DriveTable, key: Key) -> dict[str, Any]:
    """Its coordinates are the world's, so those that it sets must become as many of the outer world's."""
    placement = guest.placement
    is_turned = placement.matrix != IDENTITY
    if guest.host == GROUND and not is_turned and placement.offset == ZERO:
        return {}
    stated = [getattr(drive, name) for name in "xyz"]
    is_free = [each is None for each in stated]
    rows = drive.path if isinstance(drive.path, list) else []
    in_path = len(rows[0]) if rows else 0
    is_free[:in_path] = [False] * in_path
    is_set = [all(each == 0 for each, free in zip(row, is_free, strict=True) if free) for row in placement.matrix]
    has_turns = any(each is not None for each in (drive.rx, drive.ry, drive.rz))
    keeps_axes = is_set == [not free for free in is_free] if rows else sum(is_set) + sum(is_free) == 3
    is_mixed = has_turns or (rows and any(each is not None for each in stated))
    if guest.host != GROUND or isinstance(drive.path, str) or not keeps_axes or (is_turned and is_mixed):
        raise guest.inner_error(key, f"it sets a place in the world, which cannot be placed so; {_DRIVE_IT_HERE}")
    place: list[Term] = placement.point([each or 0.0 for each in stated])
    update: dict[str, Any] = {
        name: place[axis] if is_set[axis] and axis >= in_path else None for axis, name in enumerate("xyz")
    }
    if rows:
        update["path"] = [placement.point(row)[: len(row)] for row in rows]
    return update
