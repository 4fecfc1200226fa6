"""A Model as actors in a pyvista plotter. Meshes are built once; a frame only sets matrices."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject

from mech3d.kinematics import Motion
from mech3d.render.camera import Camera
from mech3d.render.model import Body, Model
from mech3d.render.surfaces import Surface, bead, tube
from mech3d.render.theme import AMBIENT, EDGE_SHADE, LIGHTS, MARKED, UNMARKED, Theme, gloss


def new_plotter(size: tuple[int, int], background: str, off_screen: bool) -> Any:
    """A lit, empty plotter. Call `opengl.need_opengl` first."""
    # VTK reports each kind of window that it tries in vain, and the library prints nothing.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkObject.GlobalWarningDisplayOff()
    plotter = pyvista.Plotter(
        off_screen=off_screen, notebook=False, window_size=list(size), lighting="none", theme=pyvista.themes.Theme()
    )
    plotter.render_window.SetMultiSamples(0)
    plotter.renderer.SetUseOIT(False)  # plain blending is several times quicker, and enough for faint parts
    plotter.set_background(background)
    for towards, strength in LIGHTS:
        # A camera light is placed in a space where the camera is at z = 1 and looks at the origin.
        plotter.add_light(pyvista.Light(position=towards, light_type="camera light", intensity=strength))
    return plotter


def aim(plotter: Any, camera: Camera) -> None:
    lens, (_, up, towards) = plotter.renderer.GetActiveCamera(), camera.axes
    lens.SetFocalPoint(*camera.focus)
    lens.SetPosition(*(camera.focus + camera.distance * towards))
    lens.SetViewUp(*up)
    lens.SetParallelProjection(camera.parallel)
    lens.SetParallelScale(camera.half_height)
    lens.SetViewAngle(2 * np.degrees(np.arctan(camera.half_height / camera.distance)))
    lens.SetClippingRange(0.5 * camera.distance, 1.5 * camera.distance)
    plotter.camera_set = True


class Stage:
    """The actors of one model. `edge_width` is in pixels; 0 draws no edges."""

    def __init__(self, plotter: Any, model: Model, edge_width: float) -> None:
        self.model = model
        self._renderer = plotter.renderer
        self._actors: list[Any] = []
        self._skins = [self._add(_skin(body.surface), body.part.colour) for body in model.bodies]
        self._edges = [self._add(_outline(body.surface), "black") for body in model.bodies]
        self._beads: dict[str, Any] = {}
        self._traces: list[Any] = []
        self._poses: list[tuple[Any, np.ndarray]] = []
        for body, skin, edges in zip(model.bodies, self._skins, self._edges, strict=True):
            skin.prop.specular, skin.prop.specular_power = gloss(body.part.role)
            edges.prop.lighting, edges.prop.line_width, edges.visibility = False, edge_width or 1, edge_width > 0
        self.mark(())

    def trace(self, theme: Theme, radius: float) -> None:
        """Draw each traced path, with a bead that rides on it."""
        for index, (point, path) in enumerate(self.model.paths.items()):
            colour = theme.traces[index % len(theme.traces)]
            self._beads[point] = self._add(_skin(bead(radius)), colour)
            self._traces += [self._beads[point], self._add(_skin(tube(path, radius)), colour)]
        for actor in self._traces:
            actor.prop.ambient, actor.prop.diffuse = 0.75, 0.3

    def show_traces(self, shown: bool) -> None:
        for actor in self._traces:
            actor.visibility = shown

    def haunt(self, motion: Motion, bodies: Collection[Body]) -> None:
        """Leave a faint copy of `bodies` in every pose of `motion`."""
        for body in bodies:
            skin, outline = _skin(body.surface), _outline(body.surface)
            for pose in body.poses(motion):
                for shape, opacity in ((skin, 0.13), (outline, 0.6)):
                    ghost = self._add(shape, body.part.colour)
                    ghost.user_matrix, ghost.prop.opacity, ghost.prop.lighting = pose, opacity, shape is skin

    def mark(self, names: Collection[str], see_through: bool = False) -> None:
        """Paint the named parts red and the others grey; with no names, each its own colour."""
        for body, skin, edges in zip(self.model.bodies, self._skins, self._edges, strict=True):
            marked = body.part.name in names
            skin.prop.color = MARKED if marked else UNMARKED if names else body.part.colour
            skin.prop.opacity = 0.22 if body.glass else 0.4 if see_through and names and not marked else 1.0
            edges.prop.color = [EDGE_SHADE * channel for channel in skin.prop.color.float_rgb]
            edges.prop.opacity = skin.prop.opacity

    def rehearse(self, motion: Motion) -> None:
        """Make the frames of `motion` the ones that `pose` chooses from."""
        self._poses = []
        for body, skin, edges in zip(self.model.bodies, self._skins, self._edges, strict=True):
            poses = body.poses(motion)
            self._poses += [(skin, poses), (edges, poses)]
        for point, actor in self._beads.items():
            poses = np.tile(np.eye(4), (len(motion.time), 1, 1))
            poses[:, :3, 3] = self.model.spot(point, motion)
            self._poses.append((actor, poses))

    def pose(self, frame: int) -> None:
        for actor, poses in self._poses:
            actor.GetUserMatrix().DeepCopy(poses[frame].ravel())

    def strike(self) -> None:
        """Take every actor out of the plotter."""
        for actor in self._actors:
            self._renderer.RemoveActor(actor)

    def _add(self, shape: Any, colour: str) -> Any:
        actor = pyvista.Actor(mapper=pyvista.DataSetMapper(shape))
        actor.mapper.scalar_visibility = False
        actor.SetUserMatrix(pyvista.vtkmatrix_from_array(np.eye(4)))
        look = actor.prop
        look.color, look.ambient, look.diffuse, look.specular_color = colour, AMBIENT, 1.0, "white"
        look.interpolation, look.culling = "phong", "back"
        self._renderer.AddActor(actor)
        self._actors.append(actor)
        return actor


def _skin(surface: Surface) -> Any:
    skin = pyvista.PolyData.from_regular_faces(surface.vertices, surface.faces)
    skin.point_data.active_normals = surface.normals.astype(np.float32)
    return skin


def _outline(surface: Surface) -> Any:
    if not len(surface.edges):
        return pyvista.PolyData()
    return pyvista.PolyData(surface.vertices, lines=np.insert(surface.edges, 0, 2, axis=1).ravel())
