"""The kinematic part of the check's report. These keys are public, as JSON; docs/analysis.md describes them.

With several drives the input may rest while the others move, and in a free run it may swing back, so only time locates
an event. The keys that are marked "timed" are there in those cases alone.
"""

from typing import NotRequired, TypedDict

from mech3d.analysis.noise import denoised
from mech3d.kinematics import Motion


class Moment(TypedDict):
    """Where in the run an event is."""

    input: float
    time: NotRequired[float]  # timed


class FourBarFacts(TypedDict):
    links: tuple[str, ...]
    lengths: tuple[float, ...]
    kind: str
    margin: float


class Structure(TypedDict):
    """What can be said even of a mechanism that cannot make its run."""

    mobility: int | None  # None if the joints close nowhere
    drives: int
    idle_spins: list[str]
    redundant_constraints: int | None
    redundant_joints: list[str]
    four_bars: list[FourBarFacts]


class InputRange(TypedDict):
    unit: str
    low: float
    high: float


class TransmissionFacts(Moment):
    """At the moment when the angle is least. Degrees."""

    least: float
    greatest_pressure: float


class CamFacts(TypedDict):
    """Over the cam's whole turn, whatever the run. Each `_at` is its angle, in degrees."""

    base_radius: float
    pressure_angle: float  # the greatest
    pressure_angle_at: float
    least_radius: float  # of curvature, where a wall bulges
    least_radius_at: float
    least_hollow_radius: float | None  # which is that of the largest cutter; None if no wall is hollow


class OutputFacts(TypedDict):
    unit: str
    low: float
    high: float
    stroke: float
    dead_centres: NotRequired[list[float]]  # their inputs; if it has any, or reciprocates
    dead_centre_times: NotRequired[list[float]]  # timed
    dwell: NotRequired[float]  # if it reciprocates
    dwell_time: NotRequired[float]  # timed
    time_ratio: NotRequired[float]  # if it reciprocates in one steady cycle
    invariants: NotRequired[dict[str, float]]  # the peaks of V and W, with one drive


class QuantityFacts(TypedDict):
    """Of one of the scene's own."""

    unit: str
    low: float
    high: float
    stroke: float
    low_at: Moment
    high_at: Moment


class StraightStretch(TypedDict):
    length: float
    tolerance: float


class PathFacts(TypedDict):
    extent: list[float]  # in x, y and z
    straightness: float
    straight: NotRequired[StraightStretch]  # if the point moves


class Behaviour(TypedDict, total=False):
    """What is said of a mechanism that makes its run."""

    input: InputRange
    change_points: list[float]
    duration: float  # timed
    change_times: list[float]  # timed
    transmission: dict[str, TransmissionFacts]  # by joint, the worst first
    cams: dict[str, CamFacts]  # by name, if it has any
    outputs: dict[str, OutputFacts]  # by quantity
    paths: dict[str, PathFacts]  # by point
    quantities: dict[str, QuantityFacts]  # if the scene has any of its own


def located(motion: Motion, value: float, time: float) -> Moment:
    """The event at this value of the input and this time."""
    moment = Moment(input=denoised(motion, value, motion.input_unit))
    if motion.scene.is_timed:
        moment["time"] = time
    return moment
