import csv
import io
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import mech3d
from mech3d.cli import _COMMANDS
from tests.support import need


def columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def test_version_and_help(command):
    assert command("--version").out == f"mech3d {mech3d.__version__}\n"
    for name in set(_COMMANDS) - {"list"}:
        assert f"\n    mech3d {name} " in command(name, "--help").out


def test_list_and_new(command):
    assert {line.split()[0] for line in command("list").out.splitlines()} == set(mech3d.bundled())
    assert command("new", "four-bar").status == 0
    Path("four-bar.toml").write_text(Path("four-bar.toml").read_text() + "# mine\n")
    assert command("new", "four-bar").status == 2
    assert Path("four-bar.toml").read_text().endswith("# mine\n")
    assert command("simulate", "four-bar.toml").status == 0


def test_simulate_writes_the_trajectory_to_a_file_or_to_standard_output(command):
    arguments = "simulate", "four-bar", "--steps", "4", "--set", "crank=70/2", "--set", "rocker=85"
    printed = command(*arguments)
    command(*arguments, "-o", "t.csv")
    table = columns(printed.out)
    assert table == columns(Path("t.csv").read_text())
    assert list(table)[:2] == ["time [s]", "input [deg]"]
    assert {"P.az [mm/s^2]", "rocker.angle [deg]", "rocker.omega [rad/s]", "rocker.alpha [rad/s^2]"} <= set(table)
    np.testing.assert_allclose(np.array(table["A.x [mm]"], float), [35, 0, -35, 0, 35], atol=1e-13)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("simulate loper", 2, "Did you mean 'looper'"),
        ("simulate missing.toml", 2, "missing.toml: no such file"),
        ("simulate four-bar --set crnk=3", 2, "Did you mean 'crank'"),
        ("simulate four-bar --set crank", 2, "NAME=VALUE"),
        ("simulate four-bar --set crank=nan", 2, "parameters.crank"),
        ("simulate four-bar --steps 0", 2, "1 or more"),
        ("simulate four-bar --steps 999999999", 2, "past the limit"),
        ("simulate four-bar -o t.stl", 2, "mech3d export"),
        ("simulate four-bar --set coupler=500 -o t.csv", 1, "joint B has a gap of 360 mm"),
        ("build four-bar --set coupler=55", 1, "locks at an input of"),
        ("export four-bar -o t.stp2", 2, "unknown extension"),
        ("export four-bar -o t.html --at 3", 2, "no options"),
        ("animate four-bar -o t.gif --size big", 2, "WIDTHxHEIGHT"),
        ("synth four-bar -o t.toml", 2, "nothing to synthesize"),
        ("sweep four-bar", 2, "--vary"),
        ("sweep four-bar --vary crank=1:2:x", 2, "FROM:TO:COUNT"),
        ("sweep four-bar --vary crnk=1,2", 2, "Did you mean 'crank'"),
        ("sweep four-bar --vary crank=300,400 -o t.png", 1, "no design"),
    ],
)
def test_a_failure_is_one_message_and_leaves_no_file(command, line, status, words):
    outcome = command(*line.split())
    assert outcome.status == status
    assert outcome.err.count("error: ") == 1
    assert words in outcome.err
    assert list(Path().iterdir()) == []


def test_check_json_of_a_sound_design(command):
    outcome = command("check", "rssr", "--json", "--steps", "3")
    found = json.loads(outcome.out)
    assert (outcome.status, found["ok"], found["mobility"], found["collisions"]) == (0, True, 1, [])
    assert found["idle_spins"] == ["rod"]
    assert found["min_clearance"] > 0


def test_check_json_of_a_design_that_locks(command):
    outcome = command("check", "four-bar", "--set", "coupler=55", "--json")
    found = json.loads(outcome.out)
    assert (outcome.status, found["ok"], found["mobility"], found["limit"]["joint"]) == (1, False, 1, "B")
    assert found["limit"]["input"] == pytest.approx(np.degrees(np.arccos((100**2 + 40**2 - 135**2) / 8000)), abs=0.005)
    assert found["four_bars"][0]["kind"] == "triple rocker"


def test_one_sweep_redraws_the_two_slider_study(command):
    curves = [word for name in "SVW" for word in ("--curve", f"D.{name}")]
    outcome = command("sweep", "two-slider", "--vary", "gamma=0:270:4", *curves, "-o", "s.png", "-o", "s.csv")
    assert outcome.status == 0
    table = columns(Path("s.csv").read_text())
    s, v, w = (np.array(table[f"D.{name}"], float).reshape(4, 361) for name in "SVW")
    expected = [[2.18783, 3.0763, 2, 3.0763], [1.7462, 1.3018, 1.0094, 1.7576], [2.6873, 1.7237, 1.1636, 1.7237]]
    np.testing.assert_allclose([np.ptp(s, axis=1), v.max(axis=1), w.max(axis=1)], expected, atol=2e-4)
    assert np.asarray(Image.open("s.png")).std() > 10


def test_tolerance_study_names_the_dimension_that_matters_most(command):
    widths = "--tolerance", "crank=±0.1", "--tolerance", "rod=0.5"
    command("sweep", "slider-crank", *widths, "--figure", "stroke(B)", "--samples", "20", "-o", "t.csv", "-o", "t.svg")
    assert columns(Path("t.csv").read_text())["matters most"] == ("rod", "crank")
    assert "<svg" in Path("t.svg").read_text()


def test_ctrl_c_keeps_the_earlier_output(tmp_path):
    need(sys.platform != "win32", "needs POSIX signals")
    (tmp_path / "t.csv").write_text("earlier")
    line = [sys.executable, "-m", "mech3d", "simulate", "jansen", "--steps", "200000", "-o", tmp_path / "t.csv"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        while len(list(tmp_path.iterdir())) == 1 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.csv", "earlier")]


def test_a_full_disk_keeps_the_earlier_output(tmp_path):
    need(sys.platform != "win32", "needs a limit on file size")
    (tmp_path / "t.csv").write_text("earlier")
    script = "import resource, mech3d.cli; resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)); mech3d.cli.main()"
    line = [sys.executable, "-B", "-c", script, "simulate", "four-bar", "-o", tmp_path / "t.csv"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.csv", "earlier")]
