import copy
import pickle
from dataclasses import replace

import pytest

from mech3d.scene import read_scene


def test_a_derived_value_is_made_once_for_each_key():
    scene = read_scene("four-bar")
    made = []
    for key in ("plan", ("plan", 2), "plan"):
        assert scene.derived(key, lambda key=key: made.append(key)) is None
    assert made == ["plan", ("plan", 2)]


@pytest.mark.parametrize(
    "successor",
    [
        lambda scene: scene.with_parameters({"crank": 35}),
        replace,
        copy.copy,
        lambda scene: pickle.loads(pickle.dumps(scene)),
    ],
)
def test_a_derived_value_stays_with_its_own_scene(successor):
    scene = read_scene("four-bar")
    kept = scene.derived("plan", lambda: lambda: "this cannot be pickled")
    assert successor(scene).derived("plan", lambda: "new") == "new"
    assert scene.derived("plan", lambda: "new") is kept


def test_a_failure_is_not_kept():
    scene = read_scene("four-bar")
    with pytest.raises(ZeroDivisionError):
        scene.derived("plan", lambda: 1 / 0)
    assert scene.derived("plan", lambda: 2) == 2
