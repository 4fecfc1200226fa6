"""The [film] table."""

from mech3d.scene.schema.base import Table


class FilmTable(Table):
    pass
