"""The hardware of a Geneva drive, with the outlines of `elements.maltese`. An arm of the driver carries its pin."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.geometry import Z, cross
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.hardware.blanks import Blank, Cover, disc_capsules
from mech3d.layout.hardware.elements.involute import FOOT_RADIUS
from mech3d.layout.hardware.elements.left_out import NO_LAYOUT, LeftOut
from mech3d.layout.hardware.elements.maltese import Dimensions, dimensions, disc_outline, wheel_outline, x_axis_in_link
from mech3d.layout.hardware.entry import CouplingHardware
from mech3d.layout.hardware.shaft_pair import ShaftPair
from mech3d.layout.planar.discs import Disc, discs_at, hull
from mech3d.layout.planar.forms import PlanarCoupling
from mech3d.layout.planar.pieces import Gear, Pin
from mech3d.layout.planar.plan import Plan
from mech3d.layout.primitives import circle, in_plane
from mech3d.layout.spatial.forms import SpatialCoupling
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Trial
from mech3d.model import Coordinate, Coupling, Mechanism
from mech3d.model.couplings import Geneva
from mech3d.solids.shapes import Plate, Union

# In pins, in space. Heights are from the middle of the wheel.
_HALF_FACE = 0.5
_ARM_BOTTOM = 0.8
_ARM_TOP = 1.7
_DISC_TOP = 1.8  # a little beyond the arm, since faces that coincide would not be watertight
_HALF_ARM = 0.9  # which is more than the radius of the driver's pin


class _Place(NamedTuple):
    """Of a piece in the plane, in its link's frame."""

    pivot: Pin
    centre: complex
    x_axis: complex


class MalteseCross(PlanarCoupling):
    """The driver's plate reaches out to carry the pin, and so passes over or under the wheel."""

    def draw(self, plan: Plan) -> None:
        driver = self.coupling.first.link
        stated = self._as_stated(plan)
        at_driver = _place(plan, self.coupling.first, stated.first, stated.second)
        at_wheel = _place(plan, self.coupling.second, stated.second, stated.first)
        carrier = stated.first.base
        distance = abs(at_wheel.pivot.seats[carrier][0] - at_driver.pivot.seats[carrier][0])
        hubs = (at_driver.pivot.head_radius, at_wheel.pivot.head_radius)
        sizes = dimensions(stated, distance, hubs, plan.sizing)

        wheel = self._wheel(sizes, at_wheel)
        disc = self._locking_disc(sizes, at_driver)
        centre = at_driver.centre + at_driver.x_axis * sizes.throw
        pin = self._pin(sizes, centre)
        for other in filter(pin.covers, plan.pins):
            cause = f"joint {other.joint} is where the pin of {driver} must stand"
            raise MechanismError(f"{stated.label}: {cause}; move that joint round its pivot")
        plan.plates[driver].discs.append(Disc(centre, plan.half_width(driver)))
        for first, second in ((disc, wheel), (pin, wheel), (pin, disc)):
            plan.add_gears_in_mesh(first, second)

    def _wheel(self, sizes: Dimensions, place: _Place) -> Gear:
        return Gear(
            f"{self.coupling.name} wheel",
            self.coupling.second.link,
            [Disc(place.centre, sizes.rim)],
            outline=wheel_outline(sizes, place.centre, place.x_axis),
            foot=circle(place.centre, FOOT_RADIUS * place.pivot.head_radius),
            backlash=sizes.gap,
            pivot=place.pivot,
            root_radius=sizes.distance - sizes.throw - sizes.half_slot,
            spoked=False,  # so that it is the same after each step
        )

    def _locking_disc(self, sizes: Dimensions, place: _Place) -> Gear:
        return Gear(
            f"{self.coupling.name} locking disc",
            self.coupling.first.link,
            [Disc(place.centre, sizes.disc)],
            outline=disc_outline(sizes, place.centre, place.x_axis, hub=place.pivot.head_radius),
            foot=circle(place.centre, FOOT_RADIUS * place.pivot.head_radius),
            backlash=sizes.gap,
            pivot=place.pivot,
        )

    def _pin(self, sizes: Dimensions, centre: complex) -> Gear:
        return Gear(
            f"{self.coupling.name} pin",
            self.coupling.first.link,
            [Disc(centre, sizes.pin)],
            outline=circle(centre, sizes.pin),
            foot=circle(centre, FOOT_RADIUS * sizes.pin),
            backlash=sizes.gap,
        )

    def _as_stated(self, plan: Plan) -> Geneva:
        """With the scene's own joints, which the plan may have merged with others."""
        couplings = plan.view.motion.mechanism.couplings
        return next(each for each in couplings if isinstance(each, Geneva) and each.name == self.coupling.name)


def _place(plan: Plan, drawn: Coordinate, stated: Coordinate, other: Coordinate) -> _Place:
    view = plan.view
    span = in_plane(view.flat.in_flat_frame(stated.link, x_axis_in_link(view.motion.mechanism, stated, other)))
    return _Place(plan.pin_of(drawn.joint), view.point(drawn.link, drawn.joint), span / abs(span))


class GenevaOnShafts(SpatialCoupling):
    """The search chooses its plane, and on which side of the wheel the arm is."""

    def __init__(self, coupling: Coupling) -> None:
        super().__init__(coupling)
        self._shafts = ShaftPair(coupling)
        self._driver_blank = cache(_driver_blank)
        self._wheel_blank = cache(_wheel_blank)

    def stand_in(self, mechanism: Mechanism) -> SpatialCoupling:
        return LeftOut(self.coupling, "Geneva wheel or driver", f"{NO_LAYOUT}. Try moving its pivots apart")

    def seat(self, trial: Trial) -> None:
        geneva = self.coupling
        assert isinstance(geneva, Geneva)
        mechanism = trial.run.mechanism
        pin = trial.sizing.of_joint((geneva.first.link, geneva.second.link)).pin
        between = self._shafts.between_axes(mechanism)
        hubs = self._shafts.hub_radii(trial)
        sizes = dimensions(geneva, float(np.linalg.norm(between)), hubs, trial.sizing)
        flipped = self._shafts.choose(trial, "arm side", (False, True))
        normal = self._shafts.axes(mechanism)[0] * (-1 if flipped else 1)

        def x_axis_at_start(own: Coordinate, other: Coordinate, to_other: np.ndarray) -> complex:
            """In the frame of its blank."""
            rotation = trial.run.relative_poses(own.link, own.base)[0, :3, :3]
            in_carrier = rotation @ x_axis_in_link(mechanism, own, other)
            direction = complex(in_carrier @ to_other, in_carrier @ cross(normal, to_other))
            return direction / abs(direction)

        driver = self._driver_blank(sizes, x_axis_at_start(geneva.first, geneva.second, between), hubs[0], pin)
        wheel = self._wheel_blank(sizes, x_axis_at_start(geneva.second, geneva.first, -between), pin)
        self._shafts.seat_in_one_plane(trial, (driver, wheel), flipped=flipped)

    def connect(self, builder: AssemblyBuilder, trial: Trial, wheels: list[str]) -> None:
        builder.add_fits(wheels[:1], wheels[1:], self._shafts.first_wheel(trial).gap)


def _driver_blank(sizes: Dimensions, x_axis: complex, hub: float, pin: float) -> Blank:
    bottom = -_HALF_FACE * pin
    middle_of_arm = (_ARM_BOTTOM + _ARM_TOP) / 2 * pin
    place = x_axis * sizes.throw
    disc = Plate(disc_outline(sizes, 0j, x_axis, hub), (), bottom, _DISC_TOP * pin)
    arm = Plate(hull(discs_at((0j, place), _HALF_ARM * pin)), (), _ARM_BOTTOM * pin, _ARM_TOP * pin)
    stud = Plate(circle(place, sizes.pin), (), bottom, middle_of_arm)

    tip = np.array([place.real, place.imag, 0])
    covers = [
        *disc_capsules(sizes.disc, disc.bottom, disc.top, pin),
        Cover(middle_of_arm * Z, tip + middle_of_arm * Z, float(np.hypot(_HALF_ARM * pin, arm.top - middle_of_arm))),
        Cover(tip + bottom * Z, tip + middle_of_arm * Z, sizes.pin),
    ]
    return Blank("Geneva driver", Union((disc, arm, stud)), Span(disc.bottom, disc.top), covers, sizes.gap)


def _wheel_blank(sizes: Dimensions, x_axis: complex, pin: float) -> Blank:
    faces = Span(-_HALF_FACE * pin, _HALF_FACE * pin)
    wheel = Plate(wheel_outline(sizes, 0j, x_axis), (), *faces)
    return Blank("Geneva wheel", wheel, faces, disc_capsules(sizes.rim, *faces, pin), sizes.gap)


HARDWARE = CouplingHardware(planar=MalteseCross, spatial=GenevaOnShafts)
