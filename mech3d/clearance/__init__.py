"""The least gap between every two parts, proved through the whole run. `check` joins the stages:

    bodies       the parts of each link as one rigid body, with its poses and a tree of boxes
    candidates   which pairs of parts could come near, and what gap each must keep
    proximity/   the least distance between their surfaces, over continuous time; the bound is derived there
    overlap      whether one is inside the other, and where a collision is worst
    results      a status for each pair

`vectors`, `segments` and `triangles` are the geometry that these rest on. Lengths are in the scene's units.
"""

from typing import TYPE_CHECKING

from mech3d.clearance.results import Clearance, Pair

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

__all__ = ["Clearance", "Pair", "clearance"]


def clearance(assembly: "Assembly") -> Clearance:
    """Check all parts against each other. The result does not depend on the steps of the assembly's motion."""
    from mech3d.clearance.check import check_parts  # late, so that `segments` can be used without the solids

    return check_parts(assembly)
