"""Choosing the view from which most of the mechanism shows, by drawing it very coarsely from many sides."""

import numpy as np

from mech3d.model import GROUND
from mech3d.render.camera import VIEWS, axes, front
from mech3d.render.model import Model, place
from mech3d.render.surfaces import scatter

_CELLS = 72  # across the model's diagonal
_POSES = 4
_MOST_POINTS = 60_000


def viewpoint(model: Model, camera: str | list[float], up: str) -> tuple[tuple[float, float], bool]:
    """Azimuth and elevation for the `camera` option, and whether that view is a parallel one."""
    if not isinstance(camera, str):
        return (camera[0], camera[1]), False
    if camera != "auto":
        return VIEWS[camera], True
    points, subjects = _samples(model)
    spreads = np.array([np.cov(points[:, subjects == each].reshape(-1, 3).T) for each in np.unique(subjects)])
    candidates = _candidates(model, up)

    def merit(angles: tuple[float, float]) -> float:
        view = axes(angles, up)
        return candidates[angles] * _showing(points, subjects, view) * _openness(spreads, view)

    return max(candidates, key=merit), False


def _candidates(model: Model, up: str) -> dict[tuple[float, float], float]:
    """Views, each with how much it is liked when all else is equal."""
    if model.motion.mechanism.planar and front(up)[2, 2]:
        # Nearly square on, so that shapes and paths stay true, and just oblique enough to show the layers.
        turn = 52.0 if model.exploded else 22.0
        return {(turn, 16.0): 1.0, (-turn, 16.0): 0.9, (180 + turn, 16.0): 0.7, (180 - turn, 16.0): 0.7}
    return {
        (float(azimuth), elevation): liking * (1 + 0.06 * np.cos(np.radians(azimuth - 30)))
        for azimuth in range(-180, 180, 15)
        if azimuth % 90 not in (0, 15, 75)  # square on, a spatial mechanism looks flat
        for elevation, liking in ((20.0, 1.0), (32.0, 0.97), (48.0, 0.88))
    }


def _samples(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Points on everything in a few poses, (poses, n, 3) in cells, and the subject of each.

    The frame is subject 0. Each moving link, each path, and the user's own fixed parts together, are one more.
    """
    cell = model.extent / _CELLS
    frames = np.linspace(0, len(model.motion.time), _POSES, endpoint=False).astype(int)
    clouds, names = [], []
    for body in (each for each in model.bodies if not each.glass):
        fixed = body.part.link == GROUND
        most = _MOST_POINTS // (2 if body.part.role == "frame" else max(8, len(model.bodies)))
        clouds.append(place(body.poses(model.motion)[frames], scatter(body.surface, cell / 1.5, max(most, 8))))
        names.append("" if fixed and body.part.role != "user" else f"link {body.part.link}")
    for point, path in model.paths.items():
        clouds.append(np.broadcast_to(path, (_POSES, *path.shape)))
        names.append(f"path {point}")
    numbers = np.unique(["", *names], return_inverse=True)[1][1:]
    points = np.concatenate(clouds, axis=1)
    return (points - points.mean(axis=(0, 1))) / cell, np.repeat(numbers, [cloud.shape[1] for cloud in clouds])


def _openness(spreads: np.ndarray, view: np.ndarray) -> float:
    """How broad the subjects' sweeps look, from the covariance of each. Seen edge on, a swing reads as a slide."""
    areas = np.linalg.det(view[:2] @ spreads @ view[:2].T + np.eye(2))
    return float(np.exp(np.log(areas).mean() / 3))


def _showing(points: np.ndarray, subjects: np.ndarray, view: np.ndarray) -> float:
    """The geometric mean of the share of a wide picture that each subject fills, so that none may be hidden."""
    seen = points @ view.T
    seen -= seen.min(axis=(0, 1))
    x, y = seen[..., 0].astype(int), seen[..., 1].astype(int)
    width, height, count = x.max() + 1, y.max() + 1, subjects.max() + 1
    cells = (np.arange(len(points))[:, None] * height + y) * width + x
    nearest = np.zeros(len(points) * width * height, np.int64)
    np.maximum.at(nearest, cells.ravel(), ((seen[..., 2] * 16).astype(int) * count + subjects).ravel())
    filled = np.bincount(nearest % count, minlength=count)[1:]
    return float(np.exp(np.log(filled + 1.0).mean()) / max(height, width / 1.6)) if count > 1 else 1.0
