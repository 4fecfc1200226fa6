"""An Assembly made ready to draw, by VTK or by a browser. Nothing here needs OpenGL.

1. `formats.contents.shading` turns each part's mesh into a Surface, with normals to shade by and edges to outline.
2. `explosion` finds the offsets of an exploded view.
3. `drawable` gathers those into a Drawable, which also knows where points are drawn and what space the motion fills.
4. `formats.contents.tubes` and `traces` show a point's path, and `target` shows where it should go.

A pose is (4, 4), as `Motion.pose` gives it, and `poses` applies and makes them. Lengths are in the scene's units.
"""

from mech3d.render.drawable.drawable import Drawable, DrawnPart, DrawnSpring, make_drawable
from mech3d.render.drawable.poses import transformed, translations
from mech3d.render.drawable.traces import bead

__all__ = ["Drawable", "DrawnPart", "DrawnSpring", "bead", "make_drawable", "transformed", "translations"]
