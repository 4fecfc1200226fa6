"""The sphere that the targets lie on: as the table states it, or else fitted to them."""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import unit
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import SphericalTable
from mech3d.scene.source import Key

# These are shares of the diagonal of the targets' box.
_FLAT = 1e-4  # targets this near to a plane do not tell which sphere is meant
_ROUNDING = 1e-5  # targets this near to the sphere are on it
_MOST_OFF = 0.02  # and up to here they may be a measurement of a path on it
_LARGEST_RADIUS = 100  # past this the path is as good as flat, and the arcs are lost in rounding


class Sphere(NamedTuple):
    centre: np.ndarray  # (3,)
    radius: float

    def directions(self, points: np.ndarray) -> np.ndarray:
        return unit(points - self.centre)

    def heights(self, points: np.ndarray) -> np.ndarray:
        """(points,): how far each is outside it."""
        return np.asarray(np.linalg.norm(points - self.centre, axis=1) - self.radius)


def diagonal(points: np.ndarray) -> float:
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def sphere_through(scene: Scene, table: SphericalTable, points: np.ndarray, key: Key) -> Sphere:
    """With a note on what was fitted, and on targets that are a little off it. Those that are far off are refused."""
    size = diagonal(points)
    require = scene.values.require
    if table.centre is None:
        cause = "the points lie in one plane, so they do not tell which sphere is meant"
        require(_thickness(points) > _FLAT * size, key, f'{cause}; give its `centre`, or use method = "path"')
        sphere = _fitted(points, table.radius)
    else:
        centre = np.array(table.centre)
        sphere = Sphere(centre, table.radius or float(np.linalg.norm(points - centre, axis=1).mean()))

    coordinates = ", ".join(f"{each:.6g}" for each in _without_noise(sphere.centre, sphere.radius))
    described = f"the sphere of radius {sphere.radius:.6g} {scene.units} about [{coordinates}]"
    cause = f"on {described}, the path is as good as flat"
    require(sphere.radius < _LARGEST_RADIUS * size, key, f'{cause}; use method = "path"')
    off = np.abs(sphere.heights(points))
    remark = f"point {off.argmax() + 1} is {off.max():.3g} {scene.units} off {described}"
    remedy = "correct the points or the sphere, or accept such a miss with a `tolerance` above that"
    allowed = max(_MOST_OFF * size, table.tolerance or 0)
    require(off.max() <= allowed, key, f"{remark}, and P can only move on a sphere; {remedy}")
    if off.max() > _ROUNDING * size:
        scene.values.note(key, f"{remark}; P stays on that sphere, so this counts in the misses")
    elif table.centre is None or table.radius is None:
        scene.values.note(key, f"the points lie on {described}")
    return sphere


def _thickness(points: np.ndarray) -> float:
    """The greatest distance of a point from the plane that fits them best."""
    offsets = points - points.mean(axis=0)
    normal = np.linalg.svd(offsets, full_matrices=False).Vh[-1]
    return float(np.abs(offsets @ normal).max())


def _fitted(points: np.ndarray, radius: float | None) -> Sphere:
    """With the least sum of squared heights. The start is the solution of  2 p · c + (r² − |c|²) = |p|²,  which is
    linear in the centre c and the bracket."""
    from scipy.optimize import least_squares

    middle = points.mean(axis=0)
    size = diagonal(points)
    offsets = (points - middle) / size
    matrix = np.column_stack((2 * offsets, np.ones(len(offsets))))
    start = np.linalg.lstsq(matrix, (offsets**2).sum(axis=1))[0][:3]

    def sphere_about(offset: np.ndarray) -> Sphere:
        centre = middle + size * offset
        return Sphere(centre, radius or float(np.linalg.norm(points - centre, axis=1).mean()))

    sphere = sphere_about(least_squares(lambda offset: sphere_about(offset).heights(points) / size, start).x)
    return sphere._replace(centre=_without_noise(sphere.centre, sphere.radius))


def _without_noise(centre: np.ndarray, radius: float) -> np.ndarray:
    """A coordinate that is 0 but for the fit's rounding is 0."""
    return np.where(np.abs(centre) < 1e-9 * radius, 0.0, centre)
