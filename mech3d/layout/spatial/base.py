"""The frame of a spatial mechanism: a leg from each of its ports to a base plate, which lies beyond all that moves.

Everything here is in the world's frame, and a depth is a distance along the trial's `down`.
"""

from itertools import product

import numpy as np

from mech3d.geometry import X, Y, Z, unit
from mech3d.layout.primitives import cylinder
from mech3d.layout.spatial.bodies import Capsule, Port
from mech3d.layout.spatial.decisions import Decision, Kind
from mech3d.layout.spatial.mounting import rim_width
from mech3d.layout.spatial.rods import add_rods
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.slabs import Slab, plane_axes
from mech3d.layout.spatial.trial import Trial
from mech3d.layout.upright import up_direction
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND

# Where a leg may go before it turns down: nowhere; sideways, in pins; or along its bearing's axis.
# Its x points away from the middle of the mechanism, so that like legs go the same way in a symmetrical machine.
_SIDEWAYS = np.array([np.zeros(3), *(reach * direction for reach, direction in product((3, 8, 20), (X, Y, -X, -Y)))])
_ALONG_AXIS = (0.15, 0.4, 0.8)  # of the mechanism's size

# In pins.
_HEADROOM = 1.5  # between the base and the deepest thing that moves
_SHORTEST_LEG = 3
_FLANGE_HEIGHT = 0.6
# In radii of the frame's rods. A leg tapers, from a flange at its foot.
_LEG_TOP = 0.95
_LEG_MIDDLE = 1.35
_LEG_FOOT = 1.75
_FLANGE_RADIUS = 2.6

_BASE_THICKNESS = 1.2  # of the frame's `thickness`
_FRAME_STRIDE = 4  # only every so many frames count for the depth; the headroom covers those between

_HANGS_AT = 0.4  # a machine hangs from its base if the legs are then no more than this share as long
_LEG_ALLOWANCE = 0.1  # of the mechanism's size: what any leg needs besides, to get past the hardware
UPRIGHT_SIDES = 2  # the first of `base_directions` are below and above


def base_directions(run: Run) -> list[np.ndarray]:
    """The sides on which the base may lie: below and above, or the reverse for a machine that hangs; then the rest."""
    down = -up_direction(run.scene)
    hangs = _leg_length(run, -down) < _HANGS_AT * _leg_length(run, down)
    upright = [-down, down] if hangs else [down, -down]
    return [*upright, *(direction for direction in (-Z, -Y, -X, X, Y, Z) if direction @ down == 0)]


def _leg_length(run: Run, down: np.ndarray) -> float:
    """Roughly, the mean length of the legs to a base on that side."""
    deepest = max((run.motion.position(point) @ down).max() for point in run.mechanism.owners)
    return float(deepest - run.joint_points(GROUND).mean(axis=0) @ down + _LEG_ALLOWANCE * run.mechanism.size)


def add_legs(trial: Trial, deepest_own_part: float) -> np.ndarray:
    """Returns their feet, (legs, 3). The base lies beyond the user's moving parts too."""
    down = trial.down
    pin = trial.sizing.of_link(GROUND).pin
    radius = trial.rod_radius(GROUND)
    ports = [*trial.bodies[GROUND].ports, *map(Port, mounts(trial.run.scene, GROUND))]
    elbows = [_elbow(trial, index, port) for index, port in enumerate(ports)]

    deepest = max(_deepest_capsule(trial), deepest_own_part, *(port.point @ down + radius for port in ports))
    depth = max(deepest + _HEADROOM * pin, *(elbow @ down + _SHORTEST_LEG * pin for elbow in elbows))

    feet = []
    for port, elbow in zip(ports, elbows, strict=True):
        foot = elbow + down * (depth - elbow @ down)
        add_rods(trial, GROUND, [port.point, elbow])
        _add_leg(trial, elbow, foot)
        feet.append(foot)
    return np.array(feet)


def base_under(trial: Trial, feet: np.ndarray) -> Slab:
    """Its normal points up, towards the mechanism."""
    half_thickness = _BASE_THICKNESS * trial.sizing.of_link(GROUND).thickness / 2
    margin = _FLANGE_RADIUS * trial.rod_radius(GROUND) + rim_width(trial.sizing)
    level = float(-feet[0] @ trial.down) - half_thickness
    return Slab.round_points(feet, -trial.down, margin, level, half_thickness)


def _elbow(trial: Trial, index: int, port: Port) -> np.ndarray:
    """Where a port's leg turns down."""
    choice = trial.chooser.choose(
        Decision(Kind.LEG, link=GROUND, label=index), range(len(_SIDEWAYS) + len(_ALONG_AXIS))
    )
    if not choice:
        return port.point
    base_axes = plane_axes(-trial.down)
    x, y, _ = base_axes @ (port.point - trial.run.middle)
    outward = unit(np.array([x, y, 0])) if x or y else X
    axes = np.array([outward, [-outward[1], outward[0], 0], Z]) @ base_axes
    axis = axes[0] if port.bearing_axis is None else port.bearing_axis
    sideways = _SIDEWAYS * trial.sizing.common.pin @ axes
    along = [reach * trial.run.mechanism.size * axis for reach in _ALONG_AXIS]
    return np.asarray(port.point + [*sideways, *along][choice])


def _deepest_capsule(trial: Trial) -> float:
    """The greatest depth that any capsule reaches in the run."""
    by_link: dict[str, list[Capsule]] = {}
    for capsule in trial.capsules:
        by_link.setdefault(capsule.link, []).append(capsule)
    deepest = -np.inf
    for link, capsules in by_link.items():
        poses = trial.run.poses[link]
        points = [capsule.start for capsule in capsules] + [capsule.end for capsule in capsules]
        homogeneous = np.column_stack([points, np.ones(len(points))])
        depths = trial.down @ poses[::_FRAME_STRIDE, :3] @ homogeneous.T  # (frames, points)
        radii = [capsule.radius for capsule in capsules]
        deepest = max(deepest, float((depths + np.tile(radii, 2)).max()))
    return deepest


def _add_leg(trial: Trial, elbow: np.ndarray, foot: np.ndarray) -> None:
    sizes = trial.sizing.of_link(GROUND)
    radius = trial.rod_radius(GROUND)
    middle = (elbow + foot) / 2
    trial.capsules.append(Capsule(GROUND, elbow, middle, _LEG_MIDDLE * radius))
    trial.capsules.append(Capsule(GROUND, middle, foot, _LEG_FOOT * radius))
    inside_base = foot + trial.down * sizes.thickness / 2
    flange_top = foot - trial.down * _FLANGE_HEIGHT * sizes.pin
    trial.bodies[GROUND].add(cylinder(inside_base, elbow, _LEG_FOOT * radius, _LEG_TOP * radius))
    trial.bodies[GROUND].add(cylinder(inside_base, flange_top, _FLANGE_RADIUS * radius))
