"""The joints at which motors sit. A drive on a point states a motion, which motors elsewhere must make."""

from collections.abc import Mapping, Sequence

from mech3d.errors import unknown
from mech3d.model import GROUND, Coordinate, Drive, Joint
from mech3d.scene.schema import Document
from mech3d.scene.values import Values


def read_motors(
    document: Document, values: Values, joints: Mapping[str, Joint], drives: Sequence[Drive]
) -> dict[str, Coordinate]:
    """One for each drive, by the drive's name; those that stand for the drives on points have their joints' names."""
    own = {drive.name: drive.coordinate for drive in drives if drive.name in document.drives}
    wanted = len(drives) - len(own)  # the coordinates that the drives on points set
    tables = {name: table for name, table in document.drives.items() if table.point is not None}
    if not tables:
        return own
    taken = {coordinate.joint for coordinate in own.values() if coordinate.at_a_joint}
    free = {
        name: joint.coordinate(joint.own_base, joint.own_link, travel=False)
        for name, joint in joints.items()
        if joint.drivable() and len(joint.links) == 2 and name not in taken
    }
    names = []
    for name, table in tables.items():
        for joint in table.motors or ():
            cause = unknown("undriven joint of two links with an angle or a travel", joint, free)
            values.require(joint in free, ("drives", name, "motors"), cause)
            names.append(joint)
    key = ("drives", next(iter(tables)))
    if names:
        cause = f"name {wanted} different joints in all, one for each coordinate that is set"
        values.require(len(set(names)) == len(names) == wanted, (*key, "motors"), cause)
    else:
        names = _usual(free, wanted)
    if not names:  # the point is then pushed directly
        return {drive.name: drive.coordinate for drive in drives}
    return {(f"joint {name}" if name in own else name): free[name] for name in names} | own


def _usual(free: Mapping[str, Coordinate], wanted: int) -> list[str]:
    """The first of these sets that has the `wanted` number of joints, or none.

    The slides, as in a Stewart platform; the joints on the ground, as in a delta robot; all of them, as in an arm.
    """
    on_ground = [name for name, each in free.items() if each.base == GROUND]
    slides = [name for name, each in free.items() if not each.rotary]
    return next((names for names in (slides, on_ground, list(free)) if len(names) == wanted), [])
