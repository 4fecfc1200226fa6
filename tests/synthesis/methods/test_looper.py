import numpy as np
import pytest

import mech3d
from tests.synthesis.specs import achieved, design, lengths, nearest_value


def narrowest_band(tip, length):
    """By brute force: half the least width in x of a stretch of the closed path that is this long in y."""
    twice, widths = np.vstack((tip, tip)), []
    for start in range(len(tip)):
        arc = twice[start : start + len(tip)]
        long_enough = np.maximum.accumulate(arc[:, 1]) - np.minimum.accumulate(arc[:, 1]) >= length
        widths.append(np.ptp(arc[: long_enough.argmax() + 1, 0]))
    return min(widths) / 2


def test_the_published_linear_programme():
    result = design("looper", refine=False, x0=12.87, window=[110, 260])
    assert lengths(result, "c d psi") == pytest.approx([30.50, 34.20, 46.57], abs=0.006)
    x = mech3d.simulate(result.scene).position("C")[110:261, 0]
    assert np.ptp(x) / 2 == pytest.approx(0.078, abs=0.008)  # the figure is the planar model's


def test_the_published_design_strays_by_0_085_in_the_planar_model():
    path = mech3d.simulate("looper-planar", 1440).position("C")
    assert narrowest_band(path, 11) == pytest.approx(0.085, abs=5e-4)


@pytest.mark.parametrize(
    ("units", "keys", "band"),
    [
        ("mm", {"length": 40, "width": 3, "straight": 33}, 0.0255),
        ("in", {"length": 1.2, "width": 0.16, "straight": 0.8, "lever_ratio": 2.5, "min_transmission": 50}, 0.0009),
    ],
)
def test_refined_the_spatial_mechanism_runs_straight(units, keys, band):
    result = mech3d.synthesize("looper-spec", keys) if units == "mm" else design("looper", units, **keys)
    motion = mech3d.simulate(result.scene, 1440)
    tip = motion.position("E")
    assert np.ptp(tip[:, 2]) > 0.05 * keys["length"]  # it swings: this is not the planar model
    assert narrowest_band(tip, keys["straight"]) <= band
    assert achieved(result)["deviation on the straight, ±"] == pytest.approx(narrowest_band(tip, keys["straight"]))
    assert np.ptp(tip[:, 1]) == pytest.approx(keys["length"], rel=0.03)
    assert np.ptp(tip[:, 0]) >= keys["width"]
    assert motion.transmission_angles()["B"].min() >= keys.get("min_transmission", 40)


def test_a_straight_longer_than_the_path_is_refused():
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.straight = 45") as error:
        design("looper", length=40, straight=45)
    assert 38 < nearest_value(error) < 41.2
