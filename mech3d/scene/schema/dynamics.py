"""The [dynamics] table: what the drives work against. Masses are in kg, forces in N and torques in N·m."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.synthesis import Rows
from mech3d.scene.schema.tables import TableKeys


def _form_of_inertia(given: object) -> str:
    if not isinstance(given, list):
        return "(plain)"
    return "(rows)" if any(isinstance(each, list) for each in given) else "(list)"


_Three = Annotated[list[Value], Field(min_length=3, max_length=3)]
Inertia = Annotated[
    Annotated[Value, Tag("(plain)")]
    | Annotated[_Three, Tag("(list)")]
    | Annotated[list[_Three], Field(min_length=3, max_length=3), Tag("(rows)")],
    Discriminator(_form_of_inertia),
]


class MassTable(Table):
    """In place of what the link's solids weigh."""

    mass: Value
    centre: Vector = Field([0, 0, 0], description="In the link's frame")
    inertia: Inertia = Field(0, description="kg·m² about the centre: for any axis, for x, y and z, or the 3 × 3 tensor")


class CounterweightTable(Table):
    """A steel slug in a link. It adds to the link's mass, whether that is stated or weighed."""

    link: str | None = Field(None, description="By default, the link of the same name")
    mass: Value
    at: Vector = Field(description="Its centre, in the link's frame")


class LoadTable(TableKeys):
    """A force at a point, or a torque on a link."""

    point: str | None = None
    force: Vector | None = None
    link: str | None = Field(None, description="That it acts on")
    torque: Vector | None = None
    turns_with_link: bool = Field(False, description="Its direction is fixed in the link, and not in the world")
    against: str | None = Field(None, description="The joint whose travel or angle it varies with. Default: the input")
    factor: Value | None = Field(None, description="Multiplies it: an expression of x, which is that input or travel")
    curve: Rows | None = Field(None, description="Multiplies it: [x, factor] pairs, or the name of a table of them")
    acts: Literal["always", "resisting", "driving"] = Field(
        "always", description="Or only on the stroke that moves against it, or only on the one that moves with it"
    )


class SpringTable(TableKeys):
    """Pushes two points apart, or turns a link. Its terms add up."""

    between: list[str] | None = Field(None, min_length=2, max_length=2, description="Two points")
    link: str | None = Field(None, description="In place of `between`: a torsion spring against the frame")
    force: Value = Field(0, description="A constant push, as of an air cylinder")
    stiffness: Value = Field(0, description="N a unit of length, or N·m a degree")
    free: Value = Field(0, description="The length or angle at which the stiffness gives nothing")
    curve: Rows | None = Field(None, description="[length or angle, push] pairs, or the name of a table of them")
    damping: Value = Field(0, description="N for a unit of length a second, or N·m for a degree a second")


class FrictionTable(Table):
    """The friction in one joint."""

    friction: Value | None = Field(None, description="Its coefficient, in place of that of [dynamics]")
    diameter: Value | None = Field(None, description="Of its pin, ball or thread. By default, that of [solids]")
    length: Value | None = Field(None, description="Of a slide's bearing, whose ends then rub when it is tilted")


class DynamicsTable(Table):
    """What the drives work against."""

    gravity: Vector = Field([0, 0, 0], description="m/s², such as [0, -9.81]")
    friction: Value = Field(0, description="The coefficient in every joint")
    flywheel: Value = Field(0, description="kg·m², added to the input's link about its axis")
    fluctuation: Value | None = Field(None, description="The share by which the speed may vary, to size a flywheel for")
    safety: Value | None = Field(None, description="The least safety factor of pins and bars that passes the check")
    links: dict[str, MassTable] = Field({}, description="Masses, by link")
    counterweights: dict[str, CounterweightTable] = Field({}, description="Added to links, and built as parts")
    loads: dict[str, LoadTable] = Field({}, description="Forces and torques")
    springs: dict[str, SpringTable] = Field({}, description="Springs, dampers and cylinders")
    joints: dict[str, FrictionTable] = Field({}, description="Friction, by joint")
    tensions: dict[str, Value] = Field({}, description="By belt: the pull in each of its strands at rest, in N")
