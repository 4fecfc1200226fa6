"""The kinds of file that `animate` writes, and the options that each can take."""

from dataclasses import replace
from enum import Enum
from pathlib import Path

from mech3d.errors import InputError
from mech3d.render.camera import Size
from mech3d.render.film.encode import is_sequence
from mech3d.render.options import Options

_MOST_GIF_FPS = 50  # browsers slow a faster GIF to ten frames a second
_LEAST_WITH_PLOT = Size(320, 180)  # below this, a plot's labels cannot be read


class Output(Enum):
    MP4 = ".mp4"
    GIF = ".gif"
    STILL = ".png"
    FRAMES = "####.png"

    @classmethod
    def of(cls, path: Path) -> "Output":
        try:
            output = cls(path.suffix.lower())
        except ValueError:
            raise InputError(f"cannot animate to {path}: give a name that ends in .mp4, .gif or .png") from None
        return cls.FRAMES if output is cls.STILL and is_sequence(path) else output


_DEFAULT_SIZES = {
    Output.MP4: Size(1280, 720),
    Output.GIF: Size(720, 406),  # a GIF takes far more bytes for each pixel
    Output.STILL: Size(1600, 900),
    Output.FRAMES: Size(1600, 900),
}


def fitted_options(options: Options, output: Output) -> Options:
    """One [film] table serves every output, so what it says of the others is dropped; a call's option is refused."""
    film = options.table
    if film.transparent and output in (Output.MP4, Output.GIF):
        cause = f"a {output.value} film has no clean transparency; write frames-####.png instead"
        _refuse_from_call(options, "transparent", cause)
        film = film.model_copy(update={"transparent": False})
    if output is not Output.STILL:
        _refuse_from_call(options, "at", "only a still is taken at one input; write one .png file")
    if output is Output.GIF and film.fps > _MOST_GIF_FPS:
        cause = f"a GIF plays at most {_MOST_GIF_FPS} frames a second; lower it, or write an .mp4"
        _refuse_from_call(options, "fps", cause)
        film = film.model_copy(update={"fps": _MOST_GIF_FPS})
    return replace(options, table=film)


def picture_size(options: Options, output: Output) -> Size:
    width, height = options.table.size or _DEFAULT_SIZES[output]
    if options.table.plot and (width < _LEAST_WITH_PLOT.width or height < _LEAST_WITH_PLOT.height):
        raise options.error("size", f"a picture with a plot needs at least {list(_LEAST_WITH_PLOT)}")
    if output is Output.MP4:  # H.264 stores colour for 2 × 2 pixels at a time
        return Size(width + width % 2, height + height % 2)
    return Size(width, height)


def _refuse_from_call(options: Options, key: str, cause: str) -> None:
    if key in options.from_call:
        raise options.error(key, cause)
