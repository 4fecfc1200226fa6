"""The crank-rockers of given proportions that fit a task best.

Points are complex numbers, and angles are in radians. The *unit* four-bar has its pivots at 0 and 1, a crank a, a
coupler b and a rocker c. At the crank's angle φ its pin is A = a e^(iφ), and the coupler's direction from A to B is

    e = (1 − A) / s · (cos δ ± i sin δ)          s = |1 − A|,   cos δ = (b² + s² − c²) / (2bs)

where the sign is the branch. Any similar four-bar, with any point P on its coupler, traces

    P = origin + ground · A + arm · e

which is linear in those three complex numbers. So they are fitted outright by least squares, and the search has only
the proportions and the crank's angles to choose. The crank goes all the way round, one way and on one branch, so no
result has a branch, circuit or order defect.
"""

from typing import NamedTuple

import numpy as np

from mech3d.model.batch import Number
from mech3d.synthesis.linkages.scene import Dimensions
from mech3d.synthesis.linkages.task import Task
from mech3d.synthesis.optimiser import Choice, Evaluation
from mech3d.synthesis.planar import transmission_margins

_RIDGE = 1e-13  # keeps the normal equations regular where A and e move alike
_CHORD_ALLOWANCE = 0.05  # of the extent, added to each chord, so that close targets still get a step of the crank
_SHORTEST_CRANK = 0.1  # of the extent; a shorter one would need a very long arm


class Mode(NamedTuple):
    branch: Number  # +1 with B to the left of the line from A to the rocker's pivot, and −1 to the right
    direction: Number  # +1 if the crank turns counter-clockwise; timing, if there is any, overrules it


MODES = Choice(
    Mode(branch=+1, direction=+1),
    Mode(branch=+1, direction=-1),
    Mode(branch=-1, direction=+1),
    Mode(branch=-1, direction=-1),
)


class Proportions(NamedTuple):
    """In grounds."""

    crank: Number
    coupler: Number
    rocker: Number


class Variables(NamedTuple):
    proportions: Proportions
    first_angle: Number  # of the crank, from the ground, at the first target
    travel: Number  # of the crank, from the first target to the last; timing overrules it
    mode: Number  # one of MODES
    stretches: np.ndarray  # the logarithm of a factor on each of the crank's `plain_steps`; or empty, for none


class Placement(NamedTuple):
    """What takes the unit four-bar to the real one. Each is complex."""

    origin: np.ndarray  # the crank's pivot O
    ground: np.ndarray  # from O to the rocker's pivot Q
    arm: np.ndarray  # from A to P, when e = 1


def plain_steps(task: Task) -> np.ndarray:
    """(targets − 1,): what the crank's steps between the targets are in proportion to, before they are stretched."""
    return np.abs(np.diff(task.points)) + _CHORD_ALLOWANCE * task.extent


class FourBarFit:
    """The best placement of each design of a batch. Its arrays are (designs, targets), or (designs, 1) for a number."""

    def __init__(self, task: Task, designs: Variables) -> None:
        self._task = task
        self._proportions = Proportions._make(length[:, None] for length in designs.proportions)
        mode = MODES.chosen(designs.mode[:, None])
        self._branch = mode.branch
        turned = mode.direction * _untimed_travel(task, designs) if task.timing is None else task.timing
        self.crank_angles = designs.first_angle[:, None] + turned

        self._pin, self._coupler_direction = self._unit_four_bar(self.crank_angles)
        basis = _basis(self._pin, self._coupler_direction)
        adjoint = basis.conj().swapaxes(1, 2)
        self._coefficients = np.linalg.solve(adjoint @ basis + _RIDGE * np.eye(3), (adjoint @ task.points)[..., None])
        self._placement = Placement(*self._coefficients.swapaxes(0, 1))
        self.misses = self._tracer(basis) - task.points

    def evaluation(self, tautness: float) -> Evaluation:
        """The errors are the misses, in extents; the `sags`, times `tautness`; and for poses, the misses in angle."""
        misses = self.misses / self._task.extent
        errors = [misses.real, misses.imag]
        if tautness:
            errors.append(tautness * self.sags())
        if self._task.headings is not None:
            slopes = self._slopes_in(self._task.headings)
            errors.append(np.angle(slopes / slopes.mean(axis=1, keepdims=True)))
        return Evaluation(np.hstack(errors), self._margins())

    def sags(self) -> np.ndarray:
        """(designs, targets − 1): how far P is from the chord halfway between two targets, in extents."""
        points = self._task.points
        halfway = (self.crank_angles[:, 1:] + self.crank_angles[:, :-1]) / 2
        from_chord_start = self._tracer(_basis(*self._unit_four_bar(halfway))) - points[:-1]
        in_chord_frame = from_chord_start * np.exp(-1j * np.angle(np.diff(points)))
        return np.asarray(in_chord_frame.imag / self._task.extent)

    def dimensions(self) -> Dimensions:
        """Of a batch of one design. For poses, the coupler's frame is turned to be the poses' own."""
        origin, ground, arm = (each.item() for each in self._placement)
        crank, coupler, rocker = (each.item() for each in self._proportions)
        size = abs(ground)
        headings = self._task.headings
        slope = 0.0 if headings is None else float(np.angle(self._slopes_in(headings).mean()))
        first_a = self._pin[0, 0]  # in the unit four-bar
        first_b = first_a + coupler * self._coupler_direction[0, 0]
        (angles,) = self.crank_angles
        return Dimensions(
            crank_pivot=origin,
            rocker_pivot=origin + ground,
            crank=crank * size,
            coupler=coupler * size,
            rocker=rocker * size,
            a_in_coupler=-arm / ground * size * np.exp(1j * slope),
            slope=np.degrees(slope),
            start=np.degrees(np.angle(ground * first_a)),
            direction=np.sign(angles[-1] - angles[0]),
            sketched_b=origin + ground * first_b,
        )

    def _unit_four_bar(self, crank_angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A and e. Where the dyad does not close, it lies flat; the margins then lead the search back."""
        crank, coupler, rocker = self._proportions
        pin = crank * np.exp(1j * crank_angles)
        span = np.abs(1 - pin)
        cosine = np.clip((coupler**2 + span**2 - rocker**2) / (2 * coupler * span), -1, 1)
        return pin, (1 - pin) / span * (cosine + 1j * self._branch * np.sqrt(1 - cosine**2))

    def _tracer(self, basis: np.ndarray) -> np.ndarray:
        return np.asarray((basis @ self._coefficients)[..., 0])

    def _slopes_in(self, headings: np.ndarray) -> np.ndarray:
        """The direction of AB in the frame of each pose. If the poses are met, it is the same in all."""
        return np.asarray(self._coupler_direction * self._placement.ground * np.exp(-1j * headings))

    def _margins(self) -> dict[str, np.ndarray]:
        crank, coupler, rocker = self._proportions
        _, ground, arm = self._placement
        limits = self._task.limits
        b_to_p = arm - ground * coupler
        lengths = np.abs(np.hstack((ground, ground * coupler, ground * rocker, arm, b_to_p)))  # the crank is shortest
        return {
            "longest link": 1 - lengths / limits.max_link,
            "shortest crank": np.abs(ground) * crank / self._task.extent - _SHORTEST_CRANK,
            "transmission angle": transmission_margins(coupler, rocker, 1 - crank, 1 + crank, limits.min_transmission),
        }


def _untimed_travel(task: Task, designs: Variables) -> np.ndarray:
    """(designs, targets): how far the crank has turned from the first target."""
    stretches = designs.stretches if designs.stretches.size else np.zeros((len(designs.travel), 1))
    steps = plain_steps(task) * np.exp(stretches)
    so_far = np.hstack((np.zeros((len(steps), 1)), steps.cumsum(axis=1)))
    return np.asarray(designs.travel[:, None] * so_far / steps.sum(axis=1, keepdims=True))


def _basis(pin: np.ndarray, coupler_direction: np.ndarray) -> np.ndarray:
    """(designs, angles, 3): 1, A and e, which a placement's three numbers multiply."""
    return np.stack((np.ones_like(pin), pin, coupler_direction), axis=-1)
