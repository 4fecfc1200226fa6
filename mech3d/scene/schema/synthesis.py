"""The [synthesis] table."""

from mech3d.scene.schema.base import Table


class SynthesisTable(Table):
    pass
