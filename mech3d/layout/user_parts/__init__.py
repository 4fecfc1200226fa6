"""The user's own parts: meshes and plain shapes fixed to links.

`shapes` reads and checks them before the layout, `demands` says what they ask of it, and `adding` puts them in after.
Then `seats` makes room in a link for those that are let into it. `plain` reads one plain shape, with the
`contours` of the flat ones.
"""

from mech3d.layout.user_parts.adding import add_user_parts
from mech3d.layout.user_parts.demands import mounts, wires
from mech3d.layout.user_parts.shapes import read_user_shapes

__all__ = ["add_user_parts", "mounts", "read_user_shapes", "wires"]
