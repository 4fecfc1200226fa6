"""The [solids] table, which tunes the generated parts, and [parts], which adds the user's own."""

from typing import Literal

from pydantic import Field

from mech3d.scene.schema.base import Place, Span, Table, Value, Vector


class LookTable(Table):
    colour: str | None = Field(None, pattern=r"^#[0-9a-fA-F]{6}$", description='A colour, such as "#0072b2"')
    material: str | None = Field(None, description="pla, petg, abs, nylon, acrylic, plywood, aluminium, steel or brass")
    density: Value | None = Field(None, description="The density in kg/m³, for any other material")


class SizesTable(LookTable):
    thickness: Value | None = Field(
        None, description="The thickness of plates; in a spatial mechanism, the length of bearings"
    )
    width: Value | None = Field(None, description="The width of bars; in a spatial mechanism, the diameter of rods")
    pin: Value | None = Field(None, description="The diameter of pins and shafts")
    clearance: Value | None = Field(None, description="The radial gap in joints that move")
    strength: Value | None = Field(None, description="The stress at which the material yields or breaks, in MPa")
    modulus: Value | None = Field(None, description="The material's Young's modulus, in GPa")


class LinkSolidsTable(SizesTable):
    """Sizes and materials of the parts of one link."""

    layer: int | None = Field(
        None, ge=1, le=100, description="The link's layer in a planar mechanism; layer 1 is next to the base"
    )
    drawn: bool = Field(True, description="If false, the link only guides the motion, and gets no parts")


class WheelsTable(Table):
    """The position of the gears or pulleys of one coupling, if you draw all parts yourself."""

    shafts: Span = Field(description="The diameters of the two shafts onto which they are pressed")
    offset: Value | None = Field(
        None, description="The distance of pulleys or spur gears from the first joint, along its axis"
    )
    radius: Value | None = Field(None, description="The pitch radius of the first of two bevel gears")


class SolidsTable(SizesTable):
    """Sizes and materials of the generated parts."""

    limit: Value | None = Field(None, description="The minimum allowed gap between parts that are not a designed fit")
    bed: Vector | None = Field(None, description="The printer's width, depth and height. Default: 200 mm each")
    kerf: Value | None = Field(
        None, description="The width of the laser's cut. The outlines of flat parts are corrected for it"
    )
    scale: Value | None = Field(
        None, description="The factor by which exported parts are enlarged. Clearances are not scaled"
    )
    hardware: Literal["printed", "M2", "M2.5", "M3", "M4", "M5", "M6", "M8", "M10", "M12"] = Field(
        "printed", description="Printed pins, or standard metric screws with lock nuts and washers"
    )
    bearings: bool = Field(False, description="Use ball bearings at the revolute joints; needs a metric `hardware`")
    rod_ends: bool = Field(
        False, description="Use purchased rod ends at the spherical joints; needs a metric `hardware`"
    )
    drive: Literal["crank", "nema17", "shaft"] = Field(
        "crank",
        description="What turns a driven shaft: a hand crank, a NEMA 17 motor, or a plain shaft end with a flat",
    )
    mount: Literal["holes", "feet", "none"] = Field(
        "holes", description="How the base (the part of ground) is fastened"
    )
    generate: bool = Field(True, description="If false, no parts are generated, and you draw them all in [parts]")
    wheels: dict[str, WheelsTable] = Field(
        {}, description="With generate = false: an entry for each belt or pair of gears"
    )
    links: dict[str, LinkSolidsTable] = Field({}, description="Sizes and materials of single links, by link name")


class ShapeTable(Table):
    """One simple shape, in the coordinate system of a link."""

    box: Vector | None = Field(None, description="The size of a box, which is centred on `at`")
    cylinder: list[Vector] | None = Field(
        None, min_length=2, max_length=100, description="The ends of a cylinder, with any bends between them"
    )
    ball: Place | None = Field(None, description="The centre of a ball")
    disc: Place | None = Field(None, description="The centre of a disc, as seen along x, y or z")
    bar: list[Place] | None = Field(
        None, min_length=2, max_length=100, description="The ends of a flat bar, with any bends between them"
    )
    outline: list[Place] | None = Field(None, min_length=3, max_length=100, description="The corners of a plate")
    diameter: Value | None = Field(None, description="The diameter of a cylinder, a ball or a disc")
    tip: Value | None = Field(None, description="The cylinder's diameter at its last point, if it tapers")
    width: Value | None = Field(None, description="The width of a bar")
    round: Value | None = Field(None, description="The radius of an outline's corners")
    x: Span | None = Field(None, description="For a disc, bar or outline in y and z: the x of its two faces")
    y: Span | None = Field(None, description="For a disc, bar or outline in x and z: the y of its two faces")
    z: Span | None = Field(None, description="For a disc, bar or outline in x and y: the z of its two faces")
    at: Vector | None = Field(None, description="The vector by which the shape is moved")
    rotate: Vector | None = Field(
        None, description="Its rotation in degrees about x, then y, then z, before it is moved"
    )
    mirror: Literal["x", "y", "z"] | None = Field(
        None, description="The axis that is reversed to mirror it, before it is rotated"
    )
    into: list[str] = Field([], description="With generate = false: the parts that get a hole into which it fits")


class ListedShapeTable(ShapeTable):
    """One of several shapes of a part."""

    cut: bool = Field(False, description="If true, this shape is subtracted from the shapes before it")


class PartTable(LookTable, ShapeTable):
    """A part of your own, in a link's coordinate system. Give a mesh, one simple shape, or a list of shapes."""

    link: str = Field("ground", description="The link that carries the part")
    mesh: str | None = Field(None, description="An STL, OBJ, 3MF or STEP file, relative to the scene")
    units: Literal["mm", "cm", "m", "in"] | None = Field(
        None, description="The unit of an STL or OBJ file, if it is not the scene's"
    )
    shapes: list[ListedShapeTable] | None = Field(
        None, min_length=1, max_length=100, description="Several shapes, which are combined in order"
    )
    mode: Literal["separate", "join", "replace"] = Field(
        "separate", description="Whether it is a separate part, is joined to the link's shape, or replaces that shape"
    )
    mount: Vector | None = Field(
        None, description="A point to which the link's generated shape is extended, to hold this part"
    )
    see_through: bool | None = Field(
        None, description="Draw it transparent. Default: only if it would hide the mechanism"
    )
