"""Where and how the two links of each coupling press on each other. There is no friction here."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mech3d.dynamics.movement import Placement, over_frames, plain
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.ties import Dependent, Tie
from mech3d.dynamics.wrenches import Action, Wrench, scaled
from mech3d.errors import unknown
from mech3d.geometry import cross, dot, unit
from mech3d.model import Coordinate, Coupling
from mech3d.model.batch import per_design
from mech3d.model.couplings.belt import Belt
from mech3d.model.couplings.cam import Cam
from mech3d.model.couplings.gear import GearPair
from mech3d.model.couplings.geneva import Geneva, half_step, pin_radius
from mech3d.model.couplings.rack import RackAndPinion

_PARTING = np.tan(np.radians(20))  # of the force along the pitch circle, for teeth of the standard pressure angle
_NEGLIGIBLE = 1e-9  # a sine, or a share of the mechanism's size


def coupling_ties(placement: Placement, tensions: dict[str, np.ndarray]) -> list[Tie]:
    """Each has one unknown. `tensions` are by belt."""
    ties = []
    for coupling in placement.mechanism.couplings:
        tie = TIES[type(coupling)](placement, coupling)
        if coupling.name in tensions and isinstance(coupling, Belt):
            tie.dependents[0] = tie.dependents[0]._replace(floor=tensions[coupling.name])
        ties.append(tie)
    return ties


def read_tensions(reader: Reader) -> dict[str, np.ndarray]:
    belts = [each.name for each in reader.mechanism.couplings if isinstance(each, Belt)]
    tensions = {}
    for name, given in reader.table.tensions.items():
        key = ("dynamics", "tensions", name)
        reader.values.require(name in belts, key, unknown("belt", name, belts))
        tensions[name] = reader.not_negative(given, key)
    return tensions


def _pivot(placement: Placement, coordinate: Coordinate) -> tuple[np.ndarray, np.ndarray]:
    """Its point and its axis."""
    return placement.point(coordinate.joint, coordinate.base), placement.axis(coordinate.joint, coordinate.base)


def _between_axes(placement: Placement, coupling: Coupling) -> np.ndarray:
    """From the first pivot to the second, square to the first axis."""
    first_centre, axis = _pivot(placement, coupling.first)
    second_centre, _ = _pivot(placement, coupling.second)
    span = second_centre - first_centre
    return np.asarray(span - dot(span, axis) * axis)


def _push(coupling: Coupling, point: np.ndarray, way: np.ndarray) -> Action:
    """Of the first link on the second."""
    return Wrench(coupling.second.link, point, way).with_reaction_on(coupling.first.link)


def _chosen(condition: np.ndarray, where_true: Action, otherwise: Action) -> Action:
    """`condition` is (designs or 1, frames or 1)."""
    if condition.all():
        return where_true
    return scaled(where_true, condition) + scaled(otherwise, ~condition)


def _through_the_carrier(placement: Placement, coupling: Coupling, ratio: np.ndarray) -> Action:
    """Efforts about or along the two axes alone, as in a gearbox. `ratio` is in radians or metres for a radian."""
    first_point, first_axis = _pivot(placement, coupling.first)
    second_point, second_axis = _pivot(placement, coupling.second)
    if coupling.second.rotary:
        on_second = Wrench(coupling.second.link, second_point, torque=placement.size * second_axis)
        ratio = ratio * placement.size
    else:
        on_second = Wrench(coupling.second.link, second_point, second_axis)
    on_first = Wrench(coupling.first.link, first_point, torque=-ratio * first_axis)
    return on_first.with_reaction_on(coupling.first.base) + on_second.with_reaction_on(coupling.second.base)


def _gears(placement: Placement, gears: GearPair) -> Tie:
    """The teeth meet on the pitch line, about which one gear turns as the other sees it. Its direction is
    w = a₁ − ratio · a₂, and its points P are those at which both have one velocity:

        a₁ × (P − c₁) = ratio · a₂ × (P − c₂).

    The pitch point is taken in the plane of the first gear, or of the second if the first joint is at the apex of two
    bevel gears. Gears whose axes coincide, or are skew, have no such point.
    """
    first_centre, first_axis = _pivot(placement, gears.first)
    second_centre, second_axis = _pivot(placement, gears.second)
    ratio = per_design(gears.ratio)[..., None]
    line = first_axis - ratio * second_axis
    misfit = ratio * cross(second_axis, first_centre - second_centre)  # w × (P − c₁) must equal this
    point = first_centre + cross(misfit, line) / np.maximum(dot(line, line), _NEGLIGIBLE)
    is_at_apex = _size(cross(first_axis, point - first_centre)) < _NEGLIGIBLE * placement.size
    centre = np.where(is_at_apex, second_centre, first_centre)
    axis = np.where(is_at_apex, second_axis, first_axis)
    slope = dot(line, axis)
    point = point + line * dot(centre - point, axis) / np.where(np.abs(slope) > _NEGLIGIBLE, slope, np.inf)

    velocity = cross(first_axis, point - first_centre)
    sliding = velocity - ratio * cross(second_axis, point - second_centre)
    meet = (_size(sliding) < _NEGLIGIBLE * placement.size) & (_size(velocity) > _NEGLIGIBLE * placement.size)
    along = unit(velocity)
    # The smaller gear is pushed toward its own axis, whether the other's teeth are outside or inside.
    parting = unit(cross(along, line))
    inward = np.where(np.abs(ratio) > 1, dot(parting, second_centre - point), -dot(parting, first_centre - point))
    return _toothed(placement, gears, point, along, parting * np.sign(inward), meet, ratio)


def _rack(placement: Placement, rack: RackAndPinion) -> Tie:
    centre, axis = _pivot(placement, rack.first)
    _, along = _pivot(placement, rack.second)
    radius = per_design(rack.ratio)[..., None] * np.degrees(placement.metres)
    arm = radius * cross(along, axis)
    meet = np.abs(dot(along, axis)) < _NEGLIGIBLE
    return _toothed(placement, rack, centre + arm, along, unit(arm), meet, radius)


def _toothed(
    placement: Placement,
    coupling: Coupling,
    point: np.ndarray,
    along: np.ndarray,
    parting: np.ndarray,
    meet: np.ndarray,
    ratio: np.ndarray,
) -> Tie:
    """`along` and `parting` are the ways in which the teeth push the second link, if they `meet` at the point."""
    meet = meet[..., 0]
    driving = _chosen(meet, _push(coupling, point, along), _through_the_carrier(placement, coupling, ratio))
    apart = Dependent(scaled(_push(coupling, point, parting), meet), sources=[0], gain=_PARTING)
    return Tie(coupling.label, point, [driving], [apart])


def _belt(placement: Placement, belt: Belt) -> Tie:
    """Its strands pull with T ± λ / 2. T is the tension at rest, or more where a strand would go slack.

    They lie in the plane of the first joint. With e toward the second axis and f across, a strand leaves the first
    pulley at r₁ n, where n = k e ± √(1 − k²) f and k = (r₁ − r₂) / distance. For a crossed belt, r₂ is negative.
    """
    first_centre, axis = _pivot(placement, belt.first)
    span = _between_axes(placement, belt)
    first_radius, second_radius = (per_design(each)[..., None] * placement.metres for each in belt.radii)
    second_radius = -second_radius if belt.crossed else second_radius
    k = np.clip((first_radius - second_radius) / np.maximum(_size(span), _NEGLIGIBLE * placement.size), -1, 1)

    def strand(side: float) -> Action:
        normal = k * unit(span) + side * np.sqrt(1 - k**2) * cross(axis, unit(span))
        pull = unit(span + (second_radius - first_radius) * normal)
        return _push(belt, first_centre + first_radius * normal, -pull)

    left = strand(1)
    right = strand(-1)
    difference = scaled(left, 0.5) + scaled(right, -0.5)  # λ
    tension = Dependent(left + right, sources=[0], gain=0.5)  # T
    return Tie(belt.label, first_centre, [difference], [tension])


def _cam(placement: Placement, cam: Cam) -> Tie:
    """Its unknown is positive where the cam's profile pushes the follower away."""
    angles = plain(placement.motion, placement.motion.coordinate(cam.first))
    contact = cam.contacts(angles)[0]
    origin, x, y = map(over_frames, cam.on_cam)

    def on_cam(flat: np.ndarray) -> np.ndarray:
        turned_back = np.nan_to_num(flat * np.exp(-1j * np.radians(angles)))[..., None]
        return np.asarray(turned_back.real * x + turned_back.imag * y)

    point = placement.place(cam.first.link, (origin + on_cam(contact.place)) * placement.metres)
    return Tie(cam.label, point, [_push(cam, point, placement.direction(cam.first.link, on_cam(contact.normal)))])


def _geneva(placement: Placement, geneva: Geneva) -> Tie:
    """The pin pushes square to its slot. While the wheel is locked, a torque alone holds it."""
    centre, axis = _pivot(placement, geneva.first)
    span = _between_axes(placement, geneva)
    slots = 1 / np.abs(per_design(geneva.ratio))
    degrees = plain(placement.motion, placement.motion.coordinate(geneva.first))
    in_slot = np.abs(degrees - 360 * np.round(degrees / 360)) <= half_step(slots)
    angle = np.radians(degrees)[..., None]
    arm = pin_radius(slots)[..., None] * (np.cos(angle) * span + np.sin(angle) * cross(axis, span))
    pushing = _push(geneva, centre + arm, unit(cross(axis, arm - span)))
    locked = _through_the_carrier(placement, geneva, np.zeros(1))
    return Tie(geneva.label, centre + arm, [_chosen(in_slot, pushing, locked)])


def _size(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


TIES: dict[type[Coupling], Callable[[Placement, Any], Tie]] = {
    GearPair: _gears,
    RackAndPinion: _rack,
    Belt: _belt,
    Cam: _cam,
    Geneva: _geneva,
}
