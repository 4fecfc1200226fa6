"""Finding the counterweights of the machine as it is really built.

A counterweight brings a lobe or an arm with it, may change the layers and the pins, and in a free run changes the
motion. So each round builds and measures the machine with the last weights, takes their own shaking off, and balances
what is left.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from mech3d import progress
from mech3d.clearance import clearance
from mech3d.dynamics import simulate
from mech3d.dynamics.forces import Forces
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.masses import needs_solids, solid_masses, weighed_parts
from mech3d.errors import MechanismError
from mech3d.scene import Scene
from mech3d.synthesis.balancing.seats import Seat
from mech3d.synthesis.balancing.shaking import Shaking, Weight
from mech3d.synthesis.writing import answered_scene

_MOST_ROUNDS = 6
_SETTLED = 5e-3  # of the shaking with no weights: the parts are weighed no more exactly
_SHORTER = 0.7  # of the reach, when the weights have no layout at the last one
_MOST_REACHES = 3
_MOST_OMISSIONS = 3  # of seats, when no reach will do
_DIGITS = 6  # that are written of a mass, and of a place beside its reach


@dataclass(frozen=True, eq=False)
class Trial:
    """A scene with some weights, and how it shakes."""

    scene: Scene
    weights: Sequence[Weight]
    forces: Forces
    shaking: Shaking
    residual: np.ndarray

    @staticmethod
    def of(requirements: Scene, weights: Sequence[Weight], moment: float) -> "Trial":
        scene = _scene_with(requirements, weights)
        motion = simulate(scene).for_curves()
        forces = Forces(motion, solid_masses(motion))
        shaking = Shaking(forces.machine, moment)
        residual = shaking.residual(forces.shaking_force, forces.shaking_moment)
        return Trial(scene, weights, forces, shaking, residual)

    @property
    def machine(self) -> Machine:
        return self.forces.machine

    @property
    def size(self) -> float:
        """√J, with J as `shaking` defines it."""
        return float(np.linalg.norm(self.residual))

    @cached_property
    def conflict(self) -> str | None:
        """Why its parts do not clear each other, if they were laid out. The layout does not answer for the user's."""
        if not needs_solids(self.scene):
            return None
        assembly = weighed_parts(self.scene)
        if assembly.conflict or not self.scene.document.parts:
            return assembly.conflict
        gaps = clearance(assembly)
        return None if gaps.ok or gaps.worst is None else f"{' and '.join(gaps.worst.parts)} do not clear each other"

    def carrier_mass(self, weight: Weight, bare: "Trial") -> float:
        """The mass at the weight's place that has the first moment of its lobe or arm, which moves with it."""
        metres = self.machine.placement.metres
        pivot = weight.seat.pivot * metres
        arm = weight.place * metres - pivot
        now, before = (trial.machine.masses[weight.seat.link] for trial in (self, bare))
        gained = now.mass * (now.centre - pivot) - before.mass * (before.centre - pivot)
        return max(float(gained @ arm / (arm @ arm)) - weight.mass, 0.0) if arm.any() else 0.0

    def better_weights(self, seats: Sequence[Seat], bare: "Trial") -> list[Weight] | None:
        """None if they would gain too little. A negative mass means that the carrier alone is too much."""
        carriers = {weight.seat.link: self.carrier_mass(weight, bare) for weight in self.weights}
        by_link = {seat.link: seat for seat in seats}
        with_carriers = [weight._replace(mass=weight.mass + carriers[weight.seat.link]) for weight in self.weights]
        roomier = [  # `max_mass` is of the weight alone
            seat._replace(max_mass=seat.max_mass and seat.max_mass + carriers.get(seat.link, 0.0)) for seat in seats
        ]
        best = self.shaking.best_weights(self.residual - self.shaking.added_by(with_carriers), roomier)
        change = self.shaking.added_by(best) - self.shaking.added_by(with_carriers)
        if self.size - np.linalg.norm(self.residual + change) <= _SETTLED * bare.size:
            return None
        return [Weight(by_link[seat.link], mass - carriers.get(seat.link, 0.0), offset) for seat, mass, offset in best]


class _Search:
    """Keeps the best trial so far, and the first reason for which one could not be built."""

    def __init__(self, requirements: Scene, bare: Trial, moment: float, advance: Callable[[], None]) -> None:
        self.best = bare
        self.failure: MechanismError | None = None
        self.overbalanced: set[str] = set()  # the links whose carrier alone was too much, at some reach
        self._requirements = requirements
        self._bare = bare
        self._moment = moment
        self._advance = advance

    def settle(self, seats: Sequence[Seat]) -> list[str]:
        """Go on in rounds while they gain. Returns the links that want a shorter reach."""
        last = self._bare
        for _ in range(_MOST_ROUNDS):
            self._advance()
            weights = last.better_weights(seats, self._bare)
            if weights is None:
                break
            if too_far := [weight.seat.link for weight in weights if weight.mass <= 0]:
                self.overbalanced.update(too_far)
                return too_far
            try:
                last = self._built(weights)
            except MechanismError as error:
                self.failure = self.failure or error
                return [weight.seat.link for weight in weights]
            self.best = min(self.best, last, key=lambda trial: trial.size)
        return []

    def _built(self, weights: Sequence[Weight]) -> Trial:
        trial = Trial.of(self._requirements, weights, self._moment)
        if trial.conflict and not self._bare.conflict:
            raise MechanismError(trial.conflict)
        return trial


def best_trial(requirements: Scene, bare: Trial, seats: Sequence[Seat], moment: float) -> Trial:
    """`bare` itself, if no weights do better. MechanismError if they would, but cannot be built at any reach."""
    with progress.task("Balancing", (_MOST_REACHES + _MOST_OMISSIONS) * _MOST_ROUNDS) as advance:
        search = _Search(requirements, bare, moment, advance)
        nearer = seats
        for _ in range(_MOST_REACHES):
            too_far = search.settle(nearer)
            if not too_far:
                return search.best
            nearer = [seat._replace(reach=_SHORTER * seat.reach) if seat.link in too_far else seat for seat in nearer]
        for others in islice(_with_fewer_seats(bare, seats, search.overbalanced), _MOST_OMISSIONS):
            if not search.settle(others):
                break
    if search.best is bare and search.failure and not search.overbalanced:
        label = requirements.source.label
        cause = str(search.failure).removeprefix(f"{label}: ").rstrip(".")
        remedy = "In [balance], give another `reach`, a `max_mass`, or other `links`"
        raise MechanismError(f"{label}: the counterweights cannot be built: {cause}. {remedy}")
    return search.best


def _with_fewer_seats(bare: Trial, seats: Sequence[Seat], overbalanced: Collection[str]) -> Iterator[list[Seat]]:
    """Without those that were overbalanced; and then without one more, with the one that is least missed first."""
    kept = [seat for seat in seats if seat.link not in overbalanced]
    if overbalanced:
        yield kept

    def shaking_left(chosen: list[Seat]) -> float:
        weights = bare.shaking.best_weights(bare.residual, chosen)
        return float(np.linalg.norm(bare.residual + bare.shaking.added_by(weights)))

    choices = [[seat for seat in kept if seat is not omitted] for omitted in kept]
    yield from sorted(filter(None, choices), key=shaking_left)


def _scene_with(requirements: Scene, weights: Sequence[Weight]) -> Scene:
    dynamics = requirements.document.dynamics
    taken = set(dynamics.counterweights if dynamics else ())
    tables = {}
    for weight in weights:
        link = weight.seat.link
        name = link
        while name in taken:
            name += "_more"
        taken.add(name)
        decimals = _DIGITS - int(np.ceil(np.log10(weight.seat.reach)))
        place = (weight.place.round(decimals) + 0.0).tolist()
        mass = min(float(f"{weight.mass:.{_DIGITS}g}"), weight.seat.max_mass or np.inf)
        tables[name] = {"link": link, "mass": mass, "at": place if place[2] else place[:2]}
    additions = {"dynamics": {"counterweights": tables}} if tables else {}
    return answered_scene(requirements, "balance", additions, "The counterweights were found for:")
