"""An Assembly made ready to draw, by VTK or by a browser. Nothing here needs OpenGL.

1. `surface` turns each part's mesh into a Surface, with normals to shade by and edges to outline.
2. `explosion` finds the offsets of an exploded view.
3. `drawable` gathers those into a Drawable, which also knows where points are drawn and what space the motion fills.
4. `traces` makes the surfaces that show a point's path, and `target` those that show where it should go.

A pose is (4, 4), as `Motion.pose` gives it, and `poses` applies and makes them. Lengths are in the scene's units.
"""

from mech3d.render.drawable.drawable import Drawable, DrawnPart, DrawnSpring, make_drawable
from mech3d.render.drawable.poses import transformed, translations
from mech3d.render.drawable.surface import Surface, shaded
from mech3d.render.drawable.traces import bead, tube

__all__ = [
    "Drawable",
    "DrawnPart",
    "DrawnSpring",
    "Surface",
    "bead",
    "make_drawable",
    "shaded",
    "transformed",
    "translations",
    "tube",
]
