"""The user's own parts: meshes, boxes and cylinders fixed to links.

`shapes` reads and checks them before the layout, `demands` says what they ask of it, and `adding` puts them in after.
Then `seats` makes room in a link for those that are let into it.
"""

from mech3d.layout.user_parts.adding import add_user_parts
from mech3d.layout.user_parts.demands import mounts, wires
from mech3d.layout.user_parts.shapes import read_user_shapes

__all__ = ["add_user_parts", "mounts", "read_user_shapes", "wires"]
