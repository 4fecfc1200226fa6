"""The tables that define a mechanism: links, joints, drives and couplings."""

import re
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from mech3d.model.joints import JOINT_TYPES, Revolute
from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.tables import CurveKeys, TableKeys

if TYPE_CHECKING:
    JointType = str
else:
    JointType = Literal[tuple(JOINT_TYPES)]


TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")


def form_of(given: object) -> str:
    """Chooses the arm of a union by the value's form, so that a fault is reported for that arm alone."""
    return "(table)" if isinstance(given, dict) else "(plain)"


LinkShape = Annotated[
    Annotated[list[str], Tag("(plain)")] | Annotated[dict[str, Vector], Tag("(table)")], Discriminator(form_of)
]
Axis = Annotated[
    Annotated[Vector, Tag("(plain)")] | Annotated[dict[str, Vector], Tag("(table)")], Discriminator(form_of)
]


class JointTable(Table):
    """The joint at the point with this name."""

    type: JointType = Revolute.type
    axis: Axis | None = Field(
        None, description="One vector for the coordinate systems of all links, or a table with a vector for each link"
    )
    lead: Value | None = Field(None, description="For a screw: the advance in one right-handed turn")


class LawTable(TableKeys):
    """A motion law of your own. Give one of: polynomial, sine and cosine, expression, points, file."""

    polynomial: list[Value] | None = Field(
        None, description="The coefficients of 1, k, k², …, where k is the relative time"
    )
    sine: list[Value] | None = Field(
        None, description="The coefficients A0, A1, … of sin 2(j + 1)πk in the acceleration"
    )
    cosine: list[Value] | None = Field(
        None, description="The coefficients B0, B1, … of cos (2n + 1)πk in the acceleration"
    )
    expression: str | None = Field(None, description="The displacement as an expression of k, which goes from 0 to 1")
    points: list[Vector] | None = Field(None, description="Rows of [time, displacement]")
    file: str | None = Field(None, description="A CSV or .xlsx table of time and displacement")


def spelt_out(variable: str, file_key: str) -> BeforeValidator:
    """A bare file name, or a bare expression of `variable`, stands for the table that holds it."""

    def table(given: object) -> object:
        if not isinstance(given, str):
            return given
        if names_a_table(given):
            return {file_key: given}
        return {"expression": given} if re.search(rf"\b{variable}\b", given) else given

    return BeforeValidator(table)


LawForm = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[LawTable, Tag("(table)")], Discriminator(form_of), spelt_out("k", "file")
]


Move = Annotated[list[Value], Field(min_length=2, max_length=2)]
MoveList = Annotated[list[Move], Field(min_length=2, max_length=1000)]
_PathPoints = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[list[Vector], Tag("(rows)")],
    Discriminator(lambda given: "(rows)" if isinstance(given, list) else "(plain)"),
]
Effort = Annotated[
    Annotated[Value, Tag("(plain)")] | Annotated[MoveList, Tag("(rows)")],
    Discriminator(lambda given: "(rows)" if isinstance(given, list) else "(plain)"),
]


def names_a_table(given: object) -> bool:
    return isinstance(given, str) and given.lower().endswith(TABLE_SUFFIXES)


class DriveTable(CurveKeys):
    """A prescribed motion of the link with this name, or of the given joint or point."""

    joint: str | None = Field(None, description="The joint whose angle or travel is prescribed")
    point: str | None = Field(None, description="The point whose position in the world is prescribed")
    link: str | None = Field(None, description="The driven link, if several links meet at the joint or the point")
    relative_to: str = Field("ground", description="The link from which the angle or travel is measured")
    rpm: Value | None = Field(None, description="Turns per minute, positive or negative. Default: 60")
    speed: Value | None = Field(None, description="Units of length per second, positive or negative")
    start: Value = Field(0.0, description="The angle in degrees, or the travel, at the start")
    stop: Value | None = Field(
        None, description="The angle or travel at which the run ends, or at which the stroke of a law ends"
    )
    law: LawForm | None = Field(
        None, description="The motion law: harmonic, cycloidal, cubic, 3-4-5, 4-5-6-7, or a table"
    )
    time: Value | None = Field(
        None,
        description="Seconds for one stroke of a law (default 0.5), a point's path (default 1), or a free run",
    )
    torque: Effort | None = Field(
        None, description="For a free run: the torque in N·m, rows of [rpm, N·m], or a table file"
    )
    force: Effort | None = Field(
        None, description="For a free run of a slide: the force in N, rows of [speed, N], or a table file"
    )
    back: bool | None = Field(
        None, description="Whether the drive returns to `start` after each stroke of the law. Default: true"
    )
    dwell: Value | None = Field(None, description="The seconds of rest after each stroke of the law")
    moves: MoveList | None = Field(
        None, description="Rows of [seconds, value]. Each move from one row to the next follows `law`"
    )
    delay: Value | None = Field(None, description="The seconds by which the whole motion is delayed")
    phase: Value | None = Field(None, description="For a drive that repeats: the delay in degrees of its own cycle")
    x: Value | None = Field(None, description="The point's x: a number, or an expression of k, which goes from 0 to 1")
    y: Value | None = Field(None, description="The point's y: a number, or an expression of k, which goes from 0 to 1")
    z: Value | None = Field(None, description="The point's z: a number, or an expression of k, which goes from 0 to 1")
    rx: Value | None = Field(None, description="The rotation of the point's link about x, in degrees; applied first")
    ry: Value | None = Field(None, description="The rotation of the point's link about y, in degrees; applied second")
    rz: Value | None = Field(None, description="The rotation of the point's link about z, in degrees; applied last")
    path: _PathPoints | None = Field(
        None, description="Instead of x, y and z: a list of points, or a table, SVG or DXF file"
    )
    motors: list[str] | None = Field(None, description="The joints whose motors move the point")

    @property
    def runs_freely(self) -> bool:
        return self.torque is not None or self.force is not None

    @property
    def wants_travel(self) -> bool:
        """At a joint that has an angle as well."""
        return self.speed is not None or self.force is not None


class GearTable(Table):
    """Two meshing gears, at two revolute joints on one link (the carrier)."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The pivots of the two gears")
    links: list[str] | None = Field(
        None, min_length=2, max_length=2, description="The two coupled links, if more than two links meet at a joint"
    )
    ratio: Value = Field(description="Turns of the second gear per turn of the first; negative for external gears")
    phase: Value | None = Field(None, description="The angle of the second gear when the first is at 0")


class RackTable(Table):
    """A pinion at a revolute joint and a rack at a prismatic joint, both on one link (the carrier)."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The pinion's pivot, then the rack's slide")
    links: list[str] | None = Field(
        None, min_length=2, max_length=2, description="The two coupled links, if more than two links meet at a joint"
    )
    radius: Value = Field(
        description="The pitch radius; negative if a positive turn moves the rack opposite to its axis"
    )
    phase: Value | None = Field(None, description="The rack's travel when the pinion is at 0")


class GenevaTable(Table):
    """A Geneva wheel and its driver, at two revolute joints on one link (the carrier)."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The driver's pivot, then the wheel's")
    links: list[str] | None = Field(
        None, min_length=2, max_length=2, description="The two coupled links, if more than two links meet at a joint"
    )
    slots: Value = Field(description="The number of slots. The wheel advances by one slot in each turn of the driver")
