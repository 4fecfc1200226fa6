"""Finding one design's free run: its masses, a coordinate to follow it in, and its history."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mech3d import kinematics, limits
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import keep_parts, needs_solids, weighed_parts
from mech3d.dynamics.running.course import FreeCourse
from mech3d.dynamics.running.equation import Equation
from mech3d.dynamics.running.integration import History, OutOfBoundsError, Start, TooAbruptError, integrate
from mech3d.dynamics.running.trials import Trials, tolerance_for
from mech3d.errors import Mech3dError
from mech3d.kinematics import Fault, Motion
from mech3d.kinematics.diagnosis.fault import spell
from mech3d.model import GROUND, Coordinate
from mech3d.model.drives import FreeDrive, ProgrammedDrive
from mech3d.model.drives.pace import TURN
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

_MOST_OTHER_COORDINATES = 6  # that are tried, when the drive's own comes to a dead centre
_LEAST_INERTIA = 1e-6  # of the usual one; at less, the machine would be flung through that pose at no bounded speed
_SAMPLES_A_PIECE = 64  # of the table, in the search for the least inertia
_MOST_SAMPLES = 100_000
_FIRST_MOVE = 0.1  # of its first leg, over which parts are laid out for a first guess at their masses
_SAME_PLACE = 1e-6  # of the mechanism's size


@dataclass(frozen=True, eq=False)
class FreeRun:
    trials: Trials
    equation: Equation
    history: History

    @property
    def course(self) -> FreeCourse:
        return FreeCourse((self.history.course,), 1 / self.trials.coordinate.to_solver)

    @property
    def cycles(self) -> float:
        """Turns, or swings there and back."""
        course = self.history.course
        travel = np.abs(np.diff(course(course.edges)[:, 0])).sum() / (TURN * self.trials.stride)
        return float(min(max(1.0, travel, len(self.history.reversals) / 2), limits.TURNS))

    def scene(self) -> Scene:
        """With the motion that was found as its drive."""
        scene = self.trials.scene
        drive = ProgrammedDrive(scene.mechanism.drives[0].name, self.trials.coordinate, self.course, delay=0.0)
        return scene.with_drive(drive, scene.mechanism.duration, self.cycles)


class _Choice(NamedTuple):
    """A coordinate to follow the run in."""

    trials: Trials
    speed: float  # at the start


class DeadCentreError(Exception):
    """The mechanism cannot be moved on by this coordinate."""

    def __init__(self, q: float, time: float) -> None:
        self.q = q
        self.time = time


def free_run(scene: Scene, weighed: Mapping[str, Mass], coordinate: Coordinate | None = None) -> FreeRun:
    """In the drive's own coordinate, unless that comes to a dead centre. A piston does, where its crank does not.

    A `coordinate` that is given is the only one tried.
    """
    first_failure = None
    for trials, speed in _choices(scene):
        if coordinate not in (None, trials.coordinate):
            continue
        try:
            return _run_in(trials, speed, weighed)
        except DeadCentreError as failure:
            first_failure = first_failure or failure
    drive = scene.mechanism.drives[0]
    first_failure = first_failure or DeadCentreError(0.0, 0.0)
    value = first_failure.q / drive.coordinate.to_solver
    cause = (
        f"the free run comes to a dead centre after {first_failure.time:.4g} s, at an input of {spell(scene, value)}, "
        f"and no other joint can be the input for all of it. Shorten drives.{drive.name}.time, or reduce the loads"
    )
    raise Fault(scene, cause, None, input=value, time=first_failure.time)


def weighed_for_run(scene: Scene) -> Mapping[str, Mass]:
    """The parts are laid out for a whole cycle. If there is none, they are for the run that a first guess gives."""
    if not needs_solids(scene):
        return {}
    from mech3d.dynamics.weighing import link_masses
    from mech3d.layout import assemble

    def laid_out() -> "Assembly":
        choices = list(_choices(scene, most=1))
        if cycle := next((each.trials.cycle for each in choices if each.trials.cycle), None):
            return assemble(cycle, draft=True)
        trials = choices[0].trials
        short = trials.run(_FIRST_MOVE * (trials.leg(1).length or trials.leg(-1).length))
        guessed = free_run(scene, link_masses(assemble(short, draft=True)))
        return assemble(kinematics.simulate(guessed.scene()), draft=True)

    keep_parts(scene, laid_out)
    return link_masses(weighed_parts(scene))


def _choices(scene: Scene, most: int = _MOST_OTHER_COORDINATES) -> Iterator[_Choice]:
    """The drive's own comes first. Another serves only if it gives the mechanism the same assembly mode."""
    drive = scene.mechanism.drives[0]
    assert isinstance(drive, FreeDrive)
    own = scene.derived(Trials, lambda: Trials(scene, drive.coordinate, drive.start * drive.coordinate.to_solver))
    speed = drive.rate * drive.coordinate.to_solver
    at_start = own.any_run.at(0)
    yield _Choice(own, speed)
    for other in [each for each in _joint_coordinates(scene) if each != drive.coordinate][:most]:
        trials = Trials(scene, other, float(at_start.coordinate(other)[0]) * other.to_solver)
        try:
            is_alike = _is_same_pose(trials.any_run.at(0), at_start)
        except Mech3dError:
            continue
        if is_alike:
            yield _Choice(trials, speed * float(at_start.per_drive().coordinate(other, 1)[0]))


def _joint_coordinates(scene: Scene) -> list[Coordinate]:
    """The hinges on the frame come first."""
    joints = [joint for joint in scene.mechanism.joints.values() if joint.drivable()]
    coordinates = [
        joint.coordinate(joint.own_base, link, travel=False)
        for joint in joints
        for link in joint.links
        if link != joint.own_base
    ]
    return sorted(coordinates, key=lambda each: (not each.rotary, each.base != GROUND))


def _is_same_pose(first: Motion, second: Motion) -> bool:
    apart = max(np.abs(first.position(point) - second.position(point)).max() for point in first.points)
    return bool(apart < _SAME_PLACE * first.mechanism.size)


def _run_in(trials: Trials, speed: float, weighed: Mapping[str, Mass]) -> FreeRun:
    """A table that does not repeat is widened, and the run begun again, whenever the run leaves it."""
    scene = trials.scene
    tolerance = tolerance_for(Machine(trials.any_run.at(0), weighed))
    start = Start(trials.start, speed, float(scene.mechanism.duration), trials.stride, tolerance)
    furthest = limits.TURNS * TURN * trials.stride
    while True:
        if not (trials.cycle or (trials.leg(1).motion and trials.leg(-1).motion)):
            raise DeadCentreError(trials.start, 0.0)
        equation = trials.equation(weighed)
        _need_inertia(trials, equation)
        back, on = (-furthest, furthest) if equation.period else (trials.leg(-1).usable, trials.leg(1).usable)
        try:
            return FreeRun(trials, equation, integrate(equation, start, (start.q + back, start.q + on)))
        except OutOfBoundsError as left:
            reached = on if left.direction > 0 else back
            if abs(reached) >= furthest:
                cause = f"it goes past the limit of {limits.TURNS} turns after {left.time:.3g} s"
                key = ("drives", scene.mechanism.drives[0].name, "time")
                raise scene.error(key, f"{cause}; shorten the run, or give it a load or more inertia") from None
            if trials.leg(left.direction).is_blocked:
                raise DeadCentreError(start.q + reached, left.time) from None
            trials.widen(left.direction)
        except TooAbruptError as abrupt:
            cause = (
                f"the free run cannot be followed past {abrupt.time:.4g} s, since its speed changes too quickly for "
                "too long. Shorten the run, soften the springs, or give the input more inertia"
            )
            raise Fault(scene, cause, None, time=abrupt.time) from None


def _need_inertia(trials: Trials, equation: Equation) -> None:
    edges = equation.fitted.edges
    q = np.linspace(edges[0], edges[-1], min(_SAMPLES_A_PIECE * len(edges), _MOST_SAMPLES))
    inertia = equation.inertia(q)
    if inertia.min() > _LEAST_INERTIA * np.median(inertia) and inertia.min() > 0:
        return
    at = q[inertia.argmin()] / trials.coordinate.to_solver
    link = trials.coordinate.link
    where = f" when {link} is at {at:.4g}{'°' if trials.coordinate.rotary else ''}" if inertia.max() > 0 else ""
    lacking = "an inertia" if trials.coordinate.rotary else "a mass"
    cause = f"nothing that moves has any mass{where}, so no effort could be resisted there; give {link} {lacking}"
    raise trials.scene.error(("dynamics",), cause)
