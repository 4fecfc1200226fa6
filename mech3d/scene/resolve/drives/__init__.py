"""Reading [drives]. `coordinate` finds what a drive moves, and then the module of its kind reads how.

The kinds are `steady`, `stroke`, `moves` and `free`. `statement` has what their readers take and return.
A drive on a `point`, which may follow a `path`, is several drives in one table. `motors` finds the joints that make it.

To add a kind: give its keys to `schema.mechanism.DriveTable` and its class to `mech3d.model.drives`, write a function
from a DriveStatement to a DriveReading in a module here, and choose it in `_reader_for`.
"""

from collections.abc import Callable, Mapping, Sequence

from mech3d.model import GROUND, Joint
from mech3d.scene.resolve.drives.coordinate import Structure, driven_coordinate
from mech3d.scene.resolve.drives.free import read_free
from mech3d.scene.resolve.drives.moves import read_sequence
from mech3d.scene.resolve.drives.point import POINT_KEYS, read_point_drive
from mech3d.scene.resolve.drives.statement import DriveReading, DriveStatement, TableStatement
from mech3d.scene.resolve.drives.steady import read_steady
from mech3d.scene.resolve.drives.stroke import read_stroke
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import DriveTable
from mech3d.scene.tables import refuse_idle_keys
from mech3d.scene.values import Values


def _reader_for(table: DriveTable) -> Callable[[DriveStatement], DriveReading]:
    """A table's keys tell its kind."""
    if table.runs_freely:
        return read_free
    if table.moves is not None:
        return read_sequence
    if table.law is not None:
        return read_stroke
    return read_steady


def read_drives(document: Document, values: Values, structure: Structure) -> list[DriveReading]:
    """In the file's order, so the first is the input."""
    if not document.drives:
        remedy = f"Add one, such as [drives.{_likely_input(structure.joints)}]"
        raise values.source.error(("drives",), f"too few drives: nothing moves the mechanism. {remedy}")
    readings: list[DriveReading] = []
    for name, table in document.drives.items():
        statement = TableStatement(values, name, table, document.units, is_input=not readings)
        if table.point is not None or len(document.drives) > 1:
            cause = "free running needs one degree of freedom, with one drive on a link or a joint"
            statement.refuse("torque", "force", cause=f"{cause}. For a load, use [dynamics.loads]")
        if table.point is not None:
            own = read_point_drive(statement, structure)
        else:
            statement.refuse(*POINT_KEYS, cause='this needs the point that it moves, such as point = "P"')
            if not table.runs_freely:
                refuse_idle_keys(values, statement.key, table)
            coordinate = driven_coordinate(values, structure, name, table)
            own = [_reader_for(table)(DriveStatement(**vars(statement), coordinate=coordinate))]
        _need_undriven(statement, own, readings)
        readings += own
    return readings


def _need_undriven(statement: TableStatement, own: Sequence[DriveReading], earlier: Sequence[DriveReading]) -> None:
    for new in own:
        for old in earlier:
            cause = f"drives.{old.drive.name} sets this coordinate already; remove one of them"
            statement.values.require(new.drive.coordinate != old.drive.coordinate, statement.key, cause)


def _likely_input(joints: Mapping[str, Joint]) -> str:
    """The first link that is jointed to the ground."""
    for joint in joints.values():
        if GROUND in joint.links:
            return next(link for link in joint.links if link != GROUND)
    return "crank"
