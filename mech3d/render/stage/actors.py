"""The Stage: the actors of one Drawable. See-through actors are blended in the order in which they were added."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pyvista

from mech3d.formats.contents.shading import Surface
from mech3d.formats.contents.tubes import tube
from mech3d.kinematics import Motion
from mech3d.render.drawable import Drawable, DrawnPart, bead, translations
from mech3d.render.style.lighting import AMBIENT, EDGE_SHADE, GLOSS
from mech3d.render.style.theme import MARKED, UNMARKED, Theme

_COVER_OPACITY = 0.22
_UNMARKED_OPACITY = 0.4  # where the marked parts must show through the others
_GHOST_FACE_OPACITY = 0.13  # faint enough that several may overlap
_GHOST_EDGE_OPACITY = 0.6
# A trace is lit nearly flat, so that it reads as a line of one colour.
_TRACE_AMBIENT = 0.75
_TRACE_DIFFUSE = 0.3


class _PartActors(NamedTuple):
    drawn: DrawnPart
    faces: pyvista.Actor
    edges: pyvista.Actor


class _MovingActor(NamedTuple):
    actor: pyvista.Actor
    poses: np.ndarray  # (frames, 4, 4)


class Stage:
    """Call `set_motion`, then `show_frame` for each picture. `edge_width` is in pixels; 0 draws no edges."""

    def __init__(self, plotter: pyvista.Plotter, drawable: Drawable, edge_width: float) -> None:
        self.drawable = drawable
        self._renderer = plotter.renderer
        self._actors: list[pyvista.Actor] = []
        self._beads: dict[str, pyvista.Actor] = {}  # by point
        self._trace_actors: list[pyvista.Actor] = []
        self._moving: list[_MovingActor] = []
        faces = [self._add_faces(drawn) for drawn in drawable.parts]
        edges = [self._add_edges(drawn, edge_width) for drawn in drawable.parts]
        self._parts = list(map(_PartActors, drawable.parts, faces, edges))
        self.mark(())

    def add_traces(self, theme: Theme, radius: float) -> None:
        """A tube of `radius` along each traced path, and a bead that rides on it; and the target, if there is one."""
        for index, (point, path) in enumerate(self.drawable.traces.items()):
            colour = theme.trace_colour(index)
            self._beads[point] = self._add_trace(bead(radius), colour)
            self._add_trace(tube(path, radius), colour)
        if target := self.drawable.target:
            self._add_trace(target.surface(radius), theme.ink)

    def show_traces(self, shown: bool) -> None:
        for actor in self._trace_actors:
            actor.visibility = shown

    def add_ghosts(self, motion: Motion, parts: Collection[DrawnPart]) -> None:
        """A faint, still copy of `parts` in every frame of `motion`."""
        for drawn in parts:
            face_mesh = _face_mesh(drawn.surface)
            edge_mesh = _edge_mesh(drawn.surface)
            for pose in drawn.poses(motion):
                faces = self._add(face_mesh, drawn.part.colour)
                faces.user_matrix = pose
                faces.prop.opacity = _GHOST_FACE_OPACITY
                faces.prop.lighting = True
                edges = self._add(edge_mesh, drawn.part.colour)
                edges.user_matrix = pose
                edges.prop.opacity = _GHOST_EDGE_OPACITY
                edges.prop.lighting = False

    def mark(self, names: Collection[str], fade_others: bool = False) -> None:
        """Paint the named parts red and the others grey; with no names, each its own colour."""
        for drawn, faces, edges in self._parts:
            colour = drawn.part.colour
            opacity = 1.0
            if drawn.part.name in names:
                colour = MARKED
            elif names:
                colour = UNMARKED
                opacity = _UNMARKED_OPACITY if fade_others else 1.0
            faces.prop.color = colour
            edges.prop.color = [EDGE_SHADE * channel for channel in faces.prop.color.float_rgb]
            faces.prop.opacity = edges.prop.opacity = _COVER_OPACITY if drawn.see_through else opacity

    def set_motion(self, motion: Motion) -> None:
        """Make the frames of `motion` the ones that `show_frame` chooses from."""
        self._moving = []
        for drawn, faces, edges in self._parts:
            poses = drawn.poses(motion)
            self._moving += [_MovingActor(faces, poses), _MovingActor(edges, poses)]
        for point, actor in self._beads.items():
            self._moving.append(_MovingActor(actor, translations(self.drawable.drawn_position(point, motion))))

    def show_frame(self, frame: int) -> None:
        for actor, poses in self._moving:
            actor.GetUserMatrix().DeepCopy(poses[frame].ravel())

    def remove(self) -> None:
        """Take every actor out of the plotter."""
        for actor in self._actors:
            self._renderer.RemoveActor(actor)

    def _add_faces(self, drawn: DrawnPart) -> pyvista.Actor:
        actor = self._add(_face_mesh(drawn.surface), drawn.part.colour)
        gloss = GLOSS[drawn.part.role]
        actor.prop.specular = gloss.strength
        actor.prop.specular_power = gloss.exponent
        return actor

    def _add_edges(self, drawn: DrawnPart, width: float) -> pyvista.Actor:
        actor = self._add(_edge_mesh(drawn.surface), drawn.part.colour)
        actor.prop.lighting = False
        actor.prop.line_width = width or 1
        actor.visibility = width > 0
        return actor

    def _add_trace(self, surface: Surface, colour: str) -> pyvista.Actor:
        actor = self._add(_face_mesh(surface), colour)
        actor.prop.ambient = _TRACE_AMBIENT
        actor.prop.diffuse = _TRACE_DIFFUSE
        self._trace_actors.append(actor)
        return actor

    def _add(self, mesh: pyvista.PolyData, colour: str) -> pyvista.Actor:
        actor = pyvista.Actor(mapper=pyvista.DataSetMapper(mesh))
        actor.mapper.scalar_visibility = False
        actor.SetUserMatrix(pyvista.vtkmatrix_from_array(np.eye(4)))
        actor.prop.color = colour
        actor.prop.ambient = AMBIENT
        actor.prop.diffuse = 1.0
        actor.prop.specular_color = "white"
        actor.prop.interpolation = "phong"
        actor.prop.culling = "back"
        self._renderer.AddActor(actor)
        self._actors.append(actor)
        return actor


def _face_mesh(surface: Surface) -> pyvista.PolyData:
    mesh = pyvista.PolyData.from_regular_faces(surface.vertices, surface.faces)
    mesh.point_data.active_normals = surface.normals.astype(np.float32)
    return mesh


def _edge_mesh(surface: Surface) -> pyvista.PolyData:
    if not len(surface.edges):
        return pyvista.PolyData()
    lines = np.insert(surface.edges, 0, 2, axis=1)  # VTK wants each line's count of points before them
    return pyvista.PolyData(surface.vertices, lines=lines.ravel())
