"""The forces and the strength of one design, as the plain data of the check's report.

These keys are public, as JSON; docs/forces.md and docs/strength.md describe them.
"""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np

from mech3d.analysis.extremes import extremes
from mech3d.analysis.figures import figure
from mech3d.analysis.quantities import quantity
from mech3d.analysis.summary.facts import Moment, located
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


def force_facts(run: WholeRun) -> ForceFacts:
    motion = run.motion
    forces = run.forces
    values, times = (each.reshape(-1, 2) for each in run.peaks(_loads))
    per_force = np.array([1, forces.machine.placement.size])
    noise = max(_NOISE * (values / per_force).max(), _LEAST_FORCE) * per_force
    loads = []
    for pair, when in zip(np.where(values > noise, values, 0), np.where(values > noise, times, 0), strict=True):
        force, moment = (Peak(peak=float(value), **_at(motion, time)) for value, time in zip(pair, when, strict=True))
        loads.append(LoadFacts(force=force, moment=moment))
    shaking = loads.pop()
    joints = sorted(zip(forces.joints, loads, strict=True), key=lambda each: -np.float32(each[1]["force"]["peak"]))
    efforts = {name: _effort(motion, name, *noise) for name in motion.mechanism.motors}
    facts = ForceFacts(joints=dict(joints), efforts=efforts, shaking=shaking)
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


def _loads(forces: Forces) -> np.ndarray:
    """(frames, columns): the sizes of the force and the moment of each joint in turn, and then of the shaking.

    In a planar mechanism, statics cannot tell how the joints share a moment that would tilt it, so that is left out.
    """
    axes = slice(2, 3) if forces.motion.mechanism.planar else slice(3)
    columns = []
    for joint in forces.joints:
        columns.append(np.linalg.norm(forces.on_each_link(joint, forces.force), axis=-1).max(axis=0))
        columns.append(
            np.linalg.norm(np.array(forces.on_each_link(joint, forces.moment))[..., axes], axis=-1).max(axis=0)
        )
    columns += [np.linalg.norm(each, axis=-1) for each in (forces.shaking_force, forces.shaking_moment)]
    return np.column_stack(columns)


def _effort(motion: Motion, motor: str, least_force: float, least_torque: float) -> EffortFacts:
    effort = quantity(motion, f"{motor}.effort")
    ends = extremes(motion, effort.read)
    if ends.peak < (least_torque if motion.mechanism.motors[motor].rotary else least_force):
        return EffortFacts(peak=0.0, unit=effort.unit, rms=0.0, **_at(motion, 0.0))
    time = ends.high_time if ends.high >= -ends.low else ends.low_time
    rms = figure(motion, f"rms({effort.name})").value
    return EffortFacts(peak=float(ends.peak), unit=effort.unit, rms=float(rms), **_at(motion, float(time)))
