"""A motor on the tail of a pivot's solid shaft."""

import cmath
from dataclasses import dataclass

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.drive_request import no_room, refusal
from mech3d.layout.hardware.elements.motor import MotorDrive
from mech3d.layout.hardware.revolute.planar.drives.endings import (
    GAPS_TO_OTHERS,
    Ending,
    Fitting,
    next_tail,
    plain_flat,
    plain_tail,
)
from mech3d.layout.hardware.revolute.planar.drives.request import frame_pivots
from mech3d.layout.hardware.revolute.planar.shafts import ShaftSet, driven_links
from mech3d.layout.planar.pieces import Overhangs, Pin, PinSpan
from mech3d.layout.planar.plan import Plan
from mech3d.model import GROUND

_MOTOR_ANGLES = np.radians([0, 45, 30, 60, 15, 75])  # of its square on the frame, in the order to try them


@dataclass(eq=False, kw_only=True)
class MotorScrew(Pin):
    """It runs through the frame alone, with a post of the mount behind it and its head in front."""

    post_radius: float
    head_height: float

    @property
    def head_radius(self) -> float:
        return self.post_radius

    @property
    def head_thickness(self) -> float:
        return 0.0

    def overhangs(self, span: PinSpan, head_thickness: float) -> Overhangs:
        return Overhangs(0.0, self.head_height + self.clearance)


def draw_motor(plan: Plan, pin: Pin) -> None:
    """Its screws take room on the frame."""
    view = plan.view
    driven = driven_links(view, pin.joint)
    if len(driven) > 1:
        cause = f"{' and '.join(driven)} are both driven about {pin.joint}, where only one motor can be"
        raise refusal(view.motion.scene, f'{cause}; set drive = "shaft", and use belts')
    motor = _motor(plan, pin)
    gap = GAPS_TO_OTHERS * plan.sizing.safe_gap
    if max(pin.head_radius, motor.coupling_radius(pin.radius)) + gap > abs(motor.posts[0]) - motor.post_radius:
        cause = f"the shaft {pin.joint} is too thick to go between the screws of a {motor.motor.name} motor"
        raise MechanismError(f'{cause}; in [solids], set a thinner pin or drive = "shaft"')

    for place in _screw_places(plan, pin, motor):
        screw = MotorScrew(
            _motor_name(pin),
            GROUND,
            {GROUND: [place]},
            motor.thread.diameter / 2,
            motor.hole_radius - motor.thread.diameter / 2,
            twin=pin,  # so that it hangs from the bracket if the shaft does
            post_radius=motor.post_radius,
            head_height=motor.thread.head_height,
        )
        plan.pins.append(screw)


def _screw_places(plan: Plan, pin: Pin, motor: MotorDrive) -> list[complex]:
    """With the motor's square turned so that they miss the frame's other pivots."""
    view = plan.view
    (centre,) = pin.seats[GROUND]
    others = {joint.name: view.point(GROUND, joint.name) for joint in frame_pivots(view) if joint.name != pin.joint}
    needed = motor.post_radius + pin.head_radius + GAPS_TO_OTHERS * plan.sizing.safe_gap
    for angle in _MOTOR_ANGLES:
        places = [centre + post * cmath.rect(1, angle) for post in motor.posts]
        near = [name for name, other in others.items() if min(abs(place - other) for place in places) < needed]
        if not near:
            return places
    cause = f"the screws of the motor on {pin.joint} would meet the pivot {near[0]}"
    raise MechanismError(f'{cause}; move that, or in [solids] set drive = "shaft"')


def with_motor(shafts: ShaftSet) -> Ending:
    site = shafts.site
    stack = site.stack
    pin = site.pin
    motor = _motor(stack.plan, pin)
    ending = Ending()
    *tubes, core = shafts.shafts
    for _ in tubes:
        ending.tails.append(plain_tail(shafts, ending.tails))
    tail = next_tail(shafts, ending.tails, motor.coupled_flat(plain_flat(shafts)))
    ending.tails.append(tail)

    # The motor's distances are from the frame's own face, which is one clearance before the collar's.
    shoulder = tail.shoulder + pin.clearance
    end = tail.end + pin.clearance
    thickness = stack.plan.thickness(GROUND)
    face = motor.face(end, thickness)
    if face is None:
        reason = f"no {motor.thread.name} screw is long enough to reach it through the frame"
        raise no_room(stack.builder.scene, pin.joint, reason)
    first_post = stack.plan.pins_of(_motor_name(pin))[0].seats[GROUND][0] - pin.seats[GROUND][0]
    angle = -site.outward * cmath.phase(first_post / motor.posts[0])
    fixed = shafts.tail_axis(GROUND).at(-pin.clearance).turned(angle)
    ending.fittings += [Fitting(GROUND, element) for element in motor.fixed_elements(fixed, face, thickness)]
    turning = shafts.tail_axis(core.flat.link).at(-pin.clearance)
    for element in motor.turning_elements(turning, face, core.flat.section, shoulder, end):
        ending.fittings.append(Fitting(core.flat.link, element))
    return ending


def _motor(plan: Plan, pin: Pin) -> MotorDrive:
    return MotorDrive(plan.sizing.millimetre, pin.press_gap, pin.clearance)


def _motor_name(pin: Pin) -> str:
    """What its screws go by in the plan, in place of a joint."""
    return f"{pin.joint}'s motor"
