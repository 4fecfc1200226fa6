"""A stepper motor that drives a shaft directly, on any axis, which points from the frame's face towards the motor.

    frame | shaft's end, coupling, motor's shaft | mount's plate | motor

The mount is a plate on four posts. Four screws run through the frame and the posts into the motor, and clamp all three.
The coupling has a D-shaped socket in each end, and is trapped between the two shafts.
"""

from dataclasses import dataclass

from mech3d.layout.hardware.elements.axis import Axis, Element, ring
from mech3d.layout.hardware.elements.fasteners import screw
from mech3d.layout.hardware.elements.flats import DSection
from mech3d.layout.primitives import circle, polygon
from mech3d.layout.stock import NEMA_17, THREADS, Motor, Thread
from mech3d.solids.shapes import Contour, Cut, Plate, Union

# mm
_PLATE_THICKNESS = 4
_POST_RADIUS = 4
_COUPLED_FLAT = (6, 12)  # the least and the most of the driven shaft's that the coupling takes
_ENGAGEMENT = 4  # of a screw in the motor, which leaves it short of the hole's bottom
_COUPLING_WALL = 2.5
_LEAST_WEB = 1.2  # between the coupling's sockets
_BARE_FLAT = 1  # of the motor's, which the coupling leaves so that it rests on the shaft's tip
_END_BELL = 9  # the length of each of the motor's two cast ends
_END_CHAMFER = 3  # of their corners
_STACK_CHAMFER = 6  # of the corners of the laminations between them
_STACK_INSET = 0.2


@dataclass(frozen=True)
class MotorDrive:
    """Distances along the axis are from the frame's face."""

    millimetre: float
    gap: float  # between parts that are pressed or screwed together
    clearance: float  # of a running fit

    @property
    def motor(self) -> Motor:
        return NEMA_17.scaled(self.millimetre)

    @property
    def thread(self) -> Thread:
        return THREADS[NEMA_17.thread].scaled(self.millimetre)

    @property
    def posts(self) -> list[complex]:
        """Their centres, as x + iy."""
        corner = complex(1, 1) * self.motor.hole_spacing / 2
        return [corner * 1j**quarter for quarter in range(4)]

    @property
    def outline(self) -> Contour:
        """Of its face."""
        return _chamfered_square(self.motor.side, _END_CHAMFER * self.millimetre)

    @property
    def post_radius(self) -> float:
        return _POST_RADIUS * self.millimetre

    @property
    def hole_radius(self) -> float:
        """For the screws, in the posts and in the frame."""
        return self.thread.clearance_hole / 2

    def coupled_flat(self, wanted: float) -> float:
        """The length of the flat on the driven shaft."""
        shortest, longest = (length * self.millimetre for length in _COUPLED_FLAT)
        return min(max(wanted, shortest), longest)

    def coupling_radius(self, shaft_radius: float) -> float:
        return max(shaft_radius, self.motor.shaft_diameter / 2) + _COUPLING_WALL * self.millimetre

    def face(self, shaft_end: float, frame_thickness: float) -> float | None:
        """Where the motor's face is, so that screws of a stock length suit. None if none is long enough."""
        nearest = shaft_end + _LEAST_WEB * self.millimetre + self.motor.shaft_length
        length = self.thread.screw_length(nearest + self._rest_of_screw(frame_thickness))
        return None if length is None else length - self._rest_of_screw(frame_thickness)

    def fixed_elements(self, axis: Axis, face: float, frame_thickness: float) -> list[Element]:
        """The mount, the motor and the screws, on an axis in the frame."""
        length = face + self._rest_of_screw(frame_thickness)
        heads = axis.at(-frame_thickness - self.gap)
        screws = [screw(heads.beside(post), self.thread, length) for post in self.posts]
        return [self._mount(axis, face), self._body(axis.at(face)), *screws]

    def turning_elements(self, axis: Axis, face: float, shaft: DSection, shoulder: float, end: float) -> list[Element]:
        """The coupling and the motor's shaft, on an axis in the driven link. The flat runs from `shoulder` to `end`."""
        motor = self.motor
        own = DSection(motor.shaft_diameter / 2, motor.across_flat - motor.shaft_diameter / 2, self.gap)
        tip = face - motor.shaft_length
        mouth = tip + motor.flat_length - _BARE_FLAT * self.millimetre
        sockets = (
            Plate(shaft.hole(), (), shoulder - shaft.radius, end + self.gap),
            Plate(own.hole(), (), tip - self.gap, face),
        )
        coupling = Cut(ring(self.coupling_radius(shaft.radius), shoulder, mouth), sockets)
        flat = Plate(own.waste(), (), tip - own.radius, tip + motor.flat_length)
        rotor = Cut(ring(own.radius, tip, face + motor.length / 2), (flat,))
        return [
            Element("coupling", axis.place(coupling)),
            Element("motor shaft", axis.place(rotor), f"part of the {motor.name} motor"),
        ]

    def _rest_of_screw(self, frame_thickness: float) -> float:
        """What is not between the frame and the motor."""
        return self.gap + frame_thickness + _ENGAGEMENT * self.millimetre

    def _mount(self, axis: Axis, face: float) -> Element:
        motor = self.motor
        inner_face = face - _PLATE_THICKNESS * self.millimetre
        pilot = circle(0j, motor.pilot_diameter / 2 + self.clearance)
        plate = Plate(self.outline, (pilot,), inner_face, face - self.gap)
        posts = [Plate(circle(post, self.post_radius), (), self.gap, (inner_face + face) / 2) for post in self.posts]
        holes = tuple(Plate(circle(post, self.hole_radius), (), -face, 2 * face) for post in self.posts)
        return Element("motor mount", axis.place(Cut(Union((plate, *posts)), holes)))

    def _body(self, axis: Axis) -> Element:
        """With its face at the origin."""
        motor = self.motor
        mm = self.millimetre
        bell = _END_BELL * mm
        ends = self.outline
        laminations = _chamfered_square(motor.side - 2 * _STACK_INSET * mm, _STACK_CHAMFER * mm)
        body = Union(
            (
                ring(motor.pilot_diameter / 2, -motor.pilot_height, bell / 2),
                Plate(ends, (), 0, bell),
                Plate(laminations, (), bell / 2, motor.length - bell / 2),
                Plate(ends, (), motor.length - bell, motor.length),
            )
        )
        bore = ring(motor.shaft_diameter / 2 + self.clearance, -bell, motor.length / 2 + self.clearance)
        tapped_radius = self.thread.diameter / 2 + self.gap
        tapped = [Plate(circle(post, tapped_radius), (), -bell, motor.hole_depth) for post in self.posts]
        size = f"{NEMA_17.side:g}x{NEMA_17.side:g}x{NEMA_17.length:g}"
        return Element("motor", axis.place(Cut(body, (bore, *tapped))), f"{motor.name} {size}")


def _chamfered_square(side: float, chamfer: float) -> Contour:
    half = side / 2
    corner = (complex(half, half - chamfer), complex(half - chamfer, half))
    return polygon(point * 1j**quarter for quarter in range(4) for point in corner)
