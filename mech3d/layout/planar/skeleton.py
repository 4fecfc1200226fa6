"""The shape of a plate: bars between its features, with fillets where they meet.

A feature is what the plate must have: the boss round a hole, the rim round a slot, a tip. The shortest bars that
connect them all make a T of a yoke and a cross of a trammel. A plate with no slot also gets bars round its edge, which
make it stiff and leave windows. All of that lies within the hull of the features, which is what the layout has cleared.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
from manifold3d import CrossSection, JoinType

from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc, corners, hull
from mech3d.layout.planar.pieces import Outline
from mech3d.layout.planar.tracing import traced
from mech3d.layout.primitives import all_in_plane, area_of
from mech3d.solids.shapes.outlines import polygon, side_count

Bar = tuple[Disc, ...]  # the hull of one disc or of two

# In half widths of a bar.
_FILLET = 0.7
_TOLERANCE = 5e-4
_LEAST_WINDOW = 3.5  # squared: a smaller one would be little more than its fillets

_NEARLY_FULL = 0.85  # of the hull's area: bars that cover more would only put dents in it


@dataclass(frozen=True)
class Skeleton:
    features: tuple[Bar, ...]
    bars: tuple[Bar, ...]
    half_width: float  # of the bars
    solid: bool = False  # it fills the hull of its features
    limbs: tuple[Bar, ...] = ()  # what reaches out of that hull, as the ears and legs of a frame do
    rim: Disc | None = None  # a wheel's bars end in a ring round this

    @property
    def discs(self) -> list[Disc]:
        return [disc for feature in self.features for disc in feature]

    @property
    def tolerance(self) -> float:
        return _TOLERANCE * self.half_width

    @property
    def members(self) -> list[Bar]:
        """All that has a length. A solid plate is at least as strong as the bars round its edge and within it."""
        is_framed = self.solid and len(self.discs) > 2 and all(len(feature) == 1 for feature in self.features)
        members = (*self.features, *self.bars, *(_edge_bars(self) if is_framed else ()))
        return [member for member in members if length_of(member) > self.tolerance]

    @cached_property
    def region(self) -> CrossSection:
        """Filleted by growing and shrinking it again."""
        members = [tuple(self.discs)] if self.solid else [*self.features, *self.bars]
        bare = CrossSection([polygon(hull(member), self.tolerance) for member in (*members, *self.limbs)])
        if self.rim:
            inside = CrossSection([polygon(hull([self.rim]), self.tolerance)])
            bare += regions.round_discs([self.rim], self.half_width) - inside
        fillet = _FILLET * self.half_width
        sides = side_count(fillet, self.tolerance)
        grown = bare.offset(fillet, JoinType.Round, quality=sides)
        # Rounding leaves specks of holes, which shrinking would open as wide as a fillet.
        grown = _without_small_loops(grown, self.tolerance * self.half_width).simplify(self.tolerance / 4)
        closed = grown.offset(-fillet, JoinType.Round, quality=sides)
        return _without_small_loops(closed, self.tolerance * self.half_width, _LEAST_WINDOW * self.half_width**2)

    @property
    def has_windows(self) -> bool:
        return self.region.num_contour() > 1

    def outline_and_windows(self, notches: Sequence[Outline] = ()) -> tuple[Outline, list[Outline]]:
        if self.solid and not self.limbs:
            return hull(self.discs), []
        notched = self.region - CrossSection([polygon(notch, self.tolerance) for notch in notches])
        outline, windows = traced(notched, self.tolerance)
        return outline, [*windows]

    def filled(self) -> "Skeleton":
        return replace(self, solid=True)


def skeleton_of(features: Sequence[Bar], half_width: float, hub: Disc | None = None) -> Skeleton:
    """`hub` is the feature from which the arms of a bell crank or a spider run."""
    distinct = tuple(dict.fromkeys(features))
    if hub is None:
        bars = _shortest_bars(distinct, half_width)
    else:
        bars = tuple(_bar_between((hub,), other, half_width) for other in distinct)
    open_shape = Skeleton(distinct, bars, half_width)
    if len(open_shape.discs) <= 2:
        return open_shape.filled()
    if hub is None and all(len(feature) == 1 for feature in distinct):
        framed = replace(open_shape, bars=(*bars, *_edge_bars(open_shape), *_braces(open_shape)))
        if framed.has_windows:
            return framed
    whole = CrossSection([polygon(hull(open_shape.discs), open_shape.tolerance)])
    return open_shape.filled() if open_shape.region.area() > _NEARLY_FULL * whole.area() else open_shape


def _without_small_loops(region: CrossSection, least_area: float, least_hole: float = 0.0) -> CrossSection:
    areas = ((loop, area_of(all_in_plane(loop))) for loop in region.to_polygons())
    return CrossSection([loop for loop, area in areas if area > least_area or area < -max(least_area, least_hole)])


def length_of(bar: Bar) -> float:
    return abs(bar[-1].centre - bar[0].centre)


def _bar_between(first: Bar, second: Bar, half_width: float) -> Bar:
    """The shortest from the centre line of one to that of the other, which has an end of one of them as its own."""

    def from_ends(one: Bar, other: Bar) -> list[Bar]:
        ends = np.array([disc.centre for disc in one])
        nearest = regions.nearest_on_segments(ends, np.array(other[0].centre), np.array(other[-1].centre))
        far_radius = min(half_width, other[0].radius)
        return [
            (Disc(disc.centre, min(half_width, disc.radius)), Disc(complex(point), far_radius))
            for disc, point in zip(one, nearest, strict=True)
        ]

    if crosses(first, second):
        return (first[0],)
    return min((*from_ends(first, second), *from_ends(second, first)), key=length_of)


def crosses(first: Bar, second: Bar) -> bool:
    """Whether the ends of each lie on opposite sides of the other's centre line."""

    def straddles(one: Bar, other: Bar) -> bool:
        along = (other[-1].centre - other[0].centre).conjugate()
        start, end = (((disc.centre - other[0].centre) * along).imag for disc in (one[0], one[-1]))
        return start * end < 0

    return straddles(first, second) and straddles(second, first)


def _shortest_bars(features: Sequence[Bar], half_width: float) -> tuple[Bar, ...]:
    """The minimum spanning tree, by Kruskal's method."""
    between = {pair: _bar_between(*pair, half_width) for pair in combinations(features, 2)}
    groups = {feature: frozenset([feature]) for feature in features}
    bars = []
    for first, second in sorted(between, key=lambda pair: length_of(between[pair])):
        if second not in groups[first]:
            joined = groups[first] | groups[second]
            groups |= dict.fromkeys(joined, joined)
            bars.append(between[first, second])
    return tuple(bars)


def _edge_bars(skeleton: Skeleton) -> list[Bar]:
    outer = corners(skeleton.discs)
    return [_bar_between((one,), (other,), skeleton.half_width) for one, other in pairwise([*outer, outer[0]])]


def _braces(skeleton: Skeleton) -> list[Bar]:
    """An inner feature that hangs on one bar gets another, to the nearest feature on its far side."""
    braces = []
    outer = corners(skeleton.discs)
    for disc in skeleton.discs:
        ends = [(one.centre, other.centre) for bar in skeleton.bars for one, other in (bar, bar[::-1])]
        held_from = [other - one for one, other in ends if one == disc.centre]
        if disc in outer or len(held_from) != 1:
            continue
        beyond = [each for each in skeleton.discs if ((each.centre - disc.centre) * held_from[0].conjugate()).real < 0]
        if beyond:
            nearest = min(beyond, key=lambda each: abs(each.centre - disc.centre))
            braces.append(_bar_between((disc,), (nearest,), skeleton.half_width))
    return braces
