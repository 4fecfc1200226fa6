"""The [solids] table."""

from mech3d.scene.schema.base import Table


class SolidsTable(Table):
    pass


class PartTable(Table):
    pass
