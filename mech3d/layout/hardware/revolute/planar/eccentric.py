"""A throw that is too short for a pin of its own beside the shaft, built as an eccentric.

The pin is widened into a sheave that takes in the shaft, with the radius

    throw + shaft's radius + wall

The shaft is straight, with a long flat. The sheaves and the link's plate slide onto that, with spacers between them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from mech3d.layout.hardware.elements.flats import Flat, KeyedPin
from mech3d.layout.hardware.elements.pins import PinSite
from mech3d.layout.hardware.revolute.planar.crankshaft import geared_throws
from mech3d.layout.hardware.revolute.planar.drives import add_shafts, draw_drive
from mech3d.layout.hardware.revolute.planar.shafts import (
    FrontEnd,
    Shaft,
    ShaftSet,
    ShaftSite,
    hinge_seats,
    shaft_pin,
    usual_pin,
)
from mech3d.layout.planar.forms import PlanarJoint
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import circle
from mech3d.model import GROUND, Joint, Mechanism
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Union

_SHORTEST_SPACER = 0.5  # heads; parts that are nearer than this stand against each other


class _Arm(NamedTuple):
    crank: str
    pivot: Joint  # of the frame
    throw: Joint


@dataclass(eq=False, kw_only=True)
class Sheave(Pin):
    sheave_radius: float

    @property
    def running_radius(self) -> float:
        return self.sheave_radius


@dataclass(frozen=True)
class Eccentric(PlanarJoint):
    crank: str
    pivot: Joint

    def draw(self, plan: Plan) -> None:
        view = plan.view
        usual = usual_pin(view, self.joint, self.crank)
        shaft = shaft_pin(view, self.pivot, self.crank, hinge_seats(view, self.pivot))
        throw = abs(usual.seats[self.crank][0] - shaft.seats[self.crank][0])
        sheave = Sheave(
            usual.joint,
            self.crank,
            usual.seats,
            view.sizing.of_joint(self.joint.links).made_pin / 2,
            usual.clearance,
            off_plate=True,
            shaft=shaft.joint,
            sheave_radius=throw + shaft.radius + shaft.wall,
        )
        plan.pins.append(sheave)

    def build(self, stack: Stack) -> None:
        pin = stack.plan.pin_of(self.joint.name)
        shaft = stack.plan.pin_of(self.pivot.name)
        assert isinstance(shaft, KeyedPin)
        site = _sheave_site(stack, pin)
        bottom, top = _sheave_heights(stack, pin)
        (centre,) = pin.seats[self.crank]
        bore = [Flat(shaft, self.crank, shaft.radius).hole]
        # The sheave begins inside its flange, so that they are one solid, and ends flush with the cap.
        sheave = stack.extrude(self.crank, circle(centre, pin.running_radius), bore, (bottom + site.start) / 2, top)
        flange = stack.extrude(self.crank, circle(centre, pin.head_radius), bore, bottom, site.start)
        name = site.add_part("pin", self.crank, Union((sheave, flange)))
        site.note_no_bearing()
        site.add_fits([site.add_cap(), name, *site.add_spacers()])


@dataclass(frozen=True)
class EccentricShaft(PlanarJoint):
    crank: str

    def draw(self, plan: Plan) -> None:
        usual = shaft_pin(plan.view, self.joint, self.crank, hinge_seats(plan.view, self.joint))
        shaft = replace(usual, has_eccentrics=True)
        plan.pins.append(shaft)
        draw_drive(plan, shaft)

    def build(self, stack: Stack) -> None:
        crank = self.crank
        pin = stack.plan.pin_of(self.joint.name)
        sheaves = {piece_name(sheave.joint, "sheave"): sheave for sheave in stack.plan.eccentrics_on(pin)}
        seats = {link: stack.seat_heights(pin, link) for link in pin.seats}
        seats |= {label: _sheave_heights(stack, sheave) for label, sheave in sheaves.items()}
        site = ShaftSite(pin, stack, seats)
        faces = [site.faces[name] for name in site.links]

        flat = Flat(site.pin, crank, pin.radius)
        stack.keyed_holes[pin, crank] = flat.hole
        # A sheave that is pressed on last serves as a pressed cap.
        capped = site.links[-1] == crank or site.pin.thread is not None
        front = site.add_front_cap(flat) if capped else FrontEnd([], faces[-1].far, ())
        shaft = Shaft(flat, front.height, (flat.cutter(stack, faces[1].near, front.height), *front.cutters))
        add_shafts(ShaftSet(site, [shaft], [*front.parts, *site.bearings, *self._add_spacers(site, sheaves)]))

    def _add_spacers(self, site: ShaftSite, sheaves: Mapping[str, Pin]) -> list[str]:
        """Each is named after the eccentric that it locates, if it is not the one on the frame."""
        pin = site.pin
        radius = site.collar_radius(pin.radius)
        names = []
        for before, after in pairwise(site.links):
            start, end = site.between(before, after)
            owner = pin if before == GROUND else sheaves.get(after) or sheaves[before]
            if site.outward * (end - start) > _SHORTEST_SPACER * site.stack.head_thickness:
                spacer = site.round_shape(self.crank, radius, start, end, bore=pin.radius + pin.clearance)
                names.append(site.stack.builder.add_hardware(owner.joint, "spacer", self.crank, spacer))
        return names


def eccentrics(view: TopView, joints: Sequence[Joint]) -> list[PlanarJoint]:
    """The forms of the throws whose pins' heads would meet that of their shaft, and of those shafts."""
    forms: dict[str, PlanarJoint] = {}  # by joint
    for crank, pivot, throw in _arms(view.mechanism):
        if throw not in joints or throw.name in forms or throw.name in geared_throws(view, crank):
            continue
        room = usual_pin(view, pivot, crank).head_radius + usual_pin(view, throw, crank).head_radius
        if _length(view.mechanism, crank, pivot, throw) < room + view.sizing.safe_gap:
            forms[pivot.name] = EccentricShaft(pivot, crank)
            forms[throw.name] = Eccentric(throw, crank, pivot)
    return list(forms.values())


def shortest_throw(mechanism: Mechanism) -> float:
    """Of those that could be eccentrics; infinite if there is none."""
    return min((_length(mechanism, *arm) for arm in _arms(mechanism)), default=math.inf)


def _arms(mechanism: Mechanism) -> list[_Arm]:
    """Each link that has a pivot of the frame to itself, with that pivot and each of its moving ones."""
    arms = []
    for pivot in mechanism.joints_of(GROUND):
        crank, *others = (link for link in pivot.links if link != GROUND)
        if pivot.slides or others:
            continue
        throws = [joint for joint in mechanism.joints_of(crank) if not joint.slides and GROUND not in joint.links]
        arms += [_Arm(crank, pivot, throw) for throw in throws]
    return arms


def _length(mechanism: Mechanism, crank: str, pivot: Joint, throw: Joint) -> float:
    points = mechanism.links[crank].points
    return math.dist(points[pivot.name][:2], points[throw.name][:2])


def _sheave_site(stack: Stack, pin: Pin) -> PinSite:
    return PinSite(pin, stack, {link: stack.seat_heights(pin, link) for link in pin.seats if link != pin.link})


def _sheave_heights(stack: Stack, pin: Pin) -> Heights:
    """With its flange and its cap."""
    site = _sheave_site(stack, pin)
    return Heights(site.start - stack.head_thickness, site.end + stack.head_thickness)
