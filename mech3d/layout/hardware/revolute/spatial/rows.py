"""The terms of a hinge in space. Its bosses lie in a row, and distances are along that, from the joint's point."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mech3d.geometry import square_to
from mech3d.layout.hardware.elements.axis import Axis
from mech3d.layout.hardware.elements.flats import DSection
from mech3d.layout.primitives import cylinder
from mech3d.layout.sizes import FLAT_DEPTH, Sizes
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.model import GROUND
from mech3d.solids.shapes import Box, Shape


class Row(NamedTuple):
    """A hinge's bosses, in their order along its axis."""

    sign: int  # of the row's direction, along the joint's axis
    bosses: Mapping[str, Span]  # by link

    @property
    def first(self) -> str:
        """The link with the collar."""
        return next(iter(self.bosses))

    @property
    def span(self) -> Span:
        spans = list(self.bosses.values())
        return Span(spans[0].start, spans[-1].end)


class Line(NamedTuple):
    """A row's line, in one link's frame."""

    origin: np.ndarray
    direction: np.ndarray

    @classmethod
    def of(cls, site: JointSite, link: str, sign: int) -> "Line":
        return cls(site.point(link), sign * site.joint.axes[link])

    def at(self, distance: float) -> np.ndarray:
        return self.origin + self.direction * distance

    def axis(self, distance: float) -> Axis:
        """For an element that stands there. It is turned as the shaft's flat is."""
        return Axis(self.at(distance), self.direction, square_to(self.direction))

    def round(self, start: float, end: float, radius: float) -> Shape:
        return cylinder(self.at(start), self.at(end), radius)

    def beyond_flat(self, start: float, end: float, sizes: Sizes, gap: float = 0.0) -> Shape:
        """What to cut from a shaft to give it a flat; with a gap, from the bore that it is pressed into."""
        pin = sizes.pin
        return self.axis(0).place(Box((shaft_section(sizes).flat + gap, -pin, start), (pin, pin, end)))


def shaft_section(sizes: Sizes) -> DSection:
    radius = sizes.pin / 2
    return DSection(radius, (1 - FLAT_DEPTH) * radius, sizes.press_gap)


def turned_link(site: JointSite) -> str | None:
    """The one that a drive or teeth turn through this hinge; of several, the first. It is never the frame."""
    mechanism = site.run.mechanism
    coordinates = mechanism.driven_joints
    for coupling in mechanism.couplings:
        coordinates += [coupling.first, coupling.second]
    for coordinate in coordinates:
        if coordinate.joint == site.joint.name:
            return coordinate.base if coordinate.link == GROUND else coordinate.link
    return None
