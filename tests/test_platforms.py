"""Whole commands under what Windows does differently, and what can be installed where."""

import csv
import json
import ntpath
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import mech3d
from mech3d.synthesis.writing import relocated
from tests.windows import hold_open, snapshot

ROOT = Path(__file__).parent.parent
CODE_PAGES = ["cp1252", "cp1251", "cp437", "cp932", "ascii"]


def redirected(encoding, *arguments):
    """The bytes of standard output, when Python gives that stream this encoding."""
    command = [sys.executable, "-m", "mech3d", *map(str, arguments)]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True).stdout


@pytest.fixture
def foreign_names(tmp_path):
    text = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")
    file = tmp_path / "scene.toml"
    file.write_text(text.replace('"P"', '"Жθ"').replace(" P = ", ' "Жθ" = '), encoding="utf-8")
    return file


def test_a_rebuild_with_the_table_open_in_excel(command, tmp_path, monkeypatch, bare_build, no_gaps):
    assert command("build", "four-bar", "--no-film", "--steps", 12, "-o", "out").status == 0
    before = snapshot(tmp_path)
    hold_open(monkeypatch, tmp_path / "out" / "trajectory.csv")
    outcome = command("build", "four-bar", "--no-film", "--steps", 12, "-o", "out", "--set", "crank=35")
    assert outcome.status == 2
    assert f"cannot write {Path('out', 'trajectory.csv')}: Access is denied" in outcome.err
    assert snapshot(tmp_path) == before


def test_a_study_writes_all_its_files_or_none(command, tmp_path, monkeypatch):
    outputs = ["-o", "first.csv", "-o", "second.csv"]
    assert command("sweep", "four-bar", "--vary", "crank=30,35", *outputs).status == 0
    before = snapshot(tmp_path)
    hold_open(monkeypatch, tmp_path / "second.csv")
    outcome = command("sweep", "four-bar", "--vary", "crank=36,38", *outputs)
    assert outcome.status == 2 and "second.csv" in outcome.err
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("name", ["points.csv", "drawing.svg", "drawing.dxf", "curve.sldcrv", "curve.ibl"])
def test_a_scene_on_another_drive_names_its_files_in_full(tmp_path, monkeypatch, name):
    (tmp_path / name).touch()
    text = f'[requirements]\npoints = "{name}"\n'
    assert tomllib.loads(relocated(text, tmp_path, tmp_path / "out"))["requirements"]["points"] == f"../{name}"
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", lambda path, start: ntpath.relpath(f"C:{path}", f"D:{start}"))
        moved = relocated(text, tmp_path, tmp_path / "out")
    assert Path(tomllib.loads(moved)["requirements"]["points"]) == (tmp_path / name).resolve()


@pytest.mark.parametrize("encoding", ["cp1251", "ascii"])
def test_signs_that_a_code_page_lacks_are_spelled_out(encoding, tmp_path):
    check = redirected(encoding, "check", "four-bar").decode(encoding)
    synth = redirected(encoding, "synth", "unloader", "-o", tmp_path / "out.toml").decode(encoding)
    assert " x 0 mm" in check and ("360.00°" if encoding == "cp1251" else "360.00 deg") in check
    assert "imbalance Delta" in synth
    assert "\\" not in check + synth.partition("Wrote")[0]


@pytest.mark.parametrize("encoding", CODE_PAGES)
def test_no_sign_is_printed_as_an_escape(encoding, tmp_path):
    from mech3d.cli.streams import spell_out_missing_signs

    with (tmp_path / "log").open("w", encoding=encoding) as stream:
        spell_out_missing_signs(stream)
        stream.write("≥ 40|≤ × ± ° … − – ² ³ · → › ’ Δ ζ θ é 10⁻⁹")
    text = (tmp_path / "log").read_text(encoding)
    assert text.partition("|")[0] in (">= 40", "≥ 40")
    assert "\\" not in text and "?" not in text


def test_tables_and_json_keep_every_name_under_a_code_page(foreign_names):
    table = redirected("cp1252", "simulate", foreign_names, "--steps", 2)
    assert table == redirected("utf-8", "simulate", foreign_names, "--steps", 2)
    assert "Жθ.x [mm]" in next(csv.reader(table.decode().splitlines()))
    assert list(json.loads(redirected("cp1252", "check", foreign_names, "--json"))["paths"]) == ["Жθ"]
    assert redirected("cp1252", "schema") == redirected("utf-8", "schema")


def test_linux_on_arm_is_not_asked_for_lib3mf():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [Requirement(line) for line in project["dependencies"] + project["optional-dependencies"]["test"]]
    (marker,) = (each.marker for each in wanted if each.name == "lib3mf")
    assert marker and not marker.evaluate({"sys_platform": "linux", "platform_machine": "aarch64"})
    assert marker.evaluate({"sys_platform": "linux", "platform_machine": "x86_64"})
