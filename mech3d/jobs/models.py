"""From a name or a file to a Scene, a Motion or an Assembly."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mech3d import kinematics
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene, read_scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis.design import Design

Source: TypeAlias = Scene | str | Path
Model: TypeAlias = "Source | Motion | Assembly"
Settings: TypeAlias = Mapping[str, Any] | None


def load(scene: Source, parameters: Settings = None) -> Scene:
    """The scene in a file, or the bundled one of this name. Requirements are synthesized first.

    `parameters` replace those of the file, and may be numbers or expressions.
    """
    return prepare(scene, parameters)[0]


def synthesize(requirements: str | Path, parameters: Settings = None) -> "Design":
    """The design for a file with a [synthesis] or an [optimize] table. `parameters` may also replace requirements."""
    scene, design = prepare(requirements, parameters, adjustable=False)
    if design is None:
        raise scene.error((), "there is nothing to synthesize; add a [synthesis] or an [optimize] table")
    return design


def simulate(scene: Source, steps: int | None = None, parameters: Settings = None) -> Motion:
    """The run in `steps` equal steps, by default 360 a turn. Arrays in `parameters` make a batch of designs."""
    return kinematics.simulate(scene_of(scene), steps, parameters)


def assemble(model: Model) -> "Assembly":
    """The mechanism's parts as solids, laid out to clear each other."""
    return _laid_out(model, draft=False)


def drafted(model: Model) -> "Assembly":
    """As `assemble`, but parts with a `conflict` will do: for pictures, and for the check that explains it."""
    return _laid_out(model, draft=True)


def _laid_out(model: Model, draft: bool) -> "Assembly":
    from mech3d.layout import assemble as lay_out
    from mech3d.solids.assembly import Assembly

    return model if isinstance(model, Assembly) else lay_out(motion_of(model), draft)


def prepare(source: Source, parameters: Settings = None, adjustable: bool = True) -> "tuple[Scene, Design | None]":
    """The scene, and the design behind it if the file holds requirements.

    A setting goes to the file's parameters, else to its requirements, else, if `adjustable`, to the design's.
    """
    if not isinstance(source, Scene | str | Path):
        raise InputError(f"expected a scene, a path or the name of a bundled scene, not {type(source).__name__}")
    scene = source if isinstance(source, Scene) else read_scene(source)
    document = scene.document
    # As a file would hold them, so that an array is a requirement's table, and never makes one scene a batch.
    settings = {
        name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in (parameters or {}).items()
    }
    if document.synthesis is None:
        scene, settings = scene.with_parameters(settings) if settings else scene, {}
    if document.synthesis is None and document.optimize is None:
        return scene, None
    from mech3d import synthesis

    if document.synthesis is not None:
        keys = [field.alias or name for name, field in type(document.synthesis).model_fields.items()]
        scene = scene.with_parameters({name: settings.pop(name) for name in document.parameters if name in settings})
        scene = synthesis.with_requirements(scene, {name: settings.pop(name) for name in keys if name in settings})
        if settings and not adjustable:
            cause = unknown("requirement", next(iter(settings)), [*document.parameters, *keys])
            raise scene.error((), f"cannot set {cause}")
    design = synthesis.synthesize(scene)
    if not settings:
        return design.scene, design
    adjusted = design.scene.with_parameters(settings)
    synthesis.carry_notes(design.scene, adjusted)
    return adjusted, None


def scene_of(source: Source) -> Scene:
    if isinstance(source, Scene) and not source.has_requirements:
        return source
    return prepare(source)[0]


def motion_of(model: Model) -> Motion:
    """One design's Motion."""
    motion = getattr(model, "motion", model)
    if not isinstance(motion, Motion):
        return simulate(motion)  # type: ignore[arg-type]
    if motion.time.ndim > 1:
        raise InputError("this needs one design, and the motion is a batch; simulate the one that you want")
    return motion
