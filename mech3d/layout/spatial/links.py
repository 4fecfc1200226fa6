"""The shape of a moving link. It goes by how the link's joints lie, and the first that suits is the plainest:

| Shape | Suits |
|---|---|
| A platform | Four or more joints about in a plane, or three on legs that are alike |
| An A-arm | Two hinges on one axis, and a third joint off it |
| A T | Two joints side by side, and a third far from them |
| A straight bar | Joints in a row, as on a steering rack |
| A triangle | Three other joints, with no bearing among them |
| A spine with branches | More joints or points, as on a wheel's upright |
| The shortest tree | Any |
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from mech3d.clearance.segments import shortest_from_point
from mech3d.geometry import cross, unit
from mech3d.layout.spatial.bodies import Capsule, Port
from mech3d.layout.spatial.counterweights import add_counterweights
from mech3d.layout.spatial.decisions import Decision, Kind
from mech3d.layout.spatial.platforms import add_platform, platform_lifts
from mech3d.layout.spatial.rods import add_bendable_rod, add_rods, add_tree
from mech3d.layout.spatial.trial import Trial
from mech3d.layout.user_parts import mounts, wires

_ON_AXIS = 0.02  # the sine within which a joint lies on a hinge's axis
_BRACE_AT = 0.3  # of the way from an A-arm's hinges to its apex
_SHORTEST_BRACE = 8  # radii of the rod: a smaller A has no room for one
_WIDEST_T = 0.5  # the bar, as a share of the stem
_MOST_SKEW = 0.3  # the cosine between them
_WIDEST_ROW = 0.1  # the spread of its joints across it, as a share of that along it
_SNAP = 2.5  # radii of the rod: a branch that would start nearer to the end of a rod starts there

_Builder = Callable[[], None]


def shape_link(trial: Trial, link: str) -> None:
    """Join its ports into one body. On a body that is whole, they are only places from which to reach a mount."""
    body = trial.bodies[link]
    scene = trial.run.scene
    if body.whole:
        add_tree(trial, link, [*body.ports, *map(Port, mounts(scene, link))], len(body.ports))
    else:
        trial.chooser.choose(Decision(Kind.SHAPE, link=link), _shapes(trial, link))()
    add_counterweights(trial, link)
    trial.wires += [Capsule(link, wire.start, wire.end, wire.radius) for wire in wires(scene, link)]


def _shapes(trial: Trial, link: str) -> list[_Builder]:
    ports = trial.bodies[link].ports
    points = [port.point for port in ports]
    extras = _other_points(trial, link)
    shapes: list[_Builder] = [
        partial(add_platform, trial, link, extras, lift) for lift in platform_lifts(trial.run, link)
    ]
    if len(ports) == 3:
        for apex in range(3):
            first, second = (point for index, point in enumerate(points) if index != apex)
            if _is_a_arm(trial, link, points[apex]):
                shapes += [
                    partial(_add_a_arm, trial, link, first, second, points[apex], extras, braced)
                    for braced in (True, False)
                ]
            elif _is_t(first, second, points[apex]):
                shapes.append(partial(_add_t, trial, link, first, second, points[apex], extras))
    if _is_row(trial, link):
        shapes.append(partial(_add_spine, trial, link, points, extras))
    elif not any(port.back_stub for port in ports):
        if len(ports) == 3 and not extras:
            shapes.append(partial(_add_triangle, trial, link, points))
        if len(ports) >= 2 and len(ports) + len(extras) >= 3:
            shapes.append(partial(_add_spine, trial, link, points, extras))
    return [*shapes, partial(_add_shortest_tree, trial, link, [*ports, *map(Port, extras)])]


def _other_points(trial: Trial, link: str) -> list[np.ndarray]:
    """The mounts of the user's parts, or if there are none, the link's points that are no joints."""
    mechanism = trial.run.mechanism
    tracers = [point for name, point in mechanism.links[link].points.items() if name not in mechanism.joints]
    return mounts(trial.run.scene, link) or tracers


def _is_a_arm(trial: Trial, link: str, apex: np.ndarray) -> bool:
    """Whether the link turns about the line through two of its joints, and this is its port farthest from that."""
    points = trial.run.mechanism.links[link].points
    hinges = [joint for joint in trial.run.mechanism.joints_of(link) if joint.is_hinge]
    for first, second in combinations(hinges, 2):
        if trial.run.are_coaxial(link, first, second, _ON_AXIS):
            ports = np.array([apex, *(port.point for port in trial.bodies[link].ports)])
            off_axis = np.linalg.norm(cross(ports - points[first.name], first.axes[link]), axis=1)
            return bool(off_axis.argmax() == 0 and off_axis[0] > _SHORTEST_BRACE * trial.rod_radius(link))
    return False


def _is_row(trial: Trial, link: str) -> bool:
    points = trial.run.joint_points(link)
    if len(points) < 3:
        return False
    length, width, _ = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(width < _WIDEST_ROW * length)


def _is_t(first: np.ndarray, second: np.ndarray, foot: np.ndarray) -> bool:
    bar = second - first
    stem = foot - (first + second) / 2
    return bool(np.linalg.norm(bar) < _WIDEST_T * np.linalg.norm(stem) and abs(unit(bar) @ unit(stem)) < _MOST_SKEW)


def _add_a_arm(
    trial: Trial,
    link: str,
    first: np.ndarray,
    second: np.ndarray,
    apex: np.ndarray,
    extras: Sequence[np.ndarray],
    braced: bool,
) -> None:
    rods = add_bendable_rod(trial, link, "first leg", first, apex)
    rods += add_bendable_rod(trial, link, "second leg", second, apex)
    brace = [_nearest_on(rods, hinge + _BRACE_AT * (apex - hinge), snap=0) for hinge in (first, second)]
    if braced and math.dist(*brace) > _SHORTEST_BRACE * trial.rod_radius(link):
        rods += add_rods(trial, link, brace)
    _add_branches(trial, link, rods, extras)


def _add_t(
    trial: Trial, link: str, first: np.ndarray, second: np.ndarray, foot: np.ndarray, extras: Sequence[np.ndarray]
) -> None:
    rods = add_rods(trial, link, [first, second])
    rods += add_bendable_rod(trial, link, "stem", foot, (first + second) / 2)
    _add_branches(trial, link, rods, extras)


def _add_triangle(trial: Trial, link: str, points: Sequence[np.ndarray]) -> None:
    for index, (start, end) in enumerate(combinations(points, 2)):
        add_bendable_rod(trial, link, index, start, end)


def _add_spine(trial: Trial, link: str, points: Sequence[np.ndarray], extras: Sequence[np.ndarray]) -> None:
    """Between the two joints that are farthest apart."""
    ends = max(combinations(range(len(points)), 2), key=lambda pair: math.dist(points[pair[0]], points[pair[1]]))
    rods = add_bendable_rod(trial, link, "spine", points[ends[0]], points[ends[1]])
    _add_branches(trial, link, rods, [*(point for index, point in enumerate(points) if index not in ends), *extras])


def _add_shortest_tree(trial: Trial, link: str, ports: Sequence[Port]) -> None:
    add_rods(trial, link, [ports[0].point])
    add_tree(trial, link, ports, already_joined=1)


def _add_branches(trial: Trial, link: str, rods: list[Capsule], points: Sequence[np.ndarray]) -> None:
    """To each point from the nearest place on the rods so far, the shortest first."""
    snap = _SNAP * trial.rod_radius(link)
    waiting = dict(enumerate(points))
    while waiting:
        starts = {index: _nearest_on(rods, point, snap) for index, point in waiting.items()}
        index = min(waiting, key=lambda index: math.dist(starts[index], waiting[index]))
        rods = rods + add_bendable_rod(trial, link, f"branch {index}", starts[index], waiting.pop(index))


def _nearest_on(rods: Sequence[Capsule], point: np.ndarray, snap: float) -> np.ndarray:
    """The nearest place on the rods' axes, or the end of that rod if it is within `snap`."""
    starts = np.array([rod.start for rod in rods]).T
    ends = np.array([rod.end for rod in rods]).T
    ways = shortest_from_point(point[:, None], starts, ends - starts)
    nearest = int(np.linalg.norm(ways, axis=0).argmin())
    place = point + ways[:, nearest]
    end = min(rods[nearest].start, rods[nearest].end, key=lambda end: math.dist(end, place))
    return end if math.dist(end, place) < snap else place
