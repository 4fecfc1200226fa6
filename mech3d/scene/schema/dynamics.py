"""The [dynamics] table."""

from mech3d.scene.schema.base import Table


class DynamicsTable(Table):
    pass
