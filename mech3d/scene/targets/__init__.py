"""The points or poses that a mechanism should pass: from the scene's own rows, a table or a drawing.

`reader` opens any of those as a table and gives each column its role, with the help of `axes` and `angles`.
"""

from mech3d.errors import InputError
from mech3d.scene.curves import DRAWING_SUFFIXES
from mech3d.scene.schema.tables import CurveKeys
from mech3d.scene.source import Key
from mech3d.scene.tables import Rows, at_key
from mech3d.scene.targets.angles import could_be_timing
from mech3d.scene.targets.reader import TargetReader, Targets
from mech3d.scene.values import Values

__all__ = ["Targets", "could_be_timing", "read_path", "read_path_in_space", "read_points", "read_poses"]


def read_path(values: Values, given: Rows, key: Key, keys: CurveKeys, units: str, timed: bool) -> Targets:
    """Points in a plane, perhaps with timing. `timed` says that the scene states the timing itself."""
    with at_key(values, key):
        reader = TargetReader(values, given, key, keys, units, ("x", "y", "timing"), required=2)
        roles = reader.chosen()
        if roles is None:
            roles = reader.path_columns(timed)
        elif "timing" in roles and reader.is_depth(roles["timing"]):
            roles["z"] = roles.pop("timing")
        return reader.targets(reader.flattened(roles), timed)


def read_path_in_space(values: Values, given: Rows, key: Key, keys: CurveKeys, units: str, timed: bool) -> Targets:
    """As `read_path`, with a z for each point."""
    with at_key(values, key):
        if isinstance(given, str) and given.lower().endswith(".svg"):
            raise InputError(f'{given} is flat, so it has no z; give a table or a DXF, or use method = "path"')
        reader = TargetReader(values, given, key, keys, units, ("x", "y", "z", "timing"), required=3)
        return reader.targets(reader.chosen() or reader.space_path_columns(timed), timed)


def read_poses(values: Values, given: Rows, key: Key, keys: CurveKeys, units: str, timed: bool) -> Targets:
    """Points in a plane with the body's angle at each, and perhaps timing."""
    with at_key(values, key):
        if isinstance(given, str) and given.lower().endswith((*DRAWING_SUFFIXES, ".sldcrv")):
            raise InputError(f'{given} holds curves, which have no angles; give a table, or use method = "path"')
        reader = TargetReader(values, given, key, keys, units, ("x", "y", "angle", "timing"), required=3)
        return reader.targets(reader.flattened(reader.chosen() or reader.pose_columns()), timed)


def read_points(values: Values, given: Rows, key: Key, keys: CurveKeys, units: str, planar: bool) -> Targets:
    """Points in a plane or in space. For a `planar` mechanism, a z that never changes is left out."""
    with at_key(values, key):
        reader = TargetReader(values, given, key, keys, units, ("x", "y", "z"), required=2)
        roles = reader.chosen() or reader.point_columns()
        if planar and "z" in roles and reader.is_level(roles):
            roles = reader.flattened(roles)
        return reader.targets(roles, timed=False)
