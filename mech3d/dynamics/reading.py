"""Reading [dynamics] for the design, or the batch of designs, that a Motion is of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d.errors import unknown
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Mechanism
from mech3d.model.batch import per_design
from mech3d.scene import Scene
from mech3d.scene.schema.dynamics import DynamicsTable, LoadTable, SpringTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.scene.values import Given, Values
from mech3d.units import METRES


def dynamics_table(scene: Scene) -> DynamicsTable:
    """An empty one, if the scene has none."""
    return scene.document.dynamics or DynamicsTable.model_validate({})


@dataclass(frozen=True, eq=False)
class Reader:
    """Its numbers have the axes (designs or 1, 1), so that they broadcast over frames."""

    scene: Scene
    mechanism: Mechanism
    values: Values
    table: DynamicsTable

    @staticmethod
    def of(motion: Motion) -> "Reader":
        scene = motion.scene
        values = Values(scene.source, motion.parameters) if motion.time.ndim > 1 else scene.values
        values.notes = scene.values.notes
        return Reader(scene, motion.mechanism, values, dynamics_table(scene))

    @property
    def metres(self) -> float:
        """In one of the scene's units."""
        return METRES[self.scene.units]

    def number(self, given: Given, key: Key) -> np.ndarray:
        return per_design(self.values.number(given, key))

    def not_negative(self, given: Given, key: Key) -> np.ndarray:
        number = self.values.number(given, key)
        self.values.require(number >= 0, key, "it cannot be negative")
        return np.abs(per_design(number))

    def vector(self, given: Sequence[Given], key: Key) -> np.ndarray:
        return self.values.vector(given, key).reshape(-1, 1, 3)

    def curve(self, table: LoadTable | SpringTable, key: Key, x_kind: Kind, is_torque: bool) -> np.ndarray | None:
        """(rows, 2) from the `curve` of the table at `key`: x in degrees or the scene's units, and then N or N·m."""
        if table.curve is None:
            refuse_idle_keys(self.values, key, table)
            return None
        columns: dict[str, Kind] = {x_kind: x_kind, "force": "torque" if is_torque else "force"}
        return read_rows(self.values, table.curve, (*key, "curve"), table, columns, self.scene.units)

    def link(self, name: str, key: Key) -> str:
        if name not in self.mechanism.links:
            raise self.scene.error(key, unknown("link", name, self.mechanism.links))
        return name

    def link_at(self, point: str, key: Key) -> str:
        """That which takes a force at this point. Of several that are pinned there, it is the frame or the last."""
        owners = self.mechanism.owners
        if point not in owners:
            raise self.scene.error(key, unknown("point", point, owners))
        joint = self.mechanism.joints.get(point)
        return joint.links[-1] if joint and owners[point] != GROUND else owners[point]
