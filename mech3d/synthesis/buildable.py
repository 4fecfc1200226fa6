"""Of the designs that a search found, the best that can be built.

A search knows links as lines. Whether their parts can be laid out, clear each other and go together is known only by
trying, which takes from a tenth of a second to many seconds. So the designs are tried one by one, the best first.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from mech3d import dynamics, progress
from mech3d.errors import MechanismError
from mech3d.scene import Scene
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.writing import written_scene

_MOST_LINKS_FOR_PATIENCE = 4  # refusing a larger linkage takes ten seconds, in which several others could be tried


class Choice(NamedTuple):
    mechanism: SceneBuilder
    place: int  # among the candidates, from 0
    passes: bool  # if not, none did, and this is the first
    notes: tuple[str, ...] = ()  # to tell the user


def first_buildable(requirements: Scene, candidates: Iterable[SceneBuilder], most: int) -> Choice:
    """The first that passes `check` with the user's own tables, whether or not it meets the requirements.

    There must be a candidate. At most `most` are tried, and none is taken from `candidates` before its turn.
    """
    refused: list[SceneBuilder] = []
    obstacles: Counter[str] = Counter()
    with progress.task("Trying the parts", most) as advance:
        for mechanism in islice(candidates, most):
            obstacle = _obstacle(written_scene(requirements, mechanism))
            if obstacle is None:
                return Choice(mechanism, len(refused), True, _notes_on_passed_over(obstacles))
            refused.append(mechanism)
            obstacles[obstacle] += 1
            advance()
    return Choice(refused[0], 0, False, (_note_on_none(obstacles),))


def _obstacle(scene: Scene) -> str | None:
    """The first stage of `check` that the scene fails, in words that follow a count of designs."""
    from mech3d.clearance import is_clear
    from mech3d.dynamics.masses import parts_of_free_run
    from mech3d.layout import assemble, is_hard_to_lay_out
    from mech3d.ordering import assembly_order

    try:
        motion = dynamics.simulate(scene)
    except MechanismError:
        return "would not make the run"
    try:
        if len(motion.links) > _MOST_LINKS_FOR_PATIENCE and is_hard_to_lay_out(motion):
            return "had no layout that a short search could find"
        assembly = parts_of_free_run(motion) or assemble(motion)
        clear = is_clear(assembly)
    except MechanismError:
        return "had no layout"
    if not clear:
        return "had parts that collide or come too near"
    if not assembly_order(assembly).ok:
        return "had no order of assembly"
    return None


def _notes_on_passed_over(obstacles: Counter[str]) -> tuple[str, ...]:
    count = obstacles.total()
    if count == 0:
        return ()
    designs = "1 better design was" if count == 1 else f"{count} better designs were"
    return (f"{designs} passed over for this one, which can be built: {_listed(obstacles)}.",)


def _note_on_none(obstacles: Counter[str]) -> str:
    count = obstacles.total()
    tried = "The one design that was tried does not pass" if count == 1 else f"None of the {count} best designs passes"
    return (
        f"{tried} `mech3d check`: {_listed(obstacles)}. The best is given anyway; check it to see what is in the way."
    )


def _listed(obstacles: Counter[str]) -> str:
    return ", ".join(f"{count} {obstacle}" for obstacle, count in obstacles.most_common())
