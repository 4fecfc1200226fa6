import errno
import subprocess
import sys
import weakref

import pytest
from PIL import Image

from mech3d.errors import WriteError
from mech3d.render.film.encode import write_gif, write_mp4, write_sequence
from tests.windows import hold_open, snapshot

WRITERS = pytest.mark.parametrize(("name", "write"), [("a.mp4", write_mp4), ("a.gif", write_gif)])


@WRITERS
def test_frames_are_let_go_as_they_are_written(tmp_path, name, write):
    made = []

    def frames():
        for shade in range(50):
            assert sum(each() is not None for each in made) <= 1
            frame = Image.new("RGB", (64, 64), (shade, 0, 0))
            made.append(weakref.ref(frame))
            yield frame

    assert write(frames(), tmp_path / name, (64, 64), 25).stat().st_size and len(made) == 50


@WRITERS
def test_ctrl_c_leaves_the_earlier_film(tmp_path, name, write):
    def frames():
        yield Image.new("RGB", (64, 64))
        raise KeyboardInterrupt

    (tmp_path / name).write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write(frames(), tmp_path / name, (64, 64), 25)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_failure_of_the_encoder_is_reported(tmp_path):
    with pytest.raises(WriteError, match=r"cannot write .*a\.mp4"):
        write_mp4([Image.new("RGB", (63, 63))] * 200, tmp_path / "a.mp4", (63, 63), 25)  # H.264 needs even sides
    assert not list(tmp_path.iterdir())


def test_frames_may_be_numbered_as_ffmpeg_numbers_them(tmp_path):
    paths = write_sequence([Image.new("RGB", (4, 4))] * 2, tmp_path / "f%04d.png")
    assert [path.name for path in paths] == ["f0000.png", "f0001.png"]


class WindowsPipe:
    """Gives EINVAL where other systems give EPIPE."""

    def __init__(self, pipe):
        self.pipe = pipe

    def write(self, data):
        self._call(self.pipe.write, data)

    def close(self):
        self._call(self.pipe.close)

    def _call(self, method, *arguments):
        try:
            method(*arguments)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def test_a_dying_encoder_gives_its_own_cause_on_windows(tmp_path, monkeypatch):
    start = subprocess.Popen

    def dying(command, **options):
        script = "import sys; sys.exit('Error writing trailer: No space left on device')"
        process = start([sys.executable, "-c", script], **options)
        process.stdin = WindowsPipe(process.stdin)
        return process

    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", "ffmpeg")
    monkeypatch.setattr(subprocess, "Popen", dying)
    with pytest.raises(WriteError, match=r"a\.mp4: No space left on device"):
        write_mp4([Image.new("RGB", (16, 16))] * 5000, tmp_path / "a.mp4", (16, 16), 25)


def test_numbered_frames_are_replaced_all_or_none(tmp_path, monkeypatch):
    paths = write_sequence([Image.new("RGB", (4, 4))] * 3, tmp_path / "f##.png")
    before = snapshot(tmp_path)
    hold_open(monkeypatch, paths[1])
    with pytest.raises(WriteError, match=r"f01\.png"):
        write_sequence([Image.new("RGB", (4, 4), "red")] * 4, tmp_path / "f##.png")
    assert snapshot(tmp_path) == before
