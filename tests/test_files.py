import errno
import os

import pytest

from mech3d.errors import InputError
from mech3d.files import atomic, together, write_text
from tests.windows import hold_open, snapshot


@pytest.mark.parametrize(
    ("trouble", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left on device"), InputError)],
)
def test_an_interrupted_write_keeps_the_earlier_file(tmp_path, trouble, raised):
    path = write_text(tmp_path / "out.csv", "earlier")
    with pytest.raises(raised), atomic(path) as scratch:
        scratch.write_text("half")
        raise trouble
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.csv", "earlier")]


def test_a_folder_is_not_written_over(tmp_path):
    with pytest.raises(InputError, match="not a plain file"):
        write_text(tmp_path, "text")


def test_a_file_that_is_held_open_is_named(tmp_path, monkeypatch):
    path = write_text(tmp_path / "out.csv", "earlier")
    hold_open(monkeypatch, path)
    with pytest.raises(InputError, match=r"out\.csv: Access is denied\. If another program has the file open"):
        write_text(path, "later")
    assert snapshot(tmp_path) == {path: b"earlier"}


def test_files_written_together_arrive_at_the_end(tmp_path):
    first = write_text(tmp_path / "first", "earlier")
    with together():
        write_text(first, "draft")
        with together():
            second = write_text(tmp_path / "second", "later")
        write_text(first, "later")
        assert first.read_text() == "earlier" and not second.exists()
    assert snapshot(tmp_path) == {first: b"later", second: b"later"}


def test_an_earlier_file_that_cannot_be_brought_back_is_not_lost(tmp_path, monkeypatch):
    paths = [write_text(tmp_path / name, "earlier") for name in ("first", "second")]
    replace = os.replace

    def seize_the_first_then_fail(source, target):
        if target == paths[1]:
            hold_open(monkeypatch, paths[0])
            raise OSError(errno.EIO, "Input/output error")
        replace(source, target)

    monkeypatch.setattr(os, "replace", seize_the_first_then_fail)
    with pytest.raises(InputError, match="first is kept as ") as refusal, together():
        for path in paths:
            write_text(path, "later")
    kept = tmp_path / str(refusal.value).rpartition("kept as ")[2]
    assert kept.read_text() == paths[1].read_text() == "earlier"
