"""Reading the couplings: [gears] and [racks], and the joints of the others."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from mech3d.errors import unknown
from mech3d.model import Coordinate, Coupling, Joint, Link
from mech3d.model.couplings import COUPLING_TYPES
from mech3d.model.couplings.base import JointTypes
from mech3d.scene.resolve.belts import read_belt
from mech3d.scene.resolve.cams import read_cam
from mech3d.scene.resolve.genevas import read_geneva
from mech3d.scene.schema import Document
from mech3d.scene.schema.belts import BeltTable
from mech3d.scene.schema.cams import CamTable
from mech3d.scene.schema.mechanism import GearTable, GenevaTable, RackTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

CouplingTable = GearTable | RackTable | BeltTable | CamTable | GenevaTable

# Of a ratio or a radius. Past these, rounding in the slower member would shake the faster one.
_LEAST_SIZE = 1e-6
_GREATEST_SIZE = 1e6


class _Coupled(NamedTuple):
    """The coordinates of the two coupled links, each against the carrier."""

    first: Coordinate
    second: Coordinate


def read_couplings(
    document: Document, values: Values, links: Mapping[str, Link], joints: Mapping[str, Joint]
) -> tuple[Coupling, ...]:
    return tuple(
        _coupling(values, links, joints, kind, name, table)
        for kind in COUPLING_TYPES.values()
        for name, table in getattr(document, kind.table).items()
    )


def _coupling(
    values: Values,
    links: Mapping[str, Link],
    joints: Mapping[str, Joint],
    kind: type[Coupling],
    name: str,
    table: CouplingTable,
) -> Coupling:
    key = (kind.table, name)
    first, second = (
        _joint_of_type(values, joints, joint, wanted, (*key, "joints"))
        for joint, wanted in zip(table.joints, kind.joint_types, strict=True)
    )
    coupled = _coordinates(values, first, second, table.links, key)
    if isinstance(table, BeltTable):
        return read_belt(values, links, joints, name, table, *coupled)
    if isinstance(table, CamTable):
        return read_cam(values, links, joints, name, table, *coupled)
    if isinstance(table, GenevaTable):
        return read_geneva(values, links, joints, name, table, *coupled)
    size_key = (*key, kind.size_key)
    size = values.number(getattr(table, kind.size_key), size_key)
    in_range = (abs(size) > _LEAST_SIZE) & (abs(size) < _GREATEST_SIZE)
    values.require(in_range, size_key, "its magnitude must be from 1e-6 to 1e6")
    phase = None if table.phase is None else values.number(table.phase, (*key, "phase"))
    return kind(name, coupled.first, coupled.second, size * kind.ratio_per_size, phase)


def _joint_of_type(values: Values, joints: Mapping[str, Joint], name: str, wanted: JointTypes, key: Key) -> Joint:
    if name not in joints:
        raise values.source.error(key, unknown("joint", name, joints))
    types = " or ".join(each.type for each in (wanted if isinstance(wanted, tuple) else (wanted,)))
    values.require(isinstance(joints[name], wanted), key, f"{name} must be a {types} joint")
    return joints[name]


def _coordinates(values: Values, first: Joint, second: Joint, named: list[str] | None, key: Key) -> _Coupled:
    """The carrier is the link that both joints share. `named` are the coupled links, if the scene says."""
    carriers = [link for link in first.links if link in second.links]
    choices = []
    for carrier, one, other in product(carriers, first.links, second.links):
        if len({carrier, one, other}) == 3 and named in (None, [one, other]):
            of_one = Coordinate(first.name, carrier, one, rotary=first.turns)
            of_other = Coordinate(second.name, carrier, other, rotary=second.turns)
            choices.append(_Coupled(of_one, of_other))
    if not choices:
        cause = f"{first.name} and {second.name} must join the two coupled links to one carrier link"
        raise values.source.error(key, cause)
    choice = choices[0]
    if len(choices) > 1:
        example = f'links = ["{choice.first.link}", "{choice.second.link}"]'
        raise values.source.error(key, f"several links meet at these joints; name the two that mesh, such as {example}")
    return choice
