"""The base plate of a spatial mechanism, with the screw holes or the feet that `[solids] mount` asks for.

They are in the rim, outside the legs' flanges, at the plate's corners. A hole moves along the rim to where a
screwdriver can come straight down to it: past the frame, and if possible past the user's fixed parts and the links.
"""

import numpy as np

from mech3d.clearance.segments import shortest_between
from mech3d.layout.primitives import circle, cylinder
from mech3d.layout.sizes import Sizing, solids_table
from mech3d.layout.spatial.obstacles import Obstacles
from mech3d.layout.spatial.slabs import Slab
from mech3d.layout.spatial.trial import Trial
from mech3d.layout.stock import SCREWS, Screw
from mech3d.model import GROUND

_SMALLEST_SCREW = 3  # mm: M3 is the one that everyone has
_RIM_PER_HEAD = 1.4  # which leaves more than half a hole's width outside the hole
_DRIVER_LENGTH = 100  # mm: so much of a screwdriver's way must be free of the user's parts

_PLACES = 360  # round the rim
_PLACES_ALONG_SIDE = 18
_LEAST_FREE = 0.5  # the share of the places that must be free of something, for it to count
_MOST_TURN = np.radians(150)  # a corner that turns farther, such as the end of a narrow base, gets more than one
_TURN_FOR_EACH = np.radians(90)
_LEAST_TURN = np.radians(25)  # one that turns less gets none
_MANY_CORNERS = 8  # a base with more is nearly round, and then each corner counts, however little it turns
_LEAST_PITCH = 1.5  # widths of the rim, between two holes

# In widths of the rim.
_FOOT_RADIUS = 0.42
_FOOT_TIP_RADIUS = 0.33
_FOOT_HEIGHT = 0.4


def rim_width(sizing: Sizing) -> float:
    """Of the base, outside the legs' flanges."""
    width = sizing.of_link(GROUND).width
    if solids_table(sizing.scene).mount != "holes":
        return width
    return max(width, _RIM_PER_HEAD * _screw(sizing).head_diameter)


def add_base(trial: Trial, base: Slab, obstacles: Obstacles) -> None:
    mount = solids_table(trial.run.scene).mount
    body = trial.bodies[GROUND]
    rim = rim_width(trial.sizing)
    places = _at_corners(base, base.margin - rim / 2, _LEAST_PITCH * rim)
    holes = []
    if mount == "holes":
        screw = _screw(trial.sizing)
        reachable = _within_reach(trial, base, obstacles, places)
        holes = [circle(place, screw.clearance_hole / 2) for place in reachable]
        if len(holes) < 2:
            trial.notes.append(f"The base has {len(holes) or 'no'} screw hole: a screwdriver cannot reach its rim.")
    elif mount == "feet":
        for place in places:
            tip = base.point(place, -base.half_thickness - _FOOT_HEIGHT * rim)
            body.add(cylinder(base.point(place), tip, _FOOT_RADIUS * rim, _FOOT_TIP_RADIUS * rim))
    body.add(base.shape(holes))


def _screw(sizing: Sizing) -> Screw:
    """The largest that suits the frame's `width`."""
    width = sizing.of_link(GROUND).width / sizing.millimetre
    smallest, *larger = (screw for screw in SCREWS if screw.diameter >= _SMALLEST_SCREW)
    suitable = [smallest, *(screw for screw in larger if _RIM_PER_HEAD * screw.head_diameter <= width)]
    return suitable[-1].scaled(sizing.millimetre)


def _at_corners(base: Slab, offset: float, least_pitch: float) -> list[complex]:
    """Three or more places, `offset` outside the polygon of the base's corners."""
    corners = base.corners
    if len(corners) == 1:
        return list(corners[0] + offset * np.exp(1j * np.pi * (np.arange(4) / 2 + 1 / 4)))
    normals = np.angle(-1j * (corners - np.roll(corners, 1)))  # outward, of the side before each corner
    turns = (np.roll(normals, -1) - normals) % (2 * np.pi)
    places: list[complex] = []
    for corner, normal, turn in zip(corners, normals, turns, strict=True):
        if turn <= _LEAST_TURN and len(corners) <= _MANY_CORNERS:
            continue
        count = round(turn / _TURN_FOR_EACH) if turn > _MOST_TURN else 1
        for index in range(count):
            place = corner + offset * np.exp(1j * (normal + turn * (index + 0.5) / count))
            if all(abs(place - other) > least_pitch for other in places):
                places.append(place)
    return places


def _within_reach(trial: Trial, base: Slab, obstacles: Obstacles, wanted: list[complex]) -> list[complex]:
    """For each place that is wanted, the nearest on the rim that a screwdriver can reach."""
    rim = rim_width(trial.sizing)
    directions = np.exp(2j * np.pi * np.arange(_PLACES) / _PLACES)
    farthest = base.farthest_corners(directions)
    outline = base.corners[farthest] + (base.margin - rim / 2) * directions
    along_sides = np.linspace(outline, np.roll(outline, -1), _PLACES_ALONG_SIDE)[:, farthest != np.roll(farthest, -1)]
    places = np.concatenate([wanted, outline, along_sides.ravel()])

    head_radius = _screw(trial.sizing).head_diameter / 2
    heads = np.array([base.point(place, base.half_thickness) for place in places])
    up = base.axes[2]
    past_frame, past_links = _free_of_capsules(trial, heads, up, head_radius)
    past_parts = obstacles.leave_free(heads, up * _DRIVER_LENGTH * trial.sizing.millimetre, head_radius)
    # The links can be moved, and a housing taken off, so those count only while most places are free of them.
    choices = (past_frame & past_parts & past_links, past_frame & past_parts, past_frame)
    free = next((places[each] for each in choices if each.mean() > _LEAST_FREE), places[past_frame])

    found: list[complex] = []
    for place in wanted:
        if len(free):
            found.append(free[np.abs(free - place).argmin()])
            free = free[np.abs(free - found[-1]) > _LEAST_PITCH * rim]
    return found


def _free_of_capsules(trial: Trial, heads: np.ndarray, up: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """Each (heads,): whether the way up from it is free of the frame, and of the other links as the run starts."""
    capsules = trial.capsules
    poses = np.array([trial.run.poses[capsule.link][0, :3] for capsule in capsules])
    starts = np.einsum("cij,cj->ic", poses, [[*capsule.start, 1] for capsule in capsules])
    ends = np.einsum("cij,cj->ic", poses, [[*capsule.end, 1] for capsule in capsules])
    way = up * np.ptp(up @ np.hstack([starts, ends, heads.T]))
    between = shortest_between(heads.T[:, :, None], way[:, None, None], starts[:, None], (ends - starts)[:, None])
    free = np.linalg.norm(between, axis=0) > radius + np.array([capsule.radius for capsule in capsules])
    of_frame = np.array([capsule.link == GROUND for capsule in capsules])
    return free[:, of_frame].all(axis=1), free[:, ~of_frame].all(axis=1)
