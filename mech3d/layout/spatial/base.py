"""The frame of a spatial mechanism: a leg from each of its ports to a base plate, which lies beyond all that moves.

Everything here is in the world's frame, and a depth is a distance along the trial's `down`.
"""

from itertools import product

import numpy as np

from mech3d.geometry import X, Y, Z, cross, square_to
from mech3d.layout.planar.discs import discs_at, hull
from mech3d.layout.primitives import cylinder, in_plane
from mech3d.layout.spatial.bodies import Capsule, Port
from mech3d.layout.spatial.decisions import Decision, Kind
from mech3d.layout.spatial.rods import add_rods
from mech3d.layout.spatial.trial import Trial
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND
from mech3d.scene import Scene
from mech3d.solids.shapes import Placed, Plate

# Where a leg may go before it turns down: nowhere; sideways, in pins; or along its bearing's axis.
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


def base_directions(scene: Scene) -> list[np.ndarray]:
    """The sides on which the base may lie. The first is below, as the film has it."""
    film = scene.document.film
    up = film.up if film else "y"
    up_axis = {"x": X, "y": Y, "z": Z}[up[-1]]
    below = up_axis if up.startswith("-") else -up_axis
    return [below, *(direction for direction in (-Z, -Y, -X, X, Y, Z) if direction @ below < 1)]


def add_legs_and_base(trial: Trial) -> None:
    down = trial.down
    sizes = trial.sizing.of_link(GROUND)
    radius = trial.rod_radius(GROUND)
    base_axes = np.array([square_to(down), cross(-down, square_to(down)), -down])  # as rows; its z is up
    ports = [*trial.bodies[GROUND].ports, *map(Port, mounts(trial.run.scene, GROUND))]
    elbows = [_elbow(trial, index, port, base_axes) for index, port in enumerate(ports)]

    deepest = max(_deepest_capsule(trial), *(port.point @ down + radius for port in ports))
    depth = max(deepest + _HEADROOM * sizes.pin, *(elbow @ down + _SHORTEST_LEG * sizes.pin for elbow in elbows))

    feet = []
    for port, elbow in zip(ports, elbows, strict=True):
        foot = elbow + down * (depth - elbow @ down)
        add_rods(trial, GROUND, [port.point, elbow])
        _add_leg(trial, elbow, foot)
        feet.append(in_plane(base_axes @ foot))

    outline = hull(discs_at(feet, _FLANGE_RADIUS * radius + sizes.width))
    to_world = np.eye(4)
    to_world[:3, :3] = base_axes.T
    trial.bodies[GROUND].add(Placed(Plate(outline, (), -depth - _BASE_THICKNESS * sizes.thickness, -depth), to_world))


def _elbow(trial: Trial, index: int, port: Port, base_axes: np.ndarray) -> np.ndarray:
    """Where a port's leg turns down."""
    axis = base_axes[0] if port.bearing_axis is None else port.bearing_axis
    sideways = _SIDEWAYS * trial.sizing.common.pin @ base_axes
    along = [reach * trial.run.mechanism.size * axis for reach in _ALONG_AXIS]
    return port.point + trial.chooser.choose(Decision(Kind.LEG, link=GROUND, label=index), [*sideways, *along])


def _deepest_capsule(trial: Trial) -> float:
    """The greatest depth that any capsule reaches in the run."""
    deepest = -np.inf
    for link, poses in trial.run.poses.items():
        capsules = [capsule for capsule in trial.capsules if capsule.link == link]
        if not capsules:
            continue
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
