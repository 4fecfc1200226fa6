"""Where springs are drawn, and what they hook on.

Among plates, each spring has a level of its own in front of them all, and a post rises to it from each link. In space
it lies between its own points, on a ball at each. A stay joins a post or a ball to its link, if the link does not reach
there.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from mech3d.kinematics import Motion
from mech3d.layout.materials import hardware_look, link_look
from mech3d.layout.planar.stack import PLATE
from mech3d.layout.primitives import BEND_BALL, cylinder, sphere
from mech3d.layout.sizes import Sizing
from mech3d.solids.assembly import Assembly, Part, piece_name
from mech3d.solids.shapes import Shape, Union

STEEL = "#b9c0c8"
COIL = "#c9a227"
BARREL = "#3d434b"

# In pins.
POST_RADIUS = 0.3  # as a pen hole is, and less than a pin, within which it may stand
_STAY_RADIUS = 0.38
_HEAD_RADIUS = 0.5
_HEAD_THICKNESS = 0.2
_GAP = 0.4  # between a spring and what is behind it
_TOLERANCE = 0.008

Poses = Callable[[Motion], np.ndarray]  # (frames, 4, 4)


class SpringPiece(NamedTuple):
    part: Part  # its `link` is only the one that it goes with most nearly
    poses: Poses


def without_stretch(poses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A piece's poses as rigid ones, and (frames,): by how much it is first stretched along its own z."""
    stretch = np.linalg.norm(poses[:, :3, 2], axis=1)
    rigid = poses.copy()
    rigid[:, :3, 2] /= stretch[:, None]
    return rigid, stretch


def poses_from(x_axis: np.ndarray, z_axis: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """(frames, 4, 4), from two unit vectors that are square to each other and the origin (frames, 3)."""
    poses = np.tile(np.eye(4), (len(origin), 1, 1))
    for column, vector in enumerate((x_axis, np.cross(z_axis, x_axis), z_axis, origin)):
        poses[:, :3, column] = vector
    return poses


class Mounts:
    """`motion` is the whole run, in short steps."""

    def __init__(self, assembly: Assembly, motion: Motion, offsets: Mapping[str, np.ndarray]) -> None:
        self.motion = motion
        self.normal = assembly.layer_normal
        self.pin = Sizing(motion.scene, 1.0).common.made_pin
        self._assembly = assembly
        self._offsets = offsets
        self._front = -np.inf  # along the normal, of all that is placed so far
        if self.normal is not None:
            generated = [part for part in assembly.parts if part.role != "user"]
            self._front = max(self._reach(part, self.normal) for part in generated)

    def piece(self, name: str, link: str, shape: Shape, colour: str, poses: Poses) -> SpringPiece:
        look = hardware_look(self.motion.scene)
        part = Part(name, link, shape, "hardware", colour, look.material, look.density, _TOLERANCE * self.pin, "spring")
        return SpringPiece(part, poses)

    def poses_of(self, link: str) -> Poses:
        """As its main part is drawn."""

        def poses(motion: Motion) -> np.ndarray:
            moved = np.array(motion.pose(link))
            moved[:, :3, 3] += self._offsets.get(link, 0.0)
            return moved

        return poses

    def path(self, link: str, local: np.ndarray, motion: Motion) -> np.ndarray:
        """(frames, 3): where a place in a link's frame is drawn."""
        return np.asarray(self.poses_of(link)(motion)[:, :3] @ [*local, 1])

    def in_link(self, link: str, direction: np.ndarray) -> np.ndarray:
        """A direction of the world, at the start of the run."""
        return np.asarray(direction @ self.motion.pose(link)[0, :3, :3])

    def next_level(self, half_height: float) -> float:
        """Along the normal: the middle of a new level in front of all the others."""
        middle = self._front + _GAP * self.pin + half_height
        self._front = middle + half_height
        return middle

    def level_beyond(self, link: str, axis: np.ndarray, half_height: float) -> float:
        """Along any axis of the world: the middle of a level that clears one link's parts."""
        own = [self._reach(part, axis) for part in self._assembly.parts if part.link == link]
        origin = float(self.path(link, np.zeros(3), self.motion)[0] @ axis)
        return max(own, default=origin) + _GAP * self.pin + half_height

    def raised(self, link: str, local: np.ndarray, axis: np.ndarray, level: float) -> np.ndarray:
        """A place in a link's frame, moved along an axis of the world to a level."""
        height = self.path(link, local, self.motion)[0] @ axis
        return np.asarray(local + (level - height) * self.in_link(link, axis))

    def post(self, name: str, link: str, seat: np.ndarray, axis: np.ndarray, grip: float) -> list[SpringPiece]:
        """Along an axis of the world, through what lies within `grip` of the `seat`, with a head beyond that."""
        along = self.in_link(link, axis)
        foot = self._foot(link, seat, along)
        under_head = seat + grip * along
        top = under_head + _HEAD_THICKNESS * self.pin * along
        stem = cylinder(foot, (under_head + top) / 2, POST_RADIUS * self.pin)
        shape = Union((stem, cylinder(under_head, top, _HEAD_RADIUS * self.pin)))
        return [self.piece(name, link, shape, STEEL, self.poses_of(link)), *self._stay(name, link, foot)]

    def ball(self, name: str, link: str, seat: np.ndarray) -> list[SpringPiece]:
        shape = sphere(seat, _HEAD_RADIUS * self.pin)
        return [self.piece(name, link, shape, STEEL, self.poses_of(link)), *self._stay(name, link, seat)]

    def _reach(self, part: Part, axis: np.ndarray) -> float:
        """Along an axis of the world, at the start of the run."""
        origin = self.motion.pose(part.link)[0, :3, 3] + self._offsets.get(part.name, 0.0)
        return float((part.mesh.vertices @ self.in_link(part.link, axis)).max() + origin @ axis)

    def _body(self, link: str) -> np.ndarray | None:
        """(triangles, 3, 3): its plate, or else its main part. None if it is not drawn."""
        for part in self._assembly.parts:
            if part.name == link:
                pieces = {} if self.normal is None else part.piece_meshes
                mesh = pieces.get(piece_name(link, PLATE), part.mesh)
                return np.asarray(mesh.vertices[mesh.faces])
        return None

    def _foot(self, link: str, seat: np.ndarray, along: np.ndarray) -> np.ndarray:
        """Under the seat: in the middle of the link's plate, or level with the nearest place on its rods."""
        body = self._body(link)
        least = _HEAD_RADIUS * self.pin
        if body is None:
            return seat - least * along
        heights = body @ along
        height = (heights.min() + heights.max()) / 2 if self.normal is not None else _nearest(body, seat) @ along
        return np.asarray(seat - max(seat @ along - height, least) * along)

    def _stay(self, name: str, link: str, foot: np.ndarray) -> list[SpringPiece]:
        body = self._body(link)
        if body is None:
            return []
        radius = _STAY_RADIUS * self.pin
        root = _nearest(body, foot)
        if np.linalg.norm(root - foot) < 2 * radius:
            return []
        ends = [sphere(end, BEND_BALL * radius) for end in (root, foot)]
        shape = Union((cylinder(root, foot, radius), *ends))
        return [self.piece(f"{name} stay", link, shape, link_look(self.motion.scene, link).colour, self.poses_of(link))]


def _nearest(triangles: np.ndarray, point: np.ndarray) -> np.ndarray:
    from trimesh.triangles import closest_point

    size = np.ptp(triangles.reshape(-1, 3), axis=0).max()  # trimesh's tolerances are for a size of about 1
    with np.errstate(invalid="ignore", divide="ignore"):  # of slivers
        ways = closest_point((triangles - point) / size, np.zeros((len(triangles), 3)))
    return np.asarray(point + size * ways[np.nanargmin(np.linalg.norm(ways, axis=1))])
