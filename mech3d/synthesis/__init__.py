"""From requirements to dimensions.

A [synthesis] table goes through these stages:

1. `registry` finds the `Method` that it names: a published one in `methods`, or path or motion in `linkages`.
2. The method finds dimensions, by its own formulas and with the `optimiser`; or it says, through `refusals`, which
   requirement is out of reach.
3. It states the mechanism with the `builder`, and `writing` adds the user's own tables and a record of what was asked.
4. That text is read like any other scene, and the method measures it by simulation, as a list of `Achievement`s.

An [optimize] table has a scene already, and goes straight to `optimiser.optimize`. Either way the result is a `Design`,
to which `balancing` adds the counterweights that a [balance] table asks for.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from pydantic import ValidationError

from mech3d.errors import MechanismError
from mech3d.scene import Scene
from mech3d.scene.reader import explain
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.buildable import first_buildable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.design import Design
from mech3d.synthesis.method import Method
from mech3d.synthesis.notes import carry_notes, refusals_with_notes
from mech3d.synthesis.optimiser.optimize import optimize
from mech3d.synthesis.registry import method_for
from mech3d.synthesis.writing import written_scene

__all__ = ["Achievement", "Design", "carry_notes", "measure", "synthesize", "with_requirements"]


def synthesize(scene: Scene) -> Design:
    """The design for a scene's [synthesis] or [optimize] table, and then for its [balance]."""
    document = scene.document
    with refusals_with_notes(scene):
        if document.synthesis is not None:
            design = _design_by(method_for(document.synthesis), scene)
        else:
            design = optimize(scene) if document.optimize else Design(scene, ())
        if document.balance is None:
            return design
        from mech3d.synthesis.balancing import balanced

        return balanced(design)


def measure(scene: Scene) -> tuple[Achievement, ...]:
    """Required against achieved, for a scene with a [requirements] record."""
    table = scene.document.requirements
    if table is None:
        return ()
    copy = replace(scene)  # with notes of its own, so that those which `scene` was handed are not told twice
    achievements = tuple(method_for(table).achievements(copy))
    carry_notes(copy, scene)
    return achievements


def with_requirements(scene: Scene, changes: Mapping[str, object]) -> Scene:
    """The scene with some keys of its [synthesis] table set to other values."""
    table = scene.document.synthesis
    if table is None or not changes:
        return scene
    keys = table.model_dump(by_alias=True, exclude_unset=True, warnings=False) | dict(changes)
    try:
        changed = type(table).model_validate(keys)
    except ValidationError as error:
        raise explain(error, keys, scene.source, ("synthesis",)) from None
    return replace(scene, document=scene.document.model_copy(update={"synthesis": changed}))


def _design_by(method: Method, requirements: Scene) -> Design:
    outcome = method.solve(requirements)
    best = written_scene(requirements, outcome.best)
    published = written_scene(requirements, outcome.published) if outcome.published else None
    as_published: dict[str, float] = {}
    if published:
        try:
            as_published = {each.name: each.achieved for each in method.achievements(published)}
        except MechanismError:  # the method as published may give a linkage that locks
            published = None

    # Measuring leaves notes on a scene, and they would point into a text that the user has not seen.
    measured = replace(best)
    achievements = [replace(each, published=as_published.get(each.name)) for each in method.achievements(measured)]
    curves = method.curves(measured, published)
    others = [partial(_alternative, requirements, each) for each in outcome.alternatives]
    others += [partial(_buildable_alternative, requirements, group) for group in outcome.runners_up]
    carry_notes(requirements, best)
    return Design(
        scene=best,
        figures=tuple(achievements),
        curves=tuple(curves),
        notes=(*requirements.values.notes, *outcome.notes),
        published=published,
        others=tuple(others),
    )


def _alternative(requirements: Scene, mechanism: SceneBuilder) -> Design | None:
    scene = written_scene(requirements, mechanism)
    return Design(scene, measure(scene))


def _buildable_alternative(requirements: Scene, candidates: Sequence[SceneBuilder]) -> Design | None:
    choice = first_buildable(requirements, candidates, len(candidates))
    return _alternative(requirements, choice.mechanism) if choice.passes else None
