"""The kinematic figures that `check` reports for one design, as plain data."""

from dataclasses import asdict
from typing import Any

import numpy as np

from mech3d.analysis.extremes import NOISE, Extremes, denoised, extremes
from mech3d.analysis.figures import figure, natural_size
from mech3d.analysis.grashof import grashof
from mech3d.analysis.quantities import Quantity, quantity
from mech3d.analysis.stretches import dwell, straight_length
from mech3d.kinematics import Mobility, Motion
from mech3d.model import GROUND
from mech3d.scene import Scene

_MOST = 12  # of each kind of row; a long chain has hundreds
_STRAIGHT = 0.0025  # of a path's length, to either side
_MOMENT = 1e-9  # of the run
_AT_REST = 1e-4  # of a usual speed; the time of an extreme is found to well within this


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
    motion = motion.sampled()
    angles = motion.transmission_angles()
    worst = sorted(angles, key=lambda joint: angles[joint].min())[:_MOST]
    low, high = (_input(motion, value) for value in motion.input_range)
    return {
        "input": {"unit": motion.input_unit, "low": low, "high": high},
        "change_points": list(motion.change_points),
        **_if_timed(motion, duration=motion.duration, change_times=list(motion.change_times)),
        "transmission": {joint: _transmission(motion, joint) for joint in worst},
        "outputs": {name: _output(motion, name, subject) for name, subject in _outputs(motion)[-_MOST:]},
        "paths": {point: _path(motion, point) for point in motion.traced[:_MOST]},
    }


def located(motion: Motion, value: float, time: float) -> dict[str, float]:
    """Where in the run an event is: at this value of the input and, with several drives, at this time."""
    return {"input": _input(motion, value), **_if_timed(motion, time=time)}


def _if_timed(motion: Motion, **times: Any) -> dict[str, Any]:
    """With several drives the input may rest while the others move, so only time locates an event."""
    return times if len(motion.mechanism.drives) > 1 else {}


def _input(motion: Motion, value: float) -> float:
    return denoised(value, natural_size(motion, motion.input_unit))


def _transmission(motion: Motion, joint: str) -> dict[str, float]:
    found = extremes(motion, quantity(motion, f"{joint}.transmission").read)
    return {"least": found.low, **located(motion, found.low_input, found.low_time), "greatest_pressure": 90 - found.low}


def _outputs(motion: Motion) -> list[tuple[str, str]]:
    """The angle or travel of each undriven link that is jointed to ground, and whose invariants stand for it."""
    mechanism, found = motion.mechanism, []
    driven = {drive.link for drive in mechanism.drives if drive.coordinate.base == GROUND}
    for joint in mechanism.joints_of(GROUND):
        for link in (link for link in joint.links if link != GROUND and link not in driven):
            if joint.turns:
                found.append((f"{link}.angle", link))
            if joint.slides:
                own = [point for point in mechanism.links[link].points if mechanism.owners[point] != GROUND]
                found.append((f"{joint.name}.travel", own[0] if own and joint.is_slider else ""))
    return found


def _output(motion: Motion, name: str, subject: str) -> dict[str, Any]:
    of = quantity(motion, name)
    values, ends, size = of.read(motion), extremes(motion, of.read), natural_size(motion, of.unit)
    row: dict[str, Any] = {"unit": of.unit}
    row |= {key: denoised(getattr(ends, key), size) for key in ("low", "high", "stroke")}
    reciprocates = motion.periodic and abs(values[-1] - values[0]) < 1e-6 * row["stroke"]
    centres = _dead_centres(motion, of, ends, reciprocates) if row["stroke"] else []
    if reciprocates or centres:
        row["dead_centres"] = [_input(motion, value) for value, _ in centres]
        row |= _if_timed(motion, dead_centre_times=[time for _, time in centres])
    if reciprocates:
        row["dwell"] = dwell(motion, of.read)
    if reciprocates and len(motion.mechanism.drives) > 1:
        row["dwell_time"] = dwell(motion, of.read, by_time=True)
    if reciprocates and motion.mechanism.cycles == 1 and motion.mechanism.drives[0].steady:
        row["time_ratio"] = float(ends.time_ratio(motion.duration))
    if subject and len(motion.mechanism.drives) == 1:
        row["invariants"] = {key: float(figure(motion, f"peak({subject}.{key})").value) for key in "VW"}
    return row


def _dead_centres(motion: Motion, of: Quantity, ends: Extremes, cyclic: bool) -> list[tuple[float, float]]:
    """The input and time of those ends of an output's stroke that the linkage itself sets.

    There the output turns back while a drive that moves it goes on, or no drive can move it at all. An end that is
    only where the drives stop or turn back is no dead centre. In a `cyclic` run, the end leads into the start.
    """
    subject, _, kind = of.name.rpartition(".")

    def gain(frames: Motion, drive: int) -> np.ndarray:
        """The size of the output's derivative by one drive."""
        frames = frames.per_drive(drive)
        return np.abs(frames.omega(subject) if kind == "angle" else frames.travel(subject, 1))

    def goes_on(drive: int, time: float) -> bool:
        around = time + _MOMENT * motion.duration * np.array([-1.0, 1.0])
        if not (cyclic or (around[0] >= 0 and around[1] <= motion.duration)):
            return False
        before, after = motion.at(around % motion.duration).drive_speed(drive)
        return bool(before * after > (_AT_REST * np.abs(motion.drive_speed(drive)).max()) ** 2)

    # The median, since a gain has no bound where the drive itself is at a dead centre.
    gains = [gain(motion, drive) for drive in range(len(motion.mechanism.drives))]
    usual = {drive: np.median(each[each > NOISE]) for drive, each in enumerate(gains) if each.max() > NOISE}
    return [
        (value, time)
        for value, time in ((ends.low_input, ends.low_time), (ends.high_input, ends.high_time))
        if any(goes_on(drive, time) for drive in usual)
        or all(gain(motion.at(time), drive)[0] < _AT_REST * size for drive, size in usual.items())
    ]


def _path(motion: Motion, point: str) -> dict[str, Any]:
    extent = [figure(motion, f"stroke({point}.{axis})").value for axis in "xyz"]
    row: dict[str, Any] = {"extent": extent, "straightness": figure(motion, f"straightness({point})").value}
    if any(extent):
        tolerance = float(f"{_STRAIGHT * np.linalg.norm(extent):.1g}")
        row["straight"] = {"length": straight_length(motion, point, tolerance), "tolerance": tolerance}
    return row
