"""The one optimiser. It minimises a norm of some errors e(x), keeping some margins m(x) ≥ 0, for x in a box.

A caller names its `variables` and their bounds, and gives a function from a batch of designs to an `Evaluation`.
`problem` maps that onto the unit cube, where the three stages work:

1. `sampling` scores random points of the whole cube, and keeps the best that are unlike each other.
2. `marquardt` moves all of those downhill in step, and the best few go on.
3. Each of them is finished on its own: by `minimax` for the largest error, or by `squares` for the sum of squares.

`optimize` uses it for the [optimize] table of any scene.
"""

from mech3d.synthesis.optimiser.problem import Evaluation
from mech3d.synthesis.optimiser.search import Effort, Optimum, minimise
from mech3d.synthesis.optimiser.variables import Box, Choice, batch_of_one

__all__ = ["Box", "Choice", "Effort", "Evaluation", "Optimum", "batch_of_one", "minimise"]
