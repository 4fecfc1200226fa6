"""The textbook function generator: y = f(x), where x sets the crank's angle φ and the rocker's angle ψ shows y.

With a ground of 1, Freudenstein's equation (1955) is linear in three ratios of the crank a, coupler b and rocker c:

    K1 cos ψ − K2 cos φ + K3 = cos(φ − ψ)          K1 = 1 / a,   K2 = 1 / c,   K3 = (1 + a² + c² − b²) / (2ac)

As published it is solved at Chebyshev's nodes. Refinement minimises the largest miss in ψ, as a share of its range.
A crank or a rocker of negative length points the other way from its angle.
"""

from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.model.batch import Number
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.achievement import Achievement, at_most
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.function.requirements import (
    DEFAULT_LENGTH,
    check_tolerance,
    greatest_pressure,
    longest_ratio,
    notes_on_published,
    tolerance_in_percent,
)
from mech3d.synthesis.methods.function.scene import Lengths, Ranges, function_scene
from mech3d.synthesis.methods.function.six_bars.chain import CHAIN_NAMES, Limits
from mech3d.synthesis.methods.function.six_bars.choice import Candidate, choose
from mech3d.synthesis.methods.function.six_bars.family import search
from mech3d.synthesis.methods.function.six_bars.for_functions import Angles, ForFunction
from mech3d.synthesis.methods.function.six_bars.scene import six_bar_scene
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, batch_of_one, minimise
from mech3d.synthesis.planar import RIGHT_ANGLE, path_of, wrapped
from mech3d.synthesis.refusals import out_of_reach, refusal
from mech3d.synthesis.requirements import evaluated, length_or_default

_EFFORT = Effort(finalists=4)
_SEARCH_STEPS = 60
_MEASURING_STEPS = 360
_SHORTEST_LINK = 0.1  # in grounds
_ENDLESS_LINK = 1e3  # in grounds: the nodes ask for a slider
_OTHER_BRANCH = 0.25  # a miss of this share of the range means that some node is met on the other branch
_CLEAR_OF_LOCKING = 88.0  # the pressure angle that is allowed when the table sets none
_SIX_BAR_PRESSURE = 60.0  # and for a six-bar, which has dimensions enough to do without a worse one
_SPARE_PRESSURE = 0.01  # degrees, for a peak between two steps


class _Ratios(NamedTuple):
    """In grounds."""

    crank: Number
    coupler: Number
    rocker: Number

    def lengths(self) -> Lengths:
        return Lengths(np.ones_like(self.crank), self.crank, self.coupler, self.rocker)


class _Wanted(NamedTuple):
    """The function at some values of x, with its angles in degrees."""

    x: np.ndarray
    crank: np.ndarray
    rocker: np.ndarray


class _FourBars:
    """The four-bars that run through the wanted range of the crank, held against the function at even steps."""

    def __init__(self, wanted: _Wanted, max_pressure: float) -> None:
        self._rocker = wanted.rocker
        self._max_pressure = max_pressure
        self._ranges = Ranges(wanted.crank[0], wanted.crank[-1], wanted.rocker[0])
        self._scene = self.scene_of(_Ratios(1, 1, 1), ground=1).scene()

    def scene_of(self, design: _Ratios, ground: float) -> SceneBuilder:
        return function_scene(design.lengths().scaled(ground), self._ranges)

    def evaluate(self, designs: _Ratios) -> Evaluation:
        motion = simulate(self._scene, len(self._rocker) - 1, designs.lengths().parameters())
        direction = (path_of(motion, "B") - 1) / designs.rocker[:, None]  # of the rocker, whose pivot is at 1
        misses = np.degrees(np.angle(direction * np.exp(-1j * np.radians(self._rocker))))
        pressure = 90 + _SPARE_PRESSURE - np.asarray(motion.transmission_angles()["B"])
        margins = {
            "pressure angle": (self._max_pressure - pressure) / RIGHT_ANGLE,
            "shortest link": np.abs(np.column_stack(designs)) - _SHORTEST_LINK,
        }
        return Evaluation(errors=misses / np.ptp(self._rocker), margins=margins)

    def follows_on_one_branch(self, design: _Ratios) -> bool:
        if (np.abs(design) >= _ENDLESS_LINK).any():
            return False
        with np.errstate(all="ignore"):
            return bool(np.abs(self.evaluate(batch_of_one(design)).errors).max() < _OTHER_BRANCH)


class Freudenstein(Method[FunctionTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        ground = length_or_default(requirements, table.ground, DEFAULT_LENGTH)
        max_pressure = _CLEAR_OF_LOCKING if self._stated_pressure is None else self._stated_pressure
        at_nodes = _solved_at(self._wanted(requirements, _chebyshev_nodes(table.nodes)))
        four_bars = _FourBars(self._wanted(requirements, np.linspace(0, 1, _SEARCH_STEPS + 1)), max_pressure)
        published = four_bars.scene_of(at_nodes, ground) if four_bars.follows_on_one_branch(at_nodes) else None
        if not table.refine:
            if published is None:
                raise _unreachable(requirements)
            return Outcome(published, notes=notes_on_published(table))

        longest = longest_ratio(table, ground)
        box = Box(_Ratios(crank=-longest, coupler=_SHORTEST_LINK, rocker=-longest), _Ratios(longest, longest, longest))
        best = minimise(four_bars.evaluate, box, _EFFORT, starts=[at_nodes] if published else [])[0]
        if table.links == 6:
            four_bar = Candidate(four_bars.scene_of(best.variables, ground), best.error) if best.feasible else None
            if outcome := self._with_six_links(requirements, ground, four_bar):
                return replace(outcome, published=published)
        if best.shortfall > 1:  # more than a right angle, so it does not even assemble
            raise _unreachable(requirements)
        if not best.feasible:
            raise out_of_reach(requirements, "max_pressure", max_pressure, max_pressure + RIGHT_ANGLE * best.shortfall)
        check_tolerance(requirements, table, best.error)
        return Outcome(four_bars.scene_of(best.variables, ground), published)

    def _with_six_links(self, requirements: Scene, ground: float, four_bar: Candidate | None) -> Outcome | None:
        @cache
        def wanted_in(steps: int) -> Angles:
            wanted = self._wanted(requirements, np.linspace(0, 1, steps + 1))
            return Angles(np.radians(wanted.crank), np.radians(wanted.rocker))

        max_pressure = _SIX_BAR_PRESSURE if self._stated_pressure is None else self._stated_pressure
        limits = Limits(max_pressure, longest_ratio(self.table, ground), _SHORTEST_LINK)
        six_bars = search([ForFunction(carrier, wanted_in, limits) for carrier in CHAIN_NAMES])
        return choose(self, requirements, six_bars, partial(six_bar_scene, size=ground, goes_round=False), four_bar)

    def achievements(self, scene: Scene) -> list[Achievement]:
        table = self.table
        wanted, misses = self._measured(scene)
        deviation = 100 * np.abs(misses).max() / np.ptp(wanted.rocker)
        pressure = greatest_pressure(scene, table)
        return [
            at_most("deviation", "% of the range", deviation, tolerance_in_percent(table), table.refine),
            at_most("pressure angle", "deg", pressure, self._stated_pressure, table.refine),
        ]

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        wanted, misses = self._measured(scene)
        x = wanted.x
        angles = [Series("achieved", x, wanted.rocker + misses), Series("wanted", x, wanted.rocker, "dashed")]
        errors = [Series("minimax" if self.table.refine else "Chebyshev nodes", x, misses)]
        if published:
            _, published_misses = self._measured(published)
            errors.append(Series("Chebyshev nodes", x, published_misses, "dashed"))
        return [Curves("x", "rocker [deg]", angles, "The function"), Curves("x", "error [deg]", errors, "Error")]

    @property
    def _stated_pressure(self) -> float | None:
        """The default `max_pressure` is the other function generator's, and does not hold here."""
        return self.table.max_pressure if "max_pressure" in self.table.model_fields_set else None

    def _measured(self, scene: Scene) -> tuple[_Wanted, np.ndarray]:
        """What is wanted at each step of the run, and by how many degrees the rocker misses it."""
        wanted = self._wanted(scene, np.linspace(0, 1, _MEASURING_STEPS + 1))
        return wanted, wrapped(simulate(scene, _MEASURING_STEPS).angle("rocker") - wanted.rocker)

    def _wanted(self, scene: Scene, shares: np.ndarray) -> _Wanted:
        """At these shares of the range of x."""
        table = self.table
        key = ("synthesis", "function")
        if not (table.function and table.x and table.input and table.output):
            raise scene.error(key, "y = f(x) also needs the ranges x, input and output, such as x = [1, 2]")
        x = np.interp(shares, [0, 1], table.x)
        y = evaluated(scene, table.function, key, "x", x)
        first_y, last_y = evaluated(scene, table.function, key, "x", np.array(table.x))
        finite = np.isfinite([first_y, last_y, *y]).all()
        ends_differ = first_y != last_y and np.ptp(table.input) > 0 and np.ptp(table.output) > 0
        cause = "y must be finite over x, and y, input and output must each differ at its ends"
        scene.values.require(finite and ends_differ, key, cause)
        first_rocker, last_rocker = table.output
        rocker = first_rocker + (last_rocker - first_rocker) * (y - first_y) / (last_y - first_y)
        return _Wanted(x, crank=np.interp(shares, [0, 1], table.input), rocker=rocker)


def _chebyshev_nodes(count: int) -> np.ndarray:
    """Between 0 and 1."""
    return (1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2


def _solved_at(nodes: _Wanted) -> _Ratios:
    """Exactly at three nodes, and by least squares at more. A length that does not exist is 0."""
    phi = np.radians(nodes.crank)
    psi = np.radians(nodes.rocker)
    matrix = np.column_stack((np.cos(psi), -np.cos(phi), np.ones(len(phi))))
    (k1, k2, k3), *_ = np.linalg.lstsq(matrix, np.cos(phi - psi))
    with np.errstate(all="ignore"):
        a = 1 / k1
        c = 1 / k2
        b = np.sqrt(a * a + c * c + 1 - 2 * a * c * k3)
    return _Ratios._make(np.nan_to_num([a, b, c], posinf=0, neginf=0))


def _unreachable(requirements: Scene) -> MechanismError:
    cause = "no four-bar reaches these nodes on one branch; change the input or the output range"
    return refusal(requirements, f"synthesis.function: {cause}")
