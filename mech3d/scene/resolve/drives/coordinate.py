"""Which coordinate a drive sets: that of the joint which it names, or else that of the link which it is named after."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mech3d.errors import unknown
from mech3d.model import GROUND, Coordinate, FreeCoordinate, Joint, Link, SwingCoordinate
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.schema.mechanism import DriveTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

_SAME_SPAN = 1e-9  # as a share: two balls must be as far apart on both links


class Structure(NamedTuple):
    """What there is to drive."""

    links: Mapping[str, Link]
    joints: Mapping[str, Joint]

    @property
    def planar(self) -> bool:
        return all(joint.planar for joint in self.joints.values())


def driven_coordinate(values: Values, structure: Structure, name: str, table: DriveTable) -> Coordinate:
    key = ("drives", name)
    if table.joint is not None:
        coordinate = _of_the_joint(values, structure, key, table)
    else:
        values.require(table.link is None, (*key, "link"), "it goes with joint or point; remove it, or give one")
        coordinate = _of_the_link(values, structure, name, table)
    where = f"at {coordinate.joint}" if coordinate.at_a_joint else f"the link {coordinate.link}"
    if coordinate.rotary and table.speed is not None:
        raise values.source.error((*key, "speed"), f"this drive turns {where}; give rpm alone")
    if not coordinate.rotary and table.rpm is not None:
        raise values.source.error((*key, "rpm"), f"this drive slides {where}; give speed alone")
    return coordinate


def _of_the_joint(values: Values, structure: Structure, key: Key, table: DriveTable) -> Coordinate:
    """Where more than two links meet, `link` and `relative_to` say which."""
    joint = structure.joints.get(table.joint or "")
    if joint is None:
        raise values.source.error((*key, "joint"), unknown("joint", table.joint or "", structure.joints))
    cause = f"a {joint.type} joint has no one angle or travel; drive a {_drivable_types()} joint, or a point"
    values.require(joint.drivable(), (*key, "joint"), cause)
    stated_base = table.relative_to if "relative_to" in table.model_fields_set else None
    for name, link in (("link", table.link), ("relative_to", stated_base)):
        if link not in (None, *joint.links):
            raise values.source.error((*key, name), unknown(f"link at {joint.name}", link or "", joint.links))
    in_order = dict.fromkeys((joint.own_base, *joint.links))
    base = stated_base or next(link for link in in_order if link != table.link)
    others = [link for link in joint.links if link != base and table.link in (None, link)]
    values.require(bool(others), (*key, "link"), "it must differ from relative_to")
    coordinates = [joint.coordinate(base, link, travel=table.wants_travel) for link in others]
    cause = f'several links meet at {joint.name}; say which is driven, such as link = "{others[-1]}"'
    values.require(len(others) == 1 or not any(each.rotary for each in coordinates), key, cause)
    return coordinates[0]


def _of_the_link(values: Values, structure: Structure, link: str, table: DriveTable) -> Coordinate:
    """Against `relative_to`: at their joint, or about the two balls between them, or else the link's own angle."""
    key = ("drives", link)
    base = table.relative_to
    if link not in structure.links or link == GROUND:
        moving = [name for name in structure.links if name != GROUND]
        cause = f"a drive is named after the link it moves: {unknown('moving link', link, moving)}"
        raise values.source.error(key, f"{cause}. With joint or point, its name is free")
    if base not in structure.links or base == link:
        others = [name for name in structure.links if name != link]
        raise values.source.error((*key, "relative_to"), unknown("link", base, others))

    between = [joint for joint in structure.joints.values() if link in joint.links and base in joint.links]
    if drivable := [joint for joint in between if joint.drivable()]:
        joint = min(drivable, key=lambda each: each.freedoms > 1 and not each.turns)  # a slot comes last
        return joint.coordinate(base, link, travel=table.wants_travel)
    if structure.planar:
        return FreeCoordinate(next(iter(structure.links[link].points)), base, link, rotary=True, axis=2)
    if len(between) == 2 and all(joint.is_ball for joint in between):
        swing = SwingCoordinate(between[0].name, base, link, rotary=True, other_ball=between[1].name)
        _need_one_line(values, structure, swing)
        return swing
    cause = f"{link} has no {_drivable_types()} joint with {base}, and does not hang on it by two balls"
    remedy = 'drive another link, set relative_to = "link", or give a point and the turns rx, ry or rz'
    raise values.source.error(key, f"{cause}; {remedy}")


def _need_one_line(values: Values, structure: Structure, swing: SwingCoordinate) -> None:
    shapes = (structure.links[link].points for link in (swing.base, swing.link))
    on_base, on_link = (np.linalg.norm(shape[swing.other_ball] - shape[swing.joint], axis=-1) for shape in shapes)
    cause = f"the balls {swing.joint} and {swing.other_ball} must be as far apart on {swing.link} as on {swing.base}"
    values.require((on_base > 0) & (abs(on_link - on_base) <= _SAME_SPAN * on_base), ("links", swing.link), cause)


def _drivable_types() -> str:
    *others, last = (kind.type for kind in JOINT_TYPES.values() if kind.drivable())
    return f"{', '.join(others)} or {last}"
