"""Frames to files. Each frame is passed on as it comes, so memory does not grow with the film's length."""

import errno
import re
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from PIL import Image

from mech3d.errors import SetupError, WriteError
from mech3d.files import atomic, together

_NUMBERING = re.compile(r"#{2,9}|%0?(\d?)d")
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
    def name(number: int) -> Path:
        def digits(place: re.Match[str]) -> str:
            return str(number).zfill(len(place[0]) if place[1] is None else int(place[1] or 0))

        return path.with_name(_NUMBERING.sub(digits, path.name, count=1))

    with together():
        return [write_png(frame, name(number)) for number, frame in enumerate(frames)]


def write_mp4(frames: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: int) -> Path:
    with atomic(path) as scratch:
        _ffmpeg([*_raw_input(size, fps), *_H264.split(), f"file:{scratch}"], path, frames)
    return path


def write_gif(frames: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: int) -> Path:
    """One palette for the whole film, so that nothing flickers. In one pass, ffmpeg would hold every frame for it."""
    with atomic(path) as scratch, tempfile.TemporaryDirectory(prefix="mech3d-") as folder:
        film, palette = f"file:{folder}/film.nut", f"file:{folder}/palette.png"
        _ffmpeg([*_raw_input(size, fps), "-c:v", "utvideo", film, "-vf", "palettegen", palette], path, frames)
        # Dither would crawl from frame to frame, and triple the size.
        colouring = "paletteuse=dither=none:diff_mode=rectangle"
        _ffmpeg(["-i", film, "-i", palette, "-lavfi", colouring, "-loop", "0", f"file:{scratch}"], path)
    return path


def _raw_input(size: tuple[int, int], fps: int) -> list[str]:
    return ["-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{size[0]}x{size[1]}", "-r", str(fps), "-i", "-"]


def _ffmpeg(arguments: list[str], path: Path, frames: Iterable[Image.Image] = ()) -> None:
    """Run ffmpeg on `frames`. imageio-ffmpeg's own writer is not used, since it ignores a failure at the end."""
    import imageio_ffmpeg

    with ExitStack() as stack:
        log = stack.enter_context(tempfile.TemporaryFile())
        try:
            # -xerror, or a full disk would still end in success.
            command = [imageio_ffmpeg.get_ffmpeg_exe(), "-y", "-nostdin", "-v", "error", "-xerror", *arguments]
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        except (RuntimeError, OSError) as error:
            raise SetupError(f"cannot run ffmpeg ({error}); install it, or write PNG frames instead") from None
        stack.callback(process.wait)
        stack.callback(process.kill)  # after Ctrl-C or a fault in drawing; it does nothing to one that has ended
        assert process.stdin
        _feed(process.stdin, frames)
        failed = process.wait()
        log.seek(0)
        complaints = log.read().decode(errors="replace").strip().splitlines()
    if failed:
        cause = complaints[-1].rpartition(": ")[2] if complaints else "ffmpeg was stopped"
        raise WriteError(f"cannot write {path}: {cause}. Any earlier file is unchanged")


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
