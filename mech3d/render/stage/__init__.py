"""A Drawable in VTK, for films and the window. This loads VTK, so import it only after the check in `opengl`.

1. `plotter` makes a lit, empty pyvista plotter, and aims its camera.
2. `actors` builds the Stage: an actor for each surface, made once. A frame only sets their matrices.
"""

from mech3d.render.stage.actors import Stage
from mech3d.render.stage.plotter import aim, new_plotter

__all__ = ["Stage", "aim", "new_plotter"]
