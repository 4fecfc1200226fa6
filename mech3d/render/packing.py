"""A model and its plots as the data that the web page reads: JSON, with its arrays in one deflated block."""

import base64
import json
import zlib
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from mech3d.charts import Curves
from mech3d.kinematics import Motion
from mech3d.render import theme
from mech3d.render.camera import Camera, framing, front
from mech3d.render.model import Model
from mech3d.render.surfaces import Surface, bead, tube
from mech3d.render.viewpoint import viewpoint
from mech3d.scene.schema.film import FilmTable

_VIEWS = ("front", "right", "top", "iso")
_TRACE_RADIUS = 0.0018  # of the model's diagonal
_AT_REST = np.array([[0, 0, 0, 1, 0, 0, 0]], np.float32)


def pack(data: Any) -> tuple[str, str]:
    """JSON that is safe inside a script element, and the base64 block that holds its arrays."""
    block = bytearray()
    places: dict[tuple[str, bytes], dict[str, Any]] = {}  # the plots share one x, and pins share one mesh

    def store(array: np.ndarray) -> dict[str, Any]:
        raw = array.astype(array.dtype.newbyteorder("<")).tobytes()
        if (key := (array.dtype.name, raw)) not in places:
            places[key] = {"array": array.dtype.name, "start": len(block), "length": array.size}
            block.extend(raw + bytes(-len(raw) % 8))
        return places[key]

    text = json.dumps(data, default=store, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c"), base64.b64encode(zlib.compress(block)).decode()


def panel_data(panel: Curves, tied: bool) -> dict[str, Any]:
    """`tied` says that each series has a value for each frame of the page."""
    series = [
        {"name": each.name, "style": each.style, "x": _floats(each.x), "y": _floats(each.y)} for each in panel.series
    ]
    labels = {"title": panel.title, "xLabel": panel.x_label, "yLabel": panel.y_label}
    return {**labels, "equal": panel.equal, "tied": tied, "series": series}


def model_data(model: Model, motion: Motion, film: FilmTable) -> dict[str, Any]:
    """The model in the frames of `motion`, centred and scaled to a diagonal of 1 so that single precision does."""
    middle, scale = (model.sweep.min(axis=0) + model.sweep.max(axis=0)) / 2, 1 / model.extent
    links = list(dict.fromkeys(body.part.link for body in model.bodies))
    tracks = [_track(motion.pose(link), middle, scale) for link in links] + [_AT_REST]
    bodies = [
        _body(body.surface, scale, body.part.colour, links.index(body.part.link))
        | {"name": body.part.name, "gloss": theme.gloss(body.part.role), "glass": bool(body.glass)}
        for body in model.bodies
    ]
    colours, radius = theme.THEMES[film.theme].traces, _TRACE_RADIUS * model.extent
    for index, (point, path) in enumerate(model.paths.items()):
        rider = np.tile(np.eye(4), (len(motion.time), 1, 1))
        rider[:, :3, 3] = model.spot(point, motion)
        tracks.append(_track(rider, middle, scale))
        for surface, track in ((tube(path - middle, radius), len(links)), (bead(radius), len(tracks) - 1)):
            bodies.append(
                _body(surface, scale, colours[index % len(colours)], track) | {"trace": True, "gloss": (0, 1)}
            )

    def view(name: Any) -> dict[str, Any]:
        angles, parallel = viewpoint(model, name, film.up)
        points = (model.sweep - middle) * scale
        return _view(framing(points, angles, film.up, parallel, aspect=1), points)

    return {
        "bodies": bodies,
        "tracks": tracks,
        "views": {"auto": view(film.camera)} | {name: view(name) for name in _VIEWS},
        "front": front(film.up).tolist(),
        "lights": theme.LIGHTS,
        "ambient": theme.AMBIENT,
        "edgeShade": theme.EDGE_SHADE,
        "markedColour": theme.MARKED,
        "unmarkedColour": theme.UNMARKED,
    }


def _floats(values: np.ndarray) -> np.ndarray:
    return np.ma.asarray(values, np.float32).filled(np.nan)


def _track(poses: np.ndarray, middle: np.ndarray, scale: float) -> np.ndarray:
    """A quaternion and a shift for each frame. Neighbours have like signs, so that the page may blend them."""
    turns = Rotation.from_matrix(np.array(poses[:, :3, :3])).as_quat()
    turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
    return np.hstack([turns, (poses[:, :3, 3] - middle) * scale]).astype(np.float32)


def _body(surface: Surface, scale: float, colour: str, track: int) -> dict[str, Any]:
    low, span = surface.vertices.min(axis=0), np.ptp(surface.vertices, axis=0)
    indices = np.concatenate([surface.faces.ravel(), surface.edges.ravel()])
    return {
        "colour": colour,
        "track": track,
        "low": (low * scale).tolist(),
        "span": (span * scale).tolist(),
        "vertices": np.round((surface.vertices - low) / np.where(span > 0, span, 1) * 65535).astype(np.uint16),
        "normals": np.round(surface.normals * 127).astype(np.int8),
        "indices": indices.astype(np.uint16 if len(surface.vertices) < 65535 else np.uint32),
        "corners": surface.faces.size,
    }


def _view(camera: Camera, points: np.ndarray) -> dict[str, Any]:
    """The page fits the half width and half height to whatever shape its canvas has."""
    reach = np.abs(camera.flatten(points)).max(axis=0)
    half_width, half_height = (reach * camera.half_height / reach.max()).tolist()
    return {
        "azimuth": camera.azimuth,
        "elevation": camera.elevation,
        "parallel": camera.parallel,
        "focus": camera.focus.tolist(),
        "distance": camera.distance,
        "halfWidth": half_width,
        "halfHeight": half_height,
    }
