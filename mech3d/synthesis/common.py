"""What the methods share: a family of designs as one scene, and the wording of figures and refusals."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np

from mech3d import progress
from mech3d.errors import MechanismError
from mech3d.kinematics import Motion, simulate
from mech3d.scene import Scene, parse_scene
from mech3d.scene.expressions import ExpressionError
from mech3d.scene.source import Key
from mech3d.synthesis.design import Achievement
from mech3d.units import convert


def usual(scene: Scene, given: float | None, millimetres: float) -> float:
    """A length that the file gives, or else the usual one, in the scene's units."""
    return millimetres * convert("mm", scene.units) if given is None else given


def filled(template: str, values: Mapping[str, Any]) -> str:
    """A method's TOML, in which each `$name` stands for a number."""
    for name in sorted(values, key=len, reverse=True):
        template = template.replace(f"${name}", f"{float(values[name]):.12g}")
    return template


class Family:
    """The designs that one template can be, solved in batches."""

    def __init__(self, template: str, values: Mapping[str, Any]) -> None:
        self.scene = parse_scene(filled(template, values))

    def run(self, steps: int, **parameters: Any) -> Motion:
        return simulate(self.scene, steps, parameters)


def plane(motion: Motion, point: str) -> np.ndarray:
    """A point's path as complex numbers; NaN for designs that fail."""
    return np.asarray(np.asarray(motion.position(point)) @ [1, 1j, 0])


def compared(scene: Scene, published: Scene | None, refine: bool) -> list[tuple[str, Scene, Literal["line", "dashed"]]]:
    """What a plot shows, each with its name and style: the result, and beside a refined one the published."""
    name = "refined" if refine else "published"
    return [(name, scene, "line"), ("published", published, "dashed")] if published else [(name, scene, "line")]


def evaluated(scene: Scene, text: str, key: Key, variable: str, at: np.ndarray) -> np.ndarray:
    """An expression of the file, at these values of its variable."""
    try:
        return np.asarray(scene.values.expression(text, key).evaluate({**scene.parameters, variable: at}) + 0 * at)
    except ExpressionError as error:
        raise scene.error(key, str(error)) from None


def opposite(a: Any, b: Any, c: Any) -> Any:
    """A triangle's angle between its sides a and b, in degrees. Past a flat triangle it goes on, to guide a search."""
    cosine = (a * a + b * b - c * c) / (2 * a * b)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)) - (cosine - np.clip(cosine, -1, 1)))


def transmission_margins(a: Any, b: Any, nearest: Any, farthest: Any, least: float) -> list[Any]:
    """For a dyad of links a and b whose outer pins stay between two distances; in right angles."""
    return [(opposite(a, b, nearest) - least) / 90, (180 - opposite(a, b, farthest) - least) / 90]


def at_least(name: str, unit: str, value: float, bound: float | None, binding: bool = True) -> Achievement:
    if bound is None:
        return Achievement(name, unit, float(value))
    return Achievement(name, unit, float(value), f"≥ {bound:g}", bool(value >= bound * (1 - 1e-6)) if binding else None)


def at_most(name: str, unit: str, value: float, bound: float | None, binding: bool = True) -> Achievement:
    if bound is None:
        return Achievement(name, unit, float(value))
    return Achievement(name, unit, float(value), f"≤ {bound:g}", bool(value <= bound * (1 + 1e-6)) if binding else None)


def impossible(scene: Scene, key: str, asked: float, nearest: float | None) -> MechanismError:
    """`nearest` is rounded away from what was asked, so that it still works."""
    cause = f"{scene.source.label}: synthesis.{key} = {asked:g} cannot be met with the other requirements"
    if nearest is None:
        return MechanismError(f"{cause}, and no value near it can; relax the others too")
    step = 10 ** (np.floor(np.log10(abs(nearest) + 1e-300)) - 2)
    rounded = (np.ceil if nearest > asked else np.floor)(nearest / step) * step
    return MechanismError(f"{cause}. The nearest value that works is {rounded:.3g}")


def nearest(asked: float, easy: float, works: Callable[[float], bool], rounds: int = 8) -> float | None:
    """By halving, the value nearest to `asked` that works, on the way to `easy`; None if even that does not."""
    if not works(easy):
        return None
    with progress.task("Seeking the nearest value that works", rounds) as advance:
        for _ in range(rounds):
            middle = (asked + easy) / 2
            asked, easy = (asked, middle) if works(middle) else (middle, easy)
            advance()
    return easy


def blame(
    scene: Scene, suspects: Mapping[str, tuple[float, float]], works: Callable[[str, float], bool]
) -> MechanismError:
    """The refusal for the first of `suspects`, each (asked, easy), that is enough to relax.

    What the file states comes before what it leaves to a default.
    """
    stated = scene.document.synthesis.model_fields_set if scene.document.synthesis else set()
    suspects = dict(sorted(suspects.items(), key=lambda item: item[0] not in stated))
    for key, (asked, easy) in suspects.items():
        if (value := nearest(asked, easy, lambda value, key=key: works(key, value))) is not None:  # type: ignore[misc]
            return impossible(scene, key, asked, value)
    key = next(iter(suspects))
    return impossible(scene, key, suspects[key][0], None)
