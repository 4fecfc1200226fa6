"""An order in which the generated parts can be put together. It is found backward, by taking the machine apart.

    sweeps       how far one mesh can move in a straight line before it meets another; exact for the triangles
    directions   the lines along which a part is tried
    bench        the parts at one pose, and what stands in each one's way
    hierarchy    which parts fit each other, and how far each is from the frame
    search       which part to take off next
    steps        the moves in reverse, gathered into a step for each link
    results      the order, or the parts that hold each other in

Parts are rigid, but for belts, and nothing turns on its way in. Lengths are in the scene's units.
"""

from typing import TYPE_CHECKING

from mech3d.ordering.results import Move, Order, Step

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

__all__ = ["Move", "Order", "Step", "assembly_order"]


def assembly_order(assembly: "Assembly") -> Order:
    """Of an assembly in which no parts overlap."""
    from mech3d.ordering.steps import find_order

    return find_order(assembly)
