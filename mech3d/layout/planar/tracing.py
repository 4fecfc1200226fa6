"""A region's polygons as lines and arcs again, so that drawings and STEP files get true fillets."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection

from mech3d.layout.primitives import all_in_plane, area_of
from mech3d.solids.shapes import Contour

_SLACK = 4  # times the polygons' tolerance, by which an arc may miss them; each offset adds to their error
_FEWEST_SIDES = 3  # of an arc, since any two lie on one


class Traced(NamedTuple):
    outline: Contour
    holes: list[Contour]


def traced(region: CrossSection, tolerance: float) -> Traced:
    """The outline and the holes of a region's main piece, whose polygons stray from their arcs by `tolerance`."""
    loops = [all_in_plane(loop) for loop in region.simplify(tolerance / 4).to_polygons()]
    outline = max(loops, key=area_of)
    holes = sorted((loop for loop in loops if area_of(loop) < 0), key=area_of)
    return Traced(_contour(outline, tolerance), [_contour(hole[::-1], tolerance) for hole in holes])


def _contour(loop: np.ndarray, tolerance: float) -> Contour:
    """From the end of the longest side, each arc takes in as many sides as it can."""
    loop = np.roll(loop, -int(np.abs(loop - np.roll(loop, 1)).argmax()))
    points = np.append(loop, loop[0])
    vertices = []
    start = 0
    while start < len(loop):
        end = start + 1
        bulge = 0.0
        for further in range(start + _FEWEST_SIDES, len(points)):
            fitting = _bulge_through(points[start : further + 1], _SLACK * tolerance)
            if fitting is None:
                break
            end = further
            bulge = fitting
        vertices.append((float(points[start].real), float(points[start].imag), bulge))
        start = end
    return Contour(tuple(vertices))


def _bulge_through(points: np.ndarray, slack: float) -> float | None:
    """Of the arc through the first, the middle and the last. None if it misses a side, or is more than half a circle.

    At any point of an arc, the way from its start to its end turns by half its sweep.
    """
    first = complex(points[0])
    middle = complex(points[len(points) // 2])
    last = complex(points[-1])
    half_sweep = cmath.phase((last - middle) / (middle - first))
    if not 0 < abs(half_sweep) <= math.pi / 2:
        return None
    centre = (first + last) / 2 + 0.5j * (last - first) / math.tan(half_sweep)
    on_sides = np.concatenate([points, (points[1:] + points[:-1]) / 2])
    if np.abs(np.abs(on_sides - centre) - abs(first - centre)).max() > slack:
        return None
    return math.tan(half_sweep / 2)
