"""Reading the couplings: gears and racks."""

from collections.abc import Mapping

from mech3d.errors import unknown
from mech3d.model import Coordinate, Coupling, Joint
from mech3d.model.couplings import COUPLING_TYPES
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import GearTable, RackTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

CouplingTable = GearTable | RackTable


def read_couplings(document: Document, values: Values, joints: Mapping[str, Joint]) -> tuple[Coupling, ...]:
    return tuple(
        _coupling(values, joints, kind, name, table)
        for kind in COUPLING_TYPES.values()
        for name, table in getattr(document, kind.table).items()
    )


def _coupling(
    values: Values, joints: Mapping[str, Joint], kind: type[Coupling], name: str, table: CouplingTable
) -> Coupling:
    key = (kind.table, name)
    size_key = (*key, kind.size_key)
    size = values.number(getattr(table, kind.size_key), size_key)
    values.require((abs(size) > 1e-6) & (abs(size) < 1e6), size_key, "its size must be from 1e-6 to 1e6")
    phase = None if table.phase is None else values.number(table.phase, (*key, "phase"))
    for joint, wanted in zip(table.joints, kind.joint_types, strict=True):
        if joint not in joints:
            raise values.source.error((*key, "joints"), unknown("joint", joint, joints))
        values.require(isinstance(joints[joint], wanted), (*key, "joints"), f"{joint} must be a {wanted.type} joint")
    first, second = _coordinates(values, joints[table.joints[0]], joints[table.joints[1]], table.links, key)
    return kind(name, first, second, size * kind.ratio_per_size, phase)


def _coordinates(
    values: Values, first: Joint, second: Joint, links: list[str] | None, key: Key
) -> tuple[Coordinate, Coordinate]:
    """Those of the two coupled links against the one carrier that both joints share."""
    choices = [
        (Coordinate(first.name, carrier, one, first.turns), Coordinate(second.name, carrier, other, second.turns))
        for carrier in first.links
        if carrier in second.links
        for one in first.links
        for other in second.links
        if len({carrier, one, other}) == 3 and links in (None, [one, other])
    ]
    if not choices:
        cause = f"{first.name} and {second.name} must join the two coupled links to one carrier link"
        raise values.source.error(key, cause)
    if len(choices) > 1:
        one, other = (coordinate.link for coordinate in choices[0])
        example = f'links = ["{one}", "{other}"]'
        raise values.source.error(key, f"several links meet at these joints; name the two that mesh, such as {example}")
    return choices[0]
