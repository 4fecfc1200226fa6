"""The Drawable: an Assembly's parts and springs as surfaces, with its traces and the space that it fills."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.formats.contents.shading import Surface, shaded
from mech3d.formats.contents.springs import SpringPiece, spring_pieces
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.drawable.explosion import exploded_offsets
from mech3d.render.drawable.poses import transformed
from mech3d.render.drawable.target import TRACER, StatedTarget, Target, stated_target
from mech3d.render.options import film_table
from mech3d.render.upright import front_axes
from mech3d.solids.assembly import Assembly, Part

_MOST_STEPS = 14_400  # 40 turns at a degree a step; a longer run is drawn with longer steps
_COVER_BREADTH = 0.7  # of the mechanism's size: a fixed part this broad both ways would hide it
# The envelope need only be right to within the picture's margin, so it is taken from few poses.
_ENVELOPE_DEGREES_A_STEP = 4
_MOST_ENVELOPE_STEPS = 360
# The 98 distinct directions from the middle of a 5 × 5 × 5 grid to its other points.
_DIRECTIONS = np.array([step for step in itertools.product(range(-2, 3), repeat=3) if np.gcd.reduce(step) == 1])


@dataclass(frozen=True, eq=False)
class DrawnPart:
    part: Part
    surface: Surface  # in the part's frame
    offset: np.ndarray  # (3,), in the world: where an exploded view moves it
    see_through: bool

    def poses(self, motion: Motion) -> np.ndarray:
        """(frames, 4, 4), from the part's frame to where it is drawn."""
        poses = np.array(motion.pose(self.part.link))
        poses[:, :3, 3] += self.offset
        return poses


@dataclass(frozen=True, eq=False)
class DrawnSpring(DrawnPart):
    """A piece of a spring, which goes with no one link. Its poses may also stretch it along its own z."""

    piece: SpringPiece

    def poses(self, motion: Motion) -> np.ndarray:
        return self.piece.poses(motion)


@dataclass(frozen=True, eq=False)
class Drawable:
    motion: Motion  # in steps short enough for smooth traces, whatever steps the assembly's own has
    parts: tuple[DrawnPart, ...]
    exploded: bool
    layer_normal: np.ndarray | None  # as the assembly has it
    stated: StatedTarget  # where the scene has it; see `target` for where it is drawn

    def drawn_position(self, point: str, motion: Motion) -> np.ndarray:
        """(frames, 3): where to draw a point, which goes with its link's main part.

        The links of a planar mechanism lie in layers, so there it goes on the face of the highest link that has it.
        """
        mechanism = motion.mechanism
        positions = np.array(motion.position(point))
        if self.layer_normal is not None:
            links = [link.name for link in mechanism.links.values() if point in link.points]
            heights = [self._top_heights[link] for link in links if link in self._top_heights]
            if heights:
                positions += np.outer(max(heights) - positions @ self.layer_normal, self.layer_normal)
        elif main_part := self._by_name.get(mechanism.owners[point]):
            positions += main_part.offset
        return positions

    @cached_property
    def traces(self) -> Mapping[str, np.ndarray]:
        """The path (frames, 3) of each traced point, as drawn."""
        return {point: self.drawn_position(point, self.motion) for point in self.motion.traced}

    @cached_property
    def target(self) -> Target | None:
        """As drawn: moved as far as the tracer's path is."""
        target = self.stated.target
        if target is None or TRACER not in self.motion.points:
            return target
        return target.moved((self.drawn_position(TRACER, self.motion) - self.motion.position(TRACER))[0])

    @cached_property
    def envelope(self) -> np.ndarray:
        """(n, 3): points whose convex hull holds nearly all that is drawn, through the whole run."""
        motion = self.motion.sampled(_ENVELOPE_DEGREES_A_STEP, most=_MOST_ENVELOPE_STEPS)
        clouds = []
        for drawn in self.parts:
            swept = transformed(drawn.poses(motion), _outermost(drawn.surface.vertices))
            clouds.append(_outermost(swept.reshape(-1, 3)))
        if self.target:
            clouds.append(_outermost(self.target.points))
        return np.concatenate([*clouds, *self.traces.values()])

    @cached_property
    def diagonal(self) -> float:
        """Of the box that holds the envelope. The sizes of traces and arrows are relative to it."""
        return float(np.linalg.norm(np.ptp(self.envelope, axis=0)))

    @cached_property
    def _by_name(self) -> Mapping[str, DrawnPart]:
        """A link's main part has the link's name."""
        return {drawn.part.name: drawn for drawn in self.parts}

    @cached_property
    def _top_heights(self) -> Mapping[str, float]:
        """How far each part reaches along the layers' normal, which is the same in every frame."""
        heights = {}
        for name, drawn in self._by_name.items():
            first_pose = drawn.poses(self.motion)[:1]
            heights[name] = (transformed(first_pose, drawn.surface.vertices) @ self.layer_normal).max()
        return heights


def make_drawable(assembly: Assembly, explode: float = 0.0, target: bool | None = None) -> Drawable:
    """`target` says whether to show that of the scene's requirements; by default, as its [film] table says."""
    motion = assembly.motion.sampled(most=_MOST_STEPS)
    offsets = np.zeros((len(assembly.parts), 3))
    if explode:
        up = front_axes(film_table(motion.scene).up).up
        offsets = explode * exploded_offsets(assembly, motion, up)
    parts = tuple(
        DrawnPart(part, shaded(part.mesh), offset, see_through=is_cover(part, motion))
        for part, offset in zip(assembly.parts, offsets, strict=True)
    )
    pieces = spring_pieces(assembly, {drawn.part.name: drawn.offset for drawn in parts})
    parts += tuple(DrawnSpring(piece.part, shaded(piece.part.mesh), np.zeros(3), False, piece) for piece in pieces)
    return Drawable(motion, parts, bool(explode), assembly.layer_normal, stated_target(motion.scene, target))


def is_cover(part: Part, motion: Motion) -> bool:
    """Whether it is a housing or a cover: a fixed part of the user's that is broad both ways."""
    if part.see_through is not None:
        return part.see_through
    _thickness, breadth, _length = np.sort(np.ptp(part.mesh.vertices, axis=0))
    return bool(part.role == "user" and part.link == GROUND and breadth > _COVER_BREADTH * motion.mechanism.size)


def _outermost(points: np.ndarray) -> np.ndarray:
    """Those that reach farthest in each of `_DIRECTIONS`: nearly the convex hull, and sure of a flat or tiny cloud."""
    spans = np.maximum(np.ptp(points, axis=0), np.finfo(float).tiny)
    in_unit_box = (points - points[0]) / spans  # or a thin cloud would waste most of the directions
    farthest = [np.argmax(in_unit_box @ direction) for direction in _DIRECTIONS]
    return points[np.unique(farthest)]
