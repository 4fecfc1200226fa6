"""Which points' paths are drawn, where a scene does not say."""

from collections.abc import Callable

from mech3d.model import GROUND, Mechanism


def default_traces(mechanism: Mechanism, moves: Callable[[str], bool]) -> tuple[str, ...]:
    """Of the points that move: those that are no joints, or else the last pin, or else the last of any kind."""
    carried = [point for point, link in mechanism.owners.items() if link != GROUND]
    joints = [mechanism.joints[point] for point in carried if point in mechanism.joints]
    if tracers := [point for point in carried if point not in mechanism.joints and moves(point)]:
        return tuple(tracers)
    pins_last = sorted(joints, key=lambda joint: not joint.slides)
    return next(((joint.name,) for joint in reversed(pins_last) if moves(joint.name)), ())


def is_held_still(mechanism: Mechanism, point: str) -> bool:
    owner = mechanism.owners[point]
    return mechanism.fixed_place(owner, mechanism.links[owner].points[point]) is not None
