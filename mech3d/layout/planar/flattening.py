"""A mechanism that moves in any one plane, turned so that this is the xy plane; and its parts, turned back.

With n the plane's normal and R a link's rotation into the world, the link has the normal Rᵀ n in its own frame, all
through the run. Its *flat frame* is its own, turned by the least rotation Q that takes that normal to z. A point p of
the link is Q p there, and the link's flat pose is Q_ground R Qᵀ. All of the planar layout works in flat frames.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mech3d.geometry import X, Y, Z, cross, shortest_rotation, unit
from mech3d.kinematics import Motion
from mech3d.layout.upright import vertical_axis
from mech3d.model import GROUND, Joint, Mechanism
from mech3d.scene import Scene
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Placed, Shape

_TRUE = 1e-6  # radians, or of the mechanism's size: what is nearer than this to the plane or its normal is on it
_LEVEL = 0.02  # of the mechanism's size, or about half a plate: hinges that are no farther apart are at one height
_CHECKED_STEPS = 36
# The plates face the side from which pictures are taken: the front, and else the right or the top.
_TOWARDS_VIEWER = {"x": Z - 0.5 * Y + 0.1 * X, "y": Z + 0.5 * X + 0.1 * Y, "z": -Y + 0.5 * X + 0.1 * Z}


@dataclass(frozen=True, eq=False)
class Flattened:
    mechanism: Mechanism  # with its points and axes in flat frames
    turns: Mapping[str, np.ndarray]  # by link: Q, (3, 3). Empty if the scene is in the xy plane already
    height: float = 0.0  # of the hinges along the normal, which is where layer 1 goes
    staggered: bool = False  # the hinges are at clearly different heights, as if drawn for rods

    @property
    def normal(self) -> np.ndarray:
        """(3,), in the world."""
        return Z @ self.turns[GROUND] if self.turns else Z

    def in_flat_frame(self, link: str, vectors: np.ndarray) -> np.ndarray:
        """Points or directions (…, 3) of the link's own frame."""
        return vectors @ self.turns[link].T if self.turns else vectors

    def pose(self, motion: Motion, link: str) -> np.ndarray:
        """(frames, 4, 4): from the link's flat frame to the ground's, with layer 1 at z = 0."""
        if not self.turns:
            return motion.pose(link)
        pose = _rigid(self.turns[GROUND]) @ motion.pose(link) @ _rigid(self.turns[link].T)
        pose[:, 2, 3] -= self.height
        return pose

    def turned_back(self, part: Part) -> Part:
        """From its link's flat frame to the link's own. Its flat outline stays as it was drawn."""
        if not self.turns:
            return part
        matrix = _rigid(self.turns[part.link].T)
        pieces: dict[str, Shape] = {name: Placed(piece, matrix) for name, piece in part.pieces.items()}
        return replace(part, shape=Placed(part.shape, matrix), pieces=pieces)


def flattened(motion: Motion) -> Flattened | None:
    """None unless every joint keeps its links in one plane."""
    mechanism = motion.mechanism
    if mechanism.planar:
        return Flattened(mechanism, {})
    frames = motion.resampled(_CHECKED_STEPS)
    poses = {link: frames.pose(link) for link in motion.links}
    normal = _normal(motion.scene, mechanism, poses)
    if normal is None or not all(_stays_in_plane(pose, normal, mechanism.size) for pose in poses.values()):
        return None

    turns = {link: shortest_rotation(normal @ pose[0, :3, :3], Z).T for link, pose in poses.items()}
    joints = {name: _flat_joint(joint, turns) for name, joint in mechanism.joints.items()}
    if not all(joint.planar for joint in joints.values()):
        return None
    links = {
        name: replace(link, points={point: turns[name] @ place for point, place in link.points.items()})
        for name, link in mechanism.links.items()
    }
    hinges = [name for name, joint in joints.items() if joint.centred] or list(joints)
    heights = np.array([frames.position(name)[0] @ normal for name in hinges])
    return Flattened(
        replace(mechanism, links=links, joints=joints),
        turns,
        height=float(np.median(heights)),
        staggered=bool(np.ptp(heights) > _LEVEL * mechanism.size),
    )


def _normal(scene: Scene, mechanism: Mechanism, poses: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """A hinge's axis, or else what is square to two slides."""
    hinges: list[np.ndarray] = []
    slides: list[np.ndarray] = []
    for joint in mechanism.joints.values():
        link = joint.links[0]
        if link in joint.axes:
            (slides if joint.slides else hinges).append(poses[link][0, :3, :3] @ joint.axes[link])
    across_slides = [cross(first, second) for first, second in combinations(slides, 2)]
    normal = next((each for each in (*hinges, *across_slides) if np.linalg.norm(each) > _TRUE), None)
    if normal is None:
        return None
    return unit(normal if normal @ _TOWARDS_VIEWER[vertical_axis(scene)] >= 0 else -normal)


def _stays_in_plane(pose: np.ndarray, normal: np.ndarray, size: float) -> bool:
    own_normals = normal @ pose[:, :3, :3]
    heights = pose[:, :3, 3] @ normal
    return bool(np.ptp(own_normals, axis=0).max() < _TRUE and np.ptp(heights) < _TRUE * size)


def _flat_joint(joint: Joint, turns: Mapping[str, np.ndarray]) -> Joint:
    """Rounding is taken out of its axes, so that it can tell whether it is planar."""
    axes = {}
    for link, axis in joint.axes.items():
        turned = turns[link] @ axis
        axes[link] = unit(np.where(np.abs(turned) < _TRUE, 0.0, turned))
        if not axes[link][:2].any():
            axes[link] = np.sign(turned[2]) * Z
    return replace(joint, axes=axes)


def _rigid(rotation: np.ndarray) -> np.ndarray:
    matrix = np.eye(4)
    matrix[:3, :3] = rotation
    return matrix
