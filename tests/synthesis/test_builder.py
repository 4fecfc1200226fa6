import numpy as np
import pytest

from mech3d.kinematics import simulate
from mech3d.model.joints import Prismatic
from mech3d.scene.schema.dynamics import SpringTable
from mech3d.scene.schema.mechanism import DriveTable, GearTable, RackTable
from mech3d.scene.schema.solids import PartTable
from mech3d.synthesis.builder import Commented, CouplingKeys, DriveKeys, PartKeys, SceneBuilder, SpringKeys

SLIDER_CRANK = """\
trace = ["B"]

[parameters]
r = 33.3333333333    # crank
rod = "3 * r"

[points]
B = ["r + rod", 0]    # to the right

[links]
ground = { O = [0, 0], S = [0, 0] }
crank  = { O = [0, 0], A = ["r", 0] }
rod    = { A = [0, 0], B = ["rod", 0] }
slider = { B = [0, 0], S = [0, 0] }

[joints]
S = { type = "prismatic", axis = [1, 0] }

[drives.crank]    # the input
rpm = 60
start = 0    # a dead centre
"""


def test_the_text_is_in_a_scenes_usual_order_with_comments_and_aligned_links():
    scene = SceneBuilder(trace=["B"])
    scene.drive("crank", "the input", rpm=60, start=Commented(0.0, "a dead centre"))
    scene.link("ground", O=(0, 0), S=(0, 0))
    scene.parameter("r", np.float64(100 / 3), "crank")
    scene.bar("crank", "O", "A", "r")
    scene.parameter("rod", "3 * r")
    scene.bar("rod", "A", "B", "rod")
    scene.link("slider", B=(0, 0), S=(0, 0))
    scene.joint("S", Prismatic, axis=(1, 0))
    scene.sketch("B", ("r + rod", 0), "to the right")
    assert scene.text() == SLIDER_CRANK
    assert np.ptp(simulate(scene.scene()).position("B")[:, 0]) == pytest.approx(200 / 3)


def test_dyads_can_be_added_in_a_loop():
    """Parallelograms, one on another, so each new pin circles as the crank's does."""
    scene = SceneBuilder()
    scene.link("ground", **{f"O{n}": (30 * n, 0) for n in range(4)})
    scene.bar("crank", "O0", "A0", 10)
    for n in range(1, 4):
        scene.bar(f"rod {n}", f"A{n - 1}", f"A{n}", 30)
        scene.bar(f"rocker {n}", f"O{n}", f"A{n}", 10)
        scene.sketch(f"A{n}", (30 * n + 7, 7))
    scene.drive("crank", start=45, stop=135)
    motion = simulate(scene.scene())
    assert np.abs(motion.position("A3") - motion.position("A0") - [90, 0, 0]).max() < 1e-9


def test_gears_are_coupled():
    scene = SceneBuilder()
    scene.link("ground", O=(0, 0), Q=(30, 0))
    scene.bar("pinion", "O", "A", 5)
    scene.bar("wheel", "Q", "B", 5)
    scene.coupling("gears", "mesh", joints=("O", "Q"), ratio=-0.5, phase=0)
    scene.drive("pinion", rpm=60)
    motion = simulate(scene.scene())
    assert motion.angle("wheel") == pytest.approx(-0.5 * motion.angle("pinion"))


def test_a_long_table_gets_a_line_for_each_row():
    scene = SceneBuilder()
    scene.spring("long", curve=[(length, 1 / length) for length in range(1, 21)])
    assert "curve = [\n    [1, 1],\n    [2, 0.5],\n    [3, 0.333333333333],\n" in scene.text()


def test_a_name_cannot_be_used_twice():
    scene = SceneBuilder()
    scene.bar("rod", "A", "B", 1)
    with pytest.raises(ValueError, match=r"\[links\] has rod already"):
        scene.bar("rod", "B", "C", 1)


@pytest.mark.parametrize(
    ("keys", "tables"),
    [
        (DriveKeys, [DriveTable]),
        (CouplingKeys, [GearTable, RackTable]),
        (PartKeys, [PartTable]),
        (SpringKeys, [SpringTable]),
    ],
)
def test_the_builders_keys_are_the_schemas(keys, tables):
    assert set(keys.__annotations__) <= {name for table in tables for name in table.model_fields}
