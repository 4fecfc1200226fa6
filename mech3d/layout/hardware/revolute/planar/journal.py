"""A pivot in the plane that is built round another, so that its links can sweep across the other's axis."""

from dataclasses import dataclass

from mech3d.layout.hardware.elements.pins import PinSite
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Pedestal, Stack
from mech3d.layout.primitives import circle
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name

_LABEL = "journal"  # as a piece of the frame
_RIM = 2  # safe gaps, beyond the head of the pin inside


@dataclass(eq=False, kw_only=True)
class Journal(Pin):
    """A wide boss of the frame, with a cap. The enclosed pin runs through it, and its links lie beyond the cap."""

    journal_radius: float

    @classmethod
    def in_place_of(cls, usual: Pin, inner: Pin, safe_gap: float) -> "Journal":
        offset = abs(usual.seats[GROUND][0] - inner.seats[GROUND][0])
        return cls(
            usual.joint,
            GROUND,
            usual.seats,
            inner.radius,
            usual.clearance,
            encloses=inner.joint,
            journal_radius=offset + inner.head_radius + _RIM * safe_gap,
        )

    @property
    def running_radius(self) -> float:
        return self.journal_radius

    def needs_hole_in(self, link: str) -> bool:
        return link != GROUND and super().needs_hole_in(link)


def build_journal(stack: Stack, pin: Pin) -> None:
    assert pin.encloses is not None
    inner = stack.plan.pin_of(pin.encloses)
    site = PinSite(pin, stack)
    top = site.end + stack.head_thickness  # flush with the cap
    outline = circle(pin.seats[GROUND][0], pin.running_radius)
    bottom = stack.plate_heights(GROUND).middle
    stack.additions[GROUND][_LABEL] = stack.extrude(GROUND, outline, stack.holes(GROUND, [inner]), bottom, top)
    stack.pedestals[inner] = Pedestal(_LABEL, top)
    site.note_no_bearing()
    site.add_fits([site.add_cap(), *site.add_spacers(), piece_name(GROUND, _LABEL)])
