"""Frames to files. Each frame is passed on as it comes, so memory does not grow with the film's length."""

import errno
import re
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

from PIL import Image

from mech3d.errors import SetupError, WriteError
from mech3d.files import atomic, together

_NUMBERING = re.compile(r"(?P<hashes>#{2,9})|%0?(?P<digits>\d?)d")
# High profile 4:2:0 with its index at the front is what PowerPoint, Keynote and browsers all play. The colour tags
# keep players from guessing, which shifts the hues.
_H264 = (
    "-vf scale=out_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format=yuv420p -c:v libx264 -preset veryfast "
    "-crf 17 -profile:v high -colorspace bt709 -color_primaries bt709 -color_trc bt709 -movflags +faststart"
)


def is_sequence(path: Path) -> bool:
    """Whether the name has a place for a frame's number: #### or %04d."""
    return bool(_NUMBERING.search(path.stem))


def write_png(picture: Image.Image, path: Path) -> Path:
    with atomic(path) as scratch:
        picture.save(scratch, "PNG")
    return path


def write_sequence(frames: Iterable[Image.Image], path: Path) -> list[Path]:
    with together():
        return [write_png(frame, _numbered(path, number)) for number, frame in enumerate(frames)]


def write_mp4(frames: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: int) -> Path:
    with atomic(path) as scratch:
        _ffmpeg([*_raw_input(size, fps), *_H264.split(), f"file:{scratch}"], path, frames)
    return path


def write_gif(frames: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: int) -> Path:
    """One palette for the whole film, so that nothing flickers. In one pass, ffmpeg would hold every frame for it."""
    with atomic(path) as scratch, tempfile.TemporaryDirectory(prefix="mech3d-") as folder:
        lossless = f"file:{folder}/film.nut"
        palette = f"file:{folder}/palette.png"
        _ffmpeg([*_raw_input(size, fps), "-c:v", "utvideo", lossless, "-vf", "palettegen", palette], path, frames)
        # Dither would crawl from frame to frame, and triple the size.
        colouring = "paletteuse=dither=none:diff_mode=rectangle"
        _ffmpeg(["-i", lossless, "-i", palette, "-lavfi", colouring, "-loop", "0", f"file:{scratch}"], path)
    return path


def _numbered(path: Path, number: int) -> Path:
    def padded(place: re.Match[str]) -> str:
        digits = len(place["hashes"]) if place["hashes"] else int(place["digits"] or 0)
        return str(number).zfill(digits)

    return path.with_name(_NUMBERING.sub(padded, path.name, count=1))


def _raw_input(size: tuple[int, int], fps: int) -> list[str]:
    """ffmpeg's arguments to read RGB frames from its standard input."""
    width, height = size
    return ["-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{width}x{height}", "-r", str(fps), "-i", "-"]


def _ffmpeg(arguments: list[str], path: Path, frames: Iterable[Image.Image] = ()) -> None:
    """Run ffmpeg on `frames`; `path` is for messages. imageio-ffmpeg's own writer ignores a failure at the end."""
    with tempfile.TemporaryFile() as log:
        process = _start(arguments, log)
        try:
            assert process.stdin
            _feed(process.stdin, frames)
            status = process.wait()
        finally:
            process.kill()  # after Ctrl-C or a fault in drawing; it does nothing to one that has ended
            process.wait()
        if status:
            raise WriteError(f"cannot write {path}: {_last_complaint(log)}. Any earlier file is unchanged")


def _start(arguments: list[str], log: IO[bytes]) -> subprocess.Popen[bytes]:
    import imageio_ffmpeg

    try:
        # -xerror, or a full disk would still end in success.
        command = [imageio_ffmpeg.get_ffmpeg_exe(), "-y", "-nostdin", "-v", "error", "-xerror", *arguments]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
    except (RuntimeError, OSError) as error:
        raise SetupError(f"cannot run ffmpeg ({error}); install it, or write PNG frames instead") from None


def _last_complaint(log: IO[bytes]) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    if not lines:
        return "ffmpeg was stopped"
    _context, _, cause = lines[-1].rpartition(": ")
    return cause


def _feed(pipe: IO[bytes], frames: Iterable[Image.Image]) -> None:
    """Write the frames and close the pipe. If ffmpeg has gone, stop quietly: its status and its log say why."""
    try:
        for frame in frames:
            try:
                pipe.write(frame.tobytes())
            except OSError as error:
                if error.errno in (errno.EPIPE, errno.EINVAL):  # a pipe with no reader gives EINVAL on Windows
                    return
                raise
    finally:
        with suppress(OSError):  # closing writes what is buffered, and so fails in the same way
            pipe.close()
