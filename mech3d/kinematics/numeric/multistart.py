"""Finding the assemblies of any group, by solving it from many starts.

The first start is the sketch's own guess. Then come random ones that are drawn toward the sketch, and then free ones,
until every assembly found has been found twice: the share of starts that alone found theirs estimates the chance that
one more would find another (Good, 1953).
"""

import numpy as np

from mech3d.kinematics import sketch
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric.base import Assemblies, AssemblySearch, subset
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations
from mech3d.kinematics.numeric.newton import Settled, least_squares_step, settle, shortened

_STARTS = 16  # in one round
_MOST_ROUNDS = 12
_SHAKES = np.linspace(0.3, 2.5, _STARTS)[:, None]  # of the starts, in radians or sizes: from near the guess to anywhere
_SMALL_SHAKE = 0.03  # off a singular pose, far enough to fall to either of the branches that meet there
_DRAWING_STEPS = 15
_NEAR = 0.01  # in sizes of the mechanism: an assembly this near a full sketch needs no search for others
_SAME = 1e-6  # between the signatures of one assembly


def assemblies(equations: Equations, search: AssemblySearch, boundary: BasesAndGoals, at_once: int) -> Assemblies:
    linkage = search.linkage
    if search.near is None:
        rough = sketch.guessed_poses(linkage, equations.links, search.poses)
        guess = equations.state(linkage, rough, boundary, search.shape)
    else:
        guess = np.repeat(search.near, search.shape[1], axis=0)
    first = _settled_in_blocks(equations, guess, boundary, at_once)
    found = _Distinct(first, _signatures(equations, first.state, boundary.designs))
    cases = np.flatnonzero(search.worthwhile & ~_as_sketched(equations, search, first))

    random = np.random.default_rng(0)
    for attempt in range(_MOST_ROUNDS if search.near is None else 1):
        if not len(cases):
            break
        own = subset(boundary, np.tile(cases, _STARTS))
        shakes = random.normal(size=(_STARTS // 2, equations.bodies.unknowns)).repeat(2, axis=0)
        shakes[1::2] *= -1  # in opposite pairs
        shakes *= _SHAKES if search.near is None else _SMALL_SHAKE
        starts = equations.bodies.stepped(np.tile(guess[cases], (_STARTS, 1)), shakes.repeat(len(cases), axis=0))
        if attempt == 0 and search.near is None:
            starts = _drawn_to_the_sketch(equations, starts, own)
        settled = _settled_in_blocks(equations, starts, own, at_once)
        signatures = _signatures(equations, settled.state, own.designs)
        closed = settled.closed
        for block in np.arange(len(starts)).reshape(_STARTS, -1):
            found.add(cases[closed[block]], settled.state[block[closed[block]]], signatures[block[closed[block]]])
        if attempt:
            cases = cases[(found.hits[cases] == 1).any(axis=1)]
    unexplored = np.isin(np.arange(len(guess)), cases) & (search.near is None)
    return Assemblies(found.states, found.hits > 0, unexplored)


def _settled_in_blocks(equations: Equations, state: np.ndarray, boundary: BasesAndGoals, at_once: int) -> Settled:
    blocks = (slice(start, start + at_once) for start in range(0, len(state), at_once))
    parts = [settle(equations, state[block], subset(boundary, block)) for block in blocks]
    return Settled(np.concatenate([part.state for part in parts]), np.concatenate([part.residual for part in parts]))


def _as_sketched(equations: Equations, search: AssemblySearch, first: Settled) -> np.ndarray:
    """(designs, 1): whether the sketch has all the group's inner joints, and the best candidate closes right there."""
    inner = {pair.joint.name for pair in equations.pairs if pair.base not in equations.known}
    if search.near is not None or not inner <= set(search.linkage.mechanism.sketch):
        return np.zeros((search.shape[0], 1), bool)
    poses = equations.poses(search.linkage, equations.bodies.placements(first.state), search.shape)
    near = sketch.squared_distance(search.linkage, poses) < _NEAR**2
    return (first.closed.reshape(search.shape) & near)[:, :1]


def _drawn_to_the_sketch(equations: Equations, state: np.ndarray, boundary: BasesAndGoals) -> np.ndarray:
    """Damped least squares on the joints and the sketched points together, which leads near the nearest assembly."""
    linkage = equations.linkage.select(boundary.designs)
    targets = [(link, target) for link in equations.links for target in sketch.targets(linkage, link).values()]
    for _ in range(_DRAWING_STEPS if targets else 0):
        joints = equations.linearised(state, boundary)
        placements = equations.bodies.placements(state)
        residuals = [joints.residual]
        jacobians = [joints.jacobian]
        for link, target in targets:
            arm = equations.arm(linkage, placements, link, target.local)
            miss = placements[:, equations.links.index(link), 3] + arm - (target.world / linkage.size).array()[:, 0]
            residuals.append(np.sqrt(target.weight) * miss)
            jacobians.append(np.sqrt(target.weight) * equations.bodies.point_rates(link, arm))
        residual = np.concatenate(residuals, axis=1)
        damping = 0.01 * (residual**2).sum(axis=1) + 1e-9
        step = least_squares_step(np.concatenate(jacobians, axis=1), residual, damping)
        state = equations.bodies.stepped(state, shortened(step))
    return state


class _Distinct:
    """The distinct assemblies of each case. The first place is that of the first start, even if it did not close."""

    def __init__(self, first: Settled, signatures: np.ndarray) -> None:
        self.states = first.state[:, None].copy()  # (cases, places, width)
        self.hits = first.closed[:, None].astype(int)  # (cases, places): how many starts led there
        self._signatures = signatures[:, None].copy()
        self._filled = np.ones(len(signatures), int)

    def add(self, cases: np.ndarray, states: np.ndarray, signatures: np.ndarray) -> None:
        """One solution for each of `cases`."""
        same = (np.abs(self._signatures[cases] - signatures[:, None]) < _SAME) & (self.hits[cases] > 0)
        new = ~same.any(axis=1)
        places = np.where(new, self._filled[cases], same.argmax(axis=1))
        if places.max(initial=0) == self.hits.shape[1]:
            self.states = np.concatenate((self.states, self.states[:, :1]), axis=1)
            self.hits = np.pad(self.hits, ((0, 0), (0, 1)))
            self._signatures = np.pad(self._signatures, ((0, 0), (0, 1)))
        self.states[cases[new], places[new]] = states[new]
        self._signatures[cases[new], places[new]] = signatures[new]
        self._filled[cases[new]] += 1
        self.hits[cases, places] += 1


def _signatures(equations: Equations, state: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """(cases,): a blend of the joints' places and axes, which tells assemblies apart. An idle spin changes none."""
    linkage: Linkage = equations.linkage.select(rows)
    vectors = []
    for link, pose in equations.poses(linkage, equations.bodies.placements(state), (len(state), 1)).items():
        for joint in linkage.joints_of[link]:
            if joint.centred:
                vectors.append(pose.point(linkage.point(link, joint.name)) / linkage.size)
            if joint.axes:
                vectors.append(pose.vector(linkage.axis(joint, link)))
    # Irrational weights, so that no symmetry of the linkage gives two assemblies the same sum.
    blend = np.zeros((len(state), 1))
    for index, vector in enumerate(vectors):
        blend = blend + vector.array() @ np.sqrt([2.0 + index, 3.1, 5.3])
    return blend[:, 0]
