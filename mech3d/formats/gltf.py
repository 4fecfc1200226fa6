"""Binary glTF with the run as an animation: a node a part, in metres, with the scene's z as its upward y."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.contents.placing import PlacedPart, assembled
from mech3d.formats.contents.springs import spring_pieces, without_stretch
from mech3d.formats.encoding.colours import linear
from mech3d.formats.encoding.glb import INDICES, VERTICES, Glb
from mech3d.formats.encoding.rotations import quaternions
from mech3d.formats.request import ExportRequest
from mech3d.kinematics import Motion
from mech3d.solids.shapes import Mesh

_Y_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
_MM_IN_METRE = 1000
_KEYS_A_TURN = 360  # at the least
_MOST_KEYS = 100_000  # about 3 MB for each moving part
_COARSEST = 4.0  # degrees between keyframes; a player's straight line then opens a joint by 0.06 % of its arm
_ROUNDING = 1e-6  # so that just enough frames are not doubled
_TRACE_COLOUR = "#d55e00"
_SATIN = {"metallicFactor": 0.1, "roughnessFactor": 0.5}
_LINE_STRIP = 3  # the format's code


class _Playback(NamedTuple):
    times: np.ndarray  # (keys,), rising, in single precision
    frames: np.ndarray  # (keys,): the motion's frame at each


def animation(request: ExportRequest, path: Path) -> list[Path]:
    motion = _keyframes(request.motion)
    if motion.coarseness > _COARSEST:
        request.note(
            f"The run is too long for {_MOST_KEYS:,} keyframes to follow its fastest link, so joints part between them."
        )
    playback = _playback(motion)
    metres = request.mm / _MM_IN_METRE
    model = _Model(playback.times)
    for item in assembled(request):
        poses = _Y_UP @ request.assembly.poses(item.part, motion)[playback.frames, :3]
        poses[:, :, 3] *= metres
        model.add_part(item, poses)
    for piece in spring_pieces(request.assembly):
        rigid, stretch = without_stretch(piece.poses(motion)[playback.frames])
        poses = _Y_UP @ rigid[:, :3]
        poses[:, :, 3] *= metres
        mesh = Mesh(piece.part.mesh.vertices * request.mm, piece.part.mesh.faces)
        model.add_part(PlacedPart(piece.part, mesh, rigid[0]), poses, stretch)
    for point in request.traced:
        model.add_trace(f"trace {point}", motion.position(point) @ _Y_UP.T * metres)
    return [write_bytes(path, model.to_bytes(motion.scene.name))]


def _keyframes(motion: Motion) -> Motion:
    """The motion's own frames and, if they are few, more between them: joints part where a player has to guess."""
    steps = max(len(motion.time) - 1, 1)
    keys_a_step = max(math.ceil(_KEYS_A_TURN * motion.mechanism.cycles / steps - _ROUNDING), 1)
    even = motion.resampled(min(steps * keys_a_step, _MOST_KEYS))
    return even if even.coarseness < _COARSEST else motion.sampled(_COARSEST / 2, _MOST_KEYS)


def _playback(motion: Motion) -> _Playback:
    """A run that ends elsewhere than it starts is played there and back, so that it too loops without a jump."""
    frames = np.arange(len(motion.time))
    times = motion.time
    if not motion.periodic:
        back = frames[-2::-1]
        frames = np.append(frames, back)
        times = np.append(times, 2 * times[-1] - times[back])
    # Players keep times in single precision, and refuse two that are the same.
    times, distinct = np.unique(times.astype(np.float32), return_index=True)
    return _Playback(times, frames[distinct])


class _Model:
    def __init__(self, times: np.ndarray) -> None:
        self._file = Glb()
        self._times = self._file.add_array(times)
        self._samplers: list[dict[str, object]] = []
        self._channels: list[dict[str, object]] = []

    def add_part(self, item: PlacedPart, poses: np.ndarray, stretch: np.ndarray | None = None) -> None:
        """`poses` are (keys, 3, 4), and `stretch` (keys,) is along its z. A still part gets no tracks."""
        w_last = np.roll(quaternions(poses), -1, axis=1)
        tracks = {"translation": poses[:, :, 3], "rotation": w_last}
        if stretch is not None and np.abs(stretch - 1).max() > _ROUNDING:
            tracks["scale"] = np.column_stack([np.ones((len(stretch), 2)), stretch])
        name = item.part.name
        faces = self._file.add_array(item.mesh.faces.ravel(), INDICES)
        material = self._add_material(name, item.part.colour, two_sided=not item.mesh.closed)
        mesh = self._add_mesh(name, item.mesh.vertices / _MM_IN_METRE, material, indices=faces)
        at_start = {quantity: track[0].tolist() for quantity, track in tracks.items()}
        node = self._file.add("nodes", name=name, mesh=mesh, **at_start)
        if any(np.ptp(track, axis=0).any() for track in tracks.values()):
            for quantity, track in tracks.items():
                self._add_track(node, quantity, track)

    def add_trace(self, name: str, path: np.ndarray) -> None:
        material = self._add_material(name, _TRACE_COLOUR, two_sided=False)
        self._file.add("nodes", name=name, mesh=self._add_mesh(name, path, material, mode=_LINE_STRIP))

    def to_bytes(self, name: str) -> bytes:
        if self._channels:
            self._file.add("animations", name="run", samplers=self._samplers, channels=self._channels)
        return self._file.to_bytes(name)

    def _add_track(self, node: int, quantity: str, values: np.ndarray) -> None:
        self._channels.append({"sampler": len(self._samplers), "target": {"node": node, "path": quantity}})
        self._samplers.append({"input": self._times, "output": self._file.add_array(values), "interpolation": "LINEAR"})

    def _add_material(self, name: str, colour: str, two_sided: bool) -> int:
        surface = {"baseColorFactor": [*linear(colour), 1], **_SATIN}
        return self._file.add("materials", name=name, pbrMetallicRoughness=surface, doubleSided=two_sided)

    def _add_mesh(self, name: str, vertices: np.ndarray, material: int, **topology: int) -> int:
        """With no normals, players shade each facet flat, and importers get a closed solid."""
        attributes = {"POSITION": self._file.add_array(vertices, VERTICES)}
        primitive = {"attributes": attributes, "material": material, **topology}
        return self._file.add("meshes", name=name, primitives=[primitive])
