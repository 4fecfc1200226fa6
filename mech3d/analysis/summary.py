"""The kinematic figures that `check` reports for one design, as plain data."""

from dataclasses import asdict
from typing import Any

import numpy as np

from mech3d.analysis.extremes import extremes, sampled
from mech3d.analysis.figures import figure
from mech3d.analysis.grashof import grashof
from mech3d.analysis.quantities import quantity
from mech3d.analysis.stretches import dwell, straight_length, straightness
from mech3d.kinematics import Motion
from mech3d.kinematics.mobility import Mobility
from mech3d.scene import GROUND, Scene

_MOST = 12  # of each kind of row; a long chain has hundreds
_STRAIGHT = 0.0025  # of a path's length, to either side


def structure(scene: Scene, freedom: Mobility | None) -> dict[str, Any]:
    """What can be said even of a mechanism that cannot make its run."""
    return {
        "mobility": freedom and freedom.mobility,
        "drives": len(scene.mechanism.drives),
        "idle_spins": list(freedom.idle) if freedom else [],
        "redundant_constraints": freedom and freedom.redundant,
        "redundant_joints": list(freedom.redundant_joints) if freedom else [],
        "four_bars": [asdict(each) for each in grashof(scene.mechanism)[:_MOST]],
    }


def behaviour(motion: Motion) -> dict[str, Any]:
    motion = sampled(motion)
    angles = motion.transmission_angles()
    worst = sorted(angles, key=lambda joint: angles[joint].min())[:_MOST]
    return {
        "input": {"unit": motion.input_unit, "low": float(motion.input.min()), "high": float(motion.input.max())},
        "change_points": list(motion.change_points),
        "transmission": {joint: _transmission(motion, joint) for joint in worst},
        "outputs": {name: _output(motion, name, subject) for name, subject in _outputs(motion)[-_MOST:]},
        "paths": {point: _path(motion, point) for point in motion.scene.traced[:_MOST]},
    }


def _transmission(motion: Motion, joint: str) -> dict[str, float]:
    found = extremes(motion, quantity(motion, f"{joint}.transmission").read)
    return {"least": found.low, "input": found.low_input, "greatest_pressure": 90 - found.low}


def _outputs(motion: Motion) -> list[tuple[str, str]]:
    """The angle or travel of each undriven link that is jointed to ground, and whose invariants stand for it."""
    mechanism, found = motion.mechanism, []
    driven = {drive.link for drive in mechanism.drives if drive.coordinate.base == GROUND}
    for joint in mechanism.joints_of(GROUND):
        for link in (link for link in joint.links if link != GROUND and link not in driven):
            if joint.type in ("revolute", "cylindrical"):
                found.append((f"{link}.angle", link))
            if joint.slides:
                own = [point for point in mechanism.links[link].points if mechanism.owners[point] != GROUND]
                found.append((f"{joint.name}.travel", own[0] if own and joint.type == "prismatic" else ""))
    return found


def _output(motion: Motion, name: str, subject: str) -> dict[str, Any]:
    of = quantity(motion, name)
    values, ends = of.read(motion), extremes(motion, of.read)
    row: dict[str, Any] = {"unit": of.unit, "low": ends.low, "high": ends.high, "stroke": ends.stroke}
    reciprocates = motion.periodic and abs(values[-1] - values[0]) < 1e-6 * ends.stroke
    if reciprocates:
        row |= {"dead_centres": [ends.low_input, ends.high_input], "dwell": dwell(motion, of.read)}
    if reciprocates and motion.mechanism.cycles == 1 and motion.mechanism.drives[0].stroke is None:
        row["time_ratio"] = float(ends.time_ratio(motion.duration))
    if subject and len(motion.mechanism.drives) == 1:
        row["invariants"] = {key: float(figure(motion, f"peak({subject}.{key})").value) for key in "VW"}
    return row


def _path(motion: Motion, point: str) -> dict[str, Any]:
    extent = [figure(motion, f"stroke({point}.{axis})").value for axis in "xyz"]
    row: dict[str, Any] = {"extent": extent, "straightness": straightness(motion, point)}
    if max(extent) > 1e-9 * motion.mechanism.size:
        tolerance = float(f"{_STRAIGHT * np.linalg.norm(extent):.1g}")
        row["straight"] = {"length": straight_length(motion, point, tolerance), "tolerance": tolerance}
    return row
