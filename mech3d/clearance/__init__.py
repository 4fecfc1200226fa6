"""The least gap between every two parts, proved through the whole run. `check` joins the stages:

    bodies       the parts of each link as one rigid body, with its poses and a tree of boxes
    first_pass   how much of a run that repeats must be checked
    candidates   which pairs of parts could come near, and what gap each must keep
    proximity/   the least distance between their surfaces, over continuous time; the bound is derived there
    overlap      whether one is inside the other, and where a collision is worst
    results      a status for each pair

`vectors`, `segments` and `triangles` are the geometry that these rest on. Lengths are in the scene's units.
"""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from mech3d.clearance.results import Clearance, Pair

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

__all__ = ["Clearance", "Pair", "clearance", "is_clear", "kept_clearance"]

_kept: "WeakKeyDictionary[Assembly, Clearance]" = WeakKeyDictionary()


def clearance(assembly: "Assembly") -> Clearance:
    """Check all parts against each other. The result does not depend on the steps of the assembly's motion."""
    from mech3d.clearance.check import check_parts  # late, so that `segments` can be used without the solids

    return _kept[assembly] if assembly in _kept else check_parts(assembly)


def is_clear(assembly: "Assembly") -> bool:
    """`clearance(assembly).ok`, by the same proof. It is quicker, since it seeks no gap beyond the required one."""
    from mech3d.clearance.check import parts_pass

    return _kept[assembly].ok if assembly in _kept else parts_pass(assembly)


def kept_clearance(assembly: "Assembly") -> Clearance:
    """For a layout that checks what it is about to return, so that its caller need not wait for the same again."""
    _kept[assembly] = clearance(assembly)
    return _kept[assembly]
