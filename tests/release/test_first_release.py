"""The two promises: what was saved with the first release opens whole, and what was written for it runs."""

import json
import tomllib
from contextlib import chdir
from pathlib import Path

import numpy as np
import pytest

import mech3d
from tests.release import program
from tests.support import need_module, need_opengl

RECORDED = json.loads(Path(__file__).with_name("recorded.json").read_text(encoding="utf-8"))


def changes(recorded, found, where=""):
    """Tables and lists of names may have grown. All else is the same."""
    if isinstance(recorded, dict):
        for key, value in recorded.items():
            yield from changes(value, found[key], f"{where}/{key}") if key in found else [f"{where}/{key} is gone"]
    elif isinstance(recorded, list) and recorded and all(isinstance(each, str) for each in recorded):
        yield from (f"{where}/{name} is gone" for name in recorded if name not in found)
    elif found != (pytest.approx(recorded, rel=1e-6, abs=1e-9) if np.asarray(recorded).dtype == float else recorded):
        yield f"{where} was {recorded}, and is {found}"


def tables_of(file):
    return tomllib.loads(file.read_text(encoding="utf-8")) | {"description": ""}


@pytest.mark.parametrize("file", sorted(program.SCENES.glob("*.toml")), ids=lambda file: file.stem)
def test_each_scene_opens_and_moves_as_it_did(file):
    """So does the bundled scene of that name, whose parameters may have been given better values."""
    recorded = RECORDED[file.stem]
    bundled = mech3d.bundled()[file.stem]
    if tables_of(bundled) != tables_of(file):  # if they are still the same, one synthesis serves
        assert list(changes(recorded, program.scene_facts(file))) == []
        recorded = {key: value for key, value in recorded.items() if key != "values"}
    assert list(changes(recorded, program.scene_facts(bundled))) == []


@pytest.mark.parametrize("call", program.CALLS, ids=lambda call: call.__name__)
def test_each_call_gives_what_it_did(call, tmp_path):
    if call in (program.part_facts, program.build_facts):
        need_module("OCP")
        need_opengl()
    with chdir(tmp_path):
        assert list(changes(RECORDED[call.__name__], call())) == []


def test_the_window_takes_and_gives_parameters(monkeypatch):
    """It would wait for a person, so a stand-in moves a slider and closes it."""

    def move_a_slider(reload, watched):
        shown = reload({"rocker": 82.0}).motion.scene.parameters
        assert (shown["crank"], shown["rocker"]) == (35, 82)
        return {"rocker": 82.0}

    monkeypatch.setattr("mech3d.render.viewer.view", move_a_slider)
    assert mech3d.view(scene=program.SCENES / "four-bar.toml", parameters={"crank": 35}) == {"rocker": 82}


def test_the_program_makes_every_call_of_the_release():
    source = Path(program.__file__).read_text(encoding="utf-8") + Path(__file__).read_text(encoding="utf-8")
    calls = [name for name in RECORDED["other_facts"]["names"] if name[0].islower()]
    assert [name for name in calls if f"mech3d.{name}(" not in source] == []
    assert {file.stem for file in program.SCENES.glob("*.toml")} == set(RECORDED["other_facts"]["bundled"])
