"""The forces and the strength of one design, as the plain data of the check's report.

These keys are public, as JSON; docs/forces.md and docs/strength.md describe them.
"""

from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np

from mech3d.analysis.figures import figure
from mech3d.analysis.summary.facts import Moment, located
from mech3d.dynamics.effort import effort_of
from mech3d.dynamics.forces import Forces
from mech3d.dynamics.peaks import WholeRun
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.dynamics.strength import Rating

_NOISE = 1e-7  # of the greatest force, or of that at the mechanism's size
_LEAST_FORCE = 1e-12  # N


class Peak(Moment):
    """The greatest size, at the moment when it is first reached."""

    peak: float


class LoadFacts(TypedDict):
    force: Peak  # N
    moment: Peak  # N·m


class EffortFacts(Peak):
    unit: str
    rms: float


class ForceFacts(TypedDict):
    joints: dict[str, LoadFacts]  # and couplings; the most loaded first
    efforts: dict[str, EffortFacts]  # by drive
    shaking: LoadFacts
    efficiency: NotRequired[float]  # if there is friction
    running: NotRequired[dict[str, Any]]  # the members of `Running`


class RatingFacts(Moment):
    part: str
    mode: str
    factor: float
    stress: float  # MPa
    limit: float


class Suggestion(TypedDict):
    solids: dict[str, float | str]  # keys to set in [solids]
    factor: float | None  # that they give; None if they are only an estimate, since no layout was found with them


class StrengthFacts(TypedDict):
    factor: float | None  # the least; None if nothing that is rated has a load
    wanted: float
    ratings: list[RatingFacts]  # the worst first
    unrated: list[str]
    suggestion: Suggestion | None
    advice: str | None  # what to do, in words, if the factor is less than is wanted


def force_facts(run: WholeRun) -> ForceFacts:
    motion = run.motion
    forces = run.forces
    motors = motion.mechanism.motors
    values, times = run.peaks(partial(_sizes, run))
    is_moment = [False, True] * (len(forces.joints) + 1) + [motor.rotary for motor in motors.values()]
    as_forces = values / np.where(is_moment, forces.machine.placement.size, 1)
    is_real = as_forces > max(_NOISE * as_forces.max(), _LEAST_FORCE)
    found = zip(values * is_real, times * is_real, strict=True)
    peaks = (Peak(peak=float(value), **_at(motion, time)) for value, time in found)

    joints = {joint: LoadFacts(force=next(peaks), moment=next(peaks)) for joint in forces.joints}
    shaking = LoadFacts(force=next(peaks), moment=next(peaks))
    efforts = {name: _effort(motion, name, next(peaks)) for name in motors}
    by_load = sorted(joints.items(), key=lambda each: -np.float32(each[1]["force"]["peak"]))  # equals keep their order
    facts = ForceFacts(joints=dict(by_load), efforts=efforts, shaking=shaking)
    if forces.machine.frictions:
        facts["efficiency"] = float(forces.efficiency)
    if forces.running:
        facts["running"] = {**asdict(forces.running), "reversals": list(forces.running.reversals)}
    return facts


def rating_facts(motion: Motion, ratings: "Iterable[Rating]") -> list[RatingFacts]:
    from mech3d.dynamics.strength.materials import MEGAPASCAL

    return [
        RatingFacts(
            part=rating.part,
            mode=rating.mode,
            factor=rating.factor,
            stress=rating.stress / MEGAPASCAL,
            limit=rating.limit / MEGAPASCAL,
            **_at(motion, rating.time),
        )
        for rating in ratings
    ]


def _at(motion: Motion, time: float) -> Moment:
    return located(motion, float(motion.at(time).input[0]), float(time))


def _sizes(run: WholeRun, forces: Forces) -> np.ndarray:
    """(frames, columns): of each joint's force and moment in turn, of the shaking ones, and of each drive's effort.

    In a planar mechanism, statics cannot tell how the joints share a moment that would tilt it, so that is left out.
    """
    normal = forces.machine.placement.normal
    axes = np.eye(3) if normal is None else normal[:, None]
    columns = []
    for joint in forces.joints:
        for vectors in (forces.on_each_link(joint, forces.force), forces.on_each_link(joint, forces.moment) @ axes):
            columns.append(np.linalg.norm(vectors, axis=-1).max(axis=0) * run.is_sound(forces))
    columns += [np.linalg.norm(each, axis=-1) for each in (forces.shaking_force, forces.shaking_moment)]
    return np.column_stack([*columns, *map(np.abs, effort_of(forces.motion).values())])


def _effort(motion: Motion, motor: str, peak: Peak) -> EffortFacts:
    rms = figure(motion, f"rms({motor}.effort)")
    return {**peak, "unit": rms.unit, "rms": float(rms.value) if peak["peak"] else 0.0}
