"""One subject, drawn off screen by VTK."""

import numpy as np
from PIL import Image, ImageChops
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkFloatArray, vtkUnsignedCharArray

from mech3d import limits
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.camera import Camera, Size
from mech3d.render.film.shadows import shadow_map
from mech3d.render.film.subjects import Subject
from mech3d.render.stage import Stage, aim, new_plotter
from mech3d.render.style.theme import THEMES
from mech3d.scene.schema.film import FilmTable

# A full-quality picture is drawn some whole number of times too large, and reduced. That costs software OpenGL no more
# than multisampling, and smooths the shadows too.
_WANTED_ROWS = 1080
_LEAST_OVERSAMPLING = 2
_MOST_OVERSAMPLING = 4

_ROWS_AN_EDGE_WIDTH = 1100  # so that edges look as heavy at every size
_TRACE_RADIUS = 0.0024  # of the picture's height
_LEAST_TRACE_RADIUS = 0.9  # pixels; a thinner one breaks up


class Shot:
    """Call `set_motion`, then `take` for each frame. Close it when done, to free its OpenGL context."""

    def __init__(self, subject: Subject, camera: Camera, size: Size, film: FilmTable) -> None:
        self._draft = film.quality == "draft"
        self._transparent = film.transparent
        self._oversampling = 1 if self._draft else _oversampling(size)
        self._size = Size(size.width * self._oversampling, size.height * self._oversampling)
        self._colour_buffer = vtkUnsignedCharArray()
        self._depth_buffer = vtkFloatArray()

        theme = THEMES[film.theme]
        # Over black, a colour comes out already multiplied by its alpha, which is the form that reduces cleanly.
        background = "black" if film.transparent else theme.background
        self._plotter = new_plotter(self._size, background, off_screen=True)
        edge_width = 0 if self._draft else max(1, round(self._size.height / _ROWS_AN_EDGE_WIDTH))
        self._stage = Stage(self._plotter, subject.drawable, edge_width)
        self._stage.mark(subject.marked, fade_others=True)
        if film.traces:
            share_of_height = max(_TRACE_RADIUS, _LEAST_TRACE_RADIUS / size.height)
            self._stage.add_traces(theme, 2 * camera.half_height * share_of_height)
        if film.ghosts:
            _add_ghosts(self._stage, film.ghosts)

    def set_motion(self, motion: Motion) -> None:
        self._stage.set_motion(motion)

    def take(self, frame: int, camera: Camera) -> Image.Image:
        """RGBA if transparent, else RGB."""
        self._stage.show_frame(frame)
        aim(self._plotter, camera)
        self._plotter.render_window.Render()
        picture = self._read_colours()
        if not self._draft:
            picture = _darkened(picture, shadow_map(self._read_depths(), camera)).reduce(self._oversampling)
        return picture.convert("RGBA") if self._transparent else picture

    def close(self) -> None:
        self._plotter.close()

    def _read_colours(self) -> Image.Image:
        """In PIL's modes, "RGBa" is multiplied by its alpha, and "RGBX" has a fourth byte to skip."""
        from_front_buffer = 1
        from_right_eye = 0
        window = self._plotter.render_window
        window.GetRGBACharPixelData(*self._corners, from_front_buffer, self._colour_buffer, from_right_eye)
        mode = "RGBa" if self._transparent else "RGB"
        stored_mode = "RGBa" if self._transparent else "RGBX"
        row_padding = 0
        bottom_row_first = -1
        pixels = vtk_to_numpy(self._colour_buffer).data
        return Image.frombytes(mode, self._size, pixels, "raw", stored_mode, row_padding, bottom_row_first)

    def _read_depths(self) -> np.ndarray:
        """(rows, columns), top row first."""
        self._plotter.render_window.GetZbufferData(*self._corners, self._depth_buffer)
        return np.flipud(vtk_to_numpy(self._depth_buffer).reshape(self._size.height, self._size.width))

    @property
    def _corners(self) -> tuple[int, int, int, int]:
        """The first pixel and the last, as VTK takes a region."""
        return 0, 0, self._size.width - 1, self._size.height - 1


def _oversampling(size: Size) -> int:
    wanted = int(np.clip(np.ceil(_WANTED_ROWS / size.height), _LEAST_OVERSAMPLING, _MOST_OVERSAMPLING))
    return min(wanted, limits.PICTURE_SIDE // max(size))


def _add_ghosts(stage: Stage, count: int) -> None:
    """Of the moving parts, evenly over the run. Pins and spacers would only clutter them."""
    motion = stage.drawable.motion
    times = np.linspace(0, motion.duration, count, endpoint=not motion.periodic)
    parts = [drawn for drawn in stage.drawable.parts if drawn.part.link != GROUND and drawn.part.role != "hardware"]
    stage.add_ghosts(motion.at(times), parts)


def _darkened(picture: Image.Image, light: Image.Image) -> Image.Image:
    """Its colours times the grey `light`; its alpha is kept."""
    factors = [Image.new("L", light.size, 255) if band == "a" else light for band in picture.getbands()]
    return ImageChops.multiply(picture, Image.merge(picture.mode, factors))
