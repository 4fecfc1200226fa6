"""Regions of the plane that need not be convex, as polygons: what a piece sweeps, or the cut through a user's part."""

from collections.abc import Iterable, Sequence

import numpy as np
from manifold3d import CrossSection, JoinType, OpType

from mech3d.layout.planar.discs import Disc, hull
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import all_in_plane
from mech3d.solids.shapes.outlines import polygon

_ROUGH = 0.02  # of a radius: how far a polygon that only marks out room may stand off its arc
_ROUGH_SIDES = 24
_FRAME_STRIDE = 6  # of the view's frames, which makes 3°; a chord then strays 0.03 % of the radius from its arc
_SWEEP_TOLERANCE = 0.2  # of the least gap; it spares a long run most of its corners
_BATCH = 12  # polygons that are united at once; the crossings among more grow as their square


def corners_of(region: CrossSection) -> np.ndarray:
    """Complex, of all its loops."""
    return all_in_plane(np.concatenate([np.zeros((0, 2)), *region.to_polygons()]))


def round_discs(discs: Sequence[Disc], margin: float = 0.0) -> CrossSection:
    """A rough polygon round their hull."""
    wider = [Disc(disc.centre, disc.radius + margin) for disc in discs]
    return CrossSection([polygon(hull(wider), _ROUGH * min(disc.radius for disc in wider), around=True)])


def widened(region: CrossSection, margin: float) -> CrossSection:
    return region.offset(margin, JoinType.Round, quality=_ROUGH_SIDES)


def united(regions: Iterable[CrossSection], tolerance: float = 0.0) -> CrossSection:
    level = list(regions) or [CrossSection()]
    while len(level) > 1:
        batches = (level[start : start + _BATCH] for start in range(0, len(level), _BATCH))
        level = [CrossSection.batch_boolean(batch, OpType.Add).simplify(tolerance) for batch in batches]
    return level[0]


def meet(first: CrossSection, second: CrossSection) -> bool:
    return not (first ^ second).is_empty()


def swept(view: TopView, region: CrossSection, link: str, viewer: str) -> CrossSection:
    """Where the convex hull of a link's region passes in the run, in the frame of the link `viewer`."""
    if link == viewer or region.is_empty():
        return region
    paths = view.paths(list(corners_of(region.hull())), link, viewer)
    poses = _as_pairs(np.concatenate([paths[::_FRAME_STRIDE], paths[-1:]]))
    steps = np.concatenate([poses[:-1], poses[1:]], axis=1)  # (steps, corners before and after, xy)
    return united((CrossSection.hull_points(step) for step in steps), _SWEEP_TOLERANCE * view.sizing.limit)


def middle_of(region: CrossSection) -> complex:
    """The centroid of its largest island; or, if that is not on the island, the corner that is nearest to it."""
    island = max(region.decompose(), key=lambda each: each.area())
    moment = 0j
    for loop in map(all_in_plane, island.to_polygons()):
        following = np.roll(loop, -1)
        moment += ((loop + following) * (loop.conjugate() * following).imag).sum() / 6
    centroid = complex(moment / island.area())
    if contains(island, np.array([centroid]))[0]:
        return centroid
    corners = corners_of(island)
    return complex(corners[np.abs(corners - centroid).argmin()])


def contains(region: CrossSection, points: np.ndarray) -> np.ndarray:
    """For each point, whether a ray from it along x crosses the outline an odd number of times."""
    crossings = np.zeros(len(points), int)
    for loop in map(all_in_plane, region.to_polygons()):
        above = loop.imag > points.imag[:, None]  # (points, corners)
        point, side = np.nonzero(above != np.roll(above, -1, axis=1))  # the sides that each one is level with
        start = loop[side] - points[point]
        end = np.roll(loop, -1)[side] - points[point]
        passes_on_right = ((start.conjugate() * end).imag > 0) == (end.imag > 0)
        crossings += np.bincount(point[passes_on_right], minlength=len(points))
    return crossings % 2 == 1


def nearest_on_segments(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The three arrays are complex, and are broadcast against each other."""
    spans = ends - starts
    shares = ((points - starts) * spans.conjugate()).real / np.maximum(np.abs(spans) ** 2, np.finfo(float).tiny)
    return starts + np.clip(shares, 0, 1) * spans


def _as_pairs(points: np.ndarray) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)
