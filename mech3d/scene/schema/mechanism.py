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
    """A joint at the point of this name."""

    type: JointType = Revolute.type
    axis: Axis | None = Field(None, description="One vector for every link's frame, or a table with one per link")
    lead: Value | None = Field(None, description="Of a screw: the advance in one right-handed turn")


class LawTable(TableKeys):
    """A motion law given by numbers. Use one kind: polynomial, series, expression, points or file."""

    polynomial: list[Value] | None = Field(None, description="Coefficients of 1, k, k², …")
    sine: list[Value] | None = Field(None, description="Series: A0, A1, … of sin 2(j + 1)πk in the acceleration")
    cosine: list[Value] | None = Field(None, description="Series: B0, B1, … of cos (2n + 1)πk in the acceleration")
    expression: str | None = Field(None, description="Displacement as an expression of k, from 0 to 1")
    points: list[Vector] | None = Field(None, description="[time, displacement] pairs")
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
Rows = Annotated[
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
    """Moves the link of this name, or else the joint or the point that it names."""

    joint: str | None = Field(None, description="The joint whose own angle or travel is driven")
    point: str | None = Field(None, description="The point whose place in the world is driven")
    link: str | None = Field(None, description="Which link, if several meet at the joint or the point")
    relative_to: str = Field("ground", description="The link on the other side of the driven joint")
    rpm: Value | None = Field(None, description="Turns a minute, signed. Default 60")
    speed: Value | None = Field(None, description="Travel in units a second, signed")
    start: Value = Field(0.0, description="Degrees or travel at the start")
    stop: Value | None = Field(None, description="Where the input's run ends, or where a law's stroke ends")
    law: LawForm | None = Field(None, description="harmonic, cycloidal, cubic, 3-4-5, 4-5-6-7, or a table")
    time: Value | None = Field(
        None, description="Seconds for one stroke of the law (default 0.5), or for a point's path (1), or of a free run"
    )
    torque: Effort | None = Field(None, description="Runs it freely: N·m, or [rpm, N·m] rows, or a table of them")
    force: Effort | None = Field(None, description="The same for a travel: N, or [speed, N] rows, or a table")
    back: bool | None = Field(None, description="Whether the law's stroke returns to start. Default true")
    dwell: Value | None = Field(None, description="Seconds of rest after each stroke of the law")
    moves: MoveList | None = Field(None, description="[seconds, value] rows; each move between two follows the law")
    delay: Value | None = Field(None, description="Seconds by which all of its motion comes later")
    phase: Value | None = Field(None, description="The same for a drive that repeats, in degrees of its cycle")
    x: Value | None = Field(None, description="Of the point: an expression of k, which goes from 0 to 1")
    y: Value | None = Field(None, description="As x")
    z: Value | None = Field(None, description="As x")
    rx: Value | None = Field(None, description="Degrees that the point's link is turned about x, before y and z")
    ry: Value | None = Field(None, description="As rx")
    rz: Value | None = Field(None, description="As rx")
    path: Rows | None = Field(None, description="In place of x, y and z: rows of points, a table, an SVG or a DXF")
    motors: list[str] | None = Field(None, description="The joints whose motors move the point")

    @property
    def runs_freely(self) -> bool:
        return self.torque is not None or self.force is not None

    @property
    def wants_travel(self) -> bool:
        """At a joint that has an angle as well."""
        return self.speed is not None or self.force is not None


class GearTable(Table):
    """Two meshing gears, on the links at two revolute joints of one carrier."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The two gears' pivots")
    links: list[str] | None = Field(None, min_length=2, max_length=2, description="Needed if a pivot has many links")
    ratio: Value = Field(description="Second gear's turn for one of the first: negative for an external mesh")
    phase: Value | None = Field(None, description="Second gear's angle when the first is at 0")


class RackTable(Table):
    """A pinion at a revolute joint and a rack at a prismatic joint of one carrier."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The pinion's pivot, then the rack's slide")
    links: list[str] | None = Field(None, min_length=2, max_length=2, description="Needed if the pivot has many links")
    radius: Value = Field(description="Pitch radius; negative if a positive turn moves the rack against its axis")
    phase: Value | None = Field(None, description="The rack's travel when the pinion is at 0")


class GenevaTable(Table):
    """A Geneva wheel and its driver, on the links at two revolute joints of one carrier."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The driver's pivot, then the wheel's")
    links: list[str] | None = Field(None, min_length=2, max_length=2, description="Needed if a pivot has many links")
    slots: Value = Field(description="Of the wheel, which makes one step in each turn of the driver")
