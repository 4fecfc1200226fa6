"""The forces and the strength of one design, as the plain data of the check's report.

These keys are public, as JSON; docs/forces.md and docs/strength.md describe them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np

from mech3d.analysis.summary.facts import Moment, located
from mech3d.dynamics.effort import effort_of
from mech3d.dynamics.forces import Forces
from mech3d.dynamics.peaks import WholeRun
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.dynamics.strength import Rating

_NOISE = 1e-7  # of the greatest force, or of that at the mechanism's size
_LEAST_FORCE = 1e-12  # N
_FINE_STEP = 0.25  # degrees, since a load may have a step
_MOST_FINE_STEPS = 40_000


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
    peaks = _peaks(run)
    joints = {joint: LoadFacts(force=next(peaks), moment=next(peaks)) for joint in forces.joints}
    shaking = LoadFacts(force=next(peaks), moment=next(peaks))
    efforts: dict[str, EffortFacts] = {}
    for (name, rms), peak in zip(_rms_efforts(motion).items(), peaks, strict=True):
        efforts[name] = {**peak, "unit": motors[name].effort_unit, "rms": rms if peak["peak"] else 0.0}

    # In single precision, so that loads which are equal but for rounding keep their order.
    by_load = sorted(joints, key=lambda joint: -np.float32(joints[joint]["force"]["peak"]))
    facts = ForceFacts(joints={joint: joints[joint] for joint in by_load}, efforts=efforts, shaking=shaking)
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


def _peaks(run: WholeRun) -> Iterator[Peak]:
    """Those of the columns of `_sizes`, and then of the efforts. One that is only rounding is 0, at the start."""
    forces = run.forces
    values, times = np.hstack([run.peaks(partial(_sizes, run)), run.peaks(_sizes_of_efforts)])
    motors = run.motion.mechanism.motors.values()
    is_moment = [False, True] * (len(forces.joints) + 1) + [motor.rotary for motor in motors]
    as_forces = values / np.where(is_moment, forces.machine.placement.size, 1)
    is_real = as_forces > max(_NOISE * as_forces.max(), _LEAST_FORCE)
    for value, time in zip(values * is_real, times * is_real, strict=True):
        yield Peak(peak=float(value), **_at(run.motion, time))


def _at(motion: Motion, time: float) -> Moment:
    return located(motion, float(motion.at(time).input[0]), float(time))


def _sizes(run: WholeRun, forces: Forces) -> np.ndarray:
    """(frames, columns): of each joint's force and moment in turn, and then of the shaking ones.

    In a planar mechanism, statics cannot tell how the joints share a moment that would tilt it, so that is left out.
    """
    normal = forces.machine.placement.normal
    axes = np.eye(3) if normal is None else normal[:, None]
    columns = []
    for joint in forces.joints:
        for vectors in (forces.on_each_link(joint, forces.force), forces.on_each_link(joint, forces.moment) @ axes):
            columns.append(np.linalg.norm(vectors, axis=-1).max(axis=0) * run.is_sound(forces))
    columns += [np.linalg.norm(each, axis=-1) for each in (forces.shaking_force, forces.shaking_moment)]
    return np.column_stack(columns)


def _sizes_of_efforts(forces: Forces) -> np.ndarray:
    """(frames, motors)"""
    return np.abs(np.column_stack(list(effort_of(forces.motion).values())))


def _rms_efforts(motion: Motion) -> dict[str, float]:
    """Over time. Each drive needs a solve of its own, so with several the steps are longer."""
    frames = motion.sampled(_FINE_STEP * len(motion.mechanism.motors), _MOST_FINE_STEPS)
    squares = {name: np.trapezoid(effort**2, frames.time) for name, effort in effort_of(frames).items()}
    return {name: float(np.sqrt(square / motion.duration)) for name, square in squares.items()}
