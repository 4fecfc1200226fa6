"""The time step and the servos' gains, with which a simulation follows the run.

A position actuator pushes its coordinate q towards its control u with  kp (u − q) − kv q̇.  With a step of h, and the
least inertia M that the drive feels in the run,

    kv = share · M / h      which is stable while the share is under about 1.5,
    kp = kv / (lag · h)     so that at a steady speed q is `lag` steps behind u.

So h is the step in which the fastest point moves so little that this lag does not count. A force F leaves q short by
F / kp. Where light parts carry heavy loads that would count, and so would the overshoot where the inertia is many times
M. The joint then gets an *armature*: the inertia of a motor's rotor, which adds to M.

The force is limited, far above any that the run needs, so that a jump of the control does not tear the loops open.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.machine import Machine
from mech3d.dynamics.movement import Movement
from mech3d.dynamics.wrenches import power
from mech3d.formats.contents.multibody.model import Multibody
from mech3d.formats.encoding.names import listed
from mech3d.formats.request import ExportRequest

_SHARE = 0.8
_LAG = 3.0
_LAG_ERROR = 1e-3  # of the mechanism's size, for the fastest point
_LOAD_ERROR = 2e-4  # likewise, under the greatest force
_LEAST_REACH = 0.25  # of a drive's lever, since a shaft need have no point off its axis
_TURN_A_STEP = 5e-3  # radians of the fastest link, which need have no point off its axis
_LONGEST_STEP = 1e-4  # seconds; a slow machine is then followed at several times its speed too
_SHORTEST_STEP = 2e-6  # a second of simulation then takes several
_INERTIA_RATIO = 10.0  # of the usual greatest to the least
_FULL_FORCE_ERROR = 0.1  # in radians or sizes: where the force reaches its limit. A lower one makes a jump overshoot
_MOST_ACCELERATION = 1.5e9  # rad/s²; MuJoCo takes 1e10 for a fault, and the driven link need not be the fastest
_USUAL = 0.98  # the share of the frames that count, since at a dead centre speeds and inertias have no bound


class Servo(NamedTuple):
    kp: float
    kv: float
    armature: float
    limit: float  # of its force or torque


@dataclass(frozen=True)
class Tuning:
    step: float  # seconds
    servos: tuple[Servo, ...]  # for each drive
    torque: float  # N·m: the size of the drives' effort, with a force taken at the mechanism's size
    turning: float  # rad/s, of the fastest link


class _Demands(NamedTuple):
    """What each drive meets, per radian or per metre of it alone: (drives,)."""

    lever: np.ndarray  # metres that count as one radian or metre of it: the mechanism's size, or 1
    effort: np.ndarray  # its usual peak
    reach: np.ndarray  # how far the fastest point moves
    least_inertia: np.ndarray
    usual_inertia: np.ndarray  # the usual greatest


def tune(request: ExportRequest, multibody: Multibody) -> Tuning:
    machine = multibody.machine
    size = machine.placement.size
    turning = max(_usual_peak(np.linalg.norm(rates.omega, axis=-1)) for rates in machine.movement.values())
    step = _step(request, machine, turning)
    demands = _demands(multibody)
    armatures = _armatures(demands, size, step)
    if added := [drive.name for drive, armature in zip(multibody.mechanism.drives, armatures, strict=True) if armature]:
        text = f"To keep the servo stiff, the joint of {listed(added)} has an armature, which the scene has not."
        request.note(text, routine=True)

    inertias = demands.least_inertia + armatures
    damping = _SHARE * inertias / step
    gains = damping / (_LAG * step)
    limits = np.minimum(gains * _FULL_FORCE_ERROR, inertias * _MOST_ACCELERATION) * size / demands.lever
    servos = tuple(Servo(*each) for each in zip(gains, damping, armatures, limits, strict=True))
    return Tuning(step, servos, torque=float((demands.effort * size / demands.lever).max()), turning=turning)


def _demands(multibody: Multibody) -> _Demands:
    machine = multibody.machine
    drives = multibody.mechanism.drives
    alone = [machine.movement_per_drive(index) for index in range(len(drives))]
    units = np.array([1.0 if drive.coordinate.rotary else machine.placement.metres for drive in drives])
    acting = machine.static(machine.movement) + machine.viscous(machine.movement) + machine.inertial(machine.movement)
    inertia = _inertia_matrix(multibody, alone) / np.outer(units, units)
    return _Demands(
        lever=np.array([machine.placement.size if drive.coordinate.rotary else 1.0 for drive in drives]),
        effort=np.array([_usual_peak(power(acting, each)) for each in alone]) / units,
        reach=np.array([_fastest_point(machine, each) for each in alone]) / units,
        least_inertia=_least_inertias(inertia),
        usual_inertia=np.quantile(np.diagonal(inertia, axis1=1, axis2=2), _USUAL, axis=0),
    )


def _armatures(demands: _Demands, size: float, step: float) -> np.ndarray:
    """(drives,): what M lacks, to hold the loads with kp = share · M / (lag · h²), and not to overshoot."""
    stiffness = demands.effort * np.maximum(demands.reach, _LEAST_REACH * demands.lever) / (_LOAD_ERROR * size)
    for_loads = stiffness * _LAG * step**2 / _SHARE
    for_overshoot = demands.usual_inertia / _INERTIA_RATIO
    return np.asarray(np.maximum(np.maximum(for_loads, for_overshoot) - demands.least_inertia, 0))


def _step(request: ExportRequest, machine: Machine, turning: float) -> float:
    """A control that is held through a step is up to one step more behind."""
    size = machine.placement.size
    lag_a_second = (_LAG + 1) * _fastest_point(machine, machine.movement) / size
    step = 1 / max(lag_a_second / _LAG_ERROR, turning / _TURN_A_STEP, 1 / _LONGEST_STEP)
    if step < _SHORTEST_STEP:
        lag = 100 * lag_a_second * _SHORTEST_STEP
        request.note(
            f"At its full speed, the fastest point lags its drive by about {lag:.2g} % of the mechanism's size."
        )
        return _SHORTEST_STEP
    # A whole number of steps then makes a millisecond.
    decade = 10.0 ** math.floor(math.log10(step) + 1e-9)
    return decade * max(digits for digits in (1, 1.25, 2, 2.5, 4, 5) if digits * decade <= step * (1 + 1e-8))


def _usual_peak(values: np.ndarray) -> float:
    return float(np.quantile(np.abs(values), _USUAL))


def _fastest_point(machine: Machine, movement: Movement) -> float:
    placement = machine.placement
    velocities = (
        movement[link].velocity_at(placement.point(name)) for name, link in placement.mechanism.owners.items()
    )
    return max(_usual_peak(np.linalg.norm(each, axis=-1)) for each in velocities)


def _inertia_matrix(multibody: Multibody, alone: list[Movement]) -> np.ndarray:
    """(frames, drives, drives):  Mᵢⱼ = Σ m vᵢ · vⱼ + ωᵢ · I ωⱼ  over the links, with drive i or j moving alone."""
    placement = multibody.machine.placement
    frames = placement.shape[1]
    matrix = np.zeros((frames, len(alone), len(alone)))
    for link in alone[0].keys() & multibody.link_masses.keys():
        mass = multibody.link_masses[link]
        centre = placement.place(link, mass.centre)
        velocity = np.stack([each[link].velocity_at(centre)[0] for each in alone], axis=1)
        omega = np.stack([each[link].omega[0] for each in alone], axis=1) @ placement.rotation(link)[0]
        matrix += mass.mass * velocity @ velocity.swapaxes(1, 2) + omega @ mass.inertia @ omega.swapaxes(1, 2)
    return matrix


def _least_inertias(inertia: np.ndarray) -> np.ndarray:
    """(drives,): a diagonal matrix that is below the inertia matrix in every frame, however the drives move."""
    diagonals = np.diagonal(inertia, axis1=1, axis2=2)
    moving = (diagonals > 0).all(axis=1)  # the rates at a dead centre may be given as 0
    own = diagonals[moving].min(axis=0)
    together = np.linalg.eigvalsh(inertia[moving] / np.sqrt(np.outer(own, own))).min()
    return np.asarray(own * max(together, 0))
