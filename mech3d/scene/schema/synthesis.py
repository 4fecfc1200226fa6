"""The [synthesis] table: one design method and its requirements. Lengths left out suit a machine of usual size."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from mech3d.scene.schema.base import Acute, Bounded, Positive, Range, Table
from mech3d.scene.schema.mechanism import LawForm, form_of, spelt_out
from mech3d.scene.schema.tables import CurveKeys, Rows, TableKeys

Corners = Annotated[list[Range], Field(min_length=2, max_length=2)]


class MethodTable(Table):
    refine: bool = Field(True, description="If false, the published method is used with no further optimisation")


class LooperTable(MethodTable):
    """The spatial looper of a chain-stitch sewing machine."""

    method: Literal["looper"]
    length: Positive | None = Field(
        None, description="The length of the tip's path, which is met to 3 %. Default: 40 mm"
    )
    width: Positive | None = Field(None, description="The minimum width of the path. Default: 3/40 of the length")
    straight: Positive | None = Field(
        None, description="The length of the path's straight segment. Default: 33/40 of the length"
    )
    tolerance: Positive | None = Field(None, description="The allowed distance (±) of the straight segment from a line")
    lever_ratio: float = Field(3, ge=0.5, le=10, description="The looper's long arm divided by its short arm, t / f")
    swing: float = Field(60, ge=10, le=120, description="The angle through which the looper swings, in degrees")
    min_transmission: Acute = Field(40, description="The minimum transmission angle, in degrees")
    a: Positive | None = Field(None, description="For the published method: the length of the crank")
    b: Positive | None = Field(None, description="For the published method: the length from A to B on the coupler")
    k: Positive | None = Field(None, description="For the published method: the length from A to C on the coupler")
    omega: Bounded = Field(323, description="For the published method: the angle from AB to AC, in degrees")
    x0: Bounded | None = Field(None, description="For the published method: the x of the line that C follows")
    window: Range = Field(
        [110, 260], description="For the published method: the crank angles between which C follows the line"
    )


class FunctionTable(MethodTable):
    """A linkage whose rocker follows a motion law, or the function y = f(x) that `function` gives."""

    method: Literal["function"]
    links: Literal[4, 6] = Field(4, description="The maximum number of links, including the ground")
    law: LawForm = Field("cubic", description="The motion law that the rocker should follow")
    swing: float = Field(16.5, ge=0.1, lt=180, description="The angle through which the rocker swings, in degrees")
    rocker: Positive | None = Field(None, description="The length of the rocker, L3. Default: 100 mm")
    max_pressure: Acute = Field(30, description="The maximum pressure angle, in degrees")
    max_link: Positive | None = Field(
        None,
        description="The maximum length of a link. Default: 3 times the rocker, or for y = f(x) 3 times the ground",
    )
    tolerance: Positive | None = Field(None, description="The allowed deviation, as a fraction of the stroke")
    theta: float = Field(
        0.709,
        ge=-60,
        le=60,
        description="For the published method: the crank turns 180° plus this angle during the stroke",
    )
    node: float | None = Field(
        None, gt=0, lt=1, description="For the published method: the position of the middle node, from 0 to 1"
    )
    function: str | None = Field(None, description="y as an expression of x")
    x: Range | None = Field(None, description="The range of x")
    input: Range | None = Field(None, description="The crank's angles at the two ends of the range of x")
    output: Range | None = Field(None, description="The rocker's angles at the two ends of the range of x")
    ground: Positive | None = Field(
        None, description="For y = f(x): the length of the ground link, L0. Default: 100 mm"
    )
    nodes: int = Field(
        3, ge=3, le=200, description="The number of Chebyshev nodes; more than 3 are fitted by least squares"
    )


class StepperTable(MethodTable):
    """A linkage that turns a shaft in steps, with an approximate dwell between them."""

    method: Literal["stepper"]
    steps: int = Field(6, ge=2, le=100, description="The number of steps in one turn of crank1")
    dwell: float = Field(
        150, ge=1, lt=360, description="The angle of the main shaft, in degrees, during which the output dwells"
    )
    min_transmission: Acute = Field(40, description="The minimum transmission angle, in degrees")
    size: Positive | None = Field(None, description="The length l2, which sets the scale. Default: 100 mm")
    wobble: Positive | None = Field(
        None, description="The allowed peak-to-peak motion of the output during the dwell, in degrees"
    )


class TwoSliderTable(MethodTable):
    """A linkage with one crank and two sliders. The second slider dwells at one end of its stroke."""

    method: Literal["two-slider"]
    crank: Positive | None = Field(None, description="The length of the crank, r1. Default: 30 mm")
    dwell: float = Field(100, ge=1, lt=360, description="The crank angle, in degrees, during which the slider D dwells")
    tolerance: float = Field(
        0.01, ge=1e-5, le=0.5, description="The allowed motion during the dwell, as a fraction of the stroke"
    )
    max_pressure: Acute = Field(45, description="The maximum pressure angle, in degrees")


class CharacteristicTable(TableKeys):
    """The unloader's force as a function of the displacement a, which goes from 0 to 1."""

    expression: str | None = Field(None, description="The force as an expression of a")
    points: Rows | None = Field(None, description="Rows of [displacement, force], or the name of a table file")


class UnloaderTable(MethodTable):
    """A motion law matched to an inertia unloader."""

    method: Literal["unloader"]
    characteristic: Annotated[
        Annotated[str, Tag("(plain)")] | Annotated[CharacteristicTable, Tag("(table)")],
        Discriminator(form_of),
        spelt_out("a", "points"),
    ] = Field(
        "pneumatic",
        description="The unloader's force: pneumatic, linear, torsion, an expression of a, or the name of a table file",
    )
    N: float = Field(
        8,
        ge=2,
        le=50,
        description="The distance between the pivots of the cylinder and the pinion, divided by the crank length",
    )
    gamma0: float = Field(6.302536, ge=0.1, le=150, description="The crank's angle at the start, in degrees")
    type: Literal[1, 2, 3] = Field(
        2, description="The series has 1: only cosine terms; 2: both kinds; 3: only sine terms"
    )
    sine_terms: int = Field(5, ge=0, le=20, description="The number of sine terms")
    cosine_terms: int | None = Field(
        None, ge=0, le=20, description="The number of cosine terms. Default: 1, or 4 for type 1"
    )
    window: Range | None = Field(
        None, description="The range of relative time to balance. Default: [0, 0.5], or [0.15, 0.5] for type 3"
    )
    peak_weight: float = Field(
        0, ge=0, le=100, description="The weight of the peak acceleration relative to the imbalance"
    )
    mass: Positive = Field(10, description="The moving mass, in kg")
    stroke: Positive | None = Field(None, description="The stroke of the mass. Default: 200 mm")
    stroke_time: Positive = Field(0.5, description="The time of one stroke, in seconds")


class SphericalTable(CurveKeys, MethodTable):
    """A spherical four-bar whose point P goes through the points in order."""

    method: Literal["spherical"]
    points: Rows = Field(description="Rows of [x, y, z], or the name of a table or a drawing")
    centre: list[Bounded] | None = Field(
        None, min_length=3, max_length=3, description="The centre of the sphere. Default: fitted to the points"
    )
    radius: Positive | None = Field(None, description="The radius of the sphere. Default: fitted to the points")
    closed: bool | None = Field(
        None, description="If true, a whole turn traces the points and nothing else. Default: true if they form a loop"
    )
    rocking: bool = Field(False, description="If true, the input link does not need to make a full turn")
    min_transmission: Acute = Field(10, description="The minimum transmission angle, in degrees")
    timing: list[Bounded] | None = Field(
        None, description="The crank angle at each point. The synthesis chooses where the angle starts"
    )
    tolerance: Positive | None = Field(None, description="The maximum allowed distance of the path from any point")


class GuidanceTable(CurveKeys, MethodTable):
    max_link: Positive | None = Field(
        None, description="The maximum length of a link. Default: 4 times the size of the target"
    )
    min_transmission: Acute = Field(10, description="The minimum transmission angle, in degrees")
    timing: list[Bounded] | None = Field(
        None, description="The crank angle at each point or pose. The synthesis chooses where the angle starts"
    )
    tolerance: Positive | None = Field(None, description="The maximum allowed error at any point or pose")
    links: Literal[4, 6, 8] = Field(4, description="The maximum number of links, including the ground")
    pivots: Corners | None = Field(None, description="Two corners of the region for the fixed pivots")
    box: Corners | None = Field(None, description="Two corners of the box that every joint must stay in")


class PathTable(GuidanceTable):
    """A linkage whose point P goes through the points in order."""

    method: Literal["path"]
    points: Rows = Field(description="Rows of [x, y], or the name of a table or a drawing")
    closed: bool | None = Field(
        None,
        description="If true, a whole turn traces only these points. Default: true if they end where they start",
    )
    rocking: bool = Field(False, description="If true, the input link does not need to make a full turn")


class MotionTable(GuidanceTable):
    """A linkage whose coupler goes through the poses in order."""

    method: Literal["motion"]
    poses: Rows = Field(description="Rows of [x, y, degrees], or the name of a table file")
    rocking: bool = Field(
        True, description="If true, the input link does not need to make a full turn; one that does is still preferred"
    )


SynthesisTable = Annotated[
    LooperTable
    | FunctionTable
    | StepperTable
    | TwoSliderTable
    | UnloaderTable
    | SphericalTable
    | PathTable
    | MotionTable,
    Field(discriminator="method"),
]
