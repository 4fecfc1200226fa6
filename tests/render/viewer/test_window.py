import json
import shutil
import sys

import pytest
from PIL import Image

from mech3d.render.style.theme import MARKED
from tests.render.rigs import CRANK, python, where
from tests.support import need


def test_the_window_follows_the_mouse_the_keys_and_the_file(tmp_path):
    need(shutil.which("xvfb-run"), "Xvfb is not installed")
    xvfb = ("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x800x24")
    run = python("-m", "tests.render.viewer.drive_window", tmp_path, wrapper=xvfb)
    assert run.returncode == 0, run.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())

    def on_screen(step, colour):
        # Only the model's own area: the controls are as blue as the crank.
        return where(Image.open(tmp_path / f"{step}.png").crop((0, 130, 1000, 690)), colour)

    assert seen["opened"]["playing"] and seen["opened"]["share"] > 0
    assert seen["opened"]["sliders"] == ["crank", "rocker"]  # the coupler is an expression
    assert not seen["paused"]["playing"]

    # Scrubbing: the crank points up at a quarter turn, and down at three quarters.
    assert seen["quarter"]["share"] == pytest.approx(0.25, abs=0.01)
    assert seen["three quarters"]["share"] == pytest.approx(0.75, abs=0.01)
    assert on_screen("three quarters", CRANK)[:, 1].mean() > on_screen("quarter", CRANK)[:, 1].mean() + 80
    assert round(seen["stepped"]["share"] * 360) == round(seen["three quarters"]["share"] * 360) + 1

    # A slider solves again, and one that goes too far leaves the last good model beside the error.
    assert seen["slid"]["parameters"]["crank"] == pytest.approx(30, abs=1)
    assert on_screen("slid", CRANK)[:, 1].max() < on_screen("front", CRANK)[:, 1].max() - 20
    assert "will not assemble" in seen["locked"]["error"]
    assert seen["locked"]["parameters"] == seen["slid"]["parameters"]
    assert len(on_screen("locked", CRANK)) == len(on_screen("slid", CRANK)) > 1000

    # Saving reloads, and the parts that then collide turn red.
    assert seen["saved"]["parameters"] == {"crank": 35, "rocker": 80, "coupler": 120}
    assert seen["saved"]["status"].startswith("Тест $a$ | b\nCollision") and not seen["saved"]["error"]
    assert seen["saved"]["share"] == pytest.approx(0.25, abs=0.04)
    assert len(on_screen("saved", MARKED)) > 1000 > 20 * len(on_screen("mended", MARKED))
    assert "rmp" in seen["misspelt"]["error"] and seen["misspelt"]["parameters"]["crank"] == 35
    assert seen["mended"]["parameters"]["crank"] == 40 and not seen["mended"]["error"]

    assert not seen["open"]
    assert not seen["open when done"]
    assert seen["returned"] == {"crank": 30}


def test_only_an_error_says_that_the_model_is_an_older_one():
    from mech3d.render.viewer.dashboard import warning_text  # loads VTK

    omission = "The target is not drawn: no such file"
    assert warning_text("", [omission]) == omission
    assert warning_text("It locks", [omission]) == "It locks\nThis is the last model that worked."
    assert warning_text("", []) == ""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_points_to_the_report():
    run = python("-c", "from mech3d.render.viewer import view; view(None)")
    assert run.returncode == 1
    assert "SetupError: cannot open a window: there is no display" in run.stderr and "report.html" in run.stderr
