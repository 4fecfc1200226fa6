"""Which joint coordinate a drive sets."""

from collections.abc import Mapping

from mech3d.errors import unknown
from mech3d.model import GROUND, Coordinate, Joint
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.schema import Document
from mech3d.scene.values import Values


def driven_coordinate(document: Document, values: Values, joints: Mapping[str, Joint], link: str) -> Coordinate:
    """That of the drive's link against `relative_to`. A joint that can both turn and slide slides if given a speed."""
    key = ("drives", link)
    table = document.drives[link]
    base = table.relative_to
    if link not in document.links or link == GROUND:
        moving = [name for name in document.links if name != GROUND]
        cause = f"a drive is named after the link it moves: {unknown('moving link', link, moving)}"
        raise values.source.error(key, cause)
    if base not in document.links or base == link:
        others = [name for name in document.links if name != link]
        raise values.source.error((*key, "relative_to"), unknown("link", base, others))
    joint = _drivable_joint(values, joints, base, link)
    rotary = joint.turns and not (joint.slides and table.speed is not None)
    if rotary and table.speed is not None:
        raise values.source.error((*key, "speed"), f"this drive turns at {joint.name}; give rpm alone")
    if not rotary and table.rpm is not None:
        raise values.source.error((*key, "rpm"), f"this drive slides at {joint.name}; give speed alone")
    return Coordinate(joint.name, base, link, rotary)


def _drivable_joint(values: Values, joints: Mapping[str, Joint], base: str, link: str) -> Joint:
    for joint in joints.values():
        if link in joint.links and base in joint.links and joint.drivable():
            return joint
    *others, last = (kind.type for kind in JOINT_TYPES.values() if kind.drivable())
    cause = f"{link} has no {', '.join(others)} or {last} joint with {base}"
    raise values.source.error(("drives", link), f'{cause}; drive another link, or set relative_to = "link"')
