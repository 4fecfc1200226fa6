"""Binary glTF with the run as an animation: a node a part, in metres, with the scene's z as its upward y."""

import json
import math
import struct
from pathlib import Path
from typing import Any

import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.colours import linear
from mech3d.formats.job import Job
from mech3d.formats.placing import Item, assembled
from mech3d.formats.rotations import quaternions
from mech3d.kinematics import Motion

_Y_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
_MOST_KEYS = 100_000
_COARSEST = 4.0  # degrees between keyframes; a player's straight line then opens a joint by 0.06 % of its arm
_TRACE_COLOUR = "#d55e00"
# The format's codes.
_FLOAT, _UNSIGNED, _VERTICES, _INDICES, _LINE_STRIP = 5126, 5125, 34962, 34963, 3


def animation(job: Job, path: Path) -> list[Path]:
    motion, file = _keyframes(job.motion), _File(job.motion.scene.name)
    if motion.coarseness > _COARSEST:
        job.note(
            f"The run is too long for {_MOST_KEYS:,} keyframes to follow its fastest link, so joints part between them."
        )
    # A run that ends elsewhere than it starts is played there and back, so that it too loops without a jump.
    frames = np.arange(len(motion.time))
    times = motion.time
    if not motion.periodic:
        frames, times = np.append(frames, frames[-2::-1]), np.append(times, 2 * times[-1] - times[-2::-1])
    # Players keep times in single precision, and refuse two that are the same.
    times, distinct = np.unique(times.astype(np.float32), return_index=True)
    frames, clock = frames[distinct], file.accessor(times)
    for item in assembled(job):
        poses = job.assembly.poses(item.part, motion)[frames]
        file.add_part(item, clock, _Y_UP @ poses[:, :3] * [1, 1, 1, job.mm / 1000])
    for point in job.traced:
        file.add_trace(point, motion.position(point) @ _Y_UP.T * (job.mm / 1000))
    return [write_bytes(path, file.packed())]


def _keyframes(motion: Motion) -> Motion:
    """The motion's own frames and, if they are few, more between them: joints part where a player has to guess."""
    steps = max(len(motion.time) - 1, 1)
    even = motion.resampled(min(steps * math.ceil(360 * motion.mechanism.cycles / steps - 1e-6) or steps, _MOST_KEYS))
    return even if even.coarseness < _COARSEST else motion.sampled(_COARSEST / 2, _MOST_KEYS)


class _File:
    def __init__(self, name: str) -> None:
        self.name, self.data = name, bytearray()
        self.lists: dict[str, list[dict[str, Any]]] = {}

    def add(self, kind: str, **entry: Any) -> int:
        self.lists.setdefault(kind, []).append(entry)
        return len(self.lists[kind]) - 1

    def accessor(self, values: np.ndarray, target: int | None = None) -> int:
        values = values.astype("<u4" if target == _INDICES else "<f4").reshape(len(values), -1)
        use = {"target": target} if target else {}
        view = self.add("bufferViews", buffer=0, byteOffset=len(self.data), byteLength=values.nbytes, **use)
        self.data += values.tobytes()
        return self.add(
            "accessors",
            bufferView=view,
            componentType=_UNSIGNED if target == _INDICES else _FLOAT,
            count=len(values),
            type="SCALAR" if values.shape[1] == 1 else f"VEC{values.shape[1]}",
            min=values.min(axis=0).tolist(),
            max=values.max(axis=0).tolist(),
        )

    def add_part(self, item: Item, clock: int, poses: np.ndarray) -> None:
        tracks = {"translation": poses[:, :, 3], "rotation": np.roll(quaternions(poses), -1, axis=1)}
        faces = self.accessor(item.mesh.faces.ravel(), _INDICES)
        mesh = self._mesh(
            item.part.name, item.mesh.vertices / 1000, item.part.colour, not item.mesh.closed, indices=faces
        )
        node = self.add(
            "nodes", name=item.part.name, mesh=mesh, **{key: track[0].tolist() for key, track in tracks.items()}
        )
        if np.ptp(poses, axis=0).any():
            for key, track in tracks.items():
                sampler = self.add("samplers", input=clock, output=self.accessor(track), interpolation="LINEAR")
                self.add("channels", sampler=sampler, target={"node": node, "path": key})

    def add_trace(self, point: str, path: np.ndarray) -> None:
        name = f"trace {point}"
        self.add("nodes", name=name, mesh=self._mesh(name, path, _TRACE_COLOUR, mode=_LINE_STRIP))

    def _mesh(self, name: str, vertices: np.ndarray, colour: str, two_sided: bool = False, **primitive: int) -> int:
        """With no normals, players shade each facet flat, and importers get a closed solid."""
        surface = {"baseColorFactor": [*linear(colour), 1], "metallicFactor": 0.1, "roughnessFactor": 0.5}
        material = self.add("materials", name=name, pbrMetallicRoughness=surface, doubleSided=two_sided)
        attributes = {"POSITION": self.accessor(vertices, _VERTICES)}
        return self.add("meshes", name=name, primitives=[{"attributes": attributes, "material": material, **primitive}])

    def packed(self) -> bytes:
        if "channels" in self.lists:
            self.add("animations", name="run", samplers=self.lists.pop("samplers"), channels=self.lists.pop("channels"))
        self.add("scenes", name=self.name, nodes=list(range(len(self.lists["nodes"]))))
        self.add("buffers", byteLength=len(self.data))
        text = json.dumps({"asset": {"version": "2.0", "generator": "mech3d"}, "scene": 0, **self.lists}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.data), b"BIN") + self.data
        )
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
