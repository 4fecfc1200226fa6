"""The [balance] table: the counterweights that leave the least shaking.

1. `seats` reads which links may carry one, how far out, and how heavy.
2. `shaking` writes the shaking as a linear function of the weights, and `cones` finds its least within the limits.
3. `rounds` builds the machine with those weights, weighs it, and corrects them until they suit it as built.
4. `results` sets the machine before and after side by side.
"""

from dataclasses import replace

from mech3d.synthesis.balancing import results
from mech3d.synthesis.balancing.rounds import Trial, best_trial
from mech3d.synthesis.balancing.seats import read_seats
from mech3d.synthesis.design import Design
from mech3d.synthesis.notes import carry_notes


def balanced(design: Design) -> Design:
    """With counterweights in its scene, and their figures, plots and notes after its own."""
    scene = design.scene
    table = scene.document.balance
    assert table is not None
    moment = scene.value(table.moment, ("balance", "moment"))
    scene.values.require(moment >= 0, ("balance", "moment"), "it cannot be negative")
    bare = Trial.of(scene, [], moment)
    seats = read_seats(scene, table, bare.machine)
    best = best_trial(scene, bare, seats, moment)
    carry_notes(scene, best.scene)
    notes = (*design.notes, *best.scene.values.notes, *best.forces.notes, *results.notes(best, seats))
    return replace(
        design,
        scene=best.scene,
        figures=(*design.figures, *results.figures(bare, best)),
        curves=(*design.curves, *results.curves(bare, best)),
        notes=tuple(dict.fromkeys(notes)),
    )
