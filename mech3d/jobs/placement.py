"""Where a fixed part from a file lies, if it may be out of place.

A housing from CAD has an origin and axes of its own. Out of place, it either cuts through the mechanism, or stands
beside it and passes the check for the wrong reason. Both are put right with the same numbers.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mech3d.kinematics import Motion
from mech3d.model.links import GROUND

if TYPE_CHECKING:
    from mech3d.clearance import Clearance
    from mech3d.solids.assembly import Assembly, Part

_DIGITS = 4  # of the largest coordinate of a box; the others are rounded to the same place
_MOST_POINTS_AT_ONCE = 1_000_000  # 24 MB
_MOST_STEPS = 3600  # ten turns at a degree each; the box is a guide to placing, and no part of the verdict


def placement_notes(assembly: "Assembly", gaps: "Clearance") -> Iterator[str]:
    """For each such part that collides, or whose box the mechanism's does not meet."""
    scene = assembly.motion.scene
    from_files = {
        name
        for name, table in scene.document.parts.items()
        if table.mesh and table.link == GROUND and table.mode == "separate"
    }
    fixed = [part for part in assembly.parts if part.name in from_files]
    others = [part for part in assembly.parts if part.name not in from_files]
    if not fixed or not others:
        return
    motion = assembly.motion.sampled(most=_MOST_STEPS)
    swept = _box_round(np.vstack([_swept_box(part, motion) for part in others]))
    colliding = {name for pair in gaps.collisions for name in pair.parts}
    for part in fixed:
        box = _swept_box(part, motion)
        is_outside = np.any(box[0] > swept[1]) or np.any(box[1] < swept[0])
        if is_outside or part.name in colliding:
            where = "lies completely outside the mechanism. It spans" if is_outside else "spans"
            yield (
                f"Part {part.name} {where} {_ranges(box)} {scene.units}, and the mechanism moves within "
                f"{_ranges(swept)} {scene.units}. If its size is wrong, set its `units`. "
                "If it is in the wrong place, set its `rotate` and `at`."
            )


def _box_round(points: np.ndarray) -> np.ndarray:
    """(2, 3): the minimum and maximum of each coordinate."""
    return np.array([points.min(axis=0), points.max(axis=0)])


def _swept_box(part: "Part", motion: Motion) -> np.ndarray:
    """(2, 3), in the world, through the frames of `motion`."""
    vertices = part.mesh.vertices
    poses = motion.pose(part.link)[: 1 if part.link == GROUND else None]
    batch = max(1, _MOST_POINTS_AT_ONCE // len(vertices))
    boxes = []
    for first in range(0, len(poses), batch):
        some = poses[first : first + batch]
        placed = some[:, :3, :3] @ vertices.T + some[:, :3, 3:]  # (poses, 3, vertices)
        boxes += [placed.min(axis=(0, 2)), placed.max(axis=(0, 2))]
    return _box_round(np.array(boxes))


def _ranges(box: np.ndarray) -> str:
    decimals = _DIGITS - 1 - int(np.floor(np.log10(np.abs(box).max())))
    lows, highs = np.round(box, decimals) + 0.0  # the sum turns -0 into 0
    return ", ".join(f"{axis} = {low:g} to {high:g}" for axis, low, high in zip("xyz", lows, highs, strict=True))
