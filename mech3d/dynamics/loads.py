"""Forces and torques from outside. One may vary with x, which is the input or a joint's coordinate."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mech3d.dynamics.movement import Movement, Placement, plain
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.wrenches import Wrench, power
from mech3d.errors import unknown
from mech3d.kinematics import Motion
from mech3d.model import Coordinate
from mech3d.model.batch import per_design
from mech3d.scene.expressions import Expression, ExpressionError
from mech3d.scene.schema.dynamics import LoadTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind

_AT_REST = 1e-12  # of a load's size times the mechanism's, each second: less power than this is rounding


@dataclass(frozen=True, eq=False)
class Load:
    reader: Reader
    key: Key
    link: str
    point: str | None  # of a force; a torque has none
    vector: np.ndarray
    turns_with_link: bool
    acts: Literal["always", "resisting", "driving"]
    against: Coordinate | None  # what x is, if the load varies
    factor: Expression | None
    rows: np.ndarray | None  # (rows, 2): x, and a factor

    def wrench(self, placement: Placement, movement: Movement) -> Wrench:
        vector = placement.direction(self.link, self.vector) if self.turns_with_link else self.vector
        if self.point is None:
            wrench = Wrench(self.link, placement.origin(self.link), torque=vector)
        else:
            wrench = Wrench(self.link, placement.point(self.point, self.link), force=vector)
        if self.against is not None:
            wrench = wrench.times(self._finite_factor(placement.motion))
        if self.acts == "always":
            return wrench
        least = _AT_REST * np.abs(self.vector).max() * placement.size
        watts = power([wrench], movement)
        # At rest, a load that drives sets things going, and one that resists has nothing to resist.
        return wrench.times(watts < -least if self.acts == "resisting" else watts >= -least)

    @property
    def period(self) -> float | None:
        """Of a curve against an angle: the fewest whole turns that hold it, in degrees."""
        if self.rows is None or self.against is None or not self.against.rotary:
            return None
        return float(360 * np.ceil(np.ptp(self.rows[:, 0]) / 360 - 1e-9))

    def x(self, motion: Motion) -> np.ndarray:
        """(designs, frames), in degrees or the scene's units."""
        assert self.against is not None
        is_input = self.against == motion.mechanism.drives[0].coordinate
        return plain(motion, motion.input if is_input else motion.coordinate(self.against))

    def varying_part(self, x: np.ndarray) -> np.ndarray:
        factor = np.ones(x.shape)
        if self.factor is not None:
            constants = {name: per_design(value) for name, value in self.reader.values.parameters.items()}
            factor = factor * self.factor.evaluate({**constants, "x": x})
        if self.rows is not None:
            factor = factor * self._tabulated(self.rows, x)
        return factor

    def _tabulated(self, rows: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Linear from row to row, since a load has corners. Against an angle it repeats, after whole turns."""
        knots, factors = rows.T
        period = self.period
        if period is None:
            return np.interp(x, knots, factors)
        within = knots[0] + (x - knots[0]) % period
        return np.interp(within, np.append(knots, knots[0] + period), np.append(factors, factors[0]))

    def _finite_factor(self, motion: Motion) -> np.ndarray:
        factor = self.varying_part(self.x(motion))
        finite = np.isfinite(factor)
        if motion.time.ndim == 1 and not finite.all():
            raise motion.scene.error((*self.key, "factor"), motion.no_value_in(int(finite[0].argmin())))
        # In a batch this masks the designs that fail, and no message is shown.
        self.reader.values.require(finite.all(axis=1) if len(finite) > 1 else True, self.key, "")
        return np.where(finite, factor, 0.0)


def read_load(reader: Reader, table: LoadTable, key: Key) -> Load:
    if table.point and table.force and not table.torque:
        link = _loaded_link(reader, table.point, table.link, key)
        vector = reader.vector(table.force, key)
    elif table.link and table.torque and not (table.point or table.force):
        link = reader.link(table.link, key)
        vector = reader.vector(table.torque, key)
    elif table.link and table.force and not (table.point or table.torque):
        points = ", ".join(reader.mechanism.links[reader.link(table.link, key)].points)
        raise reader.scene.error(key, f"a force acts at a point, so add `point`. {table.link} has {points}")
    else:
        raise reader.scene.error(key, "give a point and a force, or a link and a torque")
    varies = table.factor is not None or table.curve is not None
    reader.values.require(varies or not table.against, (*key, "against"), "it goes with a factor or a curve; give one")
    against = _coordinate(reader, table.against, (*key, "against")) if varies else None
    factor = _factor(reader, table, (*key, "factor"))
    rows = _ordered_rows(reader, table, key, against)
    return Load(reader, key, link, table.point, vector, table.turns_with_link, table.acts, against, factor, rows)


def _loaded_link(reader: Reader, point: str, stated: str | None, key: Key) -> str:
    usual = reader.link_at(point, key)
    if stated is None:
        return usual
    links = [name for name, link in reader.mechanism.links.items() if point in link.points]
    reader.values.require(stated in links, (*key, "link"), unknown(f"link at {point}", stated, links))
    return stated


def _coordinate(reader: Reader, name: str | None, key: Key) -> Coordinate:
    """A joint's travel if it has one, and else its angle."""
    mechanism = reader.mechanism
    if name is None or (name == "input" and name not in mechanism.joints):
        drive = mechanism.drives[0]
        return mechanism.motors.get(drive.name, drive.coordinate)
    joints = {each.name: each for each in mechanism.joints.values() if each.drivable()}
    reader.values.require(name in joints, key, unknown("joint with an angle or a travel", name, ["input", *joints]))
    joint = joints[name]
    base = joint.own_base
    return joint.coordinate(base, next(link for link in joint.links if link != base), travel=True)


def _factor(reader: Reader, table: LoadTable, key: Key) -> Expression | None:
    if table.factor is None:
        return None
    expression = reader.values.expression(str(table.factor), key)
    try:
        expression.of("x", reader.values.parameters, 0.0)
    except ExpressionError as error:
        raise reader.scene.error(key, str(error)) from None
    return expression


def _ordered_rows(reader: Reader, table: LoadTable, key: Key, against: Coordinate | None) -> np.ndarray | None:
    """Those of its curve, with x rising. Two rows at the same x make a step."""
    kind: Kind = "angle" if against is not None and against.rotary else "length"
    rows = reader.curve(table, key, kind, is_torque=not table.point)
    if rows is None:
        return None
    if (np.diff(rows[:, 0]) <= 0).all():
        rows = rows[::-1]
    in_order = len(rows) > 1 and (np.diff(rows[:, 0]) >= 0).all() and np.ptp(rows[:, 0]) > 0
    cause = f"it needs two or more rows, in order of their {kind}. For a load on one stroke only, give `acts`"
    reader.values.require(bool(in_order), (*key, "curve"), cause)
    return rows
