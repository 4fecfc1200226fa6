"""How much of a mechanism a viewpoint shows, found by drawing points on it into a very coarse depth buffer.

The points fall into *groups*, each of which ought to show: every moving link, every trace, and the user's own fixed
parts together. The frame is group 0, which only hides the others. Lengths are in cells of the buffer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.formats.contents.shading import Surface
from mech3d.model import GROUND
from mech3d.render.camera.projection import Viewpoint
from mech3d.render.drawable import Drawable, DrawnPart, transformed

_CELLS = 72  # across the drawable's diagonal: a link is then a few cells wide
_POSES = 4  # spread over the run
_POINTS_A_CELL = 1.5  # each way, so that a surface leaves few holes
_DEPTH_LEVELS = 16  # in the depth of a cell
_ASPECT = 1.6  # of a usual picture
_POINT_BUDGET = 60_000  # bounds the time; half is the frame's, since it is large and hides most
_LEAST_SHARES = 8  # that the budget is cut into for the other parts
_LEAST_POINTS = 8  # on a part, however small
_FRAME = ""  # the group's name, which sorts first


@dataclass(frozen=True, eq=False)
class PointCloud:
    points: np.ndarray  # (poses, n, 3), from their mean
    groups: np.ndarray  # (n,)

    @classmethod
    def of(cls, drawable: Drawable) -> "PointCloud":
        cell = drawable.diagonal / _CELLS
        frames = np.linspace(0, len(drawable.motion.time), _POSES, endpoint=False).astype(int)
        clouds = []
        names = []
        for drawn in drawable.parts:
            if not drawn.see_through:
                on_part = _scatter(drawn.surface, cell / _POINTS_A_CELL, _most_points(drawn, len(drawable.parts)))
                clouds.append(transformed(drawn.poses(drawable.motion)[frames], on_part))
                names.append(_group_name(drawn))
        for point, path in drawable.traces.items():
            clouds.append(np.broadcast_to(path, (_POSES, *path.shape)))
            names.append(f"path {point}")

        numbers = {name: number for number, name in enumerate(sorted({_FRAME, *names}))}
        groups = np.repeat([numbers[name] for name in names], [cloud.shape[1] for cloud in clouds])
        points = np.concatenate(clouds, axis=1)
        return cls((points - points.mean(axis=(0, 1))) / cell, groups)

    def visible_area(self, viewpoint: Viewpoint) -> float:
        """G(1 + the cells in which a group is nearest) / the height of the picture that holds everything.

        G is the geometric mean over the groups but the frame, so that hiding any one of them costs dearly.
        """
        group_count = self.groups.max() + 1
        if group_count == 1:
            return 1.0
        in_view = self.points @ np.array(viewpoint.axes).T
        in_view -= in_view.min(axis=(0, 1))
        right, up, towards = np.moveaxis(in_view, -1, 0)  # each (poses, n)
        column = right.astype(int)
        row = up.astype(int)
        width = column.max() + 1
        height = row.max() + 1

        # Each pose has a buffer of its own. A cell keeps the greatest of nearness × group_count + group, so the
        # remainder is the group of its nearest point. An empty cell counts as the frame's.
        pose = np.arange(_POSES)[:, None]
        cells = (pose * height + row) * width + column
        nearness = (towards * _DEPTH_LEVELS).astype(int)
        buffers = np.zeros(_POSES * height * width, np.int64)
        np.maximum.at(buffers, cells.ravel(), (nearness * group_count + self.groups).ravel())
        cells_of_group = np.bincount(buffers % group_count, minlength=group_count)

        geometric_mean = np.exp(np.log(cells_of_group[1:] + 1.0).mean())
        return float(geometric_mean / max(height, width / _ASPECT))

    def sweep_breadth(self, viewpoint: Viewpoint) -> float:
        """G(det(P C Pᵀ + I)) ^ ⅓: how broad the groups' sweeps look. Seen edge on, a swing reads as a slide.

        C is a group's covariance and P (2, 3) projects onto the picture, so the determinant goes as the square of the
        area swept; I gives a line the width of a cell. The power weighs this against `visible_area`.
        """
        axes = viewpoint.axes
        projection = np.array([axes.right, axes.up])
        squared_areas = np.linalg.det(projection @ self._covariances @ projection.T + np.eye(2))
        return float(np.exp(np.log(squared_areas).mean() / 3))

    @cached_property
    def _covariances(self) -> np.ndarray:
        """(groups, 3, 3), over all the poses."""
        members = (self.points[:, self.groups == group].reshape(-1, 3) for group in np.unique(self.groups))
        return np.array([np.cov(points.T) for points in members])


def _group_name(drawn: DrawnPart) -> str:
    part = drawn.part
    return _FRAME if part.link == GROUND and part.role != "user" else f"link {part.link}"


def _most_points(drawn: DrawnPart, part_count: int) -> int:
    shares = 2 if drawn.part.role == "frame" else max(_LEAST_SHARES, part_count)
    return max(_POINT_BUDGET // shares, _LEAST_POINTS)


def _scatter(surface: Surface, spacing: float, most: int) -> np.ndarray:
    """(n, 3): points spread evenly over the surface, about `spacing` apart; always the same ones.

    Faces are picked at even steps of their summed area. For u and v uniform in [0, 1], the point
    a + √u ((1 − v) b + v c − a) is uniform in the triangle abc.
    """
    a, b, c = surface.vertices[surface.faces].transpose(1, 0, 2)
    summed_area = np.cumsum(np.linalg.norm(np.cross(b - a, c - a), axis=1)) / 2
    area = summed_area[-1]
    count = int(np.clip(area / spacing**2, _LEAST_POINTS, most))
    picked = np.searchsorted(summed_area, (np.arange(count) + 0.5) / count * area)
    u, v = np.random.default_rng(0).random((2, count, 1))
    on_far_side = (1 - v) * b[picked] + v * c[picked]
    return a[picked] + np.sqrt(u) * (on_far_side - a[picked])
