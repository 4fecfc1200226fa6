"""The moving model, as web/model.js reads it.

The page's lengths are in diagonals of the envelope's box, from the middle of that box, so single precision does for
any scene. A *body* is a mesh that follows a *track*, which is a pose for each frame.
"""

from collections.abc import Sequence
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np
from scipy.spatial.transform import Rotation

from mech3d.formats.contents.shading import Surface
from mech3d.formats.contents.springs import without_stretch
from mech3d.formats.contents.tubes import tube
from mech3d.kinematics import Motion
from mech3d.render.camera import box_middle, choose_viewpoint, framed
from mech3d.render.drawable import Drawable, DrawnSpring, bead, translations
from mech3d.render.options import film_table
from mech3d.render.style.lighting import AMBIENT, EDGE_SHADE, GLOSS, LIGHTS, MATT, Gloss, Light
from mech3d.render.style.theme import MARKED, THEMES, UNMARKED, Theme
from mech3d.render.upright import front_axes

_STANDARD_VIEWS = ("front", "right", "top", "iso")  # the reader can drag to the others
_TRACE_RADIUS = 0.0018  # of the diagonal
_UINT16_MAX = 65535  # as an index, WebGL keeps it to mean "start anew"
_INT8_MAX = 127
_AT_REST = np.array([[0, 0, 0, 1, 0, 0, 0]], np.float32)  # a track; one row holds for every frame


class BodyData(TypedDict):
    """A vertex is at low + span × vertices / 65535 in the body's frame, and its normal is normals / 127."""

    colour: str
    track: int
    low: list[float]
    span: list[float]
    vertices: np.ndarray  # (v, 3), uint16
    normals: np.ndarray  # (v, 3), int8
    indices: np.ndarray  # three for each face, and then two for each sharp edge
    corners: int  # how many of those are the faces'
    name: NotRequired[str]  # of a part
    gloss: NotRequired[Gloss]
    glass: NotRequired[bool]  # it is see-through
    stretch: NotRequired[np.ndarray]  # (frames,), float32: of a spring's piece, along its own z
    trace: NotRequired[bool]  # it is a tube, a bead or the target


class ViewData(TypedDict):
    """A Camera. The page fits the half width and half height to whatever shape its canvas has."""

    azimuth: float
    elevation: float
    parallel: bool
    focus: list[float]
    distance: float
    halfWidth: float
    halfHeight: float


class ModelData(TypedDict):
    bodies: list[BodyData]
    tracks: list[np.ndarray]  # each (frames, 7), float32: a quaternion x, y, z, w, and then a translation
    scale: float  # the page's length for one of the scene's units
    views: dict[str, ViewData]
    front: list[list[float]]  # the front view's axes
    lights: Sequence[Light]
    ambient: float
    edgeShade: float
    markedColour: str
    unmarkedColour: str


class _PageFrame(NamedTuple):
    origin: np.ndarray  # in the world
    scale: float  # the page's length for one of the scene's units

    def from_world(self, points: np.ndarray) -> np.ndarray:
        return (points - self.origin) * self.scale


def model_data(drawable: Drawable, motion: Motion) -> ModelData:
    """In the frames of `motion`."""
    film = film_table(motion.scene)
    page = _PageFrame(box_middle(drawable.envelope), 1 / drawable.diagonal)
    tracks: list[np.ndarray] = []
    bodies = _part_bodies(drawable, motion, page, tracks)
    bodies += _trace_bodies(drawable, motion, page, tracks, THEMES[film.theme])
    views = {"auto": _view(drawable, page, film.camera, film.up)}
    views |= {name: _view(drawable, page, name, film.up) for name in _STANDARD_VIEWS}
    return ModelData(
        bodies=bodies,
        tracks=tracks,
        scale=page.scale,
        views=views,
        front=np.array(front_axes(film.up)).tolist(),
        lights=LIGHTS,
        ambient=AMBIENT,
        edgeShade=EDGE_SHADE,
        markedColour=MARKED,
        unmarkedColour=UNMARKED,
    )


def _part_bodies(drawable: Drawable, motion: Motion, page: _PageFrame, tracks: list[np.ndarray]) -> list[BodyData]:
    """This adds a track for each link, and for each piece of a spring, to `tracks`."""
    links = dict.fromkeys(drawn.part.link for drawn in drawable.parts)
    track_of_link = {link: _add(tracks, _track(motion.pose(link), page)) for link in links}
    bodies = []
    for drawn in drawable.parts:
        part = drawn.part
        body = _body(drawn.surface, page, part.colour, track_of_link[part.link])
        if isinstance(drawn, DrawnSpring):
            rigid, stretch = without_stretch(drawn.poses(motion))
            body.update({"track": _add(tracks, _track(rigid, page)), "stretch": stretch.astype(np.float32)})
        body.update({"name": part.name, "gloss": GLOSS[part.role], "glass": drawn.see_through})
        bodies.append(body)
    return bodies


def _trace_bodies(
    drawable: Drawable, motion: Motion, page: _PageFrame, tracks: list[np.ndarray], theme: Theme
) -> list[BodyData]:
    """This adds one track for all the tubes to `tracks`, and one for each bead."""
    at_rest = _add(tracks, _AT_REST)
    radius = _TRACE_RADIUS * drawable.diagonal
    bodies = []
    for index, (point, path) in enumerate(drawable.traces.items()):
        colour = theme.trace_colour(index)
        bead_poses = translations(drawable.drawn_position(point, motion))
        with_point = _add(tracks, _track(bead_poses, page))
        bodies.append(_body(tube(path - page.origin, radius), page, colour, at_rest))
        bodies.append(_body(bead(radius), page, colour, with_point))
    if drawable.target:
        bodies.append(_body(drawable.target.moved(-page.origin).surface(radius), page, theme.ink, at_rest))
    for body in bodies:
        body.update({"trace": True, "gloss": MATT})
    return bodies


def _add(tracks: list[np.ndarray], track: np.ndarray) -> int:
    """Its index."""
    tracks.append(track)
    return len(tracks) - 1


def _track(poses: np.ndarray, page: _PageFrame) -> np.ndarray:
    """q and −q are one rotation. Each is given the sign that is nearer the one before, so the page may blend them."""
    quaternions = Rotation.from_matrix(np.array(poses[:, :3, :3])).as_quat()
    opposes_last = (quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0
    signs = np.cumprod(np.where(opposes_last, -1, 1))
    quaternions[1:] *= signs[:, None]
    return np.hstack([quaternions, page.from_world(poses[:, :3, 3])]).astype(np.float32)


def _body(surface: Surface, page: _PageFrame, colour: str, track: int) -> BodyData:
    low = surface.vertices.min(axis=0)
    span = np.ptp(surface.vertices, axis=0)
    in_unit_box = (surface.vertices - low) / np.where(span > 0, span, 1)
    indices = np.concatenate([surface.faces.ravel(), surface.edges.ravel()])
    return BodyData(
        colour=colour,
        track=track,
        low=(low * page.scale).tolist(),
        span=(span * page.scale).tolist(),
        vertices=np.round(in_unit_box * _UINT16_MAX).astype(np.uint16),
        normals=np.round(surface.normals * _INT8_MAX).astype(np.int8),
        indices=indices.astype(np.uint16 if len(surface.vertices) < _UINT16_MAX else np.uint32),
        corners=surface.faces.size,
    )


def _view(drawable: Drawable, page: _PageFrame, camera_option: str | Sequence[float], up: str) -> ViewData:
    viewpoint = choose_viewpoint(drawable, camera_option, up)
    envelope = page.from_world(drawable.envelope)
    camera = framed(envelope, viewpoint, aspect=1)
    # That square holds the longer side with a margin. Give the shorter side the same share of margin.
    reach = np.abs(camera.to_picture(envelope)).max(axis=0)
    half_width, half_height = (reach * camera.half_height / reach.max()).tolist()
    return ViewData(
        azimuth=viewpoint.azimuth,
        elevation=viewpoint.elevation,
        parallel=viewpoint.parallel,
        focus=camera.focus.tolist(),
        distance=camera.distance,
        halfWidth=half_width,
        halfHeight=half_height,
    )
