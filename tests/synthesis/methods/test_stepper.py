import numpy as np
import pytest

import mech3d
from tests.synthesis.specs import achieved, design, lengths, nearest_value


@pytest.mark.parametrize(
    ("asked", "expected", "wobble", "transmission"),
    [
        ((6, 150, 40), (0.643676, 0.663448, 0.136408, 0.704210, 0.291793), 5.804, 26.95),
        ((8, 160, 45), (0.718015, 0.707107, 0.124682, 0.716768, 0.338930), 4.556, 35.73),
    ],
)
def test_as_published(asked, expected, wobble, transmission):
    result = design("stepper", refine=False, size=1, steps=asked[0], dwell=asked[1], min_transmission=asked[2])
    assert lengths(result, "l1 l3 l4 l5 l6") == pytest.approx(expected, abs=1e-6)
    assert achieved(result)["wobble"] == pytest.approx(wobble, abs=0.001)
    assert achieved(result)["transmission angle at B"] == pytest.approx(transmission, abs=0.005)
    assert "true minimum is lower" in result.notes[0]


def test_where_the_published_method_has_no_answer():
    asked = {"refine": False, "steps": 4, "min_transmission": 30}
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.dwell = 90") as error:
        design("stepper", dwell=90, **asked)
    assert lengths(design("stepper", dwell=nearest_value(error), **asked), "l4")[0] > 0


@pytest.mark.parametrize(("steps", "dwell", "most"), [(6, 150, 0.9), (6, 120, 0.27), (4, 90, 0.22)])
def test_refined(steps, dwell, most):
    result = mech3d.synthesize("stepper-spec", {"steps": steps, "dwell": dwell, "size": 50})
    motion = mech3d.simulate(result.scene, 720 * steps)
    angle = motion.angle("output")
    wobble = np.ptp(np.lib.stride_tricks.sliding_window_view(angle, 2 * dwell + 1), axis=1).min()
    assert achieved(result)["wobble"] <= most
    assert wobble == pytest.approx(achieved(result)["wobble"], abs=0.01)
    assert angle[720] - angle[0] == pytest.approx(360 / steps)
    o, a, b, c, d = (motion.position(name) @ [1, 1j, 0] for name in "OABCD")
    for one, other in ((b - c, b - a), (d - o, d - b)):
        assert np.abs(np.sin(np.angle(one / other))).min() >= np.sin(np.radians(40))
    assert max(lengths(result, "l1 l3 l4 l5 l6")) <= 3 * 50


def test_a_stop_so_long_that_the_output_would_not_wait_is_refused():
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.dwell = 340") as error:
        design("stepper", dwell=340)
    assert achieved(design("stepper", dwell=nearest_value(error)))["wobble"] <= 12
