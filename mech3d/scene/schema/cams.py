"""The table of a disc cam."""

from pydantic import Field

from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.mechanism import LawForm, MoveList


class CamTable(Table):
    """A disc cam at a revolute joint, and its follower at a revolute or prismatic joint on the same link."""

    joints: list[str] = Field(min_length=2, max_length=2, description="The cam's pivot, then the follower's joint")
    links: list[str] | None = Field(
        None, min_length=2, max_length=2, description="The cam and the follower, if more than two links meet at a joint"
    )
    moves: MoveList = Field(description="Rows of [cam angle in degrees, follower's travel or angle], within one turn")
    law: LawForm | None = Field(
        None, description="The motion law of each move: harmonic, cycloidal (default), 3-4-5, or a table"
    )
    point: str = Field(description="A point of the follower: the roller's centre, or a point on the flat face")
    roller: Value | None = Field(None, description="The radius of the roller")
    face: Vector | None = Field(None, description="Instead of a roller: the direction along a flat face")
    groove: bool = Field(False, description="If true, the roller runs in a groove, which pushes it in both directions")
