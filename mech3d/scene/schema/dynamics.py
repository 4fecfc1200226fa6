"""The [dynamics] table: what the drives work against. Masses are in kg, forces in N and torques in N·m."""

from pydantic import Field

from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.synthesis import Rows
from mech3d.scene.schema.tables import TableKeys


class MassTable(Table):
    """In place of what the link's solids weigh."""

    mass: Value
    centre: Vector = Field([0, 0, 0], description="In the link's frame")
    inertia: Value = Field(0, description="kg·m², about any axis through the centre")


class LoadTable(Table):
    """A force at a point, or a torque on a link, fixed in the world."""

    point: str | None = None
    force: Vector | None = None
    link: str | None = None
    torque: Vector | None = None


class SpringTable(TableKeys):
    """Pushes two points apart, or turns a link. Its terms add up."""

    between: list[str] | None = Field(None, min_length=2, max_length=2, description="Two points")
    link: str | None = Field(None, description="In place of `between`: a torsion spring against the frame")
    force: Value = Field(0, description="A constant push, as of an air cylinder")
    stiffness: Value = Field(0, description="N a unit of length, or N·m a degree")
    free: Value = Field(0, description="The length or angle at which the stiffness gives nothing")
    curve: Rows | None = Field(None, description="[length or angle, push] pairs, or the name of a table of them")


class DynamicsTable(Table):
    """What the drives work against."""

    gravity: Vector = Field([0, 0, 0], description="m/s², such as [0, -9.81]")
    links: dict[str, MassTable] = Field({}, description="Masses, by link")
    loads: dict[str, LoadTable] = Field({}, description="Forces and torques")
    springs: dict[str, SpringTable] = Field({}, description="Springs and cylinders")
