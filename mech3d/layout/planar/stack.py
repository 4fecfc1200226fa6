"""Plates, pins, shafts and spacers at their heights.

Between two layers there is room for a head from each side, so a pin's head never counts as being in the next layer.
"""

from itertools import pairwise

import numpy as np

from mech3d.layout.kit import PRESSED, Kit
from mech3d.layout.planar.discs import Disc, circle, corners, gap, gaps, hull, window
from mech3d.layout.planar.layers import Layers
from mech3d.layout.planar.pieces import Drawing, Pin, Sheet
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Circle, Contour, Plate, Shape, Union


class Stack:
    def __init__(self, drawing: Drawing, layers: Layers, kit: Kit) -> None:
        self.drawing, self.layers, self.kit, self.style = drawing, layers, kit, kit.style
        self.head = 0.25 * max(2 * pin.radius for pin in drawing.pins if not pin.inner)
        self._bores: dict[tuple[Pin, str], float] = {}
        self._journals: dict[Pin, float] = {}  # by the pivot inside: the height of the journal's face
        space, count = 2 * self.head + 3.2 * self.style.gap, max(layers.of.values())
        depths = [self.style.of(GROUND).thickness] * (count + 2)
        for layer in range(1, count + 1):
            own = [drawing.thickness[sheet.link] for sheet, at in layers.of.items() if at == layer]
            depths[layer] = max(own, default=self.style.common.thickness)
        # Layer 1 is centred on the scene's own plane.
        self._bottoms = np.cumsum([0, *(depth + space for depth in depths)]) - depths[0] - space - depths[1] / 2
        self._front = count + 1

    def build(self) -> None:
        for pin in sorted(self.drawing.pins, key=lambda each: each.inner is None):
            self._joint(pin)
        for link in self.drawing.plates:
            (self._ram if link in self.drawing.rams else self._body)(link)

    def _heights(self, sheet: Sheet, front: bool = False) -> tuple[float, float]:
        bottom = float(self._bottoms[self._front if front else self.layers.of[sheet]])
        return bottom, bottom + self.drawing.thickness[sheet.link]

    def _plate(self, link: str, outline: Circle | Contour, holes: list[Circle | Contour], a: float, b: float) -> Plate:
        """Between two heights in the world, in the link's frame."""
        return Plate(
            outline, tuple(holes), min(a, b) - self.drawing.heights[link], max(a, b) - self.drawing.heights[link]
        )

    def _round(self, pin: Pin, link: str, outer: float, inner: float, a: float, b: float) -> Plate:
        centre = pin.seats[link][0]
        return self._plate(link, circle(centre, outer), [circle(centre, inner)] if inner else [], a, b)

    def _joint(self, pin: Pin) -> None:
        """Built outward from the frame, or from the lowest link. `way` is the direction of that."""
        front, play, kit = pin in self.layers.front, pin.clearance, self.kit
        way, faces = -1 if front else 1, {}
        for link in pin.seats:
            wheels = [each for each in self.drawing.wheels if (each.link, each.pivot, each.bore) == (link, pin.name, 0)]
            heights = [
                z
                for sheet in (self.drawing.plates[link], *wheels)
                for z in self._heights(sheet, front and link == GROUND)
            ]
            faces[link] = (min(heights), max(heights))[::way]
        if pin in self._journals:
            faces[GROUND] = faces[GROUND][0], self._journals[pin]
        order = sorted(faces, key=lambda link: way * faces[link][0])
        back, names = faces[order[0]][0] - way * play, []
        if pin.shafts:
            radii = {link: pin.outer - at * (pin.wall + play) for at, link in enumerate(order[1:])}
            self._bores |= {(pin, link): radius + PRESSED * play for link, radius in radii.items()}
            for at, (link, radius) in enumerate(radii.items()):
                # Each shaft ends behind the last in a pulley, which retains it and takes the drive.
                inner = radius - pin.wall if link != order[-1] else 0.0
                start, end = (back - way * (at * (4 * self.head + play) + depth) for depth in (0, 4 * self.head))
                tube = self._round(pin, link, radius, inner, (start + end) / 2, faces[link][1])
                names.append(
                    kit.hardware(
                        pin.name, "shaft", link, Union((tube, self._round(pin, link, pin.head, inner, start, end)))
                    )
                )
        else:
            radii, top = dict.fromkeys(order, pin.radius), faces[order[-1]][1] + way * play
            shank = self._round(pin, pin.link, pin.radius, 0, back - way * self.head / 2, top + way * self.head)
            head = self._round(pin, pin.link, pin.head, 0, back, back - way * self.head)
            cap = self._round(pin, pin.link, pin.head, pin.radius + PRESSED * play, top, top + way * self.head)
            names.append(kit.hardware(pin.name, "cap", pin.link, cap))
            if pin.inner:
                self._journals[pin.inner] = top + self.head
            else:
                names.append(kit.hardware(pin.name, "pin", pin.link, Union((shank, head))))
        for near, far in pairwise(order):
            ends = faces[near][1] + way * play, faces[far][0] - way * play
            names.append(
                kit.hardware(
                    pin.name, "spacer", pin.link, self._round(pin, pin.link, pin.head, radii[far] + play, *ends)
                )
            )
        if pin.inner:
            names.append(piece_name(GROUND, "journal"))
        seats = [piece_name(link, label) for link in order for label in self._seats(pin, link)]
        kit.fit(names, names + seats, play)

    def _seats(self, pin: Pin, link: str) -> list[str]:
        """The pieces of a link that a pin runs through or bears on."""
        if link == GROUND and pin in self.layers.front:
            return ["bracket"]
        wheels = [
            each.name for each in self.drawing.wheels if (each.link, each.pivot, each.bore) == (link, pin.name, 0)
        ]
        return ["plate", "tube", *wheels, *["journal"] * (pin in self._journals)]

    def _holes(self, link: str, pins: list[Pin]) -> list[Circle | Contour]:
        seats = (
            pin
            for pin in pins
            if link in pin.seats and not (pin.twin and len(pin.seats[link]) > 1) and not (pin.inner and link == GROUND)
        )
        return [
            hull([(at, self._bores.get((pin, link), pin.outer + pin.clearance)) for at in pin.seats[link]])
            for pin in seats
        ]

    def _body(self, link: str) -> None:
        drawing, sheet = self.drawing, self.drawing.plates[link]
        pins = [pin for pin in drawing.pins if link in pin.seats and not (link == GROUND and pin in self.layers.front)]
        discs, holes, extras = list(sheet.discs), self._holes(link, pins), self._wheels(sheet)
        seats = [[(at, pin.head) for at in pin.seats[link]] for pin in pins]
        for wide in (pin for pin in pins if pin.inner and link == GROUND):
            assert wide.inner is not None
            heights = float(np.mean(self._heights(sheet))), self._journals[wide.inner]
            extras["journal"] = self._plate(
                link, circle(wide.seats[link][0], wide.radius), self._holes(link, [wide.inner]), *heights
            )
        if link == GROUND and self.layers.front:
            post = self._post()
            discs.append((post[0], 1.3 * post[1]))
            extras |= self._bracket(post)
        pen = self.style.of(link).width / 8
        for tracer in drawing.tracers(link):
            if not extras and all(gap([(tracer, pen)], seat) > 0 for seat in seats):
                holes.append(circle(tracer, pen))
                seats.append([(tracer, 2 * pen)])
        rim = corners(discs)
        plain = all(len(seat) == 1 and any(abs(seat[0][0] - centre) < pen for centre, _ in rim) for seat in seats)
        if plain and not extras and (opening := window(rim, max(radius for _, radius in rim))):
            holes.append(opening)
        plate = self._plate(link, hull(discs), holes, *self._heights(sheet))
        self.kit.body(link, Union((plate, *extras.values())) if extras else plate, "plate", {"plate": plate} | extras)

    def _ram(self, link: str) -> None:
        drawing, half, heights = self.drawing, self.drawing.rams[link], self._heights(self.drawing.plates[link])
        eye = self._plate(link, hull(drawing.bosses(link)), self._holes(link, drawing.pins), *heights)
        tube = half.shape(float(np.mean(heights)) - drawing.heights[link])
        self.kit.body(link, Union((eye, tube)), "ram", {"plate": eye, "tube": tube})
        play = self.style.at((link, half.mate)).clearance
        self.kit.fit([piece_name(link, "tube")], [piece_name(half.mate, "tube")], play)

    def _wheels(self, plate: Sheet) -> dict[str, Shape]:
        shapes: dict[str, Shape] = {}
        for wheel in (each for each in self.drawing.wheels if each.link == plate.link):
            assert wheel.teeth and wheel.foot and wheel.mate
            link, heights = plate.link, self._heights(wheel)
            bore = self._holes(link, [pin for pin in self.drawing.pins if pin.name == wheel.pivot])
            outline, holes = (circle(*wheel.discs[0]), [wheel.teeth]) if wheel.bore else (wheel.teeth, bore)
            teeth = self._plate(link, outline, list(holes), *heights)
            between = float(np.mean(heights)), float(np.mean(self._heights(plate)))
            foot = self._plate(link, wheel.foot[0], list(wheel.foot[1]) if wheel.bore else bore, *between)
            shapes[wheel.name] = Union((teeth, foot))
            self.kit.fit([piece_name(link, wheel.name)], [piece_name(wheel.mate.link, wheel.mate.name)], wheel.backlash)
        return shapes

    def _post(self) -> Disc:
        """The place nearest the bracket's pivots that nothing sweeps over."""
        drawing, radius = self.drawing, self.style.of(GROUND).width * 0.7
        middle = np.mean([at for pin in self.layers.front for at in pin.seats[GROUND]])
        pieces: list[Sheet | Pin] = [*drawing.plates.values(), *drawing.wheels, *drawing.pins]
        swept = [
            (drawing.seen([at for at, _ in rim], piece.link), np.array([size for _, size in rim]))
            for piece in pieces
            if piece is not drawing.plates[GROUND]
            for rim in [corners(piece.discs)]
        ]
        distance = 2 * radius
        while True:
            for place in middle + distance * np.exp(1j * np.pi * (np.arange(8) / 4 - 0.5)):
                if all(gaps(np.array([[place]]), np.array([1.6 * radius]), *each).min() > 0 for each in swept):
                    return complex(place), radius
            distance *= 1.15

    def _bracket(self, post: Disc) -> dict[str, Shape]:
        frame, front = self.drawing.plates[GROUND], self.layers.front
        heights = self._heights(frame, front=True)
        arm = hull([(post[0], 1.15 * post[1]), *((at, size / 1.2) for at, size in self.drawing.bosses(GROUND, front))])
        column = self._plate(GROUND, circle(*post), [], float(np.mean(self._heights(frame))), float(np.mean(heights)))
        return {"post": column, "bracket": self._plate(GROUND, arm, self._holes(GROUND, front), *heights)}
