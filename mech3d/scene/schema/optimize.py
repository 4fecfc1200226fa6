"""The [optimize] table."""

from mech3d.scene.schema.base import Table


class OptimizeTable(Table):
    pass
