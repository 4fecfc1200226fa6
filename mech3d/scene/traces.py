"""Which points' paths are drawn, where a scene does not say."""

from collections.abc import Callable

from mech3d.model import GROUND, Mechanism


def default_traces(mechanism: Mechanism, moves: Callable[[str], bool]) -> tuple[str, ...]:
    """Of the points that move: those that are no joints, or else the last pin, or else the last of any kind."""
    carried = [point for point, link in mechanism.owners.items() if link != GROUND]
    if tracers := [point for point in carried if point not in mechanism.joints and moves(point)]:
        return tuple(tracers)
    joints = [mechanism.joints[point] for point in reversed(carried) if point in mechanism.joints]
    for joint in sorted(joints, key=lambda joint: not joint.centred):
        if moves(joint.name):
            return (joint.name,)
    return ()


def is_held_still(mechanism: Mechanism, point: str) -> bool:
    """Whether the joints alone show that it cannot move."""
    owner = mechanism.owners[point]
    return mechanism.fixed_place(owner, mechanism.links[owner].points[point]) is not None
