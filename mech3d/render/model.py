"""An Assembly made ready to draw, by VTK or by a browser. Nothing here needs OpenGL."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.camera import front
from mech3d.render.surfaces import Surface, shaded
from mech3d.solids.assembly import Assembly, Part

_MOST_STEPS = 14_400  # of a drawn path; a longer run is drawn with longer steps
_OUTWARD = np.array([way for way in itertools.product((-2, -1, 0, 1, 2), repeat=3) if np.gcd.reduce(way) == 1])


@dataclass(frozen=True, eq=False)
class Body:
    part: Part
    surface: Surface
    offset: np.ndarray  # in the world, where an exploded view moves it
    glass: bool  # drawn see-through

    def poses(self, motion: Motion) -> np.ndarray:
        """(frames, 4, 4), from the part's frame to where it is drawn."""
        poses = np.array(motion.pose(self.part.link))
        poses[:, :3, 3] += self.offset
        return poses


@dataclass(frozen=True, eq=False)
class Model:
    motion: Motion  # fine enough for smooth paths, whatever steps the assembly's own has
    bodies: tuple[Body, ...]
    exploded: bool

    def spot(self, point: str, motion: Motion) -> np.ndarray:
        """(frames, 3): where to draw a point. A planar link lies in its own layer, so its points go on its face."""
        mechanism = motion.mechanism
        holders = [mechanism.owners[point]]
        if mechanism.planar:
            holders = [link.name for link in mechanism.links.values() if point in link.points]
        mains = [self._named[link] for link in holders if link in self._named]
        spots = np.array(motion.position(point))
        if mains and mechanism.planar:
            spots[:, 2] = max(self._tops[body.part.name] for body in mains)
        elif mains:
            spots += mains[0].offset
        return spots

    @cached_property
    def paths(self) -> Mapping[str, np.ndarray]:
        return {point: self.spot(point, self.motion) for point in self.motion.traced}

    @cached_property
    def sweep(self) -> np.ndarray:
        """(n, 3): points that span everything drawn, through the whole run."""
        motion = self.motion.sampled(4, most=360)
        clouds = [place(body.poses(motion), _outermost(body.surface.vertices)) for body in self.bodies]
        return np.concatenate([_outermost(cloud.reshape(-1, 3)) for cloud in clouds] + list(self.paths.values()))

    @cached_property
    def extent(self) -> float:
        """The diagonal of the box that holds the sweep."""
        return float(np.linalg.norm(np.ptp(self.sweep, axis=0)))

    @cached_property
    def _named(self) -> Mapping[str, Body]:
        return {body.part.name: body for body in self.bodies}

    @cached_property
    def _tops(self) -> Mapping[str, float]:
        return {
            name: place(body.poses(self.motion)[:1], body.surface.vertices)[..., 2].max()
            for name, body in self._named.items()
        }


def prepare(assembly: Assembly, explode: float = 0.0) -> Model:
    motion = assembly.motion
    motion = motion.sampled(most=_MOST_STEPS)
    offsets = explode * _spread(assembly.parts, motion) if explode else np.zeros((len(assembly.parts), 3))
    bodies = (
        Body(part, shaded(part.mesh), offset, _hides(part, motion))
        for part, offset in zip(assembly.parts, offsets, strict=True)
    )
    return Model(motion, tuple(bodies), bool(explode))


def place(poses: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(frames, n, 3): `points` (n, 3) in each of `poses` (frames, 4, 4)."""
    return points @ poses[:, :3, :3].transpose(0, 2, 1) + poses[:, None, :3, 3]


def _hides(part: Part, motion: Motion) -> bool:
    """Whether it is a housing or a cover: a fixed part of the user's that is broad both ways."""
    breadth = np.sort(np.ptp(part.mesh.vertices, axis=0))[1]
    return part.role == "user" and part.link == GROUND and breadth > 0.7 * motion.mechanism.size


def _outermost(points: np.ndarray) -> np.ndarray:
    """The points that reach farthest in 98 directions: nearly the convex hull, and sure of a flat or tiny cloud."""
    scaled = (points - points[0]) / np.maximum(np.ptp(points, axis=0), 1e-300)
    return points[np.unique([np.argmax(scaled @ way) for way in _OUTWARD])]


def _spread(parts: tuple[Part, ...], motion: Motion) -> np.ndarray:
    """Offsets that pull the parts apart: along the pins of a planar mechanism, else outward and off the base."""
    boxes = [np.array([part.mesh.vertices.min(axis=0), part.mesh.vertices.max(axis=0)]) for part in parts]
    centres = np.array([place(motion.pose(p.link), box).mean(axis=(0, 1)) for p, box in zip(parts, boxes, strict=True)])
    offsets = centres - centres.mean(axis=0)
    if not motion.mechanism.planar:
        film = motion.scene.document.film
        up = front(film.up if film else "y")[1]
        offsets += up * (0.2 * motion.mechanism.size - (offsets @ up).min())
        return offsets * [[part.role != "frame"] for part in parts]
    depth = np.ptp(offsets[:, 2])
    return offsets * [0, 0, max(1.5, 0.6 * motion.mechanism.size / depth) if depth else 0]
