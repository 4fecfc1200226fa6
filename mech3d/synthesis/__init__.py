"""From requirements to dimensions. Each method is a module with three functions:

- `solve(scene, table) -> Outcome`: the mechanism, as TOML;
- `figures(scene, table) -> list[Achievement]`: how well a scene meets the table, by simulating it;
- `curves(scene, published, table) -> list[Curves]`: the result and its error.
"""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any

from pydantic import ValidationError

from mech3d.errors import MechanismError
from mech3d.scene import Scene, parse_scene
from mech3d.scene.reader import explain
from mech3d.synthesis.design import Achievement, Design
from mech3d.synthesis.notes import carry_notes, refusals_with_notes
from mech3d.synthesis.writing import scene_text

__all__ = ["Achievement", "Design", "carry_notes", "measure", "synthesize", "with_requirements"]


def synthesize(scene: Scene) -> Design:
    """The design for a scene's [synthesis] or [optimize] table."""
    with refusals_with_notes(scene):
        if scene.document.synthesis is not None:
            return _by_method(scene)
        from mech3d.synthesis.optimize import optimize

        return optimize(scene)


def _by_method(scene: Scene) -> Design:
    table = scene.document.synthesis
    method = _method(table)
    outcome = method.solve(scene, table)

    def parsed(body: str) -> Scene:
        return parse_scene(scene_text(scene, body), f"{scene.source.label} (synthesized)", scene.source.folder)

    best, published = parsed(outcome.body), parsed(outcome.published) if outcome.published else None
    try:
        before = {each.name: each.achieved for each in method.figures(published, table)} if published else {}
    except MechanismError:  # the method as published may give a linkage that locks
        published, before = None, {}
    figures = tuple(replace(each, published=before.get(each.name)) for each in method.figures(best, table))
    curves = tuple(method.curves(best, published, table))
    others = tuple(Design(each, measure(each)) for each in map(parsed, outcome.alternatives))
    # Measuring `best` left notes on it that point into a text which the user has not seen.
    result = parsed(outcome.body)
    carry_notes(scene, result)
    return Design(result, figures, curves, (*scene.values.notes, *outcome.notes), published, others)


def measure(scene: Scene) -> tuple[Achievement, ...]:
    """Required against achieved, for a scene with a [requirements] record."""
    table = scene.document.requirements
    if table is None:
        return ()
    copy = replace(scene)  # with notes of its own, so that those which `scene` was handed are not told twice
    figures = tuple(_method(table).figures(copy, table))
    carry_notes(copy, scene)
    return figures


def with_requirements(scene: Scene, changes: Mapping[str, Any]) -> Scene:
    table = scene.document.synthesis
    if table is None or not changes:
        return scene
    data = table.model_dump(by_alias=True, exclude_unset=True, warnings=False) | dict(changes)
    try:
        changed = type(table).model_validate(data)
    except ValidationError as error:
        raise explain(error, data, scene.source, ("synthesis",)) from None
    return replace(scene, document=scene.document.model_copy(update={"synthesis": changed}))


def _method(table: Any) -> ModuleType:
    name = "guidance" if table.method in ("path", "motion") else table.method.replace("-", "_")
    return import_module(f"{__name__}.{name}")
