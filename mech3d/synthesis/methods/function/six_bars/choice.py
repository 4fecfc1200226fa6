"""Choosing among the six-bars that were found and the four-bar, which `links = 6` allows too."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from mech3d.errors import MechanismError
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.buildable import first_buildable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.function.requirements import check_tolerance, is_within_tolerance
from mech3d.synthesis.methods.function.six_bars.chain import CHAIN_NAMES, SixBar
from mech3d.synthesis.methods.function.six_bars.family import Found
from mech3d.synthesis.writing import written_scene


class Candidate(NamedTuple):
    mechanism: SceneBuilder
    error: float  # the largest, as a share of the stroke
    kind: str = "four-bar"


def choose(
    method: Method[FunctionTable],
    requirements: Scene,
    six_bars: Sequence[Found],
    scene_of: Callable[[SixBar], SceneBuilder],
    four_bar: Candidate | None,
) -> Outcome | None:
    """The best that can be built, with the four-bar as its alternative. None if nothing keeps the limits."""
    table = method.table
    better = [found for found in six_bars if four_bar is None or found.error < four_bar.error]
    candidates = sorted(_measured(method, requirements, better, scene_of), key=lambda each: each.error)
    if four_bar:
        candidates.append(four_bar)
    if not candidates:
        return None
    check_tolerance(requirements, table, candidates[0].error)
    candidates = [each for each in candidates if is_within_tolerance(table, each.error)]
    choice = first_buildable(requirements, [each.mechanism for each in candidates], len(candidates))
    chosen = candidates[choice.place]
    alternatives = [four_bar.mechanism] if four_bar and chosen is not four_bar else []
    notes = (*choice.notes, _comparison(chosen, four_bar, candidates[0]))
    return Outcome(chosen.mechanism, alternatives=alternatives, notes=notes)


def _measured(
    method: Method[FunctionTable],
    requirements: Scene,
    six_bars: Sequence[Found],
    scene_of: Callable[[SixBar], SceneBuilder],
) -> Iterator[Candidate]:
    """The search saw samples only, so each is simulated. One that breaks a limit between them is no candidate."""
    for found in six_bars:
        mechanism = scene_of(found.six_bar)
        with suppress(MechanismError):
            deviation, *limits = method.achievements(written_scene(requirements, mechanism))
            if all(limit.met is not False for limit in limits):
                kind = f"{CHAIN_NAMES[found.six_bar.front.carrier]} six-bar"
                yield Candidate(mechanism, deviation.achieved / 100, kind)


def _comparison(chosen: Candidate, four_bar: Candidate | None, best: Candidate) -> str:
    if four_bar is None:
        return f"This is a {chosen.kind}. No four-bar was found within the limits."
    if best is four_bar:
        return "This is a four-bar, since no six-bar that was found within the limits deviates less."
    other = best if chosen is four_bar else four_bar
    return (
        f"This {chosen.kind} deviates by {100 * chosen.error:.2g} %, "
        f"and the best {other.kind} by {100 * other.error:.2g} %."
    )
