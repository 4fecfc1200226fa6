"""The [includes] table: other scenes, as sub-assemblies of this one."""

from typing import Literal

from pydantic import Field

from mech3d.scene.schema.base import Table, Value, Vector


class IncludeTable(Table):
    """A scene that is included in this one. Its names get the name of this table and _ as a prefix."""

    scene: str = Field(min_length=1, description="A path relative to this file, or the name of a bundled scene")
    set: dict[str, Value] = Field(
        {}, description="Values for its parameters: numbers, or expressions of this scene's parameters"
    )
    on: str = Field("ground", description="The link to which its ground is fixed")
    mirror: Literal["x", "y", "z"] | None = Field(
        None, description="The axis that is reversed to mirror it, before it is rotated"
    )
    rotate: Vector = Field(
        [0.0, 0.0, 0.0], description="Its rotation in degrees about x, then y, then z, before it is moved"
    )
    at: Vector = Field(
        [0.0, 0.0, 0.0], description="The position of its origin, in the coordinate system of the link `on`"
    )
    join: dict[str, str] = Field(
        {}, description="New names for its links and points. Two with the same name become one"
    )
    phase: Value | None = Field(
        None, description="The angle in degrees by which it lags behind the joined shaft, or by which its drive lags"
    )
    colour: str | None = Field(
        None, pattern=r"^#[0-9a-fA-F]{6}$", description='One colour for all its links, such as "#0072b2"'
    )
    without: list[str] = Field([], description='Its tables or entries to leave out, such as "drives" or "parts.cover"')
