"""What each joint can carry, and its friction.

A joint carries whatever its freedoms do not: a force across its axis, and along it too unless it slides; a moment
across its axis, and about it too unless it turns. A thread carries a force along its axis with the torque that the
lead makes of it. Where several links share a pin, that is fixed in the first.

Friction is Coulomb's. The surfaces slip at u = (v, r ω), where v and ω are the relative velocities and r is the pin's
radius. Under the normal force N it gives

    F = −μ N v / |u|,    T = −μ N r² ω / |u|.

For a hinge that is the friction circle, T = μ N r; for a slide, F = μ N; and for a screw, the square thread's formula.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.movement import Movement, Placement
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.ties import Dependent, Tie
from mech3d.dynamics.wrenches import NONE, Wrench
from mech3d.errors import unknown
from mech3d.geometry import Z, cross, square_to
from mech3d.model import Joint
from mech3d.model.batch import per_design
from mech3d.scene.schema.dynamics import FrictionTable

_WORLD = list(np.eye(3)[:, None, None])


class Friction(NamedTuple):
    """Each is (designs or 1, 1)."""

    coefficient: np.ndarray
    radius: np.ndarray  # m
    length: np.ndarray | None  # m


class _Pair(NamedTuple):
    joint: Joint
    base: str
    link: str

    @property
    def is_pin_in_slot(self) -> bool:
        return self.joint.needs_z and self.base == self.joint.own_base


class _Carried(NamedTuple):
    """Unit vectors in the world, each square to the others of its list."""

    forces: list[np.ndarray]
    moments: list[np.ndarray]


def joint_ties(placement: Placement) -> list[Tie]:
    return [_tie(placement, pair) for pair in _pairs(placement)]


def with_friction(
    ties: list[Tie], placement: Placement, movement: Movement, frictions: dict[str, Friction]
) -> list[Tie]:
    """`ties` are those of `joint_ties`."""
    return [
        replace(tie, dependents=_rubbing(tie, pair, placement, movement, frictions[tie.name]))
        if tie.name in frictions
        else tie
        for tie, pair in zip(ties, _pairs(placement), strict=True)
    ]


def read_frictions(reader: Reader) -> dict[str, Friction]:
    """By joint, for those that have any."""
    table = reader.table
    joints = reader.mechanism.joints
    for name in table.joints:
        reader.values.require(name in joints, ("dynamics", "joints", name), unknown("joint", name, joints))
    usual = reader.not_negative(table.friction, ("dynamics", "friction"))
    frictions = {}
    for name, joint in joints.items():
        own = table.joints.get(name) or FrictionTable.model_validate({})
        key = ("dynamics", "joints", name)
        coefficient = usual if own.friction is None else reader.not_negative(own.friction, (*key, "friction"))
        reader.values.require(own.length is None or joint.slides, (*key, "length"), "only a joint that slides has one")
        if coefficient.any():
            diameter = _length(reader, _usual_diameter(reader, joint) if own.diameter is None else own.diameter, key)
            length = None if own.length is None else _length(reader, own.length, key)
            frictions[name] = Friction(coefficient, diameter / 2, length)
    return frictions


def _length(reader: Reader, given: float | str, key: tuple[str, ...]) -> np.ndarray:
    length = reader.values.number(given, key)
    reader.values.require(length > 0, key, "a diameter or a length must be more than 0")
    return per_design(np.where(length > 0, length, 1.0)) * reader.metres


def _usual_diameter(reader: Reader, joint: Joint) -> float:
    from mech3d.layout.sizes import Sizing

    return reader.scene.derived(Sizing, lambda: Sizing(reader.scene, 1.0)).of_joint(joint.links).pin


def _pairs(placement: Placement) -> Iterator[_Pair]:
    for joint in placement.mechanism.joints.values():
        first, *others = joint.links
        if joint.needs_z:  # the first has the slot, and the second the pin
            yield _Pair(joint, first, others[0])
            first, *others = others
        yield from (_Pair(joint, first, other) for other in others)


def _tie(placement: Placement, pair: _Pair) -> Tie:
    """Its unknowns are the forces, then the moments, and then a thread's."""
    joint = pair.joint
    point = placement.point(joint.name)
    carried = _carried(placement, pair)
    wrenches = [Wrench(pair.link, point, force) for force in carried.forces]
    wrenches += [Wrench(pair.link, point, NONE, placement.size * moment) for moment in carried.moments]
    if joint.travel_a_turn is not None:
        axis = placement.axis(joint.name, pair.base)
        wrenches.append(Wrench(pair.link, point, axis, -_advance(placement, joint)[..., None] * axis))
    return Tie(joint.name, point, [wrench.with_reaction_on(pair.base) for wrench in wrenches])


def _carried(placement: Placement, pair: _Pair) -> _Carried:
    joint = pair.joint
    if joint.is_ball:
        return _Carried(_WORLD, [])
    axis = placement.axis(joint.name, pair.base)
    if joint.is_cross:
        return _Carried(_WORLD, [cross(axis, placement.axis(joint.name, pair.link))])
    if pair.is_pin_in_slot:
        pin = placement.direction(pair.base, Z)
        across = cross(pin, axis)
        return _Carried([across, pin], [across, axis])
    across = placement.direction(pair.base, square_to(joint.axes[pair.base]))
    square = [across, cross(axis, across)]
    if joint.needs_z:  # between two links on the pin
        return _Carried(_WORLD, square)
    return _Carried(square if joint.slides else _WORLD, square if joint.turns else [*square, axis])


def _advance(placement: Placement, screw: Joint) -> np.ndarray:
    """In metres for a radian."""
    return per_design(screw.travel_a_turn) * placement.metres / (2 * np.pi)


def _rubbing(tie: Tie, pair: _Pair, placement: Placement, movement: Movement, friction: Friction) -> list[Dependent]:
    base, link = movement[pair.base], movement[pair.link]
    radius = friction.radius[..., None]
    sliding = link.velocity_at(tie.point) - base.velocity_at(tie.point)
    rolling = radius * (link.omega - base.omega)
    action = Wrench(pair.link, tie.point, -sliding, -radius * rolling).with_reaction_on(pair.base)
    slip = np.concatenate(np.broadcast_arrays(sliding, rolling), axis=-1)

    def under(sources: list[int], normal_force: np.ndarray | float) -> Dependent:
        return Dependent(action, sources, friction.coefficient * normal_force, slip=slip)

    forces = len(_carried(placement, pair).forces)
    dependents = [under(list(range(forces)), 1.0)]
    if friction.length is not None:  # a moment M across the axis presses each end of the bearing with M / length
        dependents.append(under([forces, forces + 1], 2 * placement.size / friction.length))
    if pair.joint.travel_a_turn is not None:  # the thread's flank is tilted by the lead angle
        secant = np.hypot(1, _advance(placement, pair.joint) / friction.radius)
        dependents.append(under([len(tie.unknowns) - 1], secant))
    return dependents
