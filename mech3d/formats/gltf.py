"""Binary glTF with the run as an animation, in metres, with the scene's z as its upward y.

    crank           a link's node, which alone is animated. It holds the link's main part, since that has its name
        A pin       the link's other parts
    pull coil       a piece of a spring, which goes with no one link
    trace P         a path: a line through its exact points, and a tube round that, since lines are not rendered

So no two nodes have the same name. Blender would rename the second, and a reader could not find a part by its name.
"""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.contents.keyframes import Keyframes, keyframes
from mech3d.formats.contents.placing import PlacedPart, unplaced
from mech3d.formats.contents.shading import Surface, shaded
from mech3d.formats.contents.springs import SpringPiece, spring_pieces, without_stretch
from mech3d.formats.contents.traces import traces
from mech3d.formats.contents.tubes import tube
from mech3d.formats.encoding.colours import TRACE, linear
from mech3d.formats.encoding.glb import INDICES, VERTICES, Glb
from mech3d.formats.encoding.rotations import quaternions
from mech3d.formats.request import ExportRequest
from mech3d.kinematics import Motion
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.triangles import volume_and_area

_Y_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
_MM_IN_METRE = 1000
_UNSTRETCHED = 1e-6  # a spring's piece whose length changes by less than this share is rigid
_SAME_DECIMALS = 5  # of a millimetre, to which the vertices of like parts agree
_SATIN = {"metallicFactor": 0.1, "roughnessFactor": 0.5}
_TRACE_GLOW = 0.3  # the share of its colour that a trace gives off by itself, so that it shows in the shade too
_TRACE_RADIUS = 0.003  # of the mechanism's size
_SHORTEST_TUBE = 0.05  # mm; a point that moves less has no path to speak of
_LINE_STRIP = 3  # the format's code

_Tracks = dict[str, np.ndarray]  # by the name of a node's property: its value (keys, k) at each key


def animation(request: ExportRequest, path: Path) -> list[Path]:
    keys = keyframes(request)
    parts = unplaced(request)
    springs = [(_in_mm(piece, request.mm), piece.poses) for piece in spring_pieces(request.assembly)]
    model = _Model(keys, request.mm, [*parts, *(item for item, _ in springs)])
    for link in dict.fromkeys(item.part.link for item in parts):
        model.add_link(link, [item for item in parts if item.part.link == link])
    for item, poses in springs:
        model.add_spring_piece(item, poses(keys.motion))
    tubes = _tubes(request, keys.run)
    for point in request.traced:
        model.add_trace(f"trace {point}", keys.run.position(point) * request.mm, tubes.get(point))
    return [write_bytes(path, model.to_bytes(request.motion.scene.name))]


def _in_mm(piece: SpringPiece, mm: float) -> PlacedPart:
    return PlacedPart(piece.part, Mesh(piece.part.mesh.vertices * mm, piece.part.mesh.faces), np.eye(4))


def _tubes(request: ExportRequest, motion: Motion) -> dict[str, Surface]:
    """In mm, for the traced points that move. Each covers its ground once, since faces that coincide render black."""
    extents = {point: np.ptp(motion.position(point), axis=0).max() * request.mm for point in request.traced}
    moving = tuple(point for point, extent in extents.items() if extent > _SHORTEST_TUBE)
    if not moving:
        return {}
    radius = _TRACE_RADIUS * motion.mechanism.size * request.mm
    return {point: tube(path, radius) for point, path in traces(ExportRequest(motion, points=moving)).items()}


def _form(mesh: Mesh) -> bytes:
    """The same for meshes that differ only by a shift, in whatever order they list and join their vertices.

    Two solids can have the same vertices, so the volume and the area count too.
    """
    points = np.unique((mesh.vertices - mesh.vertices.min(axis=0)).round(_SAME_DECIMALS), axis=0)
    return points.tobytes() + np.round(volume_and_area(mesh), _SAME_DECIMALS).tobytes()


class _Look(NamedTuple):
    """Parts that agree in this share a material."""

    colour: str
    two_sided: bool

    @classmethod
    def of(cls, item: PlacedPart) -> "_Look":
        return cls(item.part.colour, two_sided=not item.mesh.closed)


class _WrittenMesh(NamedTuple):
    number: int
    corner: np.ndarray  # (3,), in mm: the lowest of its bounding box


class _Model:
    """The file as it grows. Meshes and paths come in mm; poses in the scene's unit, which is `mm` millimetres."""

    def __init__(self, keys: Keyframes, mm: float, items: Sequence[PlacedPart]) -> None:
        self._file = Glb()
        self._keys = keys
        self._metres = mm / _MM_IN_METRE
        self._part_names = {item.part.name for item in items}
        self._look_counts = Counter(map(_Look.of, items))
        self._materials: dict[_Look, int] = {}
        self._meshes: dict[tuple[_Look, bytes], _WrittenMesh] = {}
        self._trace_material: int | None = None
        self._times: int | None = None
        self._roots: list[int] = []
        self._samplers: list[dict[str, object]] = []
        self._channels: list[dict[str, object]] = []

    def add_link(self, link: str, items: Sequence[PlacedPart]) -> None:
        contents: dict[str, object] = {}
        children = []
        for item in items:
            if item.part.name == link:
                contents["mesh"] = self._add_mesh(item)
            else:
                children.append(self._add_child(item))
        if children:
            contents["children"] = children
        name = link
        while "mesh" not in contents and name in self._part_names:  # a part of another link has this one's name
            name = f"link {name}"
        self._add_moving(name, self._tracks(self._keys.motion.pose(link)), contents)

    def add_spring_piece(self, item: PlacedPart, poses: np.ndarray) -> None:
        """Its `poses` (frames, 4, 4) may also stretch it along its own z."""
        rigid, stretch = without_stretch(poses)
        tracks = self._tracks(rigid)
        if np.abs(stretch - 1).max() > _UNSTRETCHED:
            tracks["scale"] = np.column_stack([np.ones((len(stretch), 2)), stretch])[self._keys.frames]
        self._add_moving(item.part.name, tracks, {"mesh": self._add_mesh(item)})

    def add_trace(self, name: str, path: np.ndarray, thick: Surface | None) -> None:
        if self._trace_material is None:
            glow = [_TRACE_GLOW * light for light in linear(TRACE)]
            self._trace_material = self._add_material("trace", _Look(TRACE, False), emissiveFactor=glow)
        line = {"POSITION": self._file.add_array(path @ _Y_UP.T / _MM_IN_METRE, VERTICES)}
        primitives = [{"attributes": line, "material": self._trace_material, "mode": _LINE_STRIP}]
        if thick is not None:
            upright = Surface(thick.vertices @ _Y_UP.T, thick.normals @ _Y_UP.T, thick.faces, thick.edges)
            primitives.append(self._triangles(upright, self._trace_material))
        mesh = self._file.add("meshes", name=name, primitives=primitives)
        self._roots.append(self._file.add("nodes", name=name, mesh=mesh))

    def to_bytes(self, name: str) -> bytes:
        if self._channels:
            self._file.add("animations", name="run", samplers=self._samplers, channels=self._channels)
        return self._file.to_bytes(name, self._roots)

    def _tracks(self, poses: np.ndarray) -> _Tracks:
        """From rigid poses (frames, 4, 4), in the frames of the keys' motion."""
        upright = _Y_UP @ poses[self._keys.frames, :3]
        w_last = np.roll(quaternions(upright), -1, axis=1)
        return {"translation": upright[:, :, 3] * self._metres, "rotation": w_last}

    def _add_moving(self, name: str, tracks: _Tracks, contents: dict[str, object]) -> None:
        """A node that stands still gets no tracks."""
        at_start = {quantity: track[0].tolist() for quantity, track in tracks.items()}
        node = self._file.add("nodes", name=name, **contents, **at_start)
        self._roots.append(node)
        if any(np.ptp(track, axis=0).any() for track in tracks.values()):
            for quantity, track in tracks.items():
                self._add_track(node, quantity, track)

    def _add_track(self, node: int, quantity: str, values: np.ndarray) -> None:
        if self._times is None:
            self._times = self._file.add_array(self._keys.times)
        self._channels.append({"sampler": len(self._samplers), "target": {"node": node, "path": quantity}})
        self._samplers.append({"input": self._times, "output": self._file.add_array(values), "interpolation": "LINEAR"})

    def _add_child(self, item: PlacedPart) -> int:
        """Parts that differ only by a shift, as most pins and spacers do, share the mesh of the first."""
        corner = item.mesh.vertices.min(axis=0)
        likeness = (_Look.of(item), _form(item.mesh))
        if likeness not in self._meshes:
            self._meshes[likeness] = _WrittenMesh(self._add_mesh(item), corner)
        written = self._meshes[likeness]
        shift = (corner - written.corner) / _MM_IN_METRE
        place = {"translation": shift.tolist()} if shift.any() else {}
        return self._file.add("nodes", name=item.part.name, mesh=written.number, **place)

    def _add_mesh(self, item: PlacedPart) -> int:
        look = _Look.of(item)
        if look not in self._materials:
            name = item.part.name if self._look_counts[look] == 1 else f"{item.part.material} {look.colour}"
            self._materials[look] = self._add_material(name, look)
        triangles = self._triangles(shaded(item.mesh, with_back=False), self._materials[look])
        return self._file.add("meshes", name=item.part.name, primitives=[triangles])

    def _add_material(self, name: str, look: _Look, **more: object) -> int:
        surface = {"baseColorFactor": [*linear(look.colour), 1], **_SATIN}
        return self._file.add("materials", name=name, pbrMetallicRoughness=surface, doubleSided=look.two_sided, **more)

    def _triangles(self, surface: Surface, material: int) -> dict[str, object]:
        attributes = {
            "POSITION": self._file.add_array(surface.vertices / _MM_IN_METRE, VERTICES),
            "NORMAL": self._file.add_array(surface.normals, VERTICES),
        }
        indices = self._file.add_array(surface.faces.ravel(), INDICES)
        return {"attributes": attributes, "indices": indices, "material": material}
