"""The two hinges of a coupling in space, and where on them its wheels go. The hinges then mount those.

Points and directions are in the carrier's frame. A distance is along a hinge's axis, from the joint's point.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, unit
from mech3d.layout.hardware.blanks import Blank
from mech3d.layout.hardware.elements.axis import Axis
from mech3d.layout.hardware.elements.bosses import boss_radius
from mech3d.layout.hardware.revolute.spatial import ShaftInBearings
from mech3d.layout.hardware.revolute.spatial.races import with_bearings
from mech3d.layout.spatial.bodies import Capsule, Contact
from mech3d.layout.spatial.decisions import Decision, Kind, Option
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Trial, Wheel
from mech3d.model import Coupling, Mechanism

# In pins.
_FARTHER_OUT = (2, 5, 10)  # than the plane that just clears both hinges
_ROUNDING = 1e-6


class _Place(NamedTuple):
    """Of two wheels on parallel axes."""

    level: float  # a distance along the first hinge
    sense: int  # of their z, along that


class _Hinge(NamedTuple):
    """One of two that are parallel, by distances along the first."""

    level: float  # of its point
    tail: int  # the sign of the way that it points
    taken: list[Span]


class ShaftPair:
    """It lasts for one search. An index is 0 for the coupling's first hinge, and 1 for its second."""

    def __init__(self, coupling: Coupling) -> None:
        self._coupling = coupling
        self._sides = (coupling.first, coupling.second)
        self._forms: dict[int, ShaftInBearings] = {}
        self._in_mesh = Contact(coupling.first.joint, coupling.label)

    @property
    def contacts(self) -> frozenset[Contact]:
        """For what runs on both wheels."""
        return frozenset(Contact(side.joint, MAIN_CONTACT) for side in self._sides)

    def points(self, mechanism: Mechanism) -> list[np.ndarray]:
        return [mechanism.links[side.base].points[side.joint] for side in self._sides]

    def axes(self, mechanism: Mechanism) -> list[np.ndarray]:
        return [mechanism.joints[side.joint].axes[side.base] for side in self._sides]

    def between_axes(self, mechanism: Mechanism) -> np.ndarray:
        """If they are parallel: the shortest way from the first to the second."""
        first, second = self.points(mechanism)
        axis = self.axes(mechanism)[0]
        return cross(axis, cross(second - first, axis))

    def hub_radii(self, trial: Trial) -> list[float]:
        return [boss_radius(with_bearings(self._site(trial, index), on_shaft=True)) for index in (0, 1)]

    def choose(self, trial: Trial, what: str, options: Sequence[Option], kind: Kind = Kind.PLACEMENT) -> Option:
        """Leave something to the search."""
        decision = Decision(kind, joint=self._sides[0].joint, label=f"{self._coupling.label} {what}")
        return trial.chooser.choose(decision, options)

    def seat_in_one_plane(
        self, trial: Trial, blanks: Sequence[Blank], pinion: int | None = None, flipped: bool = False
    ) -> Axis:
        """On parallel axes, with their z along the first's unless `flipped`. Returns `chosen_plane`.

        If one is a `pinion` in a ring, they may face either way, and its hinge is towards their −z.
        """
        senses = [1, -1] if pinion is not None else [-1 if flipped else 1]
        room = Span(min(blank.room.start for blank in blanks), max(blank.room.end for blank in blanks))
        level, sense = self.choose(trial, "plane", self._places(trial, room, senses, pinion))
        plane = self._plane(trial, level)
        first = plane if sense > 0 else plane.reversed
        second = first.beside(complex(np.linalg.norm(self.between_axes(trial.run.mechanism)))).turned(math.pi)
        for index, axis in enumerate((first, second)):
            self.seat(trial, index, blanks[index], axis)
        return plane

    def chosen_plane(self, trial: Trial) -> Axis:
        """The first hinge's axis, at the middle of its wheel, and with its x towards the second."""
        return self._plane(trial, sum(self.first_wheel(trial).faces) / 2)

    def first_wheel(self, trial: Trial) -> Wheel:
        return next(wheel for wheel in trial.wheels[self._sides[0].joint] if wheel.label == self._coupling.label)

    def seat(self, trial: Trial, index: int, blank: Blank, axis: Axis, behind: float | None = None) -> None:
        """`axis` places the blank as the run starts. A wheel that faces one way keeps its hinge `behind` that z."""
        side = self._sides[index]
        to_link = trial.run.relative_poses(side.base, side.link)[0, :3]
        own = Axis(to_link @ [*axis.origin, 1], to_link[:, :3] @ axis.direction, to_link[:, :3] @ axis.across)
        placed = own.place(blank.shape)
        contacts = frozenset({Contact(side.joint, MAIN_CONTACT), self._in_mesh})
        for cover in blank.covers:
            start, end = (placed.matrix[:3] @ [*point, 1] for point in (cover.start, cover.end))
            trial.capsules.append(Capsule(side.link, start, end, cover.radius, contacts))

        room = blank.room if behind is None else Span(blank.room.start, max(blank.room.end, behind))
        back = 0 if behind is None else round(axis.direction @ self.axes(trial.run.mechanism)[index])
        faces, room = (self._along_hinge(trial, index, axis, span) for span in (blank.faces, room))
        wheel = Wheel(self._coupling.label, blank.kind, side.link, placed, blank.gap, faces, room, back)
        trial.wheels[side.joint].append(wheel)

    def meets_a_wheel(self, trial: Trial, index: int, blank: Blank, axis: Axis) -> bool:
        """One that is on that hinge already."""
        faces = self._along_hinge(trial, index, axis, blank.faces)
        return any(faces.overlaps(wheel.faces) for wheel in trial.wheels[self._sides[index].joint])

    def _site(self, trial: Trial, index: int) -> JointSite:
        return JointSite(trial, trial.run.mechanism.joints[self._sides[index].joint])

    def _plane(self, trial: Trial, level: float) -> Axis:
        mechanism = trial.run.mechanism
        return Axis(self.points(mechanism)[0], self.axes(mechanism)[0], unit(self.between_axes(mechanism))).at(level)

    def _along_hinge(self, trial: Trial, index: int, axis: Axis, span: Span) -> Span:
        """From distances along another Axis, which is parallel to that hinge's."""
        point = self.points(trial.run.mechanism)[index]
        direction = self.axes(trial.run.mechanism)[index]
        return Span(*sorted(float((axis.at(distance).origin - point) @ direction) for distance in span))

    def _places(self, trial: Trial, room: Span, senses: Sequence[int], pinion: int | None) -> list[_Place]:
        """Those on the tails go first, since a wheel there is out of the links' way. Then the nearest do."""
        hinges = [self._hinge(trial, index) for index in (0, 1)]
        taken = [span for hinge in hinges for span in hinge.taken]
        pin = trial.sizing.common.pin
        places = [_Place(level, sense) for sense in senses for level in _free_levels(taken, room.signed(sense), pin)]
        if pinion is not None:
            places = [each for each in places if (each.level - hinges[pinion].level) * each.sense > 0] or places

        def lateness(place: _Place) -> tuple[int, int]:
            on_tails = sum((place.level - hinge.level) * hinge.tail > 0 for hinge in hinges)
            return -on_tails, round(sum(abs(place.level - hinge.level) for hinge in hinges) / (_ROUNDING * pin))

        return sorted(places, key=lateness)

    def _hinge(self, trial: Trial, index: int) -> _Hinge:
        site = self._site(trial, index)
        form = self._forms.setdefault(index, ShaftInBearings(site.joint))
        tail, taken = form.room_taken(site, self._sides[index].link)
        points = self.points(trial.run.mechanism)
        axes = self.axes(trial.run.mechanism)
        sign = round(axes[index] @ axes[0])
        level = float((points[index] - points[0]) @ axes[0])
        return _Hinge(level, tail * sign, [span.signed(sign).moved(level) for span in taken])


def _free_levels(taken: Sequence[Span], room: Span, pin: float) -> list[float]:
    """At which a wheel's room just clears what is taken, and some farther out. If none does, the hinges must move."""
    barred = [Span(span.start - room.end, span.end - room.start) for span in taken]
    edges = [edge for span in barred for edge in span if math.isfinite(edge)]
    levels = [
        *edges,
        *(min(edges) - out * pin for out in _FARTHER_OUT),
        *(max(edges) + out * pin for out in _FARTHER_OUT),
    ]
    slack = _ROUNDING * pin
    free = [level for level in levels if not any(span.start + slack < level < span.end - slack for span in barred)]
    return list(dict.fromkeys(free or levels))
