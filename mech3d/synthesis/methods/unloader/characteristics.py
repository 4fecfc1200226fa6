"""The unloader's characteristic ζ(a): its push on the mass, to any scale, at the displacement a from 0 to 1."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mech3d.errors import unknown
from mech3d.laws import Spline
from mech3d.scene import Scene
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.synthesis import CharacteristicTable, UnloaderTable
from mech3d.scene.schema.tables import Rows
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.synthesis.requirements import evaluated

Characteristic = Callable[[np.ndarray], np.ndarray]

PNEUMATIC = "pneumatic"
_SPRINGS = ("linear", "torsion")  # one on a pinion is linear in the travel too
_KEY = ("synthesis", "characteristic")
_EXPRESSION_SAMPLES = 201  # the spline through them goes on past 0 and 1, where a trial law may stray


def read_characteristic(scene: Scene, table: UnloaderTable) -> Characteristic:
    form = table.characteristic
    if form == PNEUMATIC:
        return partial(_pneumatic, table.N, table.gamma0)
    if isinstance(form, str):
        scene.values.require(form in _SPRINGS, _KEY, unknown("characteristic", form, (PNEUMATIC, *_SPRINGS)))
        return _linear
    scene.values.require((form.expression is None) != (form.points is None), _KEY, "give an expression or points")
    if form.points is not None:
        return _measured(scene, form, form.points)
    refuse_idle_keys(scene.values, _KEY, form)
    a = np.linspace(0, 1, _EXPRESSION_SAMPLES)
    return _through(scene, a, evaluated(scene, form.expression or "", _KEY, "a", a))


def _pneumatic(n: float, gamma0: float, a: np.ndarray) -> np.ndarray:
    """A cylinder, pivoted N cranks from the pinion's axis, presses on the pinion's crank, whose angle is γ:

    ζ = N sin γ / √(N² + 1 − 2N cos γ)          γ = γ0 + 2 (180° − γ0) a
    """
    gamma = np.radians(gamma0 + 2 * (180 - gamma0) * a)
    return np.asarray(n * np.sin(gamma) / np.sqrt(n**2 + 1 - 2 * n * np.cos(gamma)))


def _linear(a: np.ndarray) -> np.ndarray:
    return 1 - 2 * a


def _measured(scene: Scene, form: CharacteristicTable, points: Rows) -> Characteristic:
    """Scaled so that the travel goes from 0 to 1, and the greatest force is 1."""
    roles: dict[str, Kind] = {"displacement": "number", "force": "number"}
    rows = read_rows(scene.values, points, _KEY, form, roles, scene.units)
    travel, force = rows.T
    scene.values.require(len(rows) > 2 and (np.diff(travel) > 0).all(), _KEY, "give 3 rows or more, in rising order")
    periodic = force[0] == force[-1]
    if remark := overshoot_remark(rows, _spline(travel, force), periodic, "displacement"):
        scene.values.note(_KEY, remark)
    return _through(scene, (travel - travel[0]) / np.ptp(travel), force / (np.abs(force).max() or 1))


def _through(scene: Scene, a: np.ndarray, push: np.ndarray) -> Characteristic:
    unloads = np.isfinite(push).all() and push[a < 0.5].mean() > 0 > push[a > 0.5].mean()
    cause = "the unloader must be finite, push on the first half of the stroke, and brake on the second"
    scene.values.require(unloads, _KEY, cause)
    return _spline(a, push)


def _spline(x: np.ndarray, y: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    spline = Spline(x, y)
    return lambda at: spline(at).displacement
