"""The [synthesis] table: one design method and its requirements. Lengths left out suit a machine of usual size."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from mech3d.scene.schema.base import Acute, Bounded, Positive, Range, Table
from mech3d.scene.schema.mechanism import LawForm, form_of, spelt_out
from mech3d.scene.schema.tables import CurveKeys, TableKeys

Rows = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[list[list[Bounded]], Tag("(list)")],
    Discriminator(lambda given: "(plain)" if isinstance(given, str) else "(list)"),
]
Corners = Annotated[list[Range], Field(min_length=2, max_length=2)]


class MethodTable(Table):
    refine: bool = Field(True, description="false gives the method as published")


class LooperTable(MethodTable):
    """The spatial looper of a chain-stitch sewing machine."""

    method: Literal["looper"]
    length: Positive | None = Field(None, description="Of the tip's path; met to 3 %. Default 40 mm")
    width: Positive | None = Field(None, description="The least width of the path. Default 3 in 40 of the length")
    straight: Positive | None = Field(None, description="Of the straight stretch. Default 33 in 40 of the length")
    tolerance: Positive | None = Field(None, description="± on the straight stretch, if it is a requirement")
    lever_ratio: float = Field(3, ge=0.5, le=10, description="t / f")
    swing: float = Field(60, ge=10, le=120, description="Of the looper, in degrees")
    min_transmission: Acute = 40
    a: Positive | None = Field(None, description="The published method's crank")
    b: Positive | None = Field(None, description="The published method's coupler, A to B")
    k: Positive | None = Field(None, description="The published method's coupler, A to C")
    omega: Bounded = Field(323, description="The published method's angle from AB to AC")
    x0: Bounded | None = Field(None, description="The published method's line")
    window: Range = Field([110, 260], description="The crank angles over which the published method holds C on it")


class FunctionTable(MethodTable):
    """A linkage whose rocker follows a motion law or, given `function`, y = f(x)."""

    method: Literal["function"]
    links: Literal[4, 6] = Field(4, description="The most links allowed, with the ground")
    law: LawForm = "cubic"
    swing: float = Field(16.5, ge=0.1, lt=180, description="Of the rocker, in degrees")
    rocker: Positive | None = Field(None, description="L3. Default 100 mm")
    max_pressure: Acute = 30
    max_link: Positive | None = Field(None, description="Default 3 times the rocker, or the ground for y = f(x)")
    tolerance: Positive | None = Field(None, description="The deviation allowed, as a share of the stroke")
    theta: float = Field(0.709, ge=-60, le=60, description="The published method's stroke takes 180° and this")
    node: float | None = Field(None, gt=0, lt=1, description="The published method's middle node, from 0 to 1")
    function: str | None = Field(None, description="y as an expression of x")
    x: Range | None = None
    input: Range | None = Field(None, description="The crank's angles at the ends of x")
    output: Range | None = Field(None, description="The rocker's angles there")
    ground: Positive | None = Field(None, description="L0, for y = f(x). Default 100 mm")
    nodes: int = Field(3, ge=3, le=200, description="Chebyshev nodes; more than 3 are fitted by least squares")


class StepperTable(MethodTable):
    """A stepping linkage with quasi-stops."""

    method: Literal["stepper"]
    steps: int = Field(6, ge=2, le=100, description="To a turn of crank1")
    dwell: float = Field(150, ge=1, lt=360, description="Degrees of the main shaft for which the output waits")
    min_transmission: Acute = 40
    size: Positive | None = Field(None, description="l2. Default 100 mm")
    wobble: Positive | None = Field(None, description="Degrees allowed during the stop, if it is a requirement")


class TwoSliderTable(MethodTable):
    """A crank linkage whose second slider rests at one end."""

    method: Literal["two-slider"]
    crank: Positive | None = Field(None, description="r1. Default 30 mm")
    dwell: float = Field(100, ge=1, lt=360, description="Degrees of the crank for which D rests")
    tolerance: float = Field(0.01, ge=1e-5, le=0.5, description="How still it rests, as a share of its stroke")
    max_pressure: Acute = 45


class CharacteristicTable(TableKeys):
    """The unloader's force against the displacement a, from 0 to 1."""

    expression: str | None = Field(None, description="Of a")
    points: Rows | None = Field(None, description="[displacement, force] pairs, or the name of a table of them")


class UnloaderTable(MethodTable):
    """A motion law matched to an inertia unloader."""

    method: Literal["unloader"]
    characteristic: Annotated[
        Annotated[str, Tag("(plain)")] | Annotated[CharacteristicTable, Tag("(table)")],
        Discriminator(form_of),
        spelt_out("a", "points"),
    ] = Field("pneumatic", description="pneumatic, linear, torsion, an expression of a, or the name of a table")
    N: float = Field(8, ge=2, le=50, description="The cylinder's pivot from the pinion's, in cranks")
    gamma0: float = Field(6.302536, ge=0.1, le=150, description="The crank's angle at the start, in degrees")
    type: Literal[1, 2, 3] = Field(2, description="1: cosine terms alone; 2: both; 3: sine terms alone")
    sine_terms: int = Field(5, ge=0, le=20)
    cosine_terms: int | None = Field(None, ge=0, le=20, description="Default 1, or 4 for type 1")
    window: Range | None = Field(None, description="Of relative time. Default [0, 0.5], or [0.15, 0.5] for type 3")
    peak_weight: float = Field(0, ge=0, le=100, description="Of the peak acceleration, beside the imbalance")
    mass: Positive = Field(10, description="kg")
    stroke: Positive | None = Field(None, description="Default 200 mm")
    stroke_time: Positive = Field(0.5, description="Seconds")


class SphericalTable(CurveKeys, MethodTable):
    """A spherical four-bar whose point P goes through the points in order."""

    method: Literal["spherical"]
    points: Rows = Field(description="[x, y, z] rows, or the name of a table or a drawing")
    centre: list[Bounded] | None = Field(None, min_length=3, max_length=3, description="Default: fitted to the points")
    radius: Positive | None = Field(None, description="Of the sphere. Default: fitted to the points")
    closed: bool | None = Field(None, description="The whole turn traces the points. Default: if they form a loop")
    rocking: bool = Field(False, description="The input need not go round")
    min_transmission: Acute = 10
    timing: list[Bounded] | None = Field(None, description="The crank's angle at each point, from a free start")
    tolerance: Positive | None = Field(None, description="The farthest that a point may be missed by")


class GuidanceTable(CurveKeys, MethodTable):
    max_link: Positive | None = Field(None, description="Default 4 times the extent of the targets")
    min_transmission: Acute = 10
    timing: list[Bounded] | None = Field(None, description="The crank's angle at each target, from a free start")
    tolerance: Positive | None = Field(None, description="The farthest that a target may be missed by")
    links: Literal[4, 6, 8] = Field(4, description="The most links allowed, with the ground")
    pivots: Corners | None = Field(None, description="Two corners of the region for the fixed pivots")
    box: Corners | None = Field(None, description="Two corners of the box that every joint must stay in")


class PathTable(GuidanceTable):
    """A linkage whose point P goes through the points in order."""

    method: Literal["path"]
    points: Rows = Field(description="[x, y] pairs, or the name of a table or a drawing")
    closed: bool | None = Field(None, description="The whole turn traces it. Default: if it ends where it starts")
    rocking: bool = Field(False, description="The input need not go round")


class MotionTable(GuidanceTable):
    """A linkage whose coupler goes through the poses in order."""

    method: Literal["motion"]
    poses: Rows = Field(description="[x, y, degrees] triples, or the name of a table")
    rocking: bool = Field(True, description="The input need not go round; one that does is still preferred")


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
