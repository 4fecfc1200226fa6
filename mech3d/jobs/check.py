"""Verifying a design, as far as it goes: its structure, its run, its requirements, and its parts.

The parts must clear each other, and there must be an order in which they go together.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mech3d import cores
from mech3d.analysis.summary import behaviour, structure
from mech3d.analysis.summary.facts import located
from mech3d.dynamics import has_forces
from mech3d.errors import InputError, MechanismError
from mech3d.jobs.models import ModelLike, SceneLike, drafted, motion_of, scene_of
from mech3d.jobs.placement import placement_notes
from mech3d.jobs.report import MoveFacts, Report, missed, requirement_facts
from mech3d.kinematics import Fault, Mobility, Motion, moment
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.clearance import Clearance, Pair
    from mech3d.ordering import Order
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis import Achievement

_MOST_PARTS_NAMED = 8
_MOST_PARTS_OF_DRAFT = 60  # whose gaps are measured; more may collide by the thousand, and hold up the refusal


@dataclass(frozen=True, eq=False)
class Findings:
    """`report` is what `check` returns; the rest is for the jobs that go on from there."""

    report: Report
    assembly: "Assembly | None" = None
    clearance: "Clearance | None" = None
    figures: "tuple[Achievement, ...]" = ()
    order: "Order | None" = None


def check(model: ModelLike) -> Report:
    """Everything that `mech3d check --json` prints. A mechanism that fails is reported, under `ok` and `faults`."""
    return examine(model).report


def examine(model: ModelLike, figures: "tuple[Achievement, ...] | None" = None) -> Findings:
    """`figures` are those of the design that the scene came from, if it is at hand."""
    if isinstance(model, SceneLike):
        scene = scene_of(model)
        try:
            model = motion_of(scene)
        except Fault as fault:
            return Findings(_report_of_fault(scene, fault))
    motion = motion_of(model)
    with cores.meanwhile(lambda: _report_of_run(motion)) as report_of_run:
        laid_out = _draft_or_refusal(model)
        report = report_of_run()
    if figures is None:
        figures = _measured_requirements(motion.scene, report["notes"])
    report["notes"] += [note for note in motion.scene.values.notes if note not in report["notes"]]
    report["requirements"] = requirement_facts(figures)
    report["faults"] += missed(report["requirements"])

    if has_forces(motion.scene):
        from mech3d.jobs.loads import add_loads

        add_loads(report, motion, None if isinstance(laid_out, MechanismError) else laid_out)

    from mech3d.clearance import clearance
    from mech3d.ordering import assembly_order

    try:
        if isinstance(laid_out, MechanismError):
            raise laid_out
        assembly = laid_out
        if assembly.conflict and len(assembly.parts) > _MOST_PARTS_OF_DRAFT:
            _add_parts(report, assembly)
            report["notes"].append(f"The gaps of its {report['parts']} parts are measured only once there is a layout.")
            return Findings(report, assembly, figures=figures)
        gaps = clearance(assembly)
    except MechanismError as error:
        report["faults"].append(str(error))
        return Findings(report, figures=figures)
    _add_parts(report, assembly)
    _add_gaps(report, motion, gaps)
    report["notes"] += placement_notes(assembly, gaps)
    order = None
    if not gaps.collisions:
        order = assembly_order(assembly)
        _add_order(report, motion, order)
    report["ok"] = not report["faults"]
    return Findings(report, assembly, gaps, figures, order)


def _draft_or_refusal(model: ModelLike) -> "Assembly | MechanismError":
    try:
        return drafted(model)
    except MechanismError as error:
        return error


def describe(scene: Scene, pair: "Pair") -> str:
    """A pair that collides or is too tight, as a fault."""
    names = " and ".join(pair.parts)
    first, second = (scene.document.parts.get(name) for name in pair.parts)  # if they are the user's own
    if first and second and first.link == second.link:
        remedy = 'If they are one piece, give both mode = "join"; otherwise move one'
        if scene.document.draws_all_parts:
            remedy = "If one is pressed into the other, give it `into`; otherwise move one"
        return f"{names} collide: both are fixed to {first.link}, and they overlap. {remedy}"
    when = moment(scene, pair.input, pair.time)
    if pair.status == "collision":
        return f"{names} collide at {when}"
    return f"{names} come within {pair.gap:.3g} {scene.units} at {when}, under the limit of {pair.required:.3g}"


def _new_report(scene: Scene, mobility: Mobility | None) -> Report:
    return {
        "ok": False,
        "faults": [],
        "name": scene.name,
        "units": scene.units,
        "min_clearance": None,
        "collisions": [],
        "notes": [],
        **structure(scene, mobility),
    }


def _report_of_fault(scene: Scene, fault: Fault) -> Report:
    report = _new_report(scene, fault.mobility)
    report["faults"].append(str(fault))
    report["notes"] += scene.values.notes
    report["limit"] = fault.facts
    return report


def _report_of_run(motion: Motion) -> Report:
    return {**_new_report(motion.scene, motion.mobility), **behaviour(motion), "notes": list(motion.notes)}


def _measured_requirements(scene: Scene, notes: list[str]) -> "tuple[Achievement, ...]":
    """Those that the scene records. If they cannot be measured, `notes` gains the reason."""
    if scene.document.requirements is None:
        return ()
    from mech3d.synthesis import measure

    try:
        return measure(scene)
    except InputError as error:  # a table that has been moved, or a point renamed, since the synthesis
        notes.append(f"The requirements were not measured: {error}")
        return ()


def _add_parts(report: Report, assembly: "Assembly") -> None:
    report["notes"] += assembly.notes
    if assembly.conflict:
        report["faults"].append(assembly.conflict)
    report["parts"] = len(assembly.parts)
    report["own_parts"] = [part.name for part in assembly.parts if part.role == "user"]


def _add_gaps(report: Report, motion: Motion, gaps: "Clearance") -> None:
    report["faults"] += [describe(motion.scene, pair) for pair in (*gaps.collisions, *gaps.tight)]
    report["min_clearance"] = gaps.minimum
    report["clearance_limit"] = gaps.limit
    report["collisions"] = [
        {"parts": list(pair.parts), **located(motion, pair.input, pair.time)} for pair in gaps.collisions
    ]
    report["clearances"] = [
        {"parts": list(pair.parts), "status": pair.status, "gap": pair.gap, **located(motion, pair.input, pair.time)}
        for pair in gaps.pairs
    ]


def _add_order(report: Report, motion: Motion, order: "Order") -> None:
    if not order.ok:
        report["faults"].append(_describe_stuck(motion.scene, order))
        return
    if order.unchecked:
        report["notes"].append(
            f"The order of assembly leaves out {', '.join(order.unchecked)}, since none was found with your own "
            "shapes in place. See that they can be made in pieces, or that the other parts can get past them."
        )
    report["assembly_order"] = []
    for step in order.steps:
        when = located(motion, float(motion.at([step.time]).input[0]), step.time)
        moves = [MoveFacts(parts=list(move.parts), path=list(map(list, move.path))) for move in step.moves]
        report["assembly_order"].append({"onto": step.onto, **when, "moves": moves})


def _describe_stuck(scene: Scene, order: "Order") -> str:
    names = ", ".join(order.stuck[:_MOST_PARTS_NAMED])
    if (more := len(order.stuck) - _MOST_PARTS_NAMED) > 0:
        names += f" and {more} more"
    remedy = "Move their joints apart; or in [solids] set a smaller pin, or free a layer"
    if scene.document.draws_all_parts:
        remedy = "Draw one of them in two parts, or open a way for it"
    return f"no order of assembly was found: with all else taken off, there is no way in or out for {names}. {remedy}"
