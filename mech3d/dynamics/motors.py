"""How a motor acts on the links, and what one that runs freely gives at each speed."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.dynamics.movement import Placement
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.wrenches import Action, Wrench
from mech3d.geometry import X, Z, cross, dot, forward, unit
from mech3d.model import Coordinate, FreeCoordinate, SwingCoordinate
from mech3d.scene.schema.mechanism import DriveTable, names_a_table
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys

RPM = 2 * np.pi / 60  # rad/s


def unit_effort(placement: Placement, coordinate: Coordinate) -> Action:
    """Of 1 N·m or 1 N. Its power is the coordinate's rate, in rad/s or m/s."""
    way = _way(placement, coordinate)
    point = placement.point(coordinate.joint, coordinate.link)
    wrench = Wrench(coordinate.link, point, torque=way) if coordinate.rotary else Wrench(coordinate.link, point, way)
    return wrench.with_reaction_on(coordinate.base)


def _way(placement: Placement, coordinate: Coordinate) -> np.ndarray:
    if isinstance(coordinate, SwingCoordinate):
        points = placement.mechanism.links[coordinate.base].points
        line = unit(points[coordinate.other_ball] - points[coordinate.joint])
        return placement.direction(coordinate.base, line * forward(line))
    if isinstance(coordinate, FreeCoordinate):
        if coordinate.rotary:
            return _way_of_a_turn(placement, coordinate)
        return placement.direction(coordinate.base, np.eye(3)[coordinate.axis])
    joint = placement.mechanism.joints[coordinate.joint]
    # The pin in a slot has an axis of its own, and travels along that of the slot.
    return placement.axis(joint.name, coordinate.base if coordinate.rotary or not joint.needs_z else joint.own_base)


def _way_of_a_turn(placement: Placement, coordinate: FreeCoordinate) -> np.ndarray:
    """A gimbal's three axes are not square. The torque that works on one alone is square to the other two."""
    x = placement.direction(coordinate.link, X)
    z = placement.direction(coordinate.base, Z)
    axes = [x, unit(cross(z, x)), z]
    way = cross(axes[coordinate.axis - 2], axes[coordinate.axis - 1])
    along = dot(way, axes[coordinate.axis])
    return np.asarray(way / np.where(along == 0, 1.0, along))


@dataclass(frozen=True, eq=False)
class Motor:
    """Its effort is linear in its speed between the rows, and is extrapolated past the first and the last."""

    key: Key
    coordinate: Coordinate
    speeds: np.ndarray  # (designs or 1, rows), rising, in rad/s or m/s
    efforts: np.ndarray  # (designs or 1, rows), in N·m or N
    is_constant: bool

    def effort(self, speed: np.ndarray) -> np.ndarray:
        """At (designs, frames) of speeds."""
        row = (speed[..., None] > self.speeds[:, None, 1:-1]).sum(axis=-1)
        intercepts, slopes = self._lines
        return np.take_along_axis(intercepts, row, 1) + np.take_along_axis(slopes, row, 1) * speed

    def effort_at(self, speed: float) -> float:
        """The same for one speed of one design, many times as quickly."""
        joins, intercepts, slopes = self._as_lists
        row = bisect_left(joins, speed)
        return intercepts[row] + slopes[row] * speed

    @cached_property
    def _lines(self) -> tuple[np.ndarray, np.ndarray]:
        """The intercept and the slope from each row to the next. A design of a batch that fails may repeat a speed."""
        slopes = np.diff(self.efforts) / np.maximum(np.diff(self.speeds), 1e-300)
        return self.efforts[:, :-1] - slopes * self.speeds[:, :-1], slopes

    @cached_property
    def _as_lists(self) -> list[list[float]]:
        return [each[0].tolist() for each in (self.speeds[:, 1:-1], *self._lines)]


def read_motor(reader: Reader) -> Motor | None:
    """None, unless the scene runs freely."""
    if not reader.scene.document.runs_freely:
        return None
    ((name, table),) = reader.scene.document.drives.items()
    coordinate = reader.mechanism.motors[name]
    key = ("drives", name, "torque" if coordinate.rotary else "force")
    given = table.torque if coordinate.rotary else table.force
    assert given is not None
    if isinstance(given, str) and names_a_table(given):
        rows = _rows_of_file(reader, given, key, table, coordinate.rotary)
    else:
        refuse_idle_keys(reader.values, key[:2], table)
        stated = given if isinstance(given, list) else [[0.0, given], [1.0, given]]
        rows = np.concatenate(np.broadcast_arrays(*(reader.vector(row, key)[..., :2] for row in stated)), axis=1)
    rows = np.take_along_axis(rows, np.argsort(rows[..., :1], axis=1), axis=1)
    speeds, efforts = np.moveaxis(rows, -1, 0)
    distinct = (np.diff(speeds) > 0).all(axis=1) & (speeds.shape[1] > 1)
    cause = "the curve needs one row for each speed, and two rows or more"
    reader.values.require(distinct if len(distinct) > 1 else distinct[0], key, cause)
    is_constant = not (isinstance(given, list) or names_a_table(given))
    return Motor(key, coordinate, speeds * (RPM if coordinate.rotary else reader.metres), efforts, is_constant)


def _rows_of_file(reader: Reader, file: str, key: Key, table: DriveTable, rotary: bool) -> np.ndarray:
    columns: dict[str, Kind] = {"speed": "rotation speed" if rotary else "speed"}
    columns |= {"torque": "torque"} if rotary else {"force": "force"}
    return read_rows(reader.values, file, key, table, columns, reader.scene.units)[None]
