import numpy as np
import pytest

import mech3d
from mech3d import laws
from mech3d.scene import parse_scene
from mech3d.synthesis import synthesize
from tests.synthesis.specs import achieved, design

K = np.linspace(0, 1, 2001)


def zeta(a):
    gamma = 0.11 + 2 * (np.pi - 0.11) * a
    return 8 * np.sin(gamma) / np.sqrt(65 - 16 * np.cos(gamma))


def test_the_published_type_2_law():
    a, b, c = laws.Series([6.439037, -4.698628, 1.732029, -0.594222, 0.115], [1.367908])(K)
    assert (b.max(), c.max(), (b * c).max()) == pytest.approx((2.6761, 10.9428, 21.988), rel=3e-5)
    assert np.abs(c - 10.9149 * zeta(a)).max() == pytest.approx(0.0732, abs=1e-4)


def test_the_published_type_3_law():
    a, b, c = laws.Series([7.331961, -3.595672, 1.977630, -0.033564, 0.379814, 0.133605], [])(K)
    assert (b.max(), c.max(), (b * c).max()) == pytest.approx((2.5678, 10.0475, 19.445), rel=3e-5)
    misses = c - 10.0454 * zeta(a)
    assert (misses[0], misses[120], np.abs(misses[300:1001]).max()) == pytest.approx((-1.259, 1.075, 0.101), abs=1e-3)


def test_minimax_with_five_terms_and_one():
    result = design("unloader", sine_terms=5, cosine_terms=1, mass=3, stroke=150, stroke_time=0.2)
    motion = mech3d.simulate(result.scene)
    motion = motion.at(K * 0.2)
    a = (motion.position("M")[:, 0] - motion.position("M")[0, 0]) / 150
    c, y = motion.acceleration("M")[:, 0] * 0.2**2 / 150, result.scene.parameters["Y"]
    figures = achieved(result)
    assert figures["imbalance Δ"] == pytest.approx(np.abs(c - y * zeta(a)).max(), abs=1e-6)
    assert figures["imbalance Δ"] == pytest.approx(0.0378, abs=1e-4)
    assert figures["imbalance Δ"] < result.figures[0].published < 0.0732
    assert figures["drive's force without the unloader"] == pytest.approx(3 * c.max() * 0.15 / 0.2**2)
    radius = 0.15 / (2 * (np.pi - 0.11))
    crank = result.scene.parameters["r"] / 1000
    assert figures["pressure × piston area"] * crank * 0.2**2 / (radius * 3 * 0.15) == pytest.approx(y)


def test_more_terms_reach_the_energy_integral():
    figures = achieved(design("unloader", sine_terms=8, cosine_terms=2))
    assert figures["Y"] == pytest.approx(10.993467, abs=1e-4)
    assert figures["imbalance Δ"] == pytest.approx(0.000165, abs=2e-6)
    assert (figures["peak velocity B"], figures["peak power D"]) == pytest.approx((2.688413, 22.25686), rel=2e-5)


def test_type_3_starts_with_no_jump_and_a_weight_lowers_the_peak():
    free, weighted = (design("unloader", type=3, sine_terms=6, peak_weight=weight) for weight in (0, 0.02))
    assert achieved(free)["imbalance Δ"] < 0.101
    assert mech3d.simulate(free.scene).acceleration("M")[0] == pytest.approx([0, 0, 0], abs=1e-6)
    assert achieved(weighted)["peak acceleration C"] < achieved(free)["peak acceleration C"]


@pytest.mark.parametrize("form", ['"linear"', '"1 - 2 * a"', '"spring.csv"', '{ points = "spring.csv" }'])
def test_a_linear_spring_wants_the_harmonic_law(form, tmp_path):
    (tmp_path / "spring.csv").write_text("travel;force\n0;50\n10;25\n20;0\n30;-25\n40;-50\n")
    text = f'format = 1\n[synthesis]\nmethod = "unloader"\ncharacteristic = {form}'
    result = synthesize(parse_scene(text, "spec.toml", tmp_path))
    assert achieved(result)["Y"] == pytest.approx(np.pi**2 / 2, rel=1e-6)
    assert mech3d.load(result.save(tmp_path / "out.toml")).document.requirements == result.scene.document.requirements
