from typing import NamedTuple

import numpy as np
import pytest

from mech3d.synthesis.optimiser import Box, Choice, Effort, Evaluation, minimise


def cube(dimensions):
    return Box(np.full(dimensions, -2), np.full(dimensions, 2))


@pytest.mark.parametrize("error_scale", [1, 0.1])
def test_the_least_maximum_is_chebyshevs_polynomial(error_scale):
    x = np.cos(np.linspace(0, np.pi, 41))

    def evaluate(designs):
        return Evaluation(errors=x**4 + designs @ x ** np.arange(4)[:, None])

    best = minimise(evaluate, cube(4), Effort(), error_scale=error_scale)[0]
    assert [*best.variables, best.error] == pytest.approx([1 / 8, 0, -1, 0, 1 / 8], abs=1e-6)


@pytest.mark.parametrize("norm", ["max", "squares"])
def test_margins_are_kept_and_failed_designs_avoided(norm):
    def evaluate(designs):
        errors = np.where(designs[:, :1] < -0.5, np.nan, designs - 2)
        return Evaluation(errors, margins={"unit disc": 1 - (designs**2).sum(axis=1)})

    best = minimise(evaluate, cube(2), Effort(), norm)[0]
    assert best.shortfall == 0
    assert best.variables == pytest.approx([0.5**0.5] * 2, abs=1e-3)


def test_where_no_design_works_the_result_is_not_feasible():
    (best,) = minimise(lambda designs: Evaluation(np.nan * designs), cube(2), Effort())
    assert not best.feasible


class Wave(NamedTuple):
    harmonic: int
    sign: int


class Line(NamedTuple):
    slope: float
    height: float


class Curve(NamedTuple):
    line: Line
    higher_powers: np.ndarray
    wave: float


def test_variables_keep_their_names_and_a_choice_is_made():
    waves = Choice(Wave(5, +1), Wave(5, -1), Wave(9, +1), Wave(9, -1))
    x = np.linspace(-1, 1, 41)
    wanted = 0.5 * x - 1 + 0.25 * x**2 - 0.75 * x**3 - np.sin(9 * x)

    def evaluate(designs):
        wave = waves.chosen(designs.wave[:, None])
        line = designs.line.slope[:, None] * x + designs.line.height[:, None]
        curve = line + designs.higher_powers @ [x**2, x**3] + wave.sign * np.sin(wave.harmonic * x)
        return Evaluation(errors=curve - wanted)

    box = Box(Curve(Line(0, -3), np.full(2, -1), waves.low), Curve(Line(2, 0), np.full(2, 1), waves.high))
    best = minimise(evaluate, box, Effort(), "squares")[0].variables
    assert (*best.line, *best.higher_powers) == pytest.approx((0.5, -1, 0.25, -0.75))
    assert waves.chosen(best.wave) == Wave(9, -1)
