"""The kinematic diagram of a mechanism, as a textbook draws it.

1. `stance` chooses the instant and the direction of view in which the fewest joints and links hide each other.
2. `wheels` outlines the couplings in space. With the points and the paths, they set the scale of the `sheet`.
3. `composition` puts those on the sheet, with the `links` and the symbols of the `joints`. `dimensions` finds the
   lengths and angles that are parameters.
4. `labels` finds a free place for each text, and `drawing` hands it all to matplotlib. Only these two load that.
"""

from mech3d.render.plots.diagram.composition import diagram_panel
from mech3d.render.plots.diagram.sheet import Diagram

__all__ = ["Diagram", "diagram_panel"]
