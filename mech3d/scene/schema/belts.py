"""The table of a belt."""

from pydantic import Field

from mech3d.scene.schema.base import Table, Value


class BeltTable(Table):
    """A belt and two pulleys, at two revolute joints with parallel axes on one link (the carrier)."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The pivots of the two pulleys")
    links: list[str] | None = Field(
        None, min_length=2, max_length=2, description="The two coupled links, if more than two links meet at a joint"
    )
    radii: list[Value] = Field(min_length=2, max_length=2, description="The pitch radii of the two pulleys")
    crossed: bool = Field(False, description="If true, the pulleys turn in opposite directions")
    phase: Value | None = Field(None, description="The angle of the second pulley when the first is at 0")
