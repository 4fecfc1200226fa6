"""A mechanism with all that [dynamics] adds to it, and what then acts on its links in some frames."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mech3d.dynamics.couplings import coupling_ties, read_tensions
from mech3d.dynamics.equilibrium import Equilibrium
from mech3d.dynamics.joints import joint_ties, read_frictions, with_friction
from mech3d.dynamics.loads import read_load
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import read_masses
from mech3d.dynamics.motors import read_motor, unit_effort
from mech3d.dynamics.movement import Line, Movement, Placement, movement_of
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.springs import read_spring
from mech3d.dynamics.ties import Tie
from mech3d.dynamics.wrenches import Action, Wrench, inertia, power, weight
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Coordinate, Mechanism
from mech3d.model.batch import per_design

_ANY_MOMENT = 0.381966  # of the run: an irrational share, so that no special pose is likely to fall on it


class Machine:
    """In the frames of one Motion. `weighed` are the masses of the solids, for the links that [dynamics] leaves out."""

    def __init__(self, motion: Motion, weighed: Mapping[str, Mass]) -> None:
        self.motion = motion
        self.reader = reader = Reader.of(motion)
        table = reader.table
        self.gravity = reader.vector(table.gravity, ("dynamics", "gravity"))
        self.loads = [read_load(reader, each, ("dynamics", "loads", name)) for name, each in table.loads.items()]
        self.springs = [
            read_spring(reader, each, ("dynamics", "springs", name)) for name, each in table.springs.items()
        ]
        self.frictions = read_frictions(reader)
        self.tensions = read_tensions(reader)
        self.motor = read_motor(reader)
        self.placement = Placement(motion)
        self.idle = _idle_lines(motion) if motion.time.ndim > 1 else _kept_idle_lines(motion)
        self.masses = read_masses(reader, weighed)
        # Nothing sets a round link spinning. Any other would have a freedom of its own, and is taken as it is shown.
        size = self.placement.size
        self._round = {link: line for link, line in self.idle.items() if self.masses[link].is_round_about(*line, size)}

    @cached_property
    def movement(self) -> Movement:
        return movement_of(self.motion, self.placement, self._round)

    def movement_per_drive(self, index: int) -> Movement:
        """With that drive alone moving, at 1 rad/s or one of the scene's units a second."""
        return movement_of(self.motion.per_drive(index), self.placement, self._round)

    def speed_of(self, coordinate: Coordinate) -> np.ndarray:
        """(designs, frames), in rad/s or m/s."""
        return power(unit_effort(self.placement, coordinate), self.movement)

    def need_curves_to_cover_it(self) -> None:
        for spring in self.springs:
            spring.need_curve_to_cover(self.motion)

    def static(self, movement: Movement) -> Action:
        """Weights, loads and springs. The movement counts only by its direction."""
        action = [load.wrench(self.placement, movement) for load in self.loads]
        if self.gravity.any():
            action += [weight(link, mass, self.placement, self.gravity) for link, mass in self.masses.items()]
        return action + [wrench for spring in self.springs for wrench in spring.elastic(self.placement)]

    def viscous(self, movement: Movement) -> Action:
        return [wrench for spring in self.springs for wrench in spring.viscous(self.placement, movement)]

    def inertial(self, movement: Movement) -> Action:
        return [inertia(link, mass, self.placement, movement[link]) for link, mass in self.masses.items()]

    def ties(self, movement: Movement) -> list[Tie]:
        joints = with_friction(joint_ties(self.placement), self.placement, movement, self.frictions)
        return joints + coupling_ties(self.placement, self.tensions)

    @property
    def held(self) -> list[Coordinate]:
        """The coordinates whose efforts are unknown. In a free run that is its drive's, and comes out as 0."""
        return _held(self.motion)

    def holds(self) -> list[Action]:
        """The unknowns besides the ties': the `held` coordinates', and then a torque against each idle spin."""
        return _efforts(self.placement, self.held) + self.spin_holds()

    def spin_holds(self) -> list[Action]:
        placement = self.placement
        return [
            [Wrench(link, placement.origin(link), torque=placement.size * placement.direction(link, line.axis))]
            for link, line in self.idle.items()
        ]

    def efforts_against(self, action: Action) -> np.ndarray:
        """(designs, frames, motors), by virtual power as `effort` sets it out."""
        efforts = [unit_effort(self.placement, motor) for motor in self.motion.mechanism.motors.values()]
        # A row for each drive: the rates G of the motors, and last the action's power.
        powers = np.empty((*self.placement.shape, len(efforts), len(efforts) + 1))
        for drive in range(len(efforts)):
            alone = self.movement_per_drive(drive)
            for column, each in enumerate((*efforts, action)):
                powers[..., drive, column] = power(each, alone)
        return np.asarray(-(np.linalg.pinv(powers[..., :-1]) @ powers[..., -1:])[..., 0])


def effort_unit(placement: Placement, coordinate: Coordinate) -> float:
    """The N·m or N that a held coordinate's unknown stands for, at an intensity of 1."""
    return placement.size if coordinate.rotary else 1.0


def _efforts(placement: Placement, coordinates: list[Coordinate]) -> list[Action]:
    return [
        [wrench.times(effort_unit(placement, coordinate)) for wrench in unit_effort(placement, coordinate)]
        for coordinate in coordinates
    ]


def _held(motion: Motion) -> list[Coordinate]:
    mechanism = motion.mechanism
    return [mechanism.drives[0].coordinate] if motion.scene.document.runs_freely else list(mechanism.motors.values())


def _kept_idle_lines(motion: Motion) -> dict[str, Line]:
    return motion.scene.derived(_idle_lines, lambda: _idle_lines(motion))


def _idle_lines(motion: Motion) -> dict[str, Line]:
    """Only a loose wheel or a link on a ball or a sleeve can spin idly, or one that slides in such a link."""
    mechanism = motion.mechanism
    has_ball_or_sleeve = any(joint.is_ball or joint.is_sleeve for joint in mechanism.joints.values())
    if not (has_ball_or_sleeve or _has_loose_wheel(mechanism)):
        return {}
    placement = Placement(motion.at(_ANY_MOMENT * per_design(motion.duration)))
    unknowns = [each for tie in joint_ties(placement) + coupling_ties(placement, {}) for each in tie.unknowns]
    efforts = _efforts(placement, [drive.coordinate for drive in mechanism.drives])
    return Equilibrium(placement, unknowns + efforts).idle_lines([link for link in mechanism.links if link != GROUND])


def _has_loose_wheel(mechanism: Mechanism) -> bool:
    """A link that is joined at one place or to one other link only, and that nothing turns."""
    turned = {GROUND, *(drive.link for drive in mechanism.drives)}
    turned |= {side.link for coupling in mechanism.couplings for side in (coupling.first, coupling.second)}
    neighbours = (
        {frozenset(joint.links) for joint in mechanism.joints_of(link)} for link in set(mechanism.links) - turned
    )
    return any(len(each) == 1 for each in neighbours)


def as_result(machine: Machine, array: np.ndarray) -> np.ndarray:
    """From (designs or 1, frames or 1, …) to the shape that a Motion gives, with the designs that fail masked."""
    motion = machine.motion
    full = np.broadcast_to(array, (*machine.placement.shape, *array.shape[2:])) + 0.0
    if motion.time.ndim == 1:
        return np.asarray(full[0])
    failed = ~(motion.assembled & machine.reader.values.sound)
    if not failed.any():
        return full
    mask = np.zeros(full.shape, bool)
    mask[failed] = True
    full[failed] = np.nan
    return np.ma.masked_array(full, mask)
