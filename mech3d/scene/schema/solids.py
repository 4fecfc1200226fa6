"""The [solids] table, which tunes the generated parts, and [parts], which adds the user's own."""

from typing import Literal

from pydantic import Field

from mech3d.scene.schema.base import Place, Span, Table, Value, Vector


class LookTable(Table):
    colour: str | None = Field(None, pattern=r"^#[0-9a-fA-F]{6}$", description='Such as "#0072b2"')
    material: str | None = Field(None, description="pla, petg, abs, nylon, acrylic, plywood, aluminium, steel or brass")
    density: Value | None = Field(None, description="kg/m³, for any other material")


class SizesTable(LookTable):
    thickness: Value | None = Field(None, description="Of plates, or the length of bearings in space")
    width: Value | None = Field(None, description="Of bars, or the diameter of rods in space")
    pin: Value | None = Field(None, description="Diameter of pins and shafts")
    clearance: Value | None = Field(None, description="The running gap in joints, on the radius")
    strength: Value | None = Field(None, description="MPa, at which the material yields or breaks")
    modulus: Value | None = Field(None, description="GPa: the material's Young's modulus")


class LinkSolidsTable(SizesTable):
    """One link's parts."""

    layer: int | None = Field(None, ge=1, le=100, description="In a planar scene; 1 is next to the frame")
    drawn: bool = Field(True, description="False for a link that only guides the motion: it gets no parts")


class WheelsTable(Table):
    """Where the gears or pulleys of one coupling go, in a machine that is drawn in full."""

    shafts: Span = Field(description="The diameters of the two shafts that they are pressed onto")
    offset: Value | None = Field(None, description="Of pulleys or spur gears, from the first joint along its axis")
    radius: Value | None = Field(None, description="The pitch radius of the first of two bevel gears")


class SolidsTable(SizesTable):
    """Sizes and materials of the generated parts."""

    limit: Value | None = Field(None, description="The least gap allowed between parts that are no running fit")
    bed: Vector | None = Field(None, description="The printer's width, depth and height; by default 200 mm each")
    kerf: Value | None = Field(None, description="The width of a laser's cut, which the flat parts then allow for")
    scale: Value | None = Field(None, description="Exports a model this many times as large, with unscaled clearances")
    hardware: Literal["printed", "M2", "M2.5", "M3", "M4", "M5", "M6", "M8", "M10", "M12"] = Field(
        "printed", description="Printed pins, or stock screws of a metric size with lock nuts and washers"
    )
    bearings: bool = Field(False, description="Ball bearings at the revolute joints; needs a metric `hardware`")
    rod_ends: bool = Field(False, description="Bought rod ends at the spherical joints; needs a metric `hardware`")
    drive: Literal["crank", "nema17", "shaft"] = Field(
        "crank", description="What a driven pivot ends in: a hand crank, a NEMA 17 motor, or a plain shaft with a flat"
    )
    mount: Literal["holes", "feet", "none"] = Field("holes", description="What the frame is fixed by")
    generate: bool = Field(True, description="If false, nothing is laid out, and [parts] draws every part")
    wheels: dict[str, WheelsTable] = Field({}, description="With generate = false: by belt or pair of gears")
    links: dict[str, LinkSolidsTable] = Field({}, description="The same keys, for single links")


class ShapeTable(Table):
    """One plain shape, in a link's frame."""

    box: Vector | None = Field(None, description="Its size; it is centred on `at`")
    cylinder: list[Vector] | None = Field(None, min_length=2, max_length=100, description="Its ends, and any bends")
    ball: Place | None = Field(None, description="Its centre")
    disc: Place | None = Field(None, description="Its centre, as seen along x, y or z")
    bar: list[Place] | None = Field(None, min_length=2, max_length=100, description="A flat bar's ends and bends")
    outline: list[Place] | None = Field(None, min_length=3, max_length=100, description="The corners of a plate")
    diameter: Value | None = Field(None, description="Of a cylinder, a ball or a disc")
    tip: Value | None = Field(None, description="The cylinder's diameter at its last point, if it tapers")
    width: Value | None = Field(None, description="Of a bar")
    round: Value | None = Field(None, description="The radius of an outline's corners")
    x: Span | None = Field(None, description="A disc, bar or outline is drawn in y and z, and lies between these")
    y: Span | None = Field(None, description="A disc, bar or outline is drawn in x and z, and lies between these")
    z: Span | None = Field(None, description="A disc, bar or outline is drawn in x and y, and lies between these")
    at: Vector | None = Field(None, description="Moves it")
    rotate: Vector | None = Field(None, description="Degrees about x, then y, then z, before it is moved")
    mirror: Literal["x", "y", "z"] | None = Field(None, description="Reverses this axis of it, before it is turned")
    into: list[str] = Field([], description="With generate = false: the parts that get a hole for it, and fit it")


class ListedShapeTable(ShapeTable):
    """One of a part's several shapes."""

    cut: bool = Field(False, description="It is taken away from the shapes before it")


class PartTable(LookTable, ShapeTable):
    """A part of your own, in a link's frame. Give a mesh, one plain shape, or a list of shapes."""

    link: str = "ground"
    mesh: str | None = Field(None, description="An STL, OBJ, 3MF or STEP file, relative to the scene")
    units: Literal["mm", "cm", "m", "in"] | None = Field(None, description="Of an STL or OBJ file, if not the scene's")
    shapes: list[ListedShapeTable] | None = Field(None, min_length=1, max_length=100, description="Joined in turn")
    mode: Literal["separate", "join", "replace"] = Field(
        "separate", description="A part of its own, one piece with the link, or the link's shape"
    )
    mount: Vector | None = Field(None, description="A point that the link's own shape reaches out to, to hold it")
    see_through: bool | None = Field(None, description="In pictures; by default, only if it would hide the mechanism")
