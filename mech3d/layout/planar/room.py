"""The room that the mechanism takes in front of the frame and behind it, which a mounting must keep out of."""

from collections.abc import Sequence

import numpy as np
from manifold3d import CrossSection, OpType

from mech3d.layout.drive_request import wanted_drive
from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.pieces import Piece, Pin
from mech3d.layout.planar.stack import Stack
from mech3d.layout.stock import NEMA_17
from mech3d.model import GROUND

_POSES = 3  # to which the machine may be turned, for a tool to reach a screw
_CRANK_REACH = 8  # pins: a hand crank's throw and its handle. The drive is fitted later, so its room is set aside


def taken_room(stack: Stack, posts: Sequence[Disc], up_to: float = np.inf) -> CrossSection:
    """What anything sweeps below the height `up_to`; and what is above that and always in a tool's way."""
    plan = stack.plan
    frame = stack.plate_heights(GROUND)
    up_to += plan.sizing.safe_gap
    bottoms: dict[Piece, float] = {sheet: stack.heights(sheet).bottom for sheet in plan.sheets}
    bottoms |= {pin: _bottom_of(stack, pin) for pin in plan.pins}
    taken = [regions.round_discs([disc]) for disc in (*posts, *_drive_room(stack))]
    for piece, bottom in bottoms.items():
        if bottom < up_to:
            taken.append(plan.swept(piece.discs, piece.link))
        else:
            taken.append(_always_covered(stack, piece))
    taken += [regions.round_discs(pin.envelope_in(GROUND)) for pin in plan.pins if GROUND in pin.seats]
    if stack.layers.front:
        taken.append(regions.round_discs([*posts, *plan.bosses(GROUND, stack.layers.front)]))
    taken += [plan.swept([hold.stud], hold.part.link) for hold in plan.holds]
    for part in plan.obstacles:
        # What is fixed behind the frame may be the very wall that it is to be screwed to.
        section = part.between(frame.bottom if part.link == GROUND else -np.inf, up_to)
        taken.append(regions.swept(plan.view, section, part.link, GROUND))
    return regions.united(taken)


def _always_covered(stack: Stack, piece: Piece) -> CrossSection:
    centres, radii = stack.plan.view.sweep(piece.discs, piece.link)
    poses = centres[:: len(centres) // _POSES + 1]
    covered = [regions.round_discs([Disc(*disc) for disc in zip(pose, radii, strict=True)]) for pose in poses]
    return CrossSection.batch_boolean(covered, OpType.Intersect)


def _drive_room(stack: Stack) -> list[Disc]:
    """Round each driven pivot of the frame."""
    plan = stack.plan
    drive = wanted_drive(plan.view.motion.scene)
    coordinates = plan.view.mechanism.driven_joints
    driven = {each.joint for each in coordinates if each.rotary and GROUND in (each.base, each.link)}
    room = []
    for pin in plan.pins:
        if pin.joint in driven and drive != "shaft" and not pin.encloses:
            motor_reach = NEMA_17.side * plan.sizing.millimetre / np.sqrt(2)
            room.append(Disc(pin.seats[GROUND][0], motor_reach if drive == "nema17" else _CRANK_REACH * 2 * pin.radius))
    return room


def _bottom_of(stack: Stack, pin: Pin) -> float:
    lowest = min(stack.seat_heights(pin, link).bottom for link in pin.seats if link != pin.link or not pin.shaft)
    return lowest - max(stack.overhangs(pin))
