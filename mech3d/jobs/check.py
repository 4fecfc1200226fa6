"""Verifying a design: mobility, limits, transmission, interference and requirements."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mech3d.analysis.summary import behaviour, located, structure
from mech3d.errors import InputError, MechanismError
from mech3d.jobs.models import Model, Source, drafted, motion_of, scene_of
from mech3d.kinematics import Fault, moment
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.clearance import Clearance, Pair
    from mech3d.solids.assembly import Assembly


@dataclass(frozen=True, eq=False)
class Findings:
    """`report` is what `check` returns; the rest is for the jobs that go on from there."""

    report: dict[str, Any]
    assembly: "Assembly | None" = None
    clearance: "Clearance | None" = None
    figures: tuple[Any, ...] = field(default=())


def check(model: Model) -> dict[str, Any]:
    """Everything that `mech3d check --json` prints. A mechanism that fails is reported, under `ok` and `faults`."""
    return examine(model).report


def examine(model: Model, figures: tuple[Any, ...] | None = None) -> Findings:
    """`figures` are those of the design that the scene came from, if it is at hand."""
    if isinstance(model, Source):
        model = scene_of(model)
    scene = model if isinstance(model, Scene) else motion_of(model).scene
    report: dict[str, Any] = {"ok": False, "faults": [], "name": scene.name, "units": scene.units}
    report |= {"min_clearance": None, "collisions": [], "notes": []}
    try:
        motion = motion_of(model)
    except Fault as fault:
        report |= {"faults": [str(fault)], "notes": list(scene.values.notes)}
        return Findings(report | structure(scene, fault.mobility) | {"limit": fault.facts})
    report |= structure(scene, motion.mobility) | behaviour(motion) | {"notes": list(motion.notes)}
    if figures is None and scene.document.requirements is not None:
        from mech3d.synthesis import measure

        try:
            figures = measure(scene)
        except InputError as error:  # a table that has been moved, or a point renamed, since the synthesis
            report["notes"].append(f"The requirements were not measured: {error}")
    report["notes"] += [note for note in scene.values.notes if note not in report["notes"]]
    report["requirements"] = [vars(figure) for figure in figures or ()]
    report["faults"] += [f"misses a requirement: {figure.name}" for figure in figures or () if figure.met is False]
    from mech3d.clearance import clearance

    try:
        assembly = drafted(motion if isinstance(model, Scene) else model)
        gaps = clearance(assembly)
    except MechanismError as error:
        report["faults"].append(str(error))
        return Findings(report, figures=figures or ())
    report["notes"] += assembly.notes
    report["faults"] += [assembly.conflict] if assembly.conflict else []
    report["faults"] += [describe(scene, pair) for pair in (*gaps.collisions, *gaps.tight)]
    report |= {
        "ok": not report["faults"],
        "parts": len(assembly.parts),
        "own_parts": [part.name for part in assembly.parts if part.role == "user"],
        "min_clearance": gaps.minimum,
        "clearance_limit": gaps.limit,
        "collisions": [
            {"parts": list(pair.parts), **located(motion, pair.input, pair.time)} for pair in gaps.collisions
        ],
        "clearances": [
            {
                "parts": list(pair.parts),
                "status": pair.status,
                "gap": pair.gap,
                **located(motion, pair.input, pair.time),
            }
            for pair in gaps.pairs
        ],
    }
    return Findings(report, assembly, gaps, figures or ())


def as_json(report: dict[str, Any]) -> str:
    return json.dumps(report, indent=2, default=lambda number: number.item()) + "\n"


def describe(scene: Scene, pair: "Pair") -> str:
    names, where = " and ".join(pair.parts), f"at {moment(scene, pair.input, pair.time)}"
    own = [scene.document.parts.get(name) for name in pair.parts]
    if own[0] and own[1] and own[0].link == own[1].link:
        remedy = 'If they are one piece, give both mode = "join"; otherwise move one'
        return f"{names} collide: both are fixed to {own[0].link}, and they overlap. {remedy}"
    if pair.status == "collision":
        return f"{names} collide {where}"
    return f"{names} come within {pair.gap:.3g} {scene.units} {where}, under the limit of {pair.required:.3g}"
