"""Reading [drives]. `coordinate` finds what a drive moves, and then the module of its kind reads how.

To add a kind: give its keys to `schema.mechanism.DriveTable` and its class to `mech3d.model.drives`, write a function
from a DriveStatement to a DriveReading in a module here, and choose it in `_reader_for`.
"""

from collections.abc import Callable, Mapping

from mech3d.model import GROUND, Joint
from mech3d.scene.resolve.drives.coordinate import driven_coordinate
from mech3d.scene.resolve.drives.statement import DriveReading, DriveStatement
from mech3d.scene.resolve.drives.steady import read_steady
from mech3d.scene.resolve.drives.stroke import read_stroke
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import DriveTable
from mech3d.scene.values import Values


def _reader_for(table: DriveTable) -> Callable[[DriveStatement], DriveReading]:
    """A table's keys tell its kind."""
    if table.law is not None:
        return read_stroke
    return read_steady


def read_drives(document: Document, values: Values, joints: Mapping[str, Joint]) -> list[DriveReading]:
    """In the file's order, so the first is the input."""
    if not document.drives:
        cause = f"too few drives: nothing moves the mechanism. Add one, such as [drives.{_likely_input(joints)}]"
        raise values.source.error(("drives",), cause)
    readings: list[DriveReading] = []
    for name, table in document.drives.items():
        coordinate = driven_coordinate(document, values, joints, name)
        statement = DriveStatement(values, ("drives", name), table, coordinate, document.units, is_input=not readings)
        readings.append(_reader_for(table)(statement))
    return readings


def _likely_input(joints: Mapping[str, Joint]) -> str:
    """The first link that is jointed to the ground."""
    for joint in joints.values():
        if GROUND in joint.links:
            return next(link for link in joint.links if link != GROUND)
    return "crank"
