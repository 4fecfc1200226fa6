"""A mechanism as numbers: links, joints, couplings and drives. Lengths are in the scene's units, angles in degrees.

For one design a vector has shape (3,) and a number is a float. In a batch, what varies gains a first axis of designs.

    batch         numbers that may differ between designs
    links         links, and the coordinate of one against another
    constraints   the conditions from which joints are made
    joints        a module for each type, which says all there is to say about how it moves
    courses       a coordinate as a function of a time or of a cam's angle
    couplings     a module for each type
    drives        a module for each kind
    mechanism     all of these together
"""

from mech3d.model.couplings import Coupling
from mech3d.model.drives import Drive
from mech3d.model.joints import Joint
from mech3d.model.links import GROUND, Coordinate, FreeCoordinate, Link, SwingCoordinate
from mech3d.model.mechanism import Mechanism

__all__ = [
    "GROUND",
    "Coordinate",
    "Coupling",
    "Drive",
    "FreeCoordinate",
    "Joint",
    "Link",
    "Mechanism",
    "SwingCoordinate",
]
