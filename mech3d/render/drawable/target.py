"""What a scene was synthesized to trace, drawn beside its path: dots, a dashed line, and arrows for poses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mech3d.errors import InputError
from mech3d.formats.contents.shading import Surface
from mech3d.formats.contents.tubes import tube
from mech3d.render.drawable.traces import bead
from mech3d.render.options import film_table
from mech3d.scene import Scene
from mech3d.scene.curves import distances_along
from mech3d.scene.schema.synthesis import MotionTable, PathTable, SphericalTable
from mech3d.scene.targets import Targets, read_path, read_path_in_space, read_poses

TRACER = "P"  # the point that should pass the targets

_MOST_DOTS = 40  # more would run together
_MOST_ARROWS = 16
_MOST_DASHES = 400  # bounds the mesh, for a long line or a close view
# These are in radii of a trace's tube.
_DOT = 0.85  # of the bead, which covers it in passing
_DASH_RADIUS = 1.15  # a thinner one would be hidden inside a path that is exact
_DASH_PERIOD = 9.0
_DASH_SHARE = 0.4  # of the period
_ARROW_RADIUS = 0.7
_ARROW = np.array([0, 20])  # along the pose's x axis, as x + iy
_ARROW_HEAD = np.array([15 + 2.5j, 20, 15 - 2.5j])


@dataclass(frozen=True, eq=False)
class Target:
    points: np.ndarray  # (n, 3), in the world
    angles: np.ndarray | None  # (n,), in degrees about z, for poses
    is_line: bool  # it is drawn dashed, and not as dots
    closed: bool

    def moved(self, offset: np.ndarray) -> "Target":
        return replace(self, points=self.points + offset)

    def surface(self, radius: float) -> Surface:
        """To go with traces of this radius."""
        pieces = self._dashes(radius) if self.is_line else self._dots(radius)
        if self.angles is not None:
            count = min(len(self.points), _MOST_ARROWS) if self.is_line else len(self.points)
            for index in np.linspace(0, len(self.points) - 1, count).round().astype(int):
                pieces += _arrow(self.points[index], self.angles[index], radius)
        return _joined(pieces)

    def _dots(self, radius: float) -> list[Surface]:
        ball = bead(_DOT * radius)
        return [replace(ball, vertices=ball.vertices + point) for point in self.points]

    def _dashes(self, radius: float) -> list[Surface]:
        """One starts at the first point, and one ends at the last."""
        line = np.vstack((self.points, self.points[:1])) if self.closed else self.points
        along = distances_along(line)
        gaps = int(np.clip(along[-1] / (_DASH_PERIOD * radius), 1, _MOST_DASHES))
        period = along[-1] / (gaps + _DASH_SHARE)
        lengths = period * (np.arange(gaps + 1)[:, None] + _DASH_SHARE * np.linspace(0, 1, 3))
        dashes = np.stack([np.interp(lengths, along, coordinate) for coordinate in line.T], axis=-1)
        return [tube(dash, _DASH_RADIUS * radius) for dash in dashes]


class StatedTarget(NamedTuple):
    target: Target | None = None
    omissions: tuple[str, ...] = ()  # to tell the user


def stated_target(scene: Scene, shown: bool | None = None) -> StatedTarget:
    """That of the scene's [requirements], if it is `shown`, which by default the [film] table says."""
    if not (film_table(scene).target if shown is None else shown):
        return StatedTarget()
    table = scene.document.requirements
    if not isinstance(table, PathTable | MotionTable | SphericalTable):
        return StatedTarget()
    try:
        targets = _read(replace(scene), table)  # a copy takes the notes on the table, which were told at the synthesis
    except InputError as error:
        return StatedTarget(omissions=(f"The target is not drawn: {error}",))
    points = np.pad(targets.points, ((0, 0), (0, 3 - targets.points.shape[1])))
    is_line = targets.drawn or len(points) > _MOST_DOTS
    return StatedTarget(Target(points, targets.angles, is_line, closed=bool(getattr(table, "closed", False))))


def _read(scene: Scene, table: PathTable | MotionTable | SphericalTable) -> Targets:
    timed = table.timing is not None
    if isinstance(table, MotionTable):
        return read_poses(scene.values, table.poses, ("requirements", "poses"), table, scene.units, timed)
    read = read_path if isinstance(table, PathTable) else read_path_in_space
    return read(scene.values, table.points, ("requirements", "points"), table, scene.units, timed)


def _arrow(point: np.ndarray, degrees: float, radius: float) -> list[Surface]:
    strokes = [radius * np.exp(1j * np.radians(degrees)) * stroke for stroke in (_ARROW, _ARROW_HEAD)]
    lines = [point + np.column_stack((each.real, each.imag, np.zeros(len(each)))) for each in strokes]
    return [tube(line, _ARROW_RADIUS * radius) for line in lines]


def _joined(pieces: Sequence[Surface]) -> Surface:
    firsts = np.cumsum([0, *(len(piece.vertices) for piece in pieces[:-1])])
    return Surface(
        vertices=np.concatenate([piece.vertices for piece in pieces]),
        normals=np.concatenate([piece.normals for piece in pieces]),
        faces=np.concatenate([piece.faces + first for piece, first in zip(pieces, firsts, strict=True)]),
        edges=np.zeros((0, 2), int),
    )
