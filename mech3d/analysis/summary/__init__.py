"""The kinematic figures that `check` reports for one design, as the plain data of `facts`.

`outputs`, with `dead_centres`, and `cams` each give a part of them. `forces` has the forces and the strength.
"""

import numpy as np

from mech3d.analysis.extremes import extremes
from mech3d.analysis.figures import figure
from mech3d.analysis.grashof import grashof
from mech3d.analysis.noise import denoised
from mech3d.analysis.quantities import quantity
from mech3d.analysis.stretches import straight_length
from mech3d.analysis.summary.cams import cam_facts
from mech3d.analysis.summary.facts import (
    Behaviour,
    FourBarFacts,
    InputRange,
    PathFacts,
    QuantityFacts,
    StraightStretch,
    Structure,
    TransmissionFacts,
    located,
)
from mech3d.analysis.summary.outputs import output_facts, outputs_of
from mech3d.kinematics import Mobility, Motion
from mech3d.scene import Scene

_MOST_ROWS = 12  # of each kind; a long chain has hundreds
_STRAIGHT = 0.0025  # of a path's extent, to either side: 0.1 mm on a path of 40 mm


def structure(scene: Scene, mobility: Mobility | None) -> Structure:
    four_bars = [
        FourBarFacts(links=loop.links, lengths=loop.lengths, kind=loop.kind, margin=loop.margin)
        for loop in grashof(scene.mechanism)[:_MOST_ROWS]
    ]
    return Structure(
        mobility=mobility.mobility if mobility else None,
        drives=len(scene.mechanism.drives),
        idle_spins=list(mobility.idle) if mobility else [],
        redundant_constraints=mobility.redundant if mobility else None,
        redundant_joints=list(mobility.redundant_joints) if mobility else [],
        four_bars=four_bars,
    )


def behaviour(motion: Motion) -> Behaviour:
    motion = motion.sampled()
    facts = Behaviour(input=_input_range(motion), change_points=list(motion.change_points))
    if motion.scene.is_timed:
        facts["duration"] = motion.duration
        facts["change_times"] = list(motion.change_times)
    facts.update(_of_poses(_fewest_poses(motion)))
    if own := motion.scene.document.quantities:
        facts["quantities"] = {name: quantity_facts(motion, name) for name in own}
    return facts


def _fewest_poses(motion: Motion) -> Motion:
    """A free run that goes round is summed up by one cycle, which gives its dead centres as angles of the input."""
    if not motion.scene.document.runs_freely:
        return motion
    from mech3d.dynamics.running import steady_cycle

    return (steady_cycle(motion) or motion).sampled()


def _of_poses(motion: Motion) -> Behaviour:
    facts = Behaviour()
    angles = motion.transmission_angles()
    worst_joints = sorted(angles, key=lambda joint: angles[joint].min())[:_MOST_ROWS]
    facts["transmission"] = {joint: _transmission(motion, joint) for joint in worst_joints}
    if cams := cam_facts(motion.mechanism):
        facts["cams"] = cams
    last_outputs = list(outputs_of(motion.mechanism))[-_MOST_ROWS:]  # a chain's real output is at its end
    facts["outputs"] = {output.name: output_facts(motion, output) for output in last_outputs}
    facts["paths"] = {point: _path(motion, point) for point in motion.traced[:_MOST_ROWS]}
    return facts


def quantity_facts(motion: Motion, name: str) -> QuantityFacts:
    measured = quantity(motion, name)
    ends = extremes(motion, measured.read)
    return QuantityFacts(
        unit=measured.unit,
        low=denoised(motion, ends.low, measured.unit),
        high=denoised(motion, ends.high, measured.unit),
        stroke=denoised(motion, ends.stroke, measured.unit),
        low_at=located(motion, ends.low_input, ends.low_time),
        high_at=located(motion, ends.high_input, ends.high_time),
    )


def _input_range(motion: Motion) -> InputRange:
    unit = motion.input_unit
    low, high = motion.input_range
    return InputRange(unit=unit, low=denoised(motion, low, unit), high=denoised(motion, high, unit))


def _transmission(motion: Motion, joint: str) -> TransmissionFacts:
    angle = extremes(motion, quantity(motion, f"{joint}.transmission").read)
    return {"least": angle.low, **located(motion, angle.low_input, angle.low_time), "greatest_pressure": 90 - angle.low}


def _path(motion: Motion, point: str) -> PathFacts:
    extent = [figure(motion, f"stroke({point}.{axis})").value for axis in "xyz"]
    facts = PathFacts(extent=extent, straightness=figure(motion, f"straightness({point})").value)
    if any(extent):
        tolerance = float(f"{_STRAIGHT * np.linalg.norm(extent):.1g}")  # to one digit
        facts["straight"] = StraightStretch(length=straight_length(motion, point, tolerance), tolerance=tolerance)
    return facts
