"""The least gap between every two parts, proved through the whole run. `check` joins the stages:

    bodies       the parts of each link as one rigid body, with its poses and a tree of boxes
    candidates   which pairs of parts could come near, and what gap each must keep
    proximity/   the least distance between their surfaces, over continuous time; the bound is derived there
    overlap      whether one is inside the other, and where a collision is worst
    results      a status for each pair

`vectors`, `segments` and `triangles` are the geometry that these rest on. Lengths are in the scene's units.
"""

from mech3d.clearance.check import clearance
from mech3d.clearance.results import Clearance, Pair

__all__ = ["Clearance", "Pair", "clearance"]
