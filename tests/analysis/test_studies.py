import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d.analysis import studies
from mech3d.errors import InputError
from mech3d.scene import read_scene


def stroke(crank, rod, offset):
    return np.sqrt((rod + crank) ** 2 - offset**2) - np.sqrt((rod - crank) ** 2 - offset**2)


def test_sweep_in_chunks_matches_the_closed_form(monkeypatch):
    monkeypatch.setattr(studies.batches, "_LINK_FRAMES", 4 * 360 * 5)
    ranges = {"crank": [20, 40, 110], "offset": np.linspace(-30, 30, 4)}
    found = studies.sweep(read_scene("slider-crank"), ranges, ["stroke(B.x)"], ["A.y"], steps=4)
    crank, offset = found.parameters["crank"], found.parameters["offset"]
    assert found.assembled.tolist() == (crank + np.abs(offset) <= 120).tolist()
    assert found.figures["stroke(B.x)"].mask.tolist() == (~found.assembled).tolist()
    assert_allclose(found.figures["stroke(B.x)"][:8], stroke(crank[:8], 120, offset[:8]))
    assert_allclose(found.curves["A.y"][:8, 1], crank[:8])


def test_tolerance_study_finds_the_corners_and_the_dimension_that_matters():
    widths = {"rod": 0.5, "crank": 0.1, "offset": 0.2}
    study = studies.tolerance(read_scene("slider-crank"), widths, ["stroke(B.x)"], samples=400)
    spread = study.figures["stroke(B.x)"]
    assert (spread.low, spread.high) == pytest.approx((stroke(39.9, 120.5, 19.8), stroke(40.1, 119.5, 20.2)))
    assert spread.effects["crank"] == pytest.approx(stroke(40.1, 120, 20) - stroke(40, 120, 20))
    assert spread.deviation == pytest.approx(np.linalg.norm(list(spread.effects.values())) / np.sqrt(3), rel=0.1)
    assert (next(iter(spread.effects)), next(iter(study.figures["path(B)"].effects))) == ("crank", "rod")
    assert study.strays["B"].max() == study.figures["path(B)"].high


def test_tolerance_study_counts_designs_that_lock():
    study = studies.tolerance(read_scene("four-bar", {"crank": 59.9}), {"crank": 0.2}, samples=200)
    assert study.failed == pytest.approx(50, abs=20)


def test_a_sweep_past_the_limit_is_refused():
    with pytest.raises(InputError, match="1,000,000"):
        studies.sweep(read_scene("four-bar"), dict.fromkeys(("crank", "rocker"), np.arange(2000)))
