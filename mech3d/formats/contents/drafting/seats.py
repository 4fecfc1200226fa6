"""Where a part's joints and points are, which gives its holes their names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mech3d.formats.contents.drafting.forms import SAME, Form, Round, Slot
from mech3d.formats.contents.stacking import layers
from mech3d.formats.request import ExportRequest
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Circle, Placed


@dataclass(frozen=True)
class Seat:
    """A place in a plate at which the mechanism needs a hole, or a line along which it needs a slot."""

    name: str  # of the joint, the point or the pin
    place: complex
    is_joint: bool
    along: complex | None = None  # the direction of a slot

    def moved(self, turn: complex, shift: complex) -> "Seat":
        return replace(self, place=turn * self.place + shift, along=self.along and turn * self.along)

    def is_in(self, form: Form) -> bool:
        if self.along is None:
            return isinstance(form, Round) and abs(form.centre - self.place) < SAME
        if not isinstance(form, Slot):
            return False
        return all(abs(((end - self.place) / self.along).imag) < SAME for end in (form.start, form.end))


def names_in(form: Form, seats: Sequence[Seat]) -> list[str]:
    return list(dict.fromkeys(seat.name for seat in seats if seat.is_in(form)))


def seats_of(request: ExportRequest, part: Part) -> list[Seat]:
    """In the plane of its plates, and in the order of its link's points. A spacer's own name gives its joint."""
    if part.role == "hardware":
        return []
    mechanism = request.motion.mechanism
    if part.link not in mechanism.links:  # a body inside a joint
        return []
    to_plate = _into_plane(part)
    seats = []
    for name, point in mechanism.links[part.link].points.items():
        place = complex(*(to_plate @ [*point, 1])[:2]) * request.mm
        joint = mechanism.joints.get(name)
        along = None
        if joint and joint.slides:
            direction = complex(*(to_plate[:3, :3] @ joint.axes[part.link])[:2])
            along = direction / abs(direction) if abs(direction) > SAME else None  # a pin's axis is square to the plate
        seats.append(Seat(name, place, is_joint=joint is not None, along=along))
    return seats + _guide_pins(request, part.link)


def _into_plane(part: Part) -> np.ndarray:
    """4 × 4: from its link's frame to that in which its plates are drawn."""
    matrix = np.eye(4)
    shape = part.shape
    while isinstance(shape, Placed):
        matrix = matrix @ shape.matrix
        shape = shape.shape
    return np.linalg.inv(matrix)


def _guide_pins(request: ExportRequest, link: str) -> list[Seat]:
    """A slide runs on pins that are at no point of the scene. Their spacers show where they are."""
    slides = [joint.name for joint in request.motion.mechanism.joints_of(link) if joint.is_slider]
    spacers = [part for part in request.assembly.parts if part.link == link and part.kind == "spacer"]
    seats = []
    for spacer in spacers:
        joint, _, _ = spacer.name.rpartition(" spacer")
        for plate in layers(spacer):
            if joint in slides and isinstance(plate.outline, Circle):
                seats.append(Seat(f"{joint} pin", complex(*plate.outline.centre) * request.mm, is_joint=False))
    return seats
