"""Plots. A plot is a list of panels, the plain data of `mech3d.charts`.

1. `choice` makes the panels that show a Motion, with `kinds`, `forces`, `timing`, `diagram` and `abscissa`.
   Studies and synthesis make their own.
2. `files` checks a request, and only then loads matplotlib.
3. `figure` sets the style and lays the panels out in a grid.
4. `panels` draws each kind of panel on its axes, `lanes` a timing diagram, and `diagram` a kinematic one.
"""

from mech3d.render.plots.choice import motion_panels
from mech3d.render.plots.files import plot

__all__ = ["motion_panels", "plot"]
