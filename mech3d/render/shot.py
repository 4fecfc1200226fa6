"""One model, photographed off screen."""

from collections.abc import Collection

import numpy as np
from PIL import Image, ImageChops
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkFloatArray, vtkUnsignedCharArray

from mech3d import limits
from mech3d.model import GROUND
from mech3d.render.camera import Camera
from mech3d.render.model import Model
from mech3d.render.shadows import shading
from mech3d.render.stage import Stage, aim, new_plotter
from mech3d.render.theme import THEMES
from mech3d.scene.schema.film import FilmTable

_LEAST_ROWS = 1080  # that a full-quality picture is drawn with, before it is reduced


class Shot:
    """Close it when done, to free its OpenGL context."""

    def __init__(
        self, model: Model, camera: Camera, size: tuple[int, int], film: FilmTable, marked: Collection[str] = ()
    ) -> None:
        self._draft, self._transparent = film.quality == "draft", film.transparent
        self._scale = 1 if self._draft else _oversampling(size)
        self._size = (size[0] * self._scale, size[1] * self._scale)
        theme = THEMES[film.theme]
        # Over black, a colour comes out already multiplied by its alpha, which is the form that reduces cleanly.
        self._plotter = new_plotter(self._size, "black" if film.transparent else theme.background, off_screen=True)
        self._colour, self._depth = vtkUnsignedCharArray(), vtkFloatArray()
        self.stage = Stage(self._plotter, model, 0 if self._draft else max(1, round(self._size[1] / 1100)))
        self.stage.mark(marked, see_through=True)
        if film.traces:
            self.stage.trace(theme, 2 * camera.half_height * max(0.0024, 0.9 / size[1]))
        if film.ghosts:
            motion = model.motion
            times = np.linspace(0, motion.duration, film.ghosts, endpoint=not motion.periodic)
            moving = [body for body in model.bodies if body.part.link != GROUND and body.part.role != "hardware"]
            self.stage.haunt(motion.at(times), moving)

    def take(self, frame: int, camera: Camera) -> Image.Image:
        """A frame of the motion last rehearsed on the stage: RGBA if transparent, else RGB."""
        self.stage.pose(frame)
        aim(self._plotter, camera)
        window, corners = self._plotter.render_window, (0, 0, self._size[0] - 1, self._size[1] - 1)
        window.Render()
        window.GetRGBACharPixelData(*corners, 1, self._colour, 0)
        mode, stored = ("RGBa", "RGBa") if self._transparent else ("RGB", "RGBX")
        picture = Image.frombytes(mode, self._size, vtk_to_numpy(self._colour).data, "raw", stored, 0, -1)
        if not self._draft:
            window.GetZbufferData(*corners, self._depth)
            grey = shading(vtk_to_numpy(self._depth).reshape(self._size[::-1])[::-1], camera)
            bands = [grey] * 3 + [Image.new("L", self._size, 255)] * self._transparent
            picture = ImageChops.multiply(picture, Image.merge(mode, bands)).reduce(self._scale)
        return picture.convert("RGBA") if self._transparent else picture

    def close(self) -> None:
        self._plotter.close()


def _oversampling(size: tuple[int, int]) -> int:
    """Drawing large and reducing costs software OpenGL no more than multisampling, and smooths the shadows too."""
    return min(int(np.clip(np.ceil(_LEAST_ROWS / size[1]), 2, 4)), limits.PICTURE_SIDE // max(size))
