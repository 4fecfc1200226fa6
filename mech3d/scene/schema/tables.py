"""The keys that stand beside the name of a table or a drawing, and say how to read it."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, PlainValidator, Tag, WithJsonSchema

from mech3d.scene.schema.base import Bounded, Table

# Rows of plain numbers, or the name of a file that holds them.
Rows = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[list[list[Bounded]], Tag("(list)")],
    Discriminator(lambda given: "(plain)" if isinstance(given, str) else "(list)"),
]


def _name_or_number(given: object) -> str | int:
    if isinstance(given, bool) or not isinstance(given, str | int) or given == "":
        raise ValueError("expected a name in quotes, or a whole number counted from 1")
    if isinstance(given, int) and given < 1:
        raise ValueError(f"numbers count from 1 here, so there is no {given}")
    return given


NameOrNumber = Annotated[
    str | int, PlainValidator(_name_or_number), WithJsonSchema({"type": ["string", "integer"], "minimum": 1})
]


class TableKeys(Table):
    columns: list[NameOrNumber] | None = Field(
        None, description="The columns to use, by heading or by number (the first is 1)"
    )
    sheet: str | None = Field(None, description="The sheet of the workbook to read")


class CurveKeys(TableKeys):
    curve: NameOrNumber | None = Field(None, description="The curve to use, by name, layer or number (the first is 1)")
    file_units: Literal["mm", "cm", "m", "in"] | None = Field(None, description="The unit of the lengths in the file")
