"""The [dynamics] table: what the drives work against. Masses are in kg, forces in N and torques in N·m."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.tables import Rows, TableKeys


def _form_of_inertia(given: object) -> str:
    if not isinstance(given, list):
        return "(plain)"
    return "(rows)" if any(isinstance(each, list) for each in given) else "(list)"


def _refuse_plain_torque(given: object) -> object:
    """The usual slip in a planar scene. It is not taken to be about z, since the plane may be another."""
    if isinstance(given, int | float):
        raise ValueError(f"a torque needs its axis. For a turn about z, write [0, 0, {given}]")
    return given


_Torque = Annotated[Vector, BeforeValidator(_refuse_plain_torque)]
_Three = Annotated[list[Value], Field(min_length=3, max_length=3)]
Inertia = Annotated[
    Annotated[Value, Tag("(plain)")]
    | Annotated[_Three, Tag("(list)")]
    | Annotated[list[_Three], Field(min_length=3, max_length=3), Tag("(rows)")],
    Discriminator(_form_of_inertia),
]


class MassTable(Table):
    """The mass of a link. It replaces the mass that is calculated from the link's parts."""

    mass: Value = Field(description="The mass in kg")
    centre: Vector = Field([0, 0, 0], description="The centre of mass, in the link's coordinate system")
    inertia: Inertia = Field(
        0, description="In kg·m², about the centre of mass: one value, values for x, y and z, or the 3 × 3 tensor"
    )


class CounterweightTable(Table):
    """A steel weight in a link. It is added to the link's mass, whether that is given or calculated."""

    link: str | None = Field(None, description="The link that carries it. Default: the link with the same name")
    mass: Value = Field(description="The mass in kg")
    at: Vector = Field(description="Its centre, in the link's coordinate system")


class LoadTable(TableKeys):
    """A force at a point, or a torque on a link."""

    point: str | None = Field(None, description="The point at which the force acts")
    force: Vector | None = Field(None, description="The force vector, in N")
    link: str | None = Field(None, description="The link on which the load acts")
    torque: _Torque | None = Field(None, description="The torque vector, in N·m, such as [0, 0, 1.5] about z")
    turns_with_link: bool = Field(
        False, description="If true, the direction is fixed in the link instead of in the world"
    )
    against: str | None = Field(
        None, description="The joint whose travel or angle is the variable x. Default: the input"
    )
    factor: Value | None = Field(None, description="A factor on the load, as an expression of x")
    curve: Rows | None = Field(
        None, description="A factor on the load, as rows of [x, factor] or the name of a table file"
    )
    acts: Literal["always", "resisting", "driving"] = Field(
        "always",
        description="When it acts: always, only while it resists the motion, or only while it drives the motion",
    )


class SpringTable(TableKeys):
    """A spring, damper or cylinder. It pushes two points apart, or turns a link, with the sum of its terms."""

    between: list[str] | None = Field(None, min_length=2, max_length=2, description="The two points that it connects")
    link: str | None = Field(
        None, description="Instead of `between`: the link that a torsion spring connects to the ground"
    )
    force: Value = Field(0, description="A constant force, such as that of an air cylinder")
    stiffness: Value = Field(0, description="In N per unit of length, or in N·m per degree")
    free: Value = Field(0, description="The length or angle at which the spring is unloaded")
    curve: Rows | None = Field(
        None, description="Rows of [length or angle, force or torque], or the name of a table file"
    )
    damping: Value = Field(0, description="In N per (unit of length per second), or in N·m per (degree per second)")


class FrictionTable(Table):
    """The friction in one joint."""

    friction: Value | None = Field(
        None, description="The coefficient of friction in this joint, instead of that in [dynamics]"
    )
    diameter: Value | None = Field(
        None, description="The diameter of the pin, ball or thread. Default: the pin diameter in [solids]"
    )
    length: Value | None = Field(
        None, description="The bearing length of a slide. A moment then causes friction at both ends"
    )


class DynamicsTable(Table):
    """Masses, gravity, loads, springs and friction."""

    gravity: Vector = Field([0, 0, 0], description="The acceleration of gravity in m/s², such as [0, -9.81]")
    friction: Value = Field(0, description="The coefficient of friction in every joint")
    flywheel: Value = Field(
        0, description="A moment of inertia in kg·m², added to the link of the first drive about its axis"
    )
    fluctuation: Value | None = Field(
        None, description="The allowed variation of speed, as a fraction. A flywheel is sized for it"
    )
    safety: Value | None = Field(None, description="The minimum safety factor of pins and bars that passes the check")
    links: dict[str, MassTable] = Field({}, description="The masses of links, by link name")
    counterweights: dict[str, CounterweightTable] = Field(
        {}, description="Weights that are added to links, and built as parts"
    )
    loads: dict[str, LoadTable] = Field({}, description="Forces and torques")
    springs: dict[str, SpringTable] = Field({}, description="Springs, dampers and cylinders")
    joints: dict[str, FrictionTable] = Field({}, description="The friction in single joints, by joint name")
    tensions: dict[str, Value] = Field(
        {}, description="For each belt, the tension in each of its strands at rest, in N"
    )
