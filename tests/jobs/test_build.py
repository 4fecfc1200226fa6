"""The main job, end to end."""

import json
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import trimesh

import mech3d
from mech3d.errors import SetupError
from tests.support import need_opengl

SMALL_FILM = "size = [320, 240]\nduration = 0.5\n"


def small(name, more=""):
    text = mech3d.bundled()[name].read_text(encoding="utf-8")
    text = text.replace("[film]\n", f"[film]\n{SMALL_FILM}") if "[film]" in text else f"{text}\n[film]\n{SMALL_FILM}"
    Path("scene.toml").write_text(f"{text}\n{more}", encoding="utf-8")
    return "scene.toml"


def test_looper_from_scene_to_film(command):
    """This is the README's first command."""
    need_opengl()
    outcome = command("build", "looper")
    assert outcome.status == 0, outcome.err
    Path("looper-build").rename("out")
    files = {path.relative_to("out").as_posix() for path in Path("out").rglob("[!.]*") if path.is_file()}
    assert {
        "report.html",
        "still.png",
        "trajectory.csv",
        "assembly.stl",
        "parts/looper.stl",
        "parts/D rail.stl",
        "curves/path.sldcrv",
    } <= files
    index = Path("out/index.md").read_text(encoding="utf-8")
    assert [name for name in files - {"index.md"} if f"`{name}`" not in index] == []
    assert all(trimesh.load(path).is_watertight for path in Path("out/parts").iterdir())
    _, *frames = imageio_ffmpeg.read_frames("out/film.mp4", output_params=["-vf", "scale=320:-2"])
    pixels = np.array([np.frombuffer(frame, np.uint8) for frame in frames], np.int16)
    assert (np.abs(np.diff(pixels, axis=0)).max(axis=1) > 50).all()
    pairs = json.loads(Path("out/check.json").read_text())["clearances"]
    within_balls = [{f"{joint} stud", f"{joint} cap"} for joint in "ABC"]
    nearest = next(pair for pair in pairs if pair["status"] == "clear" and set(pair["parts"]) not in within_balls)
    assert "looper" in nearest["parts"]
    assert "needle" in "".join(nearest["parts"])
    # The needles' faces are at 14.55 − 0.45, and the blade reaches 12.961 and its radius with its bends.
    assert 14.1 - 12.961 - 0.95 * 1.04 < nearest["gap"] < 0.3


def test_a_needle_in_the_blades_path_is_caught_even_in_two_steps(command):
    outcome = command("check", "looper", "--set", "xn=12.9", "--steps", 2, "--json")
    assert outcome.status == 1
    assert {"looper", "needle2"} in [set(each["parts"]) for each in json.loads(outcome.out)["collisions"]]


def test_a_collision_fails_the_build_but_writes_its_files_and_a_rebuild_tidies_up(command, only_exports):
    need_opengl()
    only_exports("parts.stl")
    trimesh.creation.cylinder(0.05, 100).apply_translation((0, 30, 0)).export("wire.stl")
    outcome = command("build", small("four-bar", '[parts.guard]\nlink = "ground"\nmesh = "wire.stl"'), "--steps", 3)
    assert outcome.status == 1
    assert "guard" in outcome.err
    assert all(Path("scene-build", name).exists() for name in ("collision.png", "film.mp4", "parts/guard.stl"))
    assert command("build", small("four-bar"), "--no-film").status == 0
    assert not any(Path("scene-build", name).exists() for name in ("collision.png", "film.mp4", "parts/guard.stl"))


def test_parts_with_no_layout_are_drawn_and_explained_but_not_exported(command, only_exports):
    need_opengl()
    only_exports("parts.stl")
    scene = small("four-bar", "[solids.links]\ncrank = { layer = 2 }\ncoupler = { layer = 2 }")
    outcome = command("build", scene, "--no-film", "-o", "out")
    assert (outcome.status, "crank meets coupler" in outcome.err, Path("out/collision.png").exists()) == (1, True, True)
    outcome = command("animate", scene, "-o", "still.png")
    assert (outcome.status, "drawn overlapping" in outcome.err) == (0, True)
    assert (command("export", scene, "-o", "parts.stl").status, Path("parts.stl").exists()) == (1, False)


def test_with_no_opengl_everything_else_is_written(command, monkeypatch, no_gaps):
    def no_opengl(*arguments, **options):
        raise SetupError("install libosmesa6")

    monkeypatch.setattr("mech3d.render.film.animate", no_opengl)
    outcome = command("build", "slider-crank", "-o", "out")
    assert (outcome.status, outcome.err.count("libosmesa6")) == (0, 1)
    assert {path.name for path in Path("out").glob("*.*")} >= {"report.html", "assembly.glb", "plots.png"}
    assert not Path("out/film.mp4").exists()


def test_requirements_go_all_the_way_to_a_film(command, no_gaps, only_exports):
    need_opengl()
    only_exports()
    outcome = command("build", small("unloader"), "-o", "out")
    assert outcome.status == 0, outcome.err
    assert all(Path("out", name).exists() for name in ("film.mp4", "synthesis.png"))
    assert "Y" in mech3d.load("out/scene.toml").parameters


def test_a_result_shows_itself_in_a_notebook():
    assert "<iframe" in mech3d.simulate("four-bar")._repr_html_()
    assert mech3d.simulate("four-bar", parameters={"crank": [30, 40]})._repr_html_() is None
