"""A rebuild replaces its own files, removes its own stale ones, and touches nothing else."""

import errno
import json
import os
import stat
from itertools import count

import pytest

from mech3d.errors import InputError
from mech3d.files import write_text
from mech3d.jobs.folder import staged
from tests.windows import hold_open, snapshot

FIRST = {"a.csv": "1", "parts/b.stl": "1", "stale/c.csv": "1", "z.csv": "1"}
SECOND = {"a.csv": "2", "parts/b.stl": "2", "new/deep/d.csv": "2", "z.csv": "2"}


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


@pytest.mark.parametrize("held", FIRST)
def test_a_file_that_is_held_open_is_named_and_nothing_changes(tmp_path, monkeypatch, held):
    publish(tmp_path, FIRST)
    before = snapshot(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="close it") as refusal:
        hold_open(patch, tmp_path / held)
        publish(tmp_path, SECOND)
    assert str(tmp_path / held) in str(refusal.value)
    assert snapshot(tmp_path) == before
    publish(tmp_path, SECOND)
    assert contents(tmp_path) == SECOND


def watch_moves(monkeypatch, observe):
    """Call `observe` just before and just after every renaming."""

    def watched(move):
        def call(source, target):
            observe()
            move(source, target)
            observe()

        return call

    for name in ("replace", "rename"):
        monkeypatch.setattr(os, name, watched(getattr(os, name)))


@pytest.mark.parametrize("earlier", [FIRST, None])
@pytest.mark.parametrize(
    ("trouble", "raised", "times"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt, 1),
        (KeyboardInterrupt(), KeyboardInterrupt, 3),
        (OSError(errno.ENOSPC, "No space left on device"), InputError, 1),
    ],
)
def test_a_failure_at_any_moment_changes_nothing(tmp_path, monkeypatch, earlier, trouble, raised, times):
    root = tmp_path / "some" / "out"
    if earlier:
        publish(root, earlier)
    before = snapshot(tmp_path)
    for moment in count():
        moments = count()

        def fail(failing=range(moment, moment + times), moments=moments):
            if next(moments) in failing:
                raise trouble

        try:
            with monkeypatch.context() as patch:
                watch_moves(patch, fail)
                publish(root, SECOND)
            break
        except raised:
            assert snapshot(tmp_path) == before
    assert moment > 2 * len(SECOND)
    assert contents(root) == SECOND


def test_old_and_new_files_are_never_there_together(tmp_path, monkeypatch):
    publish(tmp_path, FIRST)
    seen = set()

    def look():
        seen.add(frozenset(text for name, text in contents(tmp_path).items() if ".mech3d-" not in name))

    watch_moves(monkeypatch, look)
    publish(tmp_path, SECOND)
    assert seen == {frozenset("1"), frozenset(), frozenset("2")}


def test_a_file_in_the_place_of_a_folder_is_named(tmp_path):
    write_text(tmp_path / "parts", "mine")
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=r"cannot write to \S+parts: "):
        publish(tmp_path, SECOND)
    assert snapshot(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no mode bits")
def test_files_are_staged_under_the_usual_rights(tmp_path):
    """On Windows a file inherits the rights of the folder that it is made in, and keeps them when it is moved."""
    mask = os.umask(0o022)
    try:
        with staged(tmp_path, frozenset()) as out:
            assert stat.S_IMODE(out.stage.stat().st_mode) & 0o777 == 0o755
    finally:
        os.umask(mask)
