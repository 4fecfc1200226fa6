"""The views that reveal a path in space, as panels to plot.

A flat path has one view, square on to its plane. Any other has three, as on an engineering drawing: no single one will
do, since the direction in which a point moves least may be the one that its mechanism exists for.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.geometry import unit

_WORLD = np.eye(3)
# A path is flat if its thickness is under this share of its length: far below a pixel, and far above rounding noise.
_FLAT = 1e-6
_STILL = 1e-9  # a point that moves by less than this share of its coordinates stands still
# The scene's axes read better than a path's own, and serve while their box round it is at most this much larger.
_LOOSEST_BOX = 1.5
_DECIMALS = 6  # components that tie but for rounding give the first of them, on every machine


@dataclass(frozen=True, eq=False)
class View:
    """The unit vectors (3,) that run across a plot and up it."""

    across: np.ndarray
    up: np.ndarray

    @property
    def name(self) -> str:
        """The direction in which it looks."""
        return _direction_name(_positive(np.cross(self.across, self.up)))


def path_panels(
    paths: Mapping[str, np.ndarray], units: str, title: str = "Path", dashed: Collection[str] = ()
) -> list[Curves]:
    """A panel at true scale for each view that the named paths, each (frames, 3), need."""
    views = revealing_views(list(paths.values()))
    panels = []
    for view in views:
        series = [
            Series(name, path @ view.across, path @ view.up, "dashed" if name in dashed else "line")
            for name, path in paths.items()
        ]
        x_label = _axis_label(view.across, units)
        y_label = _axis_label(view.up, units)
        is_planar = len(views) == 1 and view.name == "z"
        heading = title if is_planar else f"{title}, seen along {view.name}"
        panels.append(Curves(x_label, y_label, series, heading, equal=True))
    return panels


def revealing_views(paths: Sequence[np.ndarray]) -> list[View]:
    """One view if the paths, each (frames, 3), lie in parallel planes; else three, the most open loop first."""
    offsets = np.concatenate([path - path.mean(axis=0) for path in paths])
    spans = np.ptp(offsets, axis=0)
    thin = max(_FLAT * spans.max(), _STILL * max(np.abs(path).max() for path in paths))
    for normal in (2, 1, 0):  # z first, so that a line along x is seen in the xy plane
        if spans[normal] <= thin:
            return [View(*np.delete(_WORLD, normal, axis=0))]

    # The principal axes: the eigenvectors of the scatter matrix, from the longest direction to the thinnest.
    own_axes = np.linalg.eigh(offsets.T @ offsets).eigenvectors.T[::-1]
    length, breadth, thickness = np.ptp(offsets @ own_axes.T, axis=0)
    is_straight = breadth <= thin  # it then has no plane of its own
    if not is_straight and thickness <= thin:
        return [_square_on(normal=own_axes[-1])]
    if is_straight or spans.prod() <= _LOOSEST_BOX * (length * breadth * thickness):
        axes = _WORLD[np.argsort(-spans, kind="stable")]
    else:
        axes = np.array([_positive(axis) for axis in own_axes])
    views = [View(longer, shorter) for longer, shorter in combinations(axes, 2)]
    return sorted(views, key=lambda view: -sum(_enclosed_area(path, view) for path in paths))


def _square_on(normal: np.ndarray) -> View:
    """The view of a tilted plane, with the scene's axis that lies most nearly in it running across."""
    nearest = _WORLD[np.argmin(np.abs(normal).round(_DECIMALS))]
    across = unit(nearest - (nearest @ normal) * normal)
    return View(across, _positive(np.cross(normal, across)))


def _enclosed_area(path: np.ndarray, view: View) -> float:
    """By the shoelace formula: |Σ (xᵢ yᵢ₊₁ − yᵢ xᵢ₊₁)| / 2."""
    x = path @ view.across
    y = path @ view.up
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def _positive(direction: np.ndarray) -> np.ndarray:
    """The direction or its opposite: whichever has its largest component positive."""
    return direction * np.sign(direction[np.argmax(np.abs(direction).round(_DECIMALS))])


def _direction_name(direction: np.ndarray) -> str:
    for name, axis in zip("xyz", _WORLD, strict=True):
        if np.abs(direction - axis).max() < _FLAT:
            return name
    return "({:g}, {:g}, {:g})".format(*(direction.round(2) + 0.0))  # adding 0 turns -0 into 0


def _axis_label(direction: np.ndarray, units: str) -> str:
    name = _direction_name(direction)
    return f"{name} [{units}]" if name in "xyz" else f"along {name} [{units}]"
