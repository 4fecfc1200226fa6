"""An earlier path of `mech3d.render.drawable.shaded`, which tests/solids/test_open_parts.py imports."""

from mech3d.render.drawable import shaded

__all__ = ["shaded"]
