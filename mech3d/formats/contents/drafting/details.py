"""The distinct plates of a mechanism, each of which gets a detail drawing, and the stacks that are made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mech3d.errors import InputError
from mech3d.formats.contents.cutting import stacks_of
from mech3d.formats.contents.drafting.datums import Datum, datum_for, datums_like, origin_of
from mech3d.formats.contents.drafting.forms import (
    ALIKE,
    SAME,
    Form,
    Outline,
    Round,
    Slot,
    Window,
    bounds,
    centres_of,
    corners_of,
    form_of,
    middle_of,
    moved,
    reading_order,
)
from mech3d.formats.contents.drafting.seats import Seat, names_in, seats_of
from mech3d.formats.request import ExportRequest
from mech3d.model.couplings.cam import cams_among
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Circle, Plate
from mech3d.solids.shapes.outlines import edges

_MOST_FOR_ALL_PAIRS = 5  # named holes, which then have 10 distances
_LETTERS = {Round: "H", Slot: "S", Window: "W"}


class Use(NamedTuple):
    """One part, or one layer of a part, that a detail is made for."""

    name: str
    seats: Sequence[Seat]  # about the detail's datum
    copies: int = 1  # that lie on each other, as the washers of a spacer do

    def about(self, datum: Datum) -> "Use":
        return self._replace(seats=[seat.moved(datum.turn, datum.shift) for seat in self.seats])


class Cutout(NamedTuple):
    tag: str  # "H1"
    form: Form
    outline: Outline
    names: list[list[str]]  # for each use, the joints and points that are there


@dataclass(eq=False)
class Detail:
    """A plate about its datum."""

    plate: Plate
    material: str
    is_cam: bool
    uses: list[Use] = field(default_factory=list)

    @property
    def thickness(self) -> float:
        return self.plate.top - self.plate.bottom

    @property
    def quantity(self) -> int:
        return sum(use.copies for use in self.uses)

    @cached_property
    def cutouts(self) -> list[Cutout]:
        """Holes, slots and windows. Each kind is numbered from the datum on, and the named ones first."""
        found = []
        for hole in self.plate.holes:
            form = form_of(hole)
            found.append(Cutout("", form, hole, [names_in(form, use.seats) for use in self.uses]))
        tagged = []
        for kind, letter in _LETTERS.items():
            of_kind = sorted((each for each in found if isinstance(each.form, kind)), key=_rank)
            tagged += [each._replace(tag=f"{letter}{number}") for number, each in enumerate(of_kind, start=1)]
        return tagged

    def hole_at(self, place: complex, slack: float = SAME) -> str | None:
        """The tag of the hole whose centre is there."""
        for tag, form, *_ in self.cutouts:
            if isinstance(form, Round) and abs(form.centre - place) < slack:
                return tag
        return None

    @property
    def named_holes(self) -> list[Cutout]:
        return [each for each in self.cutouts if isinstance(each.form, Round) and any(each.names)]

    @property
    def spans(self) -> list[tuple[Cutout, Cutout]]:
        """The pairs of named holes whose distance is stated. Of many, each is tied to the first two, which fixes it."""
        holes = self.named_holes
        pairs = list(combinations(holes, 2))
        return pairs if len(holes) <= _MOST_FOR_ALL_PAIRS else pairs[: 2 * len(holes) - 3]


class Layer(NamedTuple):
    detail: Detail
    origin: complex  # of its detail, about the stack's datum
    bottom: float  # from the back of the stack


@dataclass(eq=False)
class Stack:
    """A part that is joined from unlike layers."""

    names: list[str]
    layers: list[Layer]

    @property
    def thickness(self) -> float:
        return max(layer.bottom + layer.detail.thickness for layer in self.layers)


def details_of(request: ExportRequest) -> tuple[list[Detail | Stack], list[Part]]:
    """What is drawn, with each stack ahead of its layers; and the parts that are made but are not flat."""
    stacks = stacks_of(request)
    if not any(stacks.values()):
        raise InputError("this mechanism has no flat parts to draw. Export its parts as STL, 3MF or STEP instead")
    cams = {cam.first.link for cam in cams_among(request.motion.mechanism.couplings)}
    drawn = _Drawn()
    for part, stack in stacks.items():
        if stack:
            plates = [_enlarged(plate, request.mm) for plate in stack]
            drawn.add(part, plates, seats_of(request, part), is_cam=part.name in cams)
    return drawn.subjects, [part for part, stack in stacks.items() if not stack]


class _Drawn:
    """The subjects so far. A part that is like one of them joins it."""

    def __init__(self) -> None:
        self.subjects: list[Detail | Stack] = []

    def add(self, part: Part, plates: Sequence[Plate], seats: Sequence[Seat], is_cam: bool) -> None:
        whole = datum_for(plates, seats)
        first = plates[0]
        if all(_are_alike(first, plate) for plate in plates[1:]):
            use = Use(part.name, seats, len(plates))
            self._add_plate(Detail(first, part.material, is_cam), use, whole, may_turn=True)
            return
        place_in_order = len(self.subjects)
        layers = []
        for number, plate in enumerate(plates, start=1):
            own = _datum_of_layer(plate, whole)
            use = Use(f"{part.name} {number}/{len(plates)}", seats)
            detail = self._add_plate(Detail(plate, part.material, is_cam), use, own, may_turn=False)
            layers.append(Layer(detail, whole.turn * own.origin + whole.shift, plate.bottom - first.bottom))
        for other in self.subjects:
            if isinstance(other, Stack) and _are_stacked_alike(other.layers, layers):
                other.names.append(part.name)
                return
        self.subjects.insert(place_in_order, Stack([part.name], layers))

    def _add_plate(self, new: Detail, use: Use, own: Datum, may_turn: bool) -> Detail:
        """`new` and `use` are still in their link's frame. If it `may_turn`, it takes any datum to match a twin."""
        for detail in self.subjects:
            if isinstance(detail, Detail) and detail.material == new.material:
                for datum in [own, *(datums_like(new.plate, detail.plate) if may_turn else ())]:
                    if _are_alike(detail.plate, _moved(new.plate, datum.turn, datum.shift)):
                        detail.uses.append(use.about(datum))
                        return detail
        detail = replace(new, plate=_moved(new.plate, own.turn, own.shift), uses=[use.about(own)])
        self.subjects.append(detail)
        return detail


def _datum_of_layer(plate: Plate, whole: Datum) -> Datum:
    """It is turned as the whole part is, and has that one's origin if it has a hole there."""
    forms = [form_of(hole) for hole in plate.holes]
    if any(abs(centre - whole.origin) < SAME for form in forms for centre in centres_of(form)):
        return whole
    return Datum(origin_of(plate.outline, forms), whole.turn)


def _rank(cutout: Cutout) -> tuple[bool, bool, bool, tuple[int, int]]:
    """The datum, then the named ones with those on x first, and otherwise from left to right."""
    form = cutout.form
    place = bounds(corners_of(form.contour))[0] if isinstance(form, Window) else centres_of(form)[0]
    is_named = any(cutout.names)
    return abs(place) > SAME, not is_named, is_named and abs(place.imag) > SAME, reading_order(place)


def _moved(plate: Plate, factor: complex, shift: complex) -> Plate:
    holes = tuple(moved(hole, factor, shift) for hole in plate.holes)
    return replace(plate, outline=moved(plate.outline, factor, shift), holes=holes)


def _enlarged(plate: Plate, factor: float) -> Plate:
    return replace(_moved(plate, factor, 0j), bottom=factor * plate.bottom, top=factor * plate.top)


def _are_alike(first: Plate, second: Plate) -> bool:
    """As they lie, but for their heights."""
    if len(first.holes) != len(second.holes) or abs(first.top - first.bottom - second.top + second.bottom) > ALIKE:
        return False
    ours = _landmarks(first)
    theirs = _landmarks(second)
    if len(ours) != len(theirs):
        return False
    return bool(max(KDTree(ours).query(theirs)[0].max(), KDTree(theirs).query(ours)[0].max()) < ALIKE)


def _landmarks(plate: Plate) -> np.ndarray:
    """(k, 3): x, y and the radius of each circle, and x, y and 0 of the start and the middle of each edge."""
    marks = []
    for outline in (plate.outline, *plate.holes):
        if isinstance(outline, Circle):
            marks.append((*outline.centre, outline.radius))
            continue
        for edge in edges(outline):
            middle = middle_of(edge)
            marks += [(*edge.start, 0.0), (middle.real, middle.imag, 0.0)]
    return np.array(marks)


def _are_stacked_alike(first: Sequence[Layer], second: Sequence[Layer]) -> bool:
    return len(first) == len(second) and all(
        ours.detail is theirs.detail and abs(ours.origin - theirs.origin) + abs(ours.bottom - theirs.bottom) < ALIKE
        for ours, theirs in zip(first, second, strict=True)
    )
