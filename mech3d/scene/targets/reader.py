"""Which columns of a source of targets are x, y, z, the body's angle and the crank's timing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mech3d.errors import InputError
from mech3d.scene.curves import DRAWING_SUFFIXES, read_curve
from mech3d.scene.schema.tables import CurveKeys
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, Rows, open_rows, open_table
from mech3d.scene.tables.columns import (
    Roles,
    account,
    ambiguous,
    as_key,
    by_name,
    chosen,
    completed,
    counts_rows,
    names_role,
)
from mech3d.scene.tables.table import Column, Table
from mech3d.scene.targets.angles import angle_columns, could_be_timing, is_polar_angle, says_other_angle, says_timing
from mech3d.scene.targets.axes import in_fusion_form, is_constant, named_axes
from mech3d.scene.values import Values

_KINDS: dict[str, Kind] = {"x": "length", "y": "length", "z": "length", "angle": "angle", "timing": "angle"}
_TURN_IN_RADIANS = 2 * np.pi + 0.01  # a little over, for a table that rounds it up
_ON_A_SPHERE = '. For a path on a sphere, use method = "spherical"'
_LEAST_TIMING = 45  # in Fusion's form, a third column that spans this much is degrees: as a z it would be 450 mm


@dataclass(frozen=True, eq=False)
class Targets:
    points: np.ndarray  # (n, 2) or (n, 3), in the scene's units
    angles: np.ndarray | None = None  # (n,), of the body at each, in degrees
    timing: np.ndarray | None = None  # (n,), the crank's angle at each, in degrees
    drawn: bool = False  # they are samples of a drawn curve, so their number and spacing mean nothing


class TargetReader:
    """One source of targets as a table, and the reasons for what is done with its columns.

    `roles` are what its columns may stand for, in order; it must have the first `required` of them. Take the columns
    from `chosen`, or else from one of the `…_columns` methods, and then their numbers from `targets`.
    """

    def __init__(
        self, values: Values, given: Rows, key: Key, keys: CurveKeys, units: str, roles: Sequence[str], required: int
    ) -> None:
        self.values = values
        self.key = key
        self.keys = keys
        self.units = units
        self.roles = roles
        self.required = required
        self.file_units: str | None = keys.file_units
        self.reasons: dict[Column, str] = {}
        self.drawn = False
        self.suffix = Path(given).suffix.lower() if isinstance(given, str) else ""
        self.is_drawing = self.suffix in DRAWING_SUFFIXES
        if not isinstance(given, str):
            self.table = open_rows(given, keys, roles, required)
        elif self.is_drawing:
            self.table = self._drawing(values.source.folder / given)
        else:
            self.table = open_table(values.source.folder / given, required, keys.sheet)

    def chosen(self) -> Roles | None:
        """The columns that the `columns` key lists, if there is one."""
        if self.keys.columns is None:
            return None
        if self.keys.curve is not None and not self.is_drawing:
            raise InputError("`curve` and `columns` both choose a table's columns; keep one")
        roles = chosen(self.table, self.keys.columns, self.roles, self.required)
        if list(roles) in (["x", "y"], ["x", "y", "z"]) and in_fusion_form(self.table):
            self._read_as_fusion()
        return roles

    def point_columns(self) -> Roles:
        """x, y and perhaps z."""
        named = self._named_axes()
        if len(named) < 2:
            named |= by_name(self.table, ["z"])  # so that it does not stand in for x or y
        roles = completed(self.table, named, self.roles, self.required, self._is_spare_time)
        if in_fusion_form(self.table):
            self._read_as_fusion()
        return roles

    def path_columns(self, timed: bool) -> Roles:
        """x and y, and perhaps z or timing."""
        named = self._named_axes()
        angles = self._spare_angles(named)
        if "x" in named and "y" in named:
            return self._with_timing(named, angles, timed)

        # The header does not name the axes, so the columns are taken in order. A third is z or the timing.
        if len(angles) > 1:
            raise ambiguous(self.table, angles, "timing")
        if angles:
            named["timing"] = angles[0]
        roles = completed(self.table, named, self.roles, self.required, self._is_spare_time)
        third = roles.pop("timing", None)
        if third is None:
            return roles
        if not angles and self._serves_as_depth(third, roles):
            return roles | {"z": third}
        return self._with_timing(roles, [third], timed)

    def space_path_columns(self, timed: bool) -> Roles:
        """x, y and z, and perhaps timing."""
        named = self._named_axes()
        angles = self._spare_angles(named)
        roles = completed(self.table, named, self.roles, self.required, lambda each: _is_time(each) or each in angles)
        if "timing" in roles:
            angles.append(roles.pop("timing"))
        if in_fusion_form(self.table):
            self._read_as_fusion()
        timing = self._timing_among(angles, roles, timed)
        return roles | ({"timing": timing} if timing else {})

    def pose_columns(self) -> Roles:
        """x, y and the body's angle, and perhaps z and timing."""
        named = self._named_axes()
        depth = {"z": named.pop("z")} if "z" in named else {}
        angles = [column for column in angle_columns(self.table) if column not in named.values()]
        for role, columns in (
            ("angle", [column for column in angles if not says_timing(column)]),
            ("timing", [column for column in angles if says_timing(column)]),
        ):
            if len(columns) > 1:
                raise ambiguous(self.table, columns, f"the {role}")
            if columns:
                named[role] = columns[0]

        def is_unfit(column: Column) -> bool:
            return _is_time(column) or column in depth.values()

        roles = completed(self.table, named, self.roles, self.required, is_unfit)
        if self._is_polar(roles["angle"], roles):
            self.reasons[roles["angle"]] = "though it is the polar angle of x and y, as a video tracker's θ is"
        if "timing" in roles:
            self.reasons[roles["timing"]] = "the crank's angle"
        return roles | depth

    def is_depth(self, column: Column) -> bool:
        return names_role(column, "z") or self.table.holds(column, "length") or self.suffix == ".sldcrv"

    def is_level(self, roles: Roles) -> bool:
        points = self._numbers({axis: roles[axis] for axis in "xyz"})
        return is_constant(points[:, 2], points)

    def flattened(self, roles: Roles) -> Roles:
        """Without z, which must be constant."""
        if "z" not in roles:
            return roles
        axes = [roles[axis] for axis in "xyz"]
        points = self._numbers(dict(zip("xyz", axes, strict=True)))
        if not is_constant(points[:, 2], points):
            narrowest = axes[int(np.ptp(points, axis=0).argmin())]
            seen = [axis for axis in axes if axis != narrowest] + ([roles["angle"]] if "angle" in roles else [])
            cause = f"{roles['z']} varies by {np.ptp(points[:, 2]):.4g} {self.units}, and this method works in a plane"
            remedy = f"to take the view along one axis, name the other two, such as {as_key(self.table, seen)}"
            raise self.table.error(f"{cause}; {remedy}{'' if 'angle' in roles else _ON_A_SPHERE}")
        self.reasons[roles["z"]] = f"a constant z of {points[0, 2] + 0.0:.6g}"
        return {role: column for role, column in roles.items() if role != "z"}

    def targets(self, roles: Roles, timed: bool) -> Targets:
        """The numbers of these columns, with the notes on them."""
        if timed and "timing" in roles:
            if self.keys.columns:
                raise InputError("`timing` and the last of `columns` both give the crank's angles; keep one")
            self.reasons[roles.pop("timing")] = "the `timing` key replaces it"
        numbers = dict(zip(roles, self._numbers(roles).T, strict=True))
        if "timing" in roles and not self.table.unit(roles["timing"]) and np.ptp(numbers["timing"]) <= _TURN_IN_RADIANS:
            span = f"{roles['timing']} is read in degrees, and spans only {np.ptp(numbers['timing']):.3g}°"
            self._note(self.table.about(f"{span}; if it is in radians, put [rad] in its heading"))
        typed_as_asked = not self.table.label and not self.reasons
        if self.keys.columns is None and not self.is_drawing and not typed_as_asked:
            self._note(account(self.table, roles, self.reasons))
        if self._may_be_in_other_units(roles):
            remark = f"it states no unit, so it is read in {self.units}. If it is in cm, as Fusion's curves are"
            self._note(self.table.about(f'{remark}, set file_units = "cm"'))
        for remark in self.table.remarks(list(roles.values()), [_KINDS[role] for role in roles], self.file_units):
            self._note(remark)
        points = np.column_stack([numbers[axis] for axis in "xyz" if axis in numbers])
        return Targets(points, numbers.get("angle"), numbers.get("timing"), self.drawn)

    def _drawing(self, path: Path) -> Table:
        if self.keys.sheet is not None:
            raise InputError(f"{path}: a drawing has no sheets; choose its curve with `curve`, not `sheet`")
        curve = read_curve(path, self.keys.curve, self.units, self.file_units, self._note)
        self.drawn = curve.drawn
        self.file_units = None  # applied already
        axes = "xy" if self.suffix == ".svg" else "xyz"
        return Table.of_numbers(str(path), curve.points[:, : len(axes)].tolist(), axes)

    def _named_axes(self) -> Roles:
        return named_axes(self.table, None if self.is_drawing else self.keys.curve)

    def _spare_angles(self, axes: Roles) -> list[Column]:
        """Among several curves nothing says which an angle belongs to, so there only `columns` takes one."""
        if self.keys.curve:
            return []
        return [column for column in angle_columns(self.table) if column not in axes.values()]

    def _is_spare_time(self, column: Column) -> bool:
        """A column of times is no coordinate, unless the table is a graph of one other column against it."""
        return _is_time(column) and sum(not (_is_time(each) or counts_rows(each)) for each in self.table.numeric) > 1

    def _serves_as_depth(self, third: Column, roles: Roles) -> bool:
        """Whether a third column that no heading explains is z, and not an angle."""
        if self.is_depth(third):
            return True
        if self.table.holds(third, "angle"):
            return False
        numbers = self._numbers(roles | {"angle": third})
        values = numbers[:, 2]
        if in_fusion_form(self.table) and not (could_be_timing(values) and np.ptp(values) >= _LEAST_TIMING):
            self._read_as_fusion()
            return True
        if is_constant(values, numbers[:, :2]):
            return True
        if not could_be_timing(values) and not self._is_polar(third, roles):
            cause = f"{third} varies by {np.ptp(values):.4g}, so it is no constant z"
            cause += ", and it is not in order within one turn, so it is no crank timing"
            remedy = f"name the two columns to use, such as {as_key(self.table, list(roles.values()))}"
            raise self.table.error(f"{cause}; {remedy}{_ON_A_SPHERE}")
        return False

    def _timing_among(self, angles: list[Column], axes: Roles, timed: bool) -> Column | None:
        """The column that says it is timing, or else the one angle that is nothing else."""
        candidates = [column for column in angles if says_timing(column)]
        for column in [] if candidates else angles:
            if says_other_angle(column):
                self.reasons[column] = "not the crank's angle"
            elif self._is_polar(column, axes):
                self.reasons[column] = "the polar angle of x and y, so no crank timing"
            else:
                candidates.append(column)
        if timed:
            self.reasons |= dict.fromkeys(candidates, "the `timing` key replaces it")
            return None
        if len(candidates) > 1:
            raise ambiguous(self.table, candidates, "timing")
        return candidates[0] if candidates else None

    def _with_timing(self, axes: Roles, angles: list[Column], timed: bool) -> Roles:
        """`axes` and the timing among `angles`, if there is one. It must be in order within one turn."""
        column = self._timing_among(angles, axes, timed)
        if column is None:
            return axes
        plane = {"x": axes["x"], "y": axes["y"]}
        if not could_be_timing(self._numbers(plane | {"timing": column})[:, 2]):
            cause = f"{column} would be the crank's timing, but its angles are not in order within one turn"
            remedy = f"put them in order, or leave it out with {as_key(self.table, list(plane.values()))}"
            raise self.table.error(f"{cause}; {remedy}")
        explained = names_role(column, "timing") or self.table.holds(column, "angle")
        self.reasons[column] = "the crank's angle" if explained else "the crank's angle, not a z"
        return axes | {"timing": column}

    def _is_polar(self, column: Column, axes: Roles) -> bool:
        with suppress(InputError):  # a column with gaps is refused if it is used
            numbers = self._numbers({"x": axes["x"], "y": axes["y"], "angle": column})
            return is_polar_angle(numbers[:, 2], numbers[:, :2])
        return False

    def _read_as_fusion(self) -> None:
        if self.file_units is None:
            self.file_units = "cm"
            remark = "it has the form in which mech3d writes a curve for Fusion, so it is read in cm"
            self._note(self.table.about(f"{remark}; for another unit, set `file_units`"))

    def _may_be_in_other_units(self, roles: Roles) -> bool:
        """Three bare columns of x, y and z are what CAD programs exchange, each in its own unit."""
        columns = self.table.numeric
        bare = len(columns) == 3 and not any(c.title or c.unit_above or self.table.unit(c) for c in columns)
        lengths_only = set(roles) <= set("xyz")
        return bare and lengths_only and bool(self.table.label) and not self.file_units and self.units != "cm"

    def _numbers(self, roles: Roles) -> np.ndarray:
        return self.table.numbers(list(roles.values()), [_KINDS[role] for role in roles], self.units, self.file_units)

    def _note(self, text: str) -> None:
        if text:
            self.values.note(self.key, text)


def _is_time(column: Column) -> bool:
    return column.heading.words in (["t"], ["time"], ["frame"])
