"""A flat drawing, for DXF and SVG alike: outlines to cut, paths, and labels. Its y points up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.errors import InputError
from mech3d.formats.contents.cutting import Blank, blanks, mapped
from mech3d.formats.contents.packing import packed
from mech3d.formats.contents.traces import traces
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest
from mech3d.solids.shapes import Circle, Contour

LETTER_HEIGHT = 2.5  # mm, of a capital
_LETTER_WIDTH = 0.85 * LETTER_HEIGHT  # enough for most fonts
_DESCENT = 0.3 * LETTER_HEIGHT  # below the baseline
_LABEL_ROOM = 1.8 * LETTER_HEIGHT  # under each item
_NO_DEPTH = 1e-6  # mm: paths that are no deeper in z lie in a plane of the drawing


class Extent(NamedTuple):
    """Two corners of an upright rectangle."""

    low: np.ndarray
    high: np.ndarray

    @staticmethod
    def of(points: np.ndarray) -> "Extent":
        return Extent(points.min(axis=0), points.max(axis=0))

    @property
    def size(self) -> np.ndarray:
        return self.high - self.low

    def widened(self, margin: float) -> "Extent":
        return Extent(self.low - margin, self.high + margin)


@dataclass(frozen=True, eq=False)
class DrawnPath:
    """A path, and what its file says about it so that mech3d can read it back where it was."""

    points: np.ndarray  # (n, 2), or (n, 3) in a DXF that keeps the depth
    name: str  # of the traced point
    axes: str  # the scene's two axes that the drawing shows, such as "xy"
    origin: np.ndarray  # (2,): where the scene's origin lies in the drawing

    def shifted(self, by: np.ndarray) -> "DrawnPath":
        return DrawnPath(self.points + by, self.name, self.axes, self.origin + by)


@dataclass(frozen=True, eq=False)
class SheetItem:
    """One plate or one path. Its label stands under it."""

    label: str
    bare: Extent  # without the label
    outlines: tuple[Circle | Contour, ...] = ()  # holes first, so that a cutter frees the part last
    path: DrawnPath | None = None

    @property
    def label_at(self) -> np.ndarray:
        return self.bare.low - [0, _LABEL_ROOM - _DESCENT]

    @property
    def extent(self) -> Extent:
        left, bottom = self.bare.low
        right, top = self.bare.high
        label_end = left + _LETTER_WIDTH * len(self.label)
        return Extent(np.array([left, bottom - _LABEL_ROOM]), np.array([max(right, label_end), top]))

    def shifted(self, by: np.ndarray) -> "SheetItem":
        return SheetItem(
            label=self.label,
            bare=Extent(self.bare.low + by, self.bare.high + by),
            outlines=tuple(mapped(outline, np.eye(2), by) for outline in self.outlines),
            path=self.path.shifted(by) if self.path else None,
        )


def extent_of(items: Iterable[SheetItem]) -> Extent:
    return Extent.of(np.concatenate([item.extent for item in items]))


def sheet_items(request: ExportRequest, with_paths: bool) -> list[SheetItem]:
    """The flat parts side by side and, above them, the paths as they lie to each other."""
    items = _side_by_side([_cut_item(blank) for blank in blanks(request)])
    if with_paths:
        items += _above(path_items(request, optional=bool(items)), items)
    if not items:
        raise InputError("this mechanism has no flat parts to cut. Export its parts as STL, 3MF or STEP instead")
    return items


def path_items(request: ExportRequest, optional: bool = False) -> list[SheetItem]:
    """The paths, seen along the axis that shows most of them."""
    paths = traces(request, optional)
    depths = sum((np.ptp(path, axis=0) for path in paths.values()), np.zeros(3))
    along = 2
    view = ""
    if depths[along] >= _NO_DEPTH:
        along = int(np.argmin(depths))
        view = f", seen along {'xyz'[along]}"
        request.note(f"Paths in space are drawn flat{view}; DXF of the kind paths keeps their depth.", routine=True)
    axes = "xyz".replace("xyz"[along], "")
    items = []
    for name, path in paths.items():
        drawn = DrawnPath(np.delete(path, along, axis=1), printable(name), axes, origin=np.zeros(2))
        items.append(SheetItem(printable(f"path of {name}{view}"), Extent.of(drawn.points), path=drawn))
    return items


def _side_by_side(items: Sequence[SheetItem]) -> list[SheetItem]:
    corners = packed([item.extent.size for item in items])
    return [item.shifted(corner - item.extent.low) for item, corner in zip(items, corners, strict=True)]


def _above(items: Sequence[SheetItem], others: Sequence[SheetItem]) -> list[SheetItem]:
    if not items:
        return []
    bottom = 0.0
    if others:
        _, top = extent_of(others).high
        bottom = top + 2 * _LABEL_ROOM
    shift = np.array([0, bottom]) - extent_of(items).low
    return [item.shifted(shift) for item in items]


def _cut_item(blank: Blank) -> SheetItem:
    return SheetItem(printable(f"{blank.name} ({blank.thickness:.3g} mm)"), Extent.of(blank.rim), blank.cuts)
