"""Refusing requirements that cannot be met: which one is at fault, and the nearest value of it that works."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d import progress
from mech3d.errors import MechanismError
from mech3d.scene import Scene

_BISECTIONS = 8  # each costs a search; these find the limit to 1/256 of the way from what was asked to what is easy
_DIGITS = 3  # of a value that is suggested
_TINY = 1e-300  # gives 0 a logarithm

# A search sees its error at samples only, so it may use this much of a tolerance. The rest is for what lies between.
USABLE_TOLERANCE = 0.995


class Suspect(NamedTuple):
    """A requirement that may be why there is no design."""

    key: str
    asked: float
    easy: float  # a value that is no obstacle


def refusal(scene: Scene, cause: str) -> MechanismError:
    return MechanismError(f"{scene.source.label}: {cause}")


def out_of_reach(scene: Scene, key: str, asked: float, nearest: float | None) -> MechanismError:
    """`nearest` is rounded away from what was asked, so that it still works."""
    cause = f"synthesis.{key} = {asked:g} cannot be met with the other requirements"
    if nearest is None:
        return refusal(scene, f"{cause}, and no value near it can; relax the others too")
    last_digit = 10 ** (np.floor(np.log10(abs(nearest) + _TINY)) - (_DIGITS - 1))
    away = np.ceil if nearest > asked else np.floor
    rounded = away(nearest / last_digit) * last_digit
    return refusal(scene, f"{cause}. The nearest value that works is {rounded:.{_DIGITS}g}")


def blame(scene: Scene, suspects: Sequence[Suspect], works: Callable[[str, float], bool]) -> MechanismError:
    """The refusal for the first suspect that is enough to relax. `works(key, value)` searches with one of them changed.

    What the file states comes before what it leaves to a default.
    """
    table = scene.document.synthesis
    stated = table.model_fields_set if table else set()
    suspects = sorted(suspects, key=lambda suspect: suspect.key not in stated)
    for suspect in suspects:
        if works(suspect.key, suspect.easy):
            nearest = _nearest_that_works(suspect, partial(works, suspect.key))
            return out_of_reach(scene, suspect.key, suspect.asked, nearest)
    return out_of_reach(scene, suspects[0].key, suspects[0].asked, None)


def _nearest_that_works(suspect: Suspect, works: Callable[[float], bool]) -> float:
    failing = suspect.asked
    working = suspect.easy
    with progress.task("Seeking the nearest value that works", _BISECTIONS) as advance:
        for _ in range(_BISECTIONS):
            middle = (failing + working) / 2
            if works(middle):
                working = middle
            else:
                failing = middle
            advance()
    return working
