import numpy as np
import pytest

import mech3d
from tests.synthesis.specs import achieved, design, nearest_value


def test_as_published():
    figures = achieved(design("two-slider", refine=False, crank=1))
    assert figures["stroke of D"] == pytest.approx(2.00909, abs=1e-5)
    assert figures["dwell"] == pytest.approx(102.2, abs=0.1)


@pytest.mark.parametrize(("dwell", "tolerance", "pressure"), [(105, 0.01, 45), (60, 0.001, 45), (80, 0.01, 30)])
def test_refined(dwell, tolerance, pressure):
    result = mech3d.synthesize("two-slider-spec", {"dwell": dwell, "tolerance": tolerance, "max_pressure": pressure})
    motion = mech3d.simulate(result.scene, 3600)
    a, b, c, d = (motion.position(name)[:-1] @ [1, 1j, 0] for name in "ABCD")
    resting = (d.real - d.real.min() <= tolerance * np.ptp(d.real)).astype(int)
    assert np.abs(np.diff(resting)).sum() == 2  # in one stretch
    assert resting.sum() / 10 == pytest.approx(achieved(result)["dwell"], abs=0.2)
    assert resting.sum() / 10 >= dwell
    assert np.degrees(np.abs(np.angle([c - a, d - b]))).max() <= pressure


def test_an_impossible_dwell_names_one_that_works():
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.dwell = 200") as error:
        design("two-slider", dwell=200)
    assert achieved(design("two-slider", dwell=nearest_value(error)))["dwell"] >= nearest_value(error) >= 105
