"""Six-bar function generators, held against a forward kinematics that knows only the written parameters."""

import numpy as np
import pytest

import mech3d
from mech3d.kinematics import simulate
from mech3d.synthesis.buildable import Choice
from mech3d.synthesis.methods.function import freudenstein
from mech3d.synthesis.methods.function.six_bars import choice, family
from mech3d.synthesis.methods.function.six_bars.chain import Limits
from mech3d.synthesis.methods.function.six_bars.for_laws import Stroke, families
from mech3d.synthesis.methods.function.six_bars.scene import six_bar_scene
from mech3d.synthesis.optimiser import Effort, batch_of_one
from tests.synthesis.specs import achieved, design, lengths, nearest_value

pytestmark = pytest.mark.afresh  # the search is shortened

SQUARE = {"function": "x^2", "x": [0, 1], "input": [30, 120], "output": [60, 150]}


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    """The benchmark runs the whole one."""
    monkeypatch.setattr(family, "_ROUNDS", [Effort(samples=2000, descents=20, rounds=20, finalists=2, iterations=0)])
    monkeypatch.setattr(family, "_MOST_FINISHED", 2)
    monkeypatch.setattr(family, "_FINISH", Effort.finish_only(iterations=12))
    monkeypatch.setattr(freudenstein, "_EFFORT", Effort(500, 4, rounds=5, finalists=1, iterations=5))


def building(monkeypatch, place):
    """The candidate at this place is the first that can be built. The benchmark lays out real parts."""
    monkeypatch.setattr(choice, "first_buildable", lambda _, each, most: Choice(each[place], place % most, True))


def dyad(first, second, near, far, sketched):
    """The middle pin on the branch that starts nearer its sketch, and the greatest pressure angle there."""
    base = second - first
    opening = np.arccos((near**2 + abs(base) ** 2 - far**2) / (2 * near * abs(base)))
    branches = [first + near * np.exp(1j * (np.angle(base) + side * opening)) for side in (1, -1)]
    pin = min(branches, key=lambda each: abs(each[0] - complex(*sketched)))
    return pin, np.degrees(np.arcsin(abs(np.cos(np.angle((pin - first) / (pin - second)))))).max()


def rocker_angles(scene, degrees):
    """In radians, and the greatest pressure angle. `degrees` are the crank's, from its start."""
    given = scene.parameters
    sketch = scene.document.points
    a = given["L1"] * np.exp(1j * np.radians(scene.document.drives["crank"].start + degrees))
    q = complex(given["xQ"], given["yQ"])
    d, at_d = dyad(a, q, given["L2"], given["L4"], sketch["D"])
    origin = q if "E" in scene.document.links["lever"] else a
    e = origin + complex(given["xE"], given["yE"]) * (d - origin) / abs(d - origin)
    b, at_b = dyad(e, given["L0"], given["L5"], abs(given["L3"]), sketch["B"])
    return np.unwrap(np.angle((b - given["L0"]) / given["L3"])), max(at_d, at_b)


def test_a_law_is_followed_five_times_better_than_by_the_four_bar(monkeypatch):
    building(monkeypatch, 0)
    result = design("function", links=6, max_link=250)
    figures = achieved(result)
    turn = np.linspace(0, 360, 36_001)
    angles, pressure = rocker_angles(result.scene, turn)
    assert angles.argmin() in (0, len(turn) - 1)
    stroke = angles[: angles.argmax() + 1]
    travel = np.sin(stroke - (stroke[0] + stroke[-1]) / 2)
    k = np.linspace(0, 1, len(stroke))
    deviation = 100 * np.abs((travel - travel[0]) / np.ptp(travel) - (3 * k**2 - 2 * k**3)).max()
    assert figures["deviation"] == pytest.approx(deviation, abs=0.004)  # half a step of `turn`, at the law's peak speed
    assert np.degrees(np.ptp(angles)) == pytest.approx(16.5, abs=1e-5)
    assert figures["pressure angle"] == pytest.approx(pressure, abs=1e-3)
    assert pressure <= 30
    assert figures["working stroke"] == pytest.approx(turn[angles.argmax()], abs=0.01)
    assert max(lengths(result, "L0 L1 L2 L3 L4 L5")) <= 250

    (four_bar,) = result.alternatives
    assert len(four_bar.scene.mechanism.links) == 4
    assert deviation < achieved(four_bar)["deviation"] / 5
    assert result.figures[0].published == pytest.approx(3.78, abs=0.005)
    assert "and the best four-bar by 1." in result.notes[-1]


def test_a_function_is_followed_within_a_stated_pressure_angle(monkeypatch):
    building(monkeypatch, 0)
    result = design("function", links=6, max_pressure=55, **SQUARE)
    x = np.linspace(0, 1, 361)
    angles, pressure = rocker_angles(result.scene, 90 * x)
    deviation = np.abs(np.degrees(angles) - (60 + 90 * x**2)).max() / 0.9
    assert achieved(result)["deviation"] == pytest.approx(deviation, abs=1e-7)
    assert deviation < 0.2  # the four-bar's is 6.4 even at 88°
    assert pressure <= 55


@pytest.mark.parametrize("index", range(3))
def test_any_design_of_a_family_that_keeps_its_margins_has_the_swing_between_its_dead_centres(index):
    loose = Limits(max_pressure=75, longest=50, shortest_crank=1e-3, nearest_pins=1e-3)
    chain = families(Stroke(lambda k: k, np.radians(40), np.radians(60), loose))[index]
    points = np.random.default_rng(index).random((3000, chain.box.dimensions))
    with np.errstate(all="ignore"):
        margins = np.hstack(list(chain.evaluate(chain.box.variables_at(points), 30).margins.values()))
    sound = points[(margins >= 0).all(axis=1)][:3]
    assert len(sound) == 3
    for point in sound:
        six_bar = chain.six_bars(batch_of_one(chain.box.variables_at(point)))
        motion = simulate(six_bar_scene(six_bar, 100, goes_round=True).scene())
        first, last = motion.at([0, six_bar.span.item() / (2 * np.pi)]).angle("rocker")
        assert last - first == pytest.approx(40)
        assert first - 1e-7 <= motion.angle("rocker").min() <= motion.angle("rocker").max() <= last + 1e-7


@pytest.fixture
def any_six_bars(monkeypatch):
    monkeypatch.setattr(family, "_ROUNDS", [Effort(samples=1000, descents=8, rounds=15, finalists=1, iterations=0)])


def test_the_four_bar_is_given_if_no_six_bar_can_be_built(monkeypatch, any_six_bars):
    building(monkeypatch, -1)
    result = design("function", links=6, **SQUARE)
    assert result.scene.parameters == design("function", **SQUARE).scene.parameters
    assert result.alternatives == ()
    assert result.notes[-1].startswith(f"This four-bar deviates by {achieved(result)['deviation']:.2g} %, and the best")


def test_a_tolerance_out_of_reach_names_the_six_bars_deviation(any_six_bars):
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.tolerance =") as error:
        design("function", links=6, tolerance=1e-6, **SQUARE)
    assert nearest_value(error) < 0.002


def test_the_method_as_published_stays_a_four_bar_and_says_so():
    result = design("function", links=6, refine=False)
    assert len(result.scene.mechanism.links) == 4
    assert "set refine = true" in result.notes[0]
