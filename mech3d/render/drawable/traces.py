"""The bead that rides on the tube of a trace."""

from mech3d.formats.contents.shading import Surface, shaded
from mech3d.solids.shapes import Sphere
from mech3d.solids.shapes.meshing import triangulate

# These are in radii of the tube.
_BEAD_RADIUS = 2.6
_BEAD_TOLERANCE = 0.04


def bead(tube_radius: float) -> Surface:
    """A ball about the origin."""
    return shaded(triangulate(Sphere((0, 0, 0), _BEAD_RADIUS * tube_radius), _BEAD_TOLERANCE * tube_radius))
