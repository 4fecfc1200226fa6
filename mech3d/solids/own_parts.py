"""What the layouts need of the user's own parts."""

from mech3d.solids.user_parts.mounting import add_own, mounts, own_shapes, point3, wires

__all__ = ["add_own", "mounts", "own_shapes", "point3", "wires"]
