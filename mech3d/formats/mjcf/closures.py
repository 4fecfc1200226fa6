"""What closes the loops: points that are held together, and twins that are welded to their links."""

import numpy as np

from mech3d.formats.contents.multibody.model import Multibody
from mech3d.formats.contents.multibody.pairs import Freedom, Kind
from mech3d.formats.contents.multibody.tree import Closure
from mech3d.formats.encoding.markup import add
from mech3d.formats.mjcf.draft import Draft
from mech3d.geometry import cross

_PIN_LENGTH = 0.5  # of the mechanism's size: between the two points that hold a closing hinge's axis
_STILL = 1e-6  # likewise: a point this near an axis is on it
_BALANCED = 0.1  # a centre of mass that moves by less than this share of what the held point does


def add_closures(draft: Draft) -> None:
    for closure in draft.multibody.tree.closures:
        if closure.is_weld:  # whose anchor is in the second body
            anchor = draft.multibody.local(closure.second, closure.freedom.point)
            name = draft.equality_names.new(closure.joint)
            add(draft.equalities, "weld", name=name, body1=closure.first, body2=closure.second, anchor=anchor)
        else:
            for point in _held_points(draft, closure):
                _connect(draft, closure, point)


def _held_points(draft: Draft, closure: Closure) -> list[np.ndarray]:
    """A ball's centre, or two points of a hinge's axis. In a plane, the tree keeps the axes parallel, and one does."""
    freedom = closure.freedom
    if freedom.kind is Kind.BALL or draft.multibody.first.normal is not None:
        return [freedom.point]
    return [freedom.point, freedom.point + _PIN_LENGTH * draft.size * freedom.axis]


def _connect(draft: Draft, closure: Closure, point: np.ndarray) -> None:
    """MuJoCo softens a constraint by how easily its bodies' centres of mass move, and needs that for a redundant one.

    Those of balanced shafts do not move at all. The point then gets a massless body of its own, whose centre it is.
    """
    multibody = draft.multibody
    first, second = sorted((closure.first, closure.second), key=lambda body: -_lever(multibody, body, point))
    lever = _lever(multibody, first, point)
    if lever < _STILL * draft.size:  # the tree holds it already, as at a shaft's second bearing
        return
    anchor = multibody.local(first, point)
    if max(_lever(multibody, body, _centre(multibody, body)) for body in (first, second)) < _BALANCED * lever:
        holder = multibody.tree.names.new(f"{closure.joint}_anchor")
        add(draft.bodies[first], "body", name=holder, pos=anchor)
        first = holder
        anchor = np.zeros(3)
    name = draft.equality_names.new(closure.joint)
    add(draft.equalities, "connect", name=name, body1=first, body2=second, anchor=anchor)


def _centre(multibody: Multibody, body: str) -> np.ndarray:
    local = multibody.masses[body].centre if body in multibody.masses else np.zeros(3)
    return np.asarray(multibody.poses[body][:3] @ np.append(local, 1))


def _lever(multibody: Multibody, body: str, point: np.ndarray) -> float:
    """The most that any freedom between the ground and a body moves a point of it, for a radian or a size."""

    def of_one(freedom: Freedom) -> float:
        if freedom.kind is Kind.SLIDE:
            return multibody.first.size
        arm = point - freedom.point
        return float(np.linalg.norm(arm if freedom.kind is Kind.BALL else cross(freedom.axis, arm)))

    levers = [0.0]
    for each in reversed(multibody.tree.bodies):
        if each.name == body:
            levers += map(of_one, each.pair.freedoms)
            body = each.parent
    return max(levers)
