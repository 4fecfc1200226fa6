"""Springs and cylinders. At the length or angle x, each pushes with force + stiffness × (free − x) + curve(x)."""

import numpy as np

from mech3d.dynamics.wrenches import Wrench, known_link, known_point
from mech3d.geometry import unit
from mech3d.kinematics import Motion
from mech3d.scene import Scene
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.dynamics import SpringTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys

_OVERRUN = 1e-3  # of a curve's range, past each end: its ends may be the rounded ends of the travel


def spring_wrenches(motion: Motion, spring: SpringTable, key: Key) -> list[Wrench]:
    scene = motion.scene
    if spring.link and not spring.between:
        link = known_link(scene, spring.link, key)
        torque = _push(scene, spring, key, motion.angle(link), "angle")
        return [Wrench(link, torque=torque[:, None] * motion.axis(link))]
    if not spring.between or spring.link:
        raise scene.error(key, "give either two points, `between`, or a `link` for a torsion spring")
    start_name, end_name = spring.between
    start = known_point(scene, start_name, (*key, "between"))
    end = known_point(scene, end_name, (*key, "between"))
    span = motion.position(end_name) - motion.position(start_name)
    push = _push(scene, spring, key, np.linalg.norm(span, axis=1), "length")
    on_end = push[:, None] * unit(span)
    return [Wrench(start.link, start.local, force=-on_end), Wrench(end.link, end.local, force=on_end)]


def _push(scene: Scene, spring: SpringTable, key: Key, x: np.ndarray, kind: Kind) -> np.ndarray:
    """(frames,): N at lengths in the scene's units, or N·m at angles in degrees."""
    force = scene.value(spring.force, (*key, "force"))
    stiffness = scene.value(spring.stiffness, (*key, "stiffness"))
    free = scene.value(spring.free, (*key, "free"))
    push = force + stiffness * (free - x)
    if spring.curve is None:
        refuse_idle_keys(scene.values, key, spring)
        return push
    return push + _tabulated_push(scene, spring, (*key, "curve"), x, kind)


def _tabulated_push(scene: Scene, spring: SpringTable, key: Key, x: np.ndarray, kind: Kind) -> np.ndarray:
    from scipy.interpolate import CubicSpline

    assert spring.curve is not None
    columns: dict[str, Kind] = {kind: kind, "force": "force" if kind == "length" else "number"}
    rows = read_rows(scene.values, spring.curve, key, spring, columns, scene.units)
    rows = rows[np.argsort(rows[:, 0])]
    knots, pushes = rows.T
    overrun = _OVERRUN * np.ptp(knots)
    distinct = (np.diff(knots) > 0).all()
    covers = knots[0] - overrun < x.min() and x.max() < knots[-1] + overrun
    needs = f"the curve needs one row for each {kind}, from {x.min():.6g} to {x.max():.6g}"
    scene.values.require(distinct and covers, key, needs)
    spline = CubicSpline(knots, pushes)
    if remark := overshoot_remark(rows, spline, periodic=False, abscissa=kind):
        scene.values.note(key, remark)
    return np.asarray(spline(x))
