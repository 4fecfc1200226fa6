"""Numbers from a Motion.

1. `quantities` names what has a value in each frame, such as P.vx. A quantity is a function of a Motion, so it can be
   read at any times.
2. `extremes` and `stretches` reduce a quantity or a path to one number for the run. They choose their own frames, so
   no result depends on the Motion's steps. `figures` names those numbers, such as stroke(P.x).
3. `studies` gathers figures over many designs, and `summary` those that `check` reports of one, with `grashof`.

Quantities and figures take a batch as well as one design; `designs` has the shapes. `noise` tells what is rounding.
"""

from mech3d.analysis.extremes import Extremes, extremes
from mech3d.analysis.figures import figure
from mech3d.analysis.grashof import grashof
from mech3d.analysis.quantities import Quantity, quantity, transmission_angles

__all__ = ["Extremes", "Quantity", "extremes", "figure", "grashof", "quantity", "transmission_angles"]
