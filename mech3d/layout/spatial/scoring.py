"""What a set of choices costs: its trial is built and measured, and the work of that is counted.

With kᵢ the index of the option that decision i takes, K the sum of the sines of the kinks in the trial's struts, and S
the sum of its shortfalls in pins,

    cost = min(Σ wᵢ √kᵢ + 0.03 K, 0.9)  +  (1 + 0.1 √S  if S > 0, else 0)

The first term is the distance from the plainest layout. It stays below 1, so any clear trial beats any that is not.
"""

from collections.abc import Hashable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mech3d.layout.sizes import Sizing
from mech3d.layout.spatial.base import add_legs, base_directions, base_under
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.decisions import BASE_SIDE, Choices, Chooser, Decision, Kind
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.layout.spatial.likeness import decision_role
from mech3d.layout.spatial.links import shape_link
from mech3d.layout.spatial.obstacles import Obstacles
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.shortfalls import Shortfalls, measure
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.struts import kinks, strut_ends
from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND

# The terms of the cost.
_WEIGHT = 0.002
_WEIGHTS = {Kind.BASE: 0.02, Kind.BEND: 0.004, Kind.SHAPE: 0.004}  # of the departures that are the most noticeable
_KINK_WEIGHT = 0.03
_MOST_DEPARTURE = 0.9
_NOT_CLEAR = 1
_SHORTFALL_WEIGHT = 0.1
_LEAST_GAIN = 1e-4  # less is not worth another round

# Work is counted, not timed, so that every machine finds the same layout. Its unit is a few microseconds.
_WORK_OF_CAPSULE = 70  # to build
_WORK_OF_TRIAL = 1_500  # besides
_WORK_OF_COMPARISON = 0.012
_WORK_OF_QUERY = 2

# The frames that trials are measured in at first.
_FEWEST_FRAMES = 16
_MOST_FRAMES = 100
_TRAVEL_PER_FRAME = 3  # pins


class Aim(IntEnum):
    """What must be clear. Each takes in those before it."""

    LINKS = 0  # of each other
    OWN_PARTS = 1  # the links, of the user's parts
    FIXED_PARTS = 2  # the frame, of the user's parts that are fixed but not joined to it


class Demands(NamedTuple):
    """All that a trial must do to count as clear."""

    aim: Aim = Aim.LINKS
    frees_exits: bool = False
    driven: tuple[str, ...] = ()  # the pivots that have their hand cranks or motors
    links_first: bool = False  # the user's parts are slow to measure, so they count only once the links are clear


class Candidate(NamedTuple):
    choices: Choices
    cost: float
    shortfall: float  # S
    worst: tuple[Capsule, ...]  # the two that are most in each other's way, or the one that a user's part is most in

    @property
    def is_clear(self) -> bool:
        return self.cost < _NOT_CLEAR

    def beats(self, other: "Candidate") -> bool:
        return self.cost < other.cost - _LEAST_GAIN


class Scorer:
    def __init__(
        self, run: Run, sizing: Sizing, joints: Sequence[SpatialJoint], couplings: Sequence[SpatialCoupling]
    ) -> None:
        self.run = run
        self.sizing = sizing
        self.option_counts: dict[Decision, int] = {}  # of every decision met so far, in that order
        self.roles: dict[Decision, Hashable] = {}
        self.work = 0.0
        self.obstacles = Obstacles(run, sizing)
        # A slide is fitted in between the joints at its links' other ends.
        self._joints = sorted(joints, key=lambda form: (not form.built_first, not form.joint.centred))
        self._couplings = sorted(couplings, key=lambda form: not form.is_seated_first(run.mechanism))
        self._strut_ends = strut_ends(run.mechanism)
        self._base_directions = base_directions(run)
        self._frames = _first_frames(run, sizing.common.pin)  # a frame in which a trial turns out to fail is added
        self._all_frames = np.arange(len(run.poses[GROUND]))
        self._known: dict[tuple[frozenset[tuple[Decision, int]], Demands], Candidate] = {}

    def evaluate(self, choices: Choices, demands: Demands) -> Candidate:
        """One that is clear is so in every frame."""
        key = frozenset((decision, option) for decision, option in choices.items() if option), demands
        self.work += len(choices) + 1  # so that a search ends even if it has seen every trial
        if key not in self._known:
            trial, feet = self.build(choices, demands)
            shortfalls = self._measure(trial, feet, self._frames, demands)
            if not shortfalls.worst:
                shortfalls = self._measure(trial, feet, self._all_frames, demands)
                if shortfalls.worst:
                    self._frames = np.union1d(self._frames, [shortfalls.by_frame.argmax()])
            shortfall = float(shortfalls.by_frame.sum()) / self.sizing.common.pin
            its_cost = cost(choices, kinks(trial, self._strut_ends), shortfall)
            self._known[key] = Candidate(choices, its_cost, shortfall, shortfalls.worst)
        return self._known[key]

    def kinks(self, choices: Choices) -> dict[str, float]:
        trial, _ = self.build(choices, Demands())
        return kinks(trial, self._strut_ends)

    def build(self, choices: Choices, demands: Demands) -> tuple[Trial, np.ndarray]:
        """All but the base plate; and the feet of the legs."""
        chooser = Chooser(choices)
        trial = Trial(self.run, self.sizing, chooser, chooser.choose(BASE_SIDE, self._base_directions), demands.driven)
        first = sum(form.built_first for form in self._joints)
        for form in self._joints[:first]:
            form.build(JointSite(trial, form.joint))
        for coupling in self._couplings:
            coupling.seat(trial)
        for form in self._joints[first:]:
            form.build(JointSite(trial, form.joint))
        for link in trial.bodies:
            if link != GROUND:
                shape_link(trial, link)
        feet = add_legs(trial, self.obstacles.deepest_moving(trial.down))
        if demands.frees_exits:
            trial.ways += trial.exits
        self.option_counts |= chooser.option_counts
        for decision in chooser.option_counts:
            if decision not in self.roles:
                self.roles[decision] = decision_role(self.run.mechanism, decision)
        self.work += _WORK_OF_TRIAL + _WORK_OF_CAPSULE * len(trial.capsules)
        return trial, feet

    def _measure(self, trial: Trial, feet: np.ndarray, frames: np.ndarray, demands: Demands) -> Shortfalls:
        shortfalls = measure(trial, frames)
        self.work += _WORK_OF_COMPARISON * shortfalls.comparisons
        if demands.links_first and shortfalls.worst:
            return shortfalls
        queries = self.obstacles.queries
        if trial.drive_capsules:
            by_capsule = self.obstacles.shortfalls_from_all(trial.drive_capsules, frames)
            shortfalls = _with_obstacles(shortfalls, trial.drive_capsules, by_capsule)
        if demands.aim is not Aim.LINKS:
            frame_too = demands.aim is Aim.FIXED_PARTS
            capsules = trial.capsules + (base_under(trial, feet).capsules(GROUND) if frame_too else [])
            shortfalls = _with_obstacles(shortfalls, capsules, self.obstacles.shortfalls(capsules, frames, frame_too))
        self.work += _WORK_OF_QUERY * (self.obstacles.queries - queries)
        return shortfalls


def cost(choices: Choices, kinks: Mapping[str, float], shortfall: float) -> float:
    departure = sum(_WEIGHTS.get(decision.kind, _WEIGHT) * option**0.5 for decision, option in choices.items())
    departure += _KINK_WEIGHT * sum(kinks.values())
    penalty = _NOT_CLEAR + _SHORTFALL_WEIGHT * shortfall**0.5 if shortfall else 0
    return float(min(departure, _MOST_DEPARTURE) + penalty)


def _first_frames(run: Run, pin: float) -> np.ndarray:
    """The indices of frames so spaced that no point moves more than a few pins from one to the next."""
    paths = np.array([run.motion.position(point) for point in run.mechanism.owners])  # (points, frames, 3)
    longest_steps = np.linalg.norm(np.diff(paths, axis=1), axis=2).max(axis=0)
    travel = np.append(0, longest_steps.cumsum()) / pin
    travel += np.linspace(0, _TRAVEL_PER_FRAME * _FEWEST_FRAMES, len(travel))  # so that a slow run gets frames too
    count = min(int(travel[-1] / _TRAVEL_PER_FRAME), _MOST_FRAMES)
    return np.unique(np.searchsorted(travel, np.linspace(0, travel[-1], count, endpoint=False)))


def _with_obstacles(shortfalls: Shortfalls, capsules: Sequence[Capsule], by_capsule: np.ndarray) -> Shortfalls:
    """`by_capsule` is (capsules, frames): their shortfalls from the user's parts."""
    worst = shortfalls.worst
    if by_capsule.sum() > shortfalls.by_frame.sum():
        worst = (capsules[by_capsule.sum(axis=1).argmax()],)
    return shortfalls._replace(by_frame=shortfalls.by_frame + by_capsule.sum(axis=0), worst=worst)
