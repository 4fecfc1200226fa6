"""A rebuild replaces its own files, removes its own stale ones, and touches nothing else."""

import json

import pytest

from mech3d.files import write_text
from mech3d.jobs.folder import staged


def publish(root, files, inputs=()):
    with staged(root, frozenset(path.resolve() for path in inputs)) as out:
        for name, text in files.items():
            write_text(out.stage / name, text)
        out.publish()


def contents(root):
    files = (path for path in root.rglob("*") if path.is_file() and path.name != ".mech3d-build.json")
    return {path.relative_to(root).as_posix(): path.read_text() for path in files}


def test_rebuild(tmp_path):
    publish(tmp_path, {"index.md": "1", "parts/old.stl": "1", "parts/edited.stl": "1", "gone/file.csv": "1"})
    for name in ("notes.txt", "parts/mine.stl", "parts/edited.stl", "index.md"):
        write_text(tmp_path / name, "mine")
    publish(tmp_path, {"index.md": "2", "parts/new.stl": "2"})
    mine = dict.fromkeys(("notes.txt", "parts/mine.stl", "parts/edited.stl"), "mine")
    assert contents(tmp_path) == mine | {"index.md": "2", "parts/new.stl": "2"}
    assert not (tmp_path / "gone").exists()


def test_a_file_of_the_users_keeps_its_name(tmp_path):
    write_text(tmp_path / "index.md", "mine")
    for text in "12":
        publish(tmp_path, {"index.md": text})
    assert contents(tmp_path) == {"index.md": "mine", "index-2.md": "2"}


def test_a_scene_that_was_edited_or_built_from_is_kept(tmp_path):
    publish(tmp_path, {"scene.toml": "1", "other.toml": "1"})
    write_text(tmp_path / "other.toml", "mine")
    publish(tmp_path, {"other.toml": "2"}, [tmp_path / "scene.toml"])
    assert contents(tmp_path) == {"scene.toml": "1", "other.toml": "mine", "other-2.toml": "2"}


def test_ctrl_c_keeps_the_earlier_build_whole(tmp_path):
    publish(tmp_path / "out", {"a.csv": "1", "b.csv": "1"})
    for root in (tmp_path / "out", tmp_path / "new"):
        with pytest.raises(KeyboardInterrupt), staged(root, frozenset()) as out:
            write_text(out.stage / "a.csv", "2")
            raise KeyboardInterrupt
    assert contents(tmp_path) == {"out/a.csv": "1", "out/b.csv": "1"}
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    publish(tmp_path / "out", {"a.csv": "same"})
    manifest = tmp_path / "out" / ".mech3d-build.json"
    write_text(tmp_path / "precious.csv", "same")
    manifest.write_text(json.dumps({"../precious.csv": json.loads(manifest.read_text())["a.csv"]}))
    publish(tmp_path / "out", {})
    assert (tmp_path / "precious.csv").exists()
