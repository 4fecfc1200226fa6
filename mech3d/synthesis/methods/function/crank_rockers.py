"""The crank-rockers that have a given swing, and among them the published one and the best for a motion law.

With a rocker of 1 and a swing of 2h, two variables are left: the coupler L2, and θ, by which the working stroke takes
more than 180° of the crank. About the rocker's pivot, B's two ends are B₁ = i e^(−ih) and B₂ = i e^(ih). There the
crank and the coupler line up, so the crank's pivot O is L2 + L1 from B₁ and L2 − L1 from B₂, and sees them θ apart:

    sin² h = L2² sin²(θ/2) + L1² cos²(θ/2)          B₂ − O = (B₁ − O) e^(iθ) (L2 − L1) / (L2 + L1)

The error is B's travel along B₁B₂ less the law's, as a share of the stroke, at shares k of the stroke's crank angle.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mech3d.kinematics import simulate
from mech3d.model.batch import Number
from mech3d.scene import Scene
from mech3d.scene.laws import read_law
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.methods.function.requirements import DEFAULT_LENGTH, DEFAULT_LONGEST, longest_ratio
from mech3d.synthesis.methods.function.scene import Lengths, crank_rocker_scene
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, batch_of_one, minimise
from mech3d.synthesis.planar import path_of, share_of_stroke, transmission_margins
from mech3d.synthesis.requirements import length_or_default

THOROUGH = Effort(rounds=15, finalists=4)
QUICK = Effort(rounds=3, finalists=4)

_SAMPLED_K = np.linspace(0, 1, 61)  # about 3° of the crank apart
_PUBLISHED_NODE = 0.081541  # the source does not state its middle node; this is where its example is exact
_OTHER_NODES = np.linspace(0.1, 0.9, 9)
_SHORTEST_COUPLER = 0.1  # in rockers
_COUPLERS_SCANNED = 200  # for a change of sign in the miss at a node; each is about 2 % longer than the last
_MOST_THETA = 60  # degrees, as for the table's own theta; the search keeps within twice the swing too
_ANY_LENGTHS = Lengths(ground=1.3, crank=0.1, coupler=1, rocker=1)  # for the scene whose parameters are replaced


class Variables(NamedTuple):
    theta: Number  # degrees
    coupler: Number  # in rockers


class _Geometry(NamedTuple):
    lengths: Lengths  # in rockers
    dead_centre: Number  # the crank's angle from the ground where the stroke starts, in degrees


class CrankRockers:
    def __init__(self, requirements: Scene, table: FunctionTable) -> None:
        key = ("synthesis", "law")
        self._table = table
        self.law = read_law(requirements.values, table.law, key)
        ends_at_one = self.law(1.0).displacement > 0.5  # a law ends at 1, or back at 0
        requirements.values.require(ends_at_one, key, "give the working stroke alone, from 0 to 1")
        self._scene = crank_rocker_scene(_ANY_LENGTHS, dead_centre=0).scene()
        self.rocker = length_or_default(requirements, table.rocker, DEFAULT_LENGTH)
        self.most_theta = min(_MOST_THETA, 2 * table.swing)
        self.longest = longest_ratio(table, self.rocker)

    def published(self) -> Variables | None:
        """With the table's θ, exact at three nodes: the dead centres, and one between.

        That one is the table's. If it has none, it is the source's; and if that gives no linkage, the best of several.
        """
        if self._table.node:
            return self._best_through([self._table.node])
        return self._best_through([_PUBLISHED_NODE]) or self._best_through(_OTHER_NODES)

    def refined(self, effort: Effort) -> Optimum[Variables]:
        low = Variables(theta=-self.most_theta, coupler=_SHORTEST_COUPLER)
        high = Variables(theta=self.most_theta, coupler=max(self.longest, 2 * _SHORTEST_COUPLER))
        return minimise(self._evaluate, Box(low, high), effort)[0]

    def scene_of(self, design: Variables) -> SceneBuilder:
        geometry = self._geometry(design)
        return crank_rocker_scene(geometry.lengths.scaled(self.rocker), geometry.dead_centre)

    def _geometry(self, designs: Variables) -> _Geometry:
        half_swing = np.radians(self._table.swing) / 2
        theta = np.radians(designs.theta)
        coupler = designs.coupler
        crank = np.sqrt(np.sin(half_swing) ** 2 - (coupler * np.sin(theta / 2)) ** 2) / np.cos(theta / 2)
        first_end = 1j * np.exp(-1j * half_swing)
        last_end = 1j * np.exp(1j * half_swing)
        ratio = (coupler - crank) / (coupler + crank) * np.exp(1j * theta)
        pivot = (last_end - ratio * first_end) / (1 - ratio)
        dead_centre = np.degrees(np.angle(1 - first_end / pivot))  # from O→C to O→B₁
        return _Geometry(Lengths(np.abs(pivot), crank, coupler, np.ones_like(crank)), dead_centre)

    def _evaluate(self, designs: Variables, k: np.ndarray = _SAMPLED_K) -> Evaluation:
        """`k` starts at 0 and ends at 1."""
        lengths, dead_centre = self._geometry(designs)
        crank_angles = dead_centre[:, None] + (180 + designs.theta[:, None]) * k
        motion = simulate(self._scene, 1, lengths.parameters()).at(np.nan_to_num(crank_angles) % 360 / 360)
        travel = share_of_stroke(path_of(motion, "B"))

        nearest = lengths.ground - lengths.crank
        farthest = lengths.ground + lengths.crank
        margins = {
            "pressure angle": transmission_margins(
                lengths.coupler, 1, nearest, farthest, 90 - self._table.max_pressure
            ),
            # Both ends are on one branch if both are above the ground.
            "first end": np.sin(np.radians(dead_centre)),
            "last end": np.sin(np.radians(dead_centre + designs.theta)),
            "ground": self.longest - lengths.ground,
            "coupler": self.longest - lengths.coupler,
        }
        return Evaluation(errors=travel - self.law(k).displacement, margins=margins)

    def _best_through(self, nodes: Iterable[float]) -> Variables | None:
        """Of the designs that are exact at one of the nodes and keep the limits, the one that strays least."""
        by_deviation = {}
        with np.errstate(all="ignore"):
            for node in nodes:
                for design in self._exact_at(node):
                    evaluation = self._evaluate(batch_of_one(design))
                    if all((margin >= 0).all() for margin in evaluation.margins.values()):
                        by_deviation[np.abs(evaluation.errors).max()] = design
        return by_deviation[min(by_deviation)] if by_deviation else None

    def _exact_at(self, node: float) -> Iterator[Variables]:
        from scipy.optimize import brentq

        theta = self._table.theta

        def misses(couplers: np.ndarray) -> np.ndarray:
            designs = Variables(np.full(len(couplers), theta), couplers)
            _, at_node, _ = self._evaluate(designs, np.array([0, node, 1])).errors.T
            return np.asarray(at_node)

        couplers = np.geomspace(_SHORTEST_COUPLER, max(self.longest, DEFAULT_LONGEST), _COUPLERS_SCANNED)
        scanned = misses(couplers)
        for at in np.flatnonzero(scanned[:-1] * scanned[1:] < 0):
            root = brentq(lambda coupler: misses(np.array([coupler])).item(), couplers[at], couplers[at + 1])
            yield Variables(theta, root)
