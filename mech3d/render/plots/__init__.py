"""Plots. A plot is a list of panels, the plain data of `mech3d.charts`.

1. `quantities` makes the panels that show a Motion. Studies and synthesis make their own.
2. `files` checks a request, and only then loads matplotlib.
3. `figure` sets the style and lays the panels out in a grid.
4. `panels` draws each kind of panel on its axes.
"""

from mech3d.render.plots.files import plot
from mech3d.render.plots.quantities import motion_panels

__all__ = ["motion_panels", "plot"]
