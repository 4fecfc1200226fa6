"""From a name or a file to a Scene, a Motion or an Assembly."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from mech3d import dynamics
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene, read_scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis import Design

SceneLike: TypeAlias = Scene | str | Path
ModelLike: TypeAlias = "SceneLike | Motion | Assembly"
Settings: TypeAlias = Mapping[str, Any] | None  # a value is anything that TOML can hold, since requirements can be set


class Prepared(NamedTuple):
    scene: Scene  # with all its dimensions
    design: "Design | None" = None  # if they were synthesized, and not changed since


def load(scene: SceneLike, parameters: Settings = None) -> Scene:
    """The scene in a file, or the bundled one of this name. Requirements are synthesized first.

    `parameters` replace those of the file, and may be numbers or expressions.
    """
    return prepare(scene, parameters).scene


def synthesize(requirements: str | Path, parameters: Settings = None) -> "Design":
    """The design for a file with [synthesis], [optimize] or [balance]. `parameters` may also replace requirements."""
    scene, design = prepare(requirements, parameters, adjustable=False)
    if design is None:
        raise scene.error((), "there is nothing to synthesize; add a [synthesis] or an [optimize] table, or [balance]")
    return design


def simulate(scene: SceneLike, steps: int | None = None, parameters: Settings = None) -> Motion:
    """The run in `steps` equal steps, by default 360 a turn. Arrays in `parameters` make a batch of designs."""
    return dynamics.simulate(scene_of(scene), steps, parameters)


def assemble(model: ModelLike) -> "Assembly":
    """The mechanism's parts as solids, laid out to clear each other."""
    return _laid_out(model, draft=False)


def drafted(model: ModelLike) -> "Assembly":
    """As `assemble`, but parts with a `conflict` will do: for pictures, and for the check that explains it."""
    return _laid_out(model, draft=True)


def weigh_its_parts(model: ModelLike) -> None:
    """If the model is an Assembly, any forces of its scene are from now on found with the masses of these parts."""
    if not isinstance(model, SceneLike | Motion):
        from mech3d.dynamics.masses import keep_parts

        keep_parts(model.motion.scene, lambda: model)


def _laid_out(model: ModelLike, draft: bool) -> "Assembly":
    from mech3d.dynamics.masses import parts_of_free_run
    from mech3d.layout import assemble as lay_out
    from mech3d.solids.assembly import Assembly

    if isinstance(model, Assembly):
        assembly = model
    else:
        motion = motion_of(model)
        assembly = parts_of_free_run(motion) or lay_out(motion, draft)
    weigh_its_parts(assembly)  # so that no quantity of force lays them out again
    return assembly


def prepare(source: SceneLike, parameters: Settings = None, adjustable: bool = True) -> Prepared:
    """Read the scene, and synthesize it if it holds requirements.

    A setting goes to the file's parameters, else to its requirements, else, if `adjustable`, to the design's.
    """
    if not isinstance(source, SceneLike):
        raise InputError(f"expected a scene, a path or the name of a bundled scene, not {type(source).__name__}")
    scene = source if isinstance(source, Scene) else read_scene(source)
    settings = {name: _as_in_a_file(value) for name, value in (parameters or {}).items()}
    if scene.document.synthesis is not None:
        return _synthesized(scene, scene.document.synthesis.key_names(), settings, adjustable)
    if settings:
        scene = scene.with_parameters(settings)
    if not scene.has_requirements:
        return Prepared(scene)
    from mech3d import synthesis

    design = synthesis.synthesize(scene)
    return Prepared(design.scene, design)


def _as_in_a_file(value: Any) -> Any:
    """So that an array is a requirement's table, and never makes one scene a batch."""
    return value.tolist() if isinstance(value, np.ndarray) else value


def _synthesized(scene: Scene, requirements: list[str], settings: Mapping[str, Any], adjustable: bool) -> Prepared:
    """`requirements` are the keys that the scene's method takes."""
    from mech3d import synthesis

    parameters = list(scene.document.parameters)
    left = dict(settings)
    scene = scene.with_parameters({name: left.pop(name) for name in parameters if name in left})
    scene = synthesis.with_requirements(scene, {name: left.pop(name) for name in requirements if name in left})
    if left and not adjustable:
        raise scene.error((), f"cannot set {unknown('requirement', next(iter(left)), parameters + requirements)}")
    design = synthesis.synthesize(scene)
    if not left:
        return Prepared(design.scene, design)
    adjusted = design.scene.with_parameters(left)
    synthesis.carry_notes(design.scene, adjusted)
    return Prepared(adjusted)


def scene_of(source: SceneLike) -> Scene:
    if isinstance(source, Scene) and not source.has_requirements:  # as in a loop over `simulate`, so it must be quick
        return source
    return prepare(source).scene


def motion_of(model: ModelLike) -> Motion:
    """One design's Motion."""
    if isinstance(model, SceneLike):
        return simulate(model)
    motion = model if isinstance(model, Motion) else model.motion
    if motion.time.ndim > 1:
        raise InputError("this needs one design, and the motion is a batch; simulate the one that you want")
    return motion
