import weakref

import pytest
from PIL import Image

from mech3d.errors import WriteError
from mech3d.render.encode import write_gif, write_mp4, write_sequence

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
