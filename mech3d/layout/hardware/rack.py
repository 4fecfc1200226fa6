"""The hardware of a rack and its pinion.

A rack is an involute gear of endless radius, so its flanks are straight. It is drawn with x along its pitch line from
the first point of contact, and y towards the pinion. With m the module, α the pressure angle and b the backlash, the
pitch is p = π m, and half the width of a tooth is

    w(y) = p / 4 − b − y tan α
"""

import math
from functools import partial

import numpy as np

from mech3d.layout.hardware.elements.involute import (
    ADDENDUM,
    DEDENDUM,
    FEWEST_TEETH,
    PRESSURE_ANGLE,
    Teeth,
    backlash,
    direction_of_pitch_point,
    external_gear,
)
from mech3d.layout.hardware.elements.left_out import ONLY_PLANAR, LeftOut
from mech3d.layout.hardware.entry import CouplingHardware
from mech3d.layout.planar.discs import discs_at, hull
from mech3d.layout.planar.forms import PlanarCoupling
from mech3d.layout.planar.pieces import Gear
from mech3d.layout.planar.plan import Plan
from mech3d.layout.primitives import in_plane, polygon

_SPARE_TEETH = 2  # at each end, since the mesh reaches beyond the pitch point
# In modules.
_BACK = 3.6  # below the pitch line
_SPINE = (DEDENDUM + _BACK) / 2  # likewise: the middle of the bar behind the teeth
_FOOT_RADIUS = 1.0  # about the spine, which keeps it within the bar
_PLATE_RADIUS = 1.4  # about the spine, of what the link's plate takes in to carry the foot
_CORNER_RADIUS = 0.01  # of the discs whose hull is the rack's box


class SpurRack(PlanarCoupling):
    """In mesh as the run starts, and long enough for the whole run."""

    def draw(self, plan: Plan) -> None:
        view = plan.view
        joints = view.mechanism.joints
        turning = self.coupling.first
        sliding = self.coupling.second
        # The travel for each radian counter-clockwise. It is positive if the rack is to the right of its axis.
        signed_radius = float(np.degrees(self.coupling.ratio) * joints[turning.joint].axes[turning.base][2])
        axes = joints[sliding.joint].axes
        pitch_point = view.point(turning.base, turning.joint) - 1j * in_plane(axes[sliding.base]) * signed_radius

        radius = abs(signed_radius)
        phase = direction_of_pitch_point(view, turning, pitch_point)
        teeth = Teeth(radius, FEWEST_TEETH, phase, backlash(plan.sizing, radius))
        pinion = external_gear(plan, self.coupling.name, turning, teeth)

        contacts = view.path(pitch_point, sliding.base, sliding.link)
        x_axis = in_plane(axes[sliding.link]) * np.sign(signed_radius)
        plan.add_gears_in_mesh(pinion, self._rack(plan, teeth, contacts, x_axis))

    def _rack(self, plan: Plan, pinion: Teeth, contacts: np.ndarray, x_axis: complex) -> Gear:
        """`contacts` (frames,) is the pitch point's path, and `x_axis` the rack's, in its link's frame."""
        link = self.coupling.second.link
        module = pinion.module
        pitch = np.pi * module

        def in_link(points: np.ndarray) -> np.ndarray:
            return contacts[0] + x_axis * points

        travel = ((contacts - contacts[0]) / x_axis).real
        middles = _tooth_middles(travel, pitch)
        ends = np.array([middles[0] - pitch / 2, middles[-1] + pitch / 2])
        box = np.add.outer(ends, 1j * module * np.array([-_BACK, ADDENDUM])).ravel()
        spine = in_link(middles[[0, -1]] - 1j * _SPINE * module)
        carrier = discs_at(spine, _PLATE_RADIUS * module)
        plan.plates[link].discs += carrier
        plan.spines[link].append(tuple(carrier))
        return Gear(
            f"{self.coupling.name} rack",
            link,
            discs_at(in_link(box), _CORNER_RADIUS * module),
            outline=polygon(in_link(_profile(pinion, middles, *ends))),
            foot=hull(discs_at(spine, _FOOT_RADIUS * module)),
            backlash=pinion.backlash,
        )


def _tooth_middles(travel: np.ndarray, pitch: float) -> np.ndarray:
    """The x of each tooth. There is a gap at 0, for the pinion's tooth."""
    first = math.floor(travel.min() / pitch) - _SPARE_TEETH
    last = math.ceil(travel.max() / pitch) + _SPARE_TEETH
    return (np.arange(first, last) + 0.5) * pitch


def _profile(pinion: Teeth, middles: np.ndarray, left: float, right: float) -> np.ndarray:
    """The corners, counter-clockwise: round the back from left to right, and then along the teeth."""
    root = -DEDENDUM * pinion.module
    tip = ADDENDUM * pinion.module
    back = -_BACK * pinion.module
    heights = np.array([root, tip])
    half_widths = np.pi * pinion.module / 4 - pinion.backlash - heights * math.tan(PRESSURE_ANGLE)
    right_flank = half_widths + 1j * heights
    left_flank = -half_widths + 1j * heights
    tooth = np.concatenate((right_flank, left_flank[::-1]))
    bar = [complex(left, root), complex(left, back), complex(right, back), complex(right, root)]
    return np.concatenate((bar, np.add.outer(middles[::-1], tooth).ravel()))


HARDWARE = CouplingHardware(planar=SpurRack, spatial=partial(LeftOut, missing="teeth", cause=ONLY_PLANAR))
