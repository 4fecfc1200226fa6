"""The symbols of joints, of the ground and of drives. Sizes are in ems."""

import numpy as np

from mech3d.geometry import square_to, unit
from mech3d.model import GROUND, Coordinate, Joint
from mech3d.render.plots.diagram.sheet import TURN, Pen, Sheet, heading, hull, separate
from mech3d.render.plots.diagram.stance import Stance
from mech3d.render.plots.diagram.wheels import in_plane

_PIN = 0.36  # radii
_BALL = 0.42
_SOCKET = 0.68
_SLOT = 0.5
_SLEEVE = 0.45
_HINGE_LENGTH = 0.7  # to each side of the joint
_BLOCK_LENGTH = 1.1
_BLOCK = np.array([1.1 + 0.62j, -1.1 + 0.62j, -1.1 - 0.62j, 1.1 - 0.62j])
_GUIDE_OVERHANG = 2.4  # past the end of the travel
_SUPPORT = 1.5  # from a fixed pivot to its hatching
_HATCH_PITCH = 0.4
_DRIVE_RADIUS = 2.4
_DRIVE_ARC = np.radians(np.linspace(-35, 40, 12))
_DRIVE_SIDES = np.exp(2j * np.pi * np.arange(8) / 8)  # from the driven link
_INK_OF_A_BAR = 9  # the places of ink that an arrow comes near by crossing one bar
_SYMBOL_REACH = 0.9
_STILL = 1e-6  # of a coordinate's range


def draw_joint(sheet: Sheet, stance: Stance, joint: Joint) -> None:
    """Its symbol follows from what it lets its links do."""
    place = stance.now.position(joint.name)[0]
    spot = sheet.spot(place)
    if joint.slides:
        _draw_sliding(sheet, stance, joint)
    elif joint.is_ball:
        _draw_ball(sheet, stance, joint)
    elif joint.is_hinge and not stance.is_flat:
        _draw_cylinder(sheet, place, stance.axis(joint, joint.links[0]), _HINGE_LENGTH)
    elif joint.is_hinge:
        sheet.circle(spot, _PIN, Pen.PIN)
    else:  # a cross, with an arm along the axis of each link
        sheet.circle(spot, _SOCKET, Pen.PIN)
        for link in joint.axes:
            arm = _SOCKET * sheet.direction(stance.axis(joint, link))
            sheet.draw([spot - arm, spot + arm], Pen.DETAIL)


def draw_support(sheet: Sheet, spot: complex) -> None:
    """A triangle on hatching. It stands under the pivot, unless another side has clearly less drawn on it."""
    ink = sheet.ink()
    ink = ink[np.abs(ink - spot) > _SYMBOL_REACH]
    downs = np.array([-1j, 1j, -1, 1])
    covered = (np.abs(ink[:, None] - (spot + _SUPPORT * downs)) < _SUPPORT * 0.8).sum(axis=0)
    down = downs[np.argmin(covered + np.array([0, 2, 3, 3]))]
    sheet.draw(spot + down * np.array([0, _SUPPORT + 0.75j, _SUPPORT - 0.75j]), Pen.BLOCK)
    _draw_hatching(sheet, spot + down * (_SUPPORT - 1.2j), spot + down * (_SUPPORT + 1.2j))


def draw_drive(sheet: Sheet, stance: Stance, coordinate: Coordinate) -> None:
    """An arrow in the direction in which the joint first moves. It crosses the driven link, if there is room."""
    joint = stance.mechanism.joints[coordinate.joint]
    moved = stance.run.coordinate(coordinate)
    moved = moved - moved[0]
    sense = np.copysign(1, moved[np.argmax(np.abs(moved) > _STILL * np.ptp(moved))])
    place = stance.now.position(joint.name)[0]
    if not coordinate.rotary:
        along = sheet.direction(stance.axis(joint, joint.own_base))
        sheet.arrow(sheet.spot(place) + along * (sense * np.array([-1, 1]) + 1.3j), coordinate.link)
        return
    axis = stance.axis(joint, coordinate.base)
    arms = np.array([stance.place(coordinate.link, point) for point in stance.mechanism.links[coordinate.link].points])
    arms = (arms - place) - np.outer((arms - place) @ axis, axis)
    reaches = np.linalg.norm(arms, axis=1) / sheet.em
    arm = unit(arms[reaches.argmax()]) if reaches.max() > _PIN else square_to(axis)
    turn = np.exp(1j * sense * _DRIVE_ARC)
    arcs = [sheet.flat(in_plane(place, _DRIVE_RADIUS * sheet.em * arm, axis, side * turn)) for side in _DRIVE_SIDES]
    ink = sheet.ink()
    covered = [(np.abs(ink[:, None] - arc) < _SOCKET).any(axis=1).sum() for arc in arcs]
    best = 0 if covered[0] <= _INK_OF_A_BAR else int(np.argmin(covered))
    sheet.arrow(arcs[best], coordinate.link)


def _draw_sliding(sheet: Sheet, stance: Stance, joint: Joint) -> None:
    """The guide is as long as the run needs, and reaches its own link's point."""
    guide = joint.travel.base
    rider = joint.travel.link
    axis = stance.axis(joint, guide)
    along = sheet.direction(axis)
    travel = stance.run.travel(joint.name)
    if guide != GROUND:
        travel = np.append(travel, 0)
    start, end = sheet.flat(stance.place(guide, joint.name) + np.outer([travel.min(), travel.max()], axis))
    place = stance.place(rider, joint.name)
    spot = sheet.spot(place)

    if joint.needs_z:  # a pin in a slot
        half_turn = along * _SLOT * 1j * TURN[: len(TURN) // 2 + 1 : 4]
        sheet.draw(np.concatenate([start + half_turn, end - half_turn]), Pen.BLOCK, guide)
        sheet.circle(spot, _PIN, Pen.PIN)
        if guide == GROUND:
            _draw_hatching(sheet, start - 1j * along * _SLOT, end - 1j * along * _SLOT)
        return

    start -= _GUIDE_OVERHANG * along
    end += _GUIDE_OVERHANG * along
    sheet.draw([start, end], Pen.THIN if guide == GROUND else Pen.BAR, guide)
    if guide == GROUND:
        rightward = along if along.real >= 0 else -along  # so that the hatching is underneath
        for middle in (start + 0.6 * along, end - 0.6 * along):
            _draw_hatching(sheet, middle - 0.6 * rightward, middle + 0.6 * rightward)
    if joint.is_sleeve:
        _draw_cylinder(sheet, place, axis, _BLOCK_LENGTH, rider)
        return
    sheet.draw(spot + along * _BLOCK, Pen.BLOCK, rider)
    if joint.travel_a_turn is not None:
        threads = spot + along * np.linspace(-0.7, 0.7, 4)
        sheet.draw(separate(threads - along * (0.2 + 0.62j), threads + along * (0.2 + 0.62j)), Pen.DETAIL, rider)


def _draw_ball(sheet: Sheet, stance: Stance, joint: Joint) -> None:
    """The socket is on the first link, and opens away from it."""
    link = joint.own_base
    spot = sheet.spot(stance.place(link, joint.name))
    body = np.mean([sheet.spot(stance.place(link, point)) for point in stance.mechanism.links[link].points])
    back = -1j if link == GROUND else heading(complex(body) - spot)
    sheet.circle(spot, _BALL, Pen.PIN)
    sheet.draw(spot + back * _SOCKET * np.exp(1j * np.radians(np.linspace(-120, 120, 17))), Pen.DETAIL)


def _draw_cylinder(
    sheet: Sheet, place: np.ndarray, axis: np.ndarray, half_length: float, link: str | None = None
) -> None:
    toward_viewer = axis * np.copysign(half_length * sheet.em, axis @ sheet.view.towards)
    rim = in_plane(place, _SLEEVE * sheet.em * square_to(axis), axis, TURN[::4])
    near = sheet.flat(rim + toward_viewer)
    both = np.concatenate([near, sheet.flat(rim - toward_viewer)])
    sheet.draw(both[hull(both)], Pen.PIN, link)
    sheet.draw(near, Pen.DETAIL, link)


def _draw_hatching(sheet: Sheet, start: complex, end: complex) -> None:
    """A line, with the ground on its right."""
    roots = np.linspace(start, end, 1 + max(1, round(abs(end - start) / _HATCH_PITCH)))
    tips = roots + heading(end - start) * _HATCH_PITCH * (-1 - 1.1j)
    sheet.draw(separate(np.append(roots, start), np.append(tips, end)), Pen.THIN)
