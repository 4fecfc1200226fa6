"""The Forces: what each joint and coupling carries in each frame of a Motion, and what shakes the frame."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mech3d.dynamics import remarks
from mech3d.dynamics.machine import Machine, as_result, effort_unit
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import solid_masses
from mech3d.dynamics.motors import unit_effort
from mech3d.dynamics.reactions import Balanced, Reactions
from mech3d.dynamics.wrenches import NONE, Action, power, scaled
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.dynamics.running import Running

_FINE_STEP = 0.25  # degrees, for work: friction has a step wherever a joint turns back
_MOST_STEPS = 20_000  # of those; a longer run has longer steps


class Forces:
    """In the world's axes, in N and N·m. Shapes are given for one design; a batch adds a first axis of designs."""

    def __init__(self, motion: Motion, weighed: Mapping[str, Mass]) -> None:
        """`weighed` are the masses of the solids. Those that [dynamics] states replace them."""
        self.motion = motion
        self._weighed = weighed
        self.machine = Machine(motion, weighed)
        self.machine.need_curves_to_cover_it()

    def __reduce__(self) -> tuple[type, tuple[Motion, Mapping[str, Mass]]]:
        return Forces, (self.motion, self._weighed)

    def __repr__(self) -> str:
        return f"<Forces of {self.motion.scene.name!r}: {self.machine.placement.shape[1]} frames>"

    @cached_property
    def joints(self) -> Mapping[str, tuple[str, ...]]:
        """The links at each joint, and at each coupling, which is named as "gears.pair" is."""
        mechanism = self.motion.mechanism
        links = {name: joint.links for name, joint in mechanism.joints.items()}
        return links | {each.label: (each.first.link, each.second.link) for each in mechanism.couplings}

    def force(self, link: str, joint: str) -> np.ndarray:
        """(frames, 3): what the joint or the coupling exerts on the link."""
        return as_result(self.machine, sum((wrench.force for wrench in self._exerted(link, joint)), NONE))

    def moment(self, link: str, joint: str) -> np.ndarray:
        """(frames, 3): the same about its `place`. A drive's own effort is not in it."""
        exerted = self._exerted(link, joint)
        point = self._point(joint)
        return as_result(self.machine, sum((wrench.moment_about(point) for wrench in exerted), NONE))

    def on_each_link(self, joint: str, read: Callable[[str, str], np.ndarray]) -> list[np.ndarray]:
        """`force` or `moment`, for each of the links there."""
        return [read(link, joint) for link in self.joints[self._label(joint)]]

    def place(self, joint: str) -> np.ndarray:
        """(frames, 3), in the scene's units: a joint's point, where two parts touch, or a belt's first pivot."""
        return as_result(self.machine, self._point(joint) / self.machine.placement.metres)

    @property
    def shaking_force(self) -> np.ndarray:
        """(frames, 3): −Σ m a."""
        return as_result(self.machine, sum((wrench.force for wrench in self._inertial), NONE))

    @property
    def shaking_moment(self) -> np.ndarray:
        """(frames, 3), about the world's origin: −Σ (r × m a + I α + ω × I ω)."""
        origin = np.zeros(3)
        return as_result(self.machine, sum((wrench.moment_about(origin) for wrench in self._inertial), NONE))

    @property
    def effort(self) -> dict[str, np.ndarray]:
        """(frames,) for each drive or motor: its torque or force."""
        machine = self.machine
        motors = self.motion.mechanism.motors
        efforts = self.balancing_efforts
        if machine.idle and not machine.motor:  # the work of spinning a link as it is shown must come from the drives
            torques = np.moveaxis(self._holds[..., len(motors) :], -1, 0)
            spinning = [wrench.times(each) for (wrench,), each in zip(machine.spin_holds(), torques, strict=True)]
            efforts = efforts - machine.efforts_against(spinning)
        return {name: as_result(machine, efforts[..., index]) for index, name in enumerate(motors)}

    @property
    def balancing_efforts(self) -> np.ndarray:
        """(designs, frames, motors): those that balance the reactions. They leave out the work of any idle spin."""
        if self._motor_effort is not None:
            return self._motor_effort[..., None]
        units = [effort_unit(self.machine.placement, motor) for motor in self.motion.mechanism.motors.values()]
        return np.asarray(self._holds[..., : len(units)] * units)

    @property
    def friction_power(self) -> np.ndarray:
        """(frames,): the watts that the joints turn into heat."""
        if not self.machine.frictions:
            return as_result(self.machine, np.zeros((1, 1)))
        return as_result(self.machine, -power(self._reactions.friction(self._balanced), self.machine.movement))

    @cached_property
    def efficiency(self) -> float | np.ndarray:
        """The share that friction leaves of the work that the drives, or the loads, put in during the whole run."""
        if not self.machine.frictions:
            return np.ones(self.motion.time.shape[:-1])[()]
        fine = Forces(self.motion.sampled(_FINE_STEP, _MOST_STEPS), self._weighed)
        driving = np.asarray(np.trapezoid(fine._driving_power(), fine.motion.time))  # J
        lost = np.asarray(np.trapezoid(fine.friction_power, fine.motion.time))
        # What is lost beyond the drives' work was put in by the loads.
        supplied = np.maximum(driving, 0) + np.maximum(lost - driving, 0)
        return (1 - lost / np.where(supplied > 0, supplied, 1.0))[()]

    @cached_property
    def indeterminate(self) -> Mapping[str, tuple[str, ...]]:
        """Of one design, by joint: "force" or "moment", if statics leaves some part of that open."""
        self._need_one_design("indeterminate")
        return remarks.indeterminate(self.machine, self._reactions)

    @cached_property
    def running(self) -> "Running | None":
        """How one design runs freely, and the flywheel that [dynamics] asks for. None if there is neither."""
        from mech3d.dynamics.running import running

        self._need_one_design("running")
        return running(self.motion, self._weighed)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about one design's forces."""
        self._need_one_design("notes")
        return tuple(remarks.remarks(self.machine, self._reactions, self._balanced))

    @property
    def leverage(self) -> np.ndarray:
        """(frames,): how many times as large as a load its reactions may be. It has no bound in a singular pose."""
        return as_result(self.machine, self._reactions.leverage)

    @cached_property
    def _inertial(self) -> Action:
        return self.machine.inertial(self.machine.movement)

    @cached_property
    def _motor_effort(self) -> np.ndarray | None:
        """In a free run."""
        machine = self.machine
        if machine.motor is None:
            return None
        speed = machine.speed_of(machine.motor.coordinate)
        return machine.motor.effort(np.broadcast_to(speed, machine.placement.shape))

    @cached_property
    def _reactions(self) -> Reactions:
        """Its two cases are what would remain at rest, and all else."""
        machine = self.machine
        moving = self._inertial + machine.viscous(machine.movement)
        if machine.motor and self._motor_effort is not None:
            moving += scaled(unit_effort(machine.placement, machine.motor.coordinate), self._motor_effort)
        return Reactions(machine, machine.movement, [machine.static(machine.movement), moving])

    @cached_property
    def _balanced(self) -> Balanced:
        return self._reactions.balanced([1, 1])

    @property
    def _holds(self) -> np.ndarray:
        return self._balanced.unknowns[..., self._reactions.first_hold :]

    def _driving_power(self) -> np.ndarray:
        motors = self.motion.mechanism.motors
        speeds = {name: as_result(self.machine, self.machine.speed_of(motor)) for name, motor in motors.items()}
        return np.asarray(sum(effort * speeds[name] for name, effort in self.effort.items()))

    def _point(self, joint: str) -> np.ndarray:
        return self._reactions.ties[self._indices(joint)[0]].point

    def _indices(self, joint: str) -> list[int]:
        """Of its ties."""
        label = self._label(joint)
        return [index for index, tie in enumerate(self._reactions.ties) if tie.name == label]

    def _label(self, joint: str) -> str:
        """A coupling's own name will do, if no other has it."""
        if joint in self.joints:
            return joint
        labels = [each.label for each in self.motion.mechanism.couplings if each.name == joint]
        if len(labels) != 1:
            raise InputError(unknown("joint or coupling", str(joint), labels or self.joints))
        return labels[0]

    def _exerted(self, link: str, joint: str) -> Action:
        links = self.joints[self._label(joint)]
        if link not in links:
            raise InputError(unknown(f"link at {joint}", str(link), links))
        return [each for index in self._indices(joint) for each in self._reactions.of_tie(index, self._balanced, link)]

    def _need_one_design(self, member: str) -> None:
        if self.motion.time.ndim > 1:
            raise InputError(f"`{member}` is given for one design, not for a batch")


def forces_of(motion: Motion) -> Forces:
    """With the masses of the scene's own parts. Several quantities of the same frames share the work."""
    kept = motion.scene.derived(forces_of, list[Forces])
    if not (kept and kept[0].motion is motion):
        kept[:] = [Forces(motion, solid_masses(motion))]
    return kept[0]


@contextmanager
def watching_forces(scene: Scene) -> Iterator[list[Forces]]:
    """Afterwards the list holds some Forces, if `forces_of` was asked for any of this scene's meanwhile."""
    kept = scene.derived(forces_of, list[Forces])
    kept.clear()
    yield kept
