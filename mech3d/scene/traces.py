"""Which points' paths are drawn, where a scene does not say."""

from collections.abc import Callable

import numpy as np

from mech3d.scene.mechanism import GROUND, Mechanism

_SAME_PLACE = 1e-9  # of the mechanism's size


def default_traces(mechanism: Mechanism, moves: Callable[[str], bool]) -> tuple[str, ...]:
    """Of the points that move: those that are no joints, or else the last pin, or else the last of any kind."""
    carried = [point for point, link in mechanism.owners.items() if link != GROUND]
    joints = [mechanism.joints[point] for point in carried if point in mechanism.joints]
    if tracers := [point for point in carried if point not in mechanism.joints and moves(point)]:
        return tuple(tracers)
    pins_last = sorted(joints, key=lambda joint: not joint.slides)
    return next(((joint.name,) for joint in reversed(pins_last) if moves(joint.name)), ())


def is_held_still(mechanism: Mechanism, point: str) -> bool:
    """Whether the joints alone hold a point: it lies on the axis or centre of each joint in a chain to the ground."""
    owner = mechanism.owners[point]
    places = {owner: mechanism.links[owner].points[point]}  # where it is, in each link that it is fixed in
    frontier = [owner]
    while frontier and GROUND not in places:
        link = frontier.pop()
        for joint in (joint for joint in mechanism.joints_of(link) if not joint.slides):
            offset = places[link] - mechanism.links[link].points[joint.name]
            along = float(offset @ joint.axes[link]) if joint.type == "revolute" else 0.0
            if np.linalg.norm(offset - along * joint.axes.get(link, 0)) > _SAME_PLACE * mechanism.size:
                continue
            for other in (other for other in joint.links if other not in places):
                places[other] = mechanism.links[other].points[joint.name] + along * joint.axes.get(other, 0)
                frontier.append(other)
    return GROUND in places
