"""The add-on, installed by the command and used in FreeCAD itself. The scripts beside this file do the using."""

import ast
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import mech3d
from mech3d.freecad import installing
from mech3d.solids.shapes.triangles import volume_and_area
from tests.freecad.program import home_variables, run_in_freecad
from tests.support import assembled, need_module

ARM = """
units = "in"
[parameters]
reach = 1
"длина" = 0.5
twice = "2 * reach"
[links]
ground = { O = [0, 0], Q = [-4, 0] }
arm = { O = [0, 0], T = ["reach", 0] }
flag = { Q = [0, 0], F = ["длина", 0] }
[drives.arm]
[drives.flag]
[solids]
scale = 2
generate = false
[parts.ground]
mode = "replace"
ball = "O"
diameter = 0.2
[parts.arm]
mode = "replace"
link = "arm"
ball = "T"
diameter = 0.5
[parts.flag]
mode = "replace"
link = "flag"
ball = "F"
diameter = 0.2
"""


@pytest.fixture
def home(command, tmp_path, monkeypatch):
    """Of a user who has run `mech3d freecad`."""
    need_module("OCP")
    for name, value in home_variables(tmp_path).items():
        monkeypatch.setenv(name, value)
    assert command("freecad").status == 0
    return tmp_path


def assert_shows(state, assembly, time):
    """The solids are the assembly's, and the links are where they belong at this time."""
    for part in assembly.parts:
        assert state["volumes"][part.name] == pytest.approx(volume_and_area(part.mesh)[0], rel=0.03), part.name
    assert len(state["volumes"]) == len(assembly.parts)
    frame = assembly.motion.at(time)
    for link in frame.links:
        np.testing.assert_allclose(np.reshape(state["poses"][link], (4, 4)), frame.pose(link)[0], atol=1e-3)
    assert state["slider"] == pytest.approx(time, abs=1e-3)  # the run takes 1 s
    assert state["input"] == pytest.approx(360 * time)
    assert state["troubled"] == []


def test_a_scene_is_opened_moved_checked_changed_saved_and_opened_again(home):
    shutil.copy(mech3d.bundled()["four-bar"], "wiper.toml")
    Path("broken.toml").write_text("[links]\nground = 3\n")
    found = run_in_freecad("drive_window.py", home, window=True)
    first = assembled("four-bar")
    shorter = mech3d.assemble(mech3d.load("four-bar", {"crank": 30}))

    (message,) = found["broken"]["messages"]
    assert "broken.toml, line 2: links.ground" in message
    assert found["broken"]["documents"] == []

    assert_shows(found["opened"], first, 0)
    assert_shows(found["by input"], first, 100.25 / 360)
    assert_shows(found["by slider"], first, 0.75)
    assert found["played"]["time"] != 0.75
    assert_shows(found["played"], first, found["played"]["time"])

    # The ball stays where it was drawn, and goes round with the crank from there.
    assert "belongs to the mechanism" in found["attached a part"][0]
    np.testing.assert_allclose(found["ball"], [[0, 20, 90], [-20, 0, 90]], atol=1e-9)
    # The ring's bore is 28 − 2 from the pivot at 210°, where the ball reaches to 20 + 3.
    assert found["rows"] == ["Ring, Ball", "3.00 mm", "clear"]
    assert found["clear"]["verdict"].startswith("All parts are clear")
    assert found["clear"]["input"] == pytest.approx(210, abs=10)  # within which the gap is the least to 1 %
    assert found["clear"]["selected"] == ["Ball", "Ring"]
    assert found["outdated"]["verdict"] == ""
    assert found["collision"]["verdict"].startswith("Stop and Ball collide")
    assert found["collision"]["input"] == pytest.approx(300, abs=3)
    worst = found["collision"]["time"]
    pixels = np.array(Image.open("window.png").convert("RGB")).astype(int)
    red, green, blue = pixels[200:-100, 320:-380].reshape(-1, 3).T
    assert ((red < 30) & (blue > green + 20) & (green > 50)).sum() > 1000, "the blue coupler is in the view"

    assert_shows(found["rebuilt"], shorter, worst)
    assert found["rebuilt"]["objects"] == found["collision"]["objects"]
    assert_shows(found["undone"], first, worst)
    assert found["undone"]["crank"] == 40
    (message,) = found["refused"].pop("messages")
    assert "wiper.toml: will not assemble" in message
    assert found["refused"] | {"messages": []} == found["rebuilt"] == found["cancelled"]

    assert not found["panel with no document"]
    assert_shows(found["reopened"], shorter, 0.25)
    assert found["reopened"]["crank"] == 30


def test_a_document_outlasts_a_changed_scene_a_move_and_the_loss_of_mech3d(home):
    Path("arm.toml").write_text(ARM, encoding="utf-8")
    changed = ARM.partition("[parts.flag]")[0].replace("[drives.flag]", "").replace("flag = {", "# {")
    Path("changed.toml").write_text(changed, encoding="utf-8")
    found = run_in_freecad("drive_script.py", home)

    assert len(found["properties"]) == 2  # `twice` follows from another
    assert found["links"] == ["ground", "arm"]
    assert [label.partition(" (")[0] for label in found["solids"]] == ["Ball", "Ball001", "arm", "ground", "trace T"]
    assert "no longer has the link flag" in found["notes"][-1]
    # In the model's millimetres, the tip goes round at 2 × 50.8 with a radius of 12.7, and the ball reaches in to 115.
    (worst, *_) = found["clearance"]["gaps"]
    assert (sorted(worst["parts"]), worst["status"]) == (["Ball001", "arm"], "clear")
    assert worst["gap"] == pytest.approx(115 - 101.6 - 12.7, abs=0.1)
    assert found["worst input"] == pytest.approx(90, abs=1)

    assert found["clearance"]["ok"]
    assert found["clearance"]["notes"][0] == "Not attached to a link, and so not checked: flag."
    assert found["clearance"]["notes"][1].startswith("Small overlaps Big of its own link")

    assert found["edited outside"].startswith("Union is made from Big, but is not on its link")
    turned = pytest.approx([math.radians(90 - 30)] * 2, abs=0.02)
    assert found["detached"] == {"turn": turned, "parent": None, "holders": ["Big holder"]}

    assert "mech3d cannot be started" in found["without mech3d"]["message"]
    assert found["without mech3d"]["reach"] == 2
    assert found["without mech3d"]["turn"] == pytest.approx(math.pi / 4)


def test_each_version_of_freecad_gets_a_copy_and_no_other_folder_is_replaced(command, home, monkeypatch):
    data = home / "DATA" / "FreeCAD"
    (data / "v1-1").mkdir()
    assert command("freecad").status == 0
    assert (data / "v1-1/Mod/Mech3d/InitGui.py").read_bytes() == (data / "Mod/Mech3d/InitGui.py").read_bytes()
    Path("mine/Mech3d").mkdir(parents=True)
    assert "did not make it" in command("freecad", "-o", "mine").err
    assert list(Path("mine/Mech3d").iterdir()) == []
    monkeypatch.setenv("FREECAD_USER_HOME", str(home / "mine"))
    assert installing.mod_folders() == [home / "mine" / "Mod"]


def test_an_add_on_of_another_version_is_told_what_to_do(command):
    Path("question.json").write_text(json.dumps({"version": 0}))
    outcome = command("freecad", "--answer", ".")
    assert (outcome.status, "Run `mech3d freecad`" in outcome.err) == (2, True)


def test_the_add_on_needs_only_the_python_of_freecad_0_20():
    files = list(Path(installing.__file__).with_name("addon").rglob("*.py"))
    assert files
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"), feature_version=(3, 8))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [alias.name for alias in node.names] + [getattr(node, "module", None) or ""]
                assert not {"mech3d", "numpy"} & {module.partition(".")[0] for module in modules}, file
