"""Springs, dampers and cylinders. At the length or angle x, each pushes with

    force + stiffness × (free − x) + curve(x) − damping × ẋ.

That is in N, or in N·m for a torsion spring.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.movement import Movement, Placement, over_frames, plain
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.wrenches import Action, Wrench, power, scaled
from mech3d.geometry import unit
from mech3d.kinematics import Motion
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.dynamics import SpringTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind

_OVERRUN = 1e-3  # of a curve's range, past each end: its ends may be the rounded ends of the travel


class End(NamedTuple):
    point: str
    link: str


class _Curve(NamedTuple):
    knots: np.ndarray
    spline: Callable[[np.ndarray], np.ndarray]

    @property
    def reach(self) -> tuple[float, float]:
        overrun = _OVERRUN * np.ptp(self.knots)
        return self.knots[0] - overrun, self.knots[-1] + overrun


@dataclass(frozen=True, eq=False)
class Spring:
    """It has two `ends`, or else it turns a `link` against the frame."""

    reader: Reader
    key: Key
    ends: tuple[End, End] | None
    link: str
    force: np.ndarray
    stiffness: np.ndarray
    free: np.ndarray
    damping: np.ndarray  # in N for 1 m/s, or in N·m for 1 rad/s
    curve: _Curve | None

    def x(self, motion: Motion) -> np.ndarray:
        """In the scene's units, or in degrees."""
        if self.ends is None:
            return plain(motion, motion.angle(self.link))
        start, end = (plain(motion, motion.position(each.point)) for each in self.ends)
        return np.asarray(np.linalg.norm(end - start, axis=-1))

    def varying_part(self, x: np.ndarray) -> np.ndarray:
        """Its push at rest, in N or N·m."""
        push = self.force + self.stiffness * (self.free - x)
        return push if self.curve is None else push + self.curve.spline(np.clip(x, *self.curve.reach))

    def elastic(self, placement: Placement) -> Action:
        return scaled(self._unit_push(placement), self.varying_part(self.x(placement.motion)))

    def viscous(self, placement: Placement, movement: Movement) -> Action:
        """ẋ is the power of a push of 1."""
        if not self.damping.any():
            return []
        push = self._unit_push(placement)
        return scaled(push, -self.damping * power(push, movement))

    def need_curve_to_cover(self, motion: Motion) -> None:
        if self.curve is None:
            return
        x = self.x(motion)
        low, high = self.curve.reach
        covers = np.asarray(((low < x) & (x < high)).all(axis=1))
        kind = "angle" if self.ends is None else "length"
        cause = f"the curve needs one row for each {kind}, from {x.min():.6g} to {x.max():.6g}"
        self.reader.values.require(covers if motion.time.ndim > 1 else covers[0], (*self.key, "curve"), cause)

    def _unit_push(self, placement: Placement) -> Action:
        if self.ends is None:
            axis = placement.motion.axis(self.link)
            assert axis is not None  # or it would have no angle
            return [Wrench(self.link, placement.origin(self.link), torque=over_frames(axis))]
        start, end = (placement.point(each.point) for each in self.ends)
        way = unit(end - start)
        return [Wrench(self.ends[0].link, start, -way), Wrench(self.ends[1].link, end, way)]


def read_spring(reader: Reader, table: SpringTable, key: Key) -> Spring:
    if bool(table.between) == bool(table.link):
        raise reader.scene.error(key, "give either two points, `between`, or a `link` for a torsion spring")
    ends = None
    if table.between:
        start, end = (End(point, reader.link_at(point, (*key, "between"))) for point in table.between)
        ends = start, end
    damping = reader.not_negative(table.damping, (*key, "damping"))
    return Spring(
        reader,
        key,
        ends,
        link=reader.link(table.link, key) if table.link else "",
        force=reader.number(table.force, (*key, "force")),
        stiffness=reader.number(table.stiffness, (*key, "stiffness")),
        free=reader.number(table.free, (*key, "free")),
        damping=damping / reader.metres if ends else np.degrees(damping),
        curve=_spline(reader, table, key),
    )


def _spline(reader: Reader, table: SpringTable, key: Key) -> _Curve | None:
    kind: Kind = "length" if table.between else "angle"
    rows = reader.curve(table, key, kind, is_torque=not table.between)
    if rows is None:
        return None
    from scipy.interpolate import CubicSpline

    key = (*key, "curve")
    rows = rows[np.argsort(rows[:, 0])]
    knots, pushes = rows.T
    is_distinct = len(knots) > 1 and bool((np.diff(knots) > 0).all())
    reader.values.require(is_distinct, key, f"the curve needs one row for each {kind}, and two rows or more")
    spline = CubicSpline(knots, pushes)
    if remark := overshoot_remark(rows, spline, periodic=False, abscissa=kind):
        reader.values.note(key, remark)
    return _Curve(knots, spline)
