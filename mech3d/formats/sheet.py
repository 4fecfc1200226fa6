"""A flat drawing in millimetres, for DXF and SVG alike: outlines to cut, curves, and labels."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from mech3d.errors import InputError
from mech3d.formats.job import Job
from mech3d.formats.names import listed, printable
from mech3d.formats.placing import lengthwise, packed
from mech3d.formats.traces import traces
from mech3d.solids.shapes import Circle, Contour, Plate
from mech3d.solids.shapes.outlines import polygon

LETTER_HEIGHT = 2.5
_LABEL_ROOM = 1.8 * LETTER_HEIGHT
_ENOUGH_KNOTS = 2_000  # for most paths; CAD programs are slow with many more
_STRAY = 0.01  # mm: how far a spline may pass from a point that is not one of its knots


@dataclass(frozen=True, eq=False)
class Figure:
    """One part or path. Its label stands under it."""

    label: str
    low: np.ndarray
    high: np.ndarray
    outlines: tuple[Circle | Contour, ...] = ()  # holes first, so that a cutter frees the part last
    path: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    axes: str = "xy"  # the two that its path shows

    @property
    def label_at(self) -> np.ndarray:
        return self.low - [0, _LABEL_ROOM - 0.3 * LETTER_HEIGHT]

    @property
    def extent(self) -> np.ndarray:
        """The low and the high corner, with the label."""
        right = max(self.high[0], self.low[0] + 0.85 * LETTER_HEIGHT * len(self.label))
        return np.array([self.low - [0, _LABEL_ROOM], [right, self.high[1]]])

    def shifted(self, by: np.ndarray) -> "Figure":
        outlines = tuple(_mapped(outline, np.eye(2), by) for outline in self.outlines)
        return Figure(self.label, self.low + by, self.high + by, outlines, self.path + by, self.axes)


def sheet(job: Job, with_paths: bool) -> list[Figure]:
    """The flat parts side by side and, above them, the paths as they lie to each other."""
    figures = [_plate(part.name, part.flat, job) for part in job.assembly.parts if part.flat]
    corners = packed([np.ptp(figure.extent, axis=0) for figure in figures])
    figures = [figure.shifted(corner - figure.extent[0]) for figure, corner in zip(figures, corners, strict=True)]
    if with_paths and (paths := path_figures(job, optional=bool(figures))):
        above = np.array([0, extent(figures)[1, 1] + 2 * _LABEL_ROOM if figures else 0])
        figures += [figure.shifted(above - extent(paths)[0]) for figure in paths]
    if not figures:
        raise InputError("this mechanism has no flat parts to cut. Export its parts as STL, 3MF or STEP instead")
    _note_uncut(job)
    return figures


def _note_uncut(job: Job) -> None:
    uncut = [part for part in job.assembly.parts if not part.flat]
    if names := [part.name for part in uncut if part.role != "hardware"]:
        job.note(
            f"Left out, since a laser cuts only plain plates: {listed(names)}. "
            "A link that carries a gear, a rack or another piece is not one. Export such parts as STL, 3MF or STEP."
        )
    if kinds := sorted({part.kind or part.role for part in uncut if part.role == "hardware"}):
        job.note(f"The joints' hardware ({', '.join(kinds)}) is not cut; the parts list has it.", routine=True)


def path_figures(job: Job, optional: bool = False) -> list[Figure]:
    """The paths, seen along the axis that shows most of them."""
    paths = traces(job, optional)
    depths = sum((np.ptp(path, axis=0) for path in paths.values()), np.zeros(3))
    along = 2 if depths[2] < 1e-6 else int(np.argmin(depths))
    view = f", seen along {'xyz'[along]}" if depths[2] >= 1e-6 else ""
    if view:
        job.note(f"Paths in space are drawn flat{view}; DXF of the kind paths keeps their depth.", routine=True)
    flat = {point: np.delete(path, along, axis=1) for point, path in paths.items()}
    return [
        Figure(
            printable(f"path of {name}{view}"),
            xy.min(axis=0),
            xy.max(axis=0),
            path=xy,
            axes="xyz".replace("xyz"[along], ""),
        )
        for name, xy in flat.items()
    ]


def extent(figures: list[Figure]) -> np.ndarray:
    corners = np.concatenate([figure.extent for figure in figures])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def spline(path: np.ndarray) -> Any:
    """A B-spline through the points, cubic if there are enough. Of very many, it takes only as many as it needs."""
    # Knots spaced by the root of the distance keep the curve from looping at a cusp.
    knots = np.append(0, np.cumsum(np.sqrt(np.linalg.norm(np.diff(path, axis=0), axis=1) + 1e-6)))
    count = _ENOUGH_KNOTS
    while True:
        kept = np.unique(np.linspace(0, len(path) - 1, count).round().astype(int))
        curve = make_interp_spline(knots[kept], path[kept], k=min(3, len(path) - 1))
        if len(kept) == len(path) or np.linalg.norm(curve(knots) - path, axis=1).max() <= _STRAY:
            return curve
        count *= 2


def _plate(name: str, plate: Plate, job: Job) -> Figure:
    rim = polygon(plate.outline, 0.01 / job.mm, around=True)
    matrix = lengthwise(rim) * job.mm
    outlines = tuple(_mapped(outline, matrix, np.zeros(2)) for outline in (*plate.holes, plate.outline))
    label = printable(f"{name} ({(plate.top - plate.bottom) * job.mm:.3g} mm)")
    return Figure(label, (rim @ matrix.T).min(axis=0), (rim @ matrix.T).max(axis=0), outlines)


def _mapped(outline: Circle | Contour, matrix: np.ndarray, shift: np.ndarray) -> Circle | Contour:
    """Under a rotation that may also scale, and then a shift."""
    if isinstance(outline, Circle):
        x, y = (matrix @ outline.centre + shift).tolist()
        return Circle((x, y), outline.radius * float(np.hypot(*matrix[0])))
    vertices = np.array(outline.vertices, float)
    vertices[:, :2] = vertices[:, :2] @ matrix.T + shift
    return Contour(tuple(map(tuple, vertices.tolist())))
