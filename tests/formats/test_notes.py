"""An export that leaves something out says so."""

import codecs
import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.errors import MechanismError, OmissionWarning
from mech3d.formats import FORMATS, write
from mech3d.formats.contents.splines import spline_through
from mech3d.solids.shapes import Mesh, Sphere, simplifying
from tests.solids.rigs import crank, part, rig
from tests.support import need_module

GEARED = """
[links]
ground = { O = [0, 0], Q = [60, 0] }
pinion = { O = [0, 0], A = [15, 0] }
wheel = { Q = [0, 0], B = [30, 0] }
[drives.pinion]
[gears.pair]
joints = ["O", "Q"]
ratio = -0.5
"""
KNOB = """
[parts.knob]
cylinder = [[0, 200, 0], [0, 200, 10], [5, 200, 15]]
diameter = 4
"""


@pytest.fixture
def geared(command):
    Path("geared.toml").write_text(GEARED + KNOB)
    return "geared.toml"


@pytest.mark.parametrize("kind", ["parts", "sheet"])
@pytest.mark.parametrize("name", ["a.dxf", "a.svg"])
def test_the_laser_file_names_what_it_lacks_and_what_it_divides(command, geared, name, kind):
    outcome = command("export", geared, "-o", name, "--kind", kind)
    assert (outcome.status, outcome.out) == (0, f"Wrote {name}\n")
    assert "note: Left out, since a laser cuts only plain plates: knob." in outcome.err
    assert "note: Cut in layers, which you must join: pinion and wheel." in outcome.err
    assert "note: The joints' hardware" in outcome.err


def test_python_gets_the_files_and_a_warning_at_its_own_line(geared, capsys):
    with pytest.warns(OmissionWarning, match="^a.dxf: ") as caught:
        assert mech3d.export(geared, "a.dxf", "parts") == [Path("a.dxf")]
    ours = [each for each in caught if each.category is OmissionWarning]
    assert {each.filename for each in ours} == {__file__}
    assert sum("plain plates: knob." in str(each.message) for each in ours) == 1
    assert capsys.readouterr() == ("", "")


def test_an_ordinary_linkage_gives_no_warning(tmp_path):
    assembly = mech3d.assemble("four-bar")
    with warnings.catch_warnings():
        warnings.simplefilter("error", OmissionWarning)
        for each in FORMATS:
            if each.suffix != ".step" and each.kind != "cam":
                assert mech3d.export(assembly, tmp_path / f"a{each.suffix}", each.kind)


def test_a_build_keeps_the_notes(command, geared, no_pictures, no_gaps, only_exports):
    only_exports("make/flat-parts.dxf", "make/flat-parts.svg")
    outcome = command("build", geared, "-o", "out")
    note = "make/flat-parts.dxf, make/flat-parts.svg: Left out, since a laser cuts only plain plates: knob."
    assert note in outcome.err
    for name in ("index.md", "check.json", "report.html"):
        assert note in Path("out", name).read_text(encoding="utf-8")


def test_a_build_names_the_files_that_it_skips(tmp_path):
    code = """
import json, sys
sys.modules["OCP"] = None
import mech3d, mech3d.jobs.build
mech3d.jobs.build._pictures = mech3d.jobs.present.plot = lambda *_: ()
exports = mech3d.jobs.build._EXPORTS_OF_PARTS
mech3d.jobs.build._EXPORTS_OF_PARTS = tuple(each for each in exports if each.name.endswith(("step", "dxf", "svg")))
print(json.dumps(mech3d.build("hooke", sys.argv[1]).report["notes"]))
"""
    run = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True, check=True)
    notes = "\n".join(json.loads(run.stdout))
    assert "No assembly.step: STEP files need the extra" in notes
    assert "No make/flat-parts.dxf or make/flat-parts.svg: this mechanism has no flat parts" in notes


def test_a_build_with_no_parts_says_which_files_that_costs(tmp_path, monkeypatch):
    def no_layout(model):
        raise MechanismError("no layout")

    monkeypatch.setattr("mech3d.jobs.check.drafted", no_layout)
    (note,) = mech3d.build("four-bar", tmp_path).report["notes"]
    assert note.startswith("No report.html or assembly.stl")


def test_a_traced_point_that_stands_still_is_named(command):
    text = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")
    Path("a.toml").write_text('trace = ["O", "A"]\n' + "\n".join(x for x in text.splitlines() if "trace =" not in x))
    outcome = command("export", "a.toml", "-o", "a.ibl")
    assert (outcome.status, "stands still: O." in outcome.err) == (0, True)


def test_a_spline_keeps_every_ripple_of_a_long_path():
    angle = np.linspace(0, 2 * np.pi, 30_001)
    path = (100 + np.sin(1500 * angle))[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    curve = spline_through(path)
    x, y = curve(np.linspace(curve.t[0], curve.t[-1], 100_000)).T
    assert np.abs(np.hypot(x, y) - 100 - np.sin(1500 * np.arctan2(y, x))).max() < 0.3


@pytest.mark.parametrize("closed", [True, False])
def test_step_says_how_far_it_simplifies_a_mesh(tmp_path, monkeypatch, closed):
    need_module("OCP")
    monkeypatch.setattr(simplifying, "MOST_FACETS", 400)
    ball = trimesh.creation.icosphere(3, radius=10)
    mesh = Mesh(ball.vertices, ball.faces[0 if closed else 80 :], closed=closed)
    with pytest.warns(OmissionWarning) as caught:
        write(rig(crank(), part("ball", "crank", mesh)), tmp_path / "a.step")
    simple, stray = simplifying.simplified(mesh)
    said = f"from {len(mesh.faces):,} facets to {len(simple.faces)}, which stray by up to {stray:.2g} mm"
    assert said in str(caught[0].message)
    assert 0 < 10 - np.linalg.norm(simple.vertices[simple.faces].mean(axis=1), axis=1).min() < stray + 0.05


def test_step_says_when_facets_stand_in(tmp_path, monkeypatch):
    need_module("OCP")
    monkeypatch.setattr("mech3d.formats.contents.exact._ATTEMPTS", 0)
    with pytest.warns(OmissionWarning, match="ball is written as plane facets"):
        write(rig(crank(), part("ball", "crank", Sphere((0, 0, 0), 1))), tmp_path / "a.step")


def test_the_parts_list_with_decimal_commas_starts_with_a_byte_order_mark(command):
    command("export", "four-bar", "-o", "comma.csv", "--kind", "parts", "--decimal-comma")
    command("export", "four-bar", "-o", "plain.csv", "--kind", "parts")
    assert Path("comma.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"part;count")
    assert Path("plain.csv").read_bytes().startswith(b"part,count")
