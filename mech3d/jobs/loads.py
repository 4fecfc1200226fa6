"""The part of the check that a scene with [dynamics] adds: its forces, and the strength of its parts."""

from typing import TYPE_CHECKING

from mech3d.analysis.summary.forces import RatingFacts, StrengthFacts, Suggestion, force_facts, rating_facts
from mech3d.dynamics.masses import needs_solids
from mech3d.dynamics.peaks import WholeRun, whole_run
from mech3d.dynamics.reading import dynamics_table
from mech3d.dynamics.strength import Strength
from mech3d.errors import InputError
from mech3d.jobs.pin_sizing import suggested_sizes
from mech3d.jobs.report import Report
from mech3d.kinematics import Motion, moment
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

_USUAL_SAFETY = 2.0  # for what a hand calculation leaves out: the stress round a hole, wear, a print's weak layers
_SAFETY_KEY = ("dynamics", "safety")
_OTHER_REMEDIES = "reduce the loads or the speed, enlarge the links, or state a stronger material"
_FAILURES = {"pressure": "bearing pressure", "stress": "axial and bending stress"}


def add_loads(report: Report, motion: Motion, assembly: "Assembly | None") -> None:
    """Nothing here fails the check, unless the scene requires a safety factor."""
    scene = motion.scene
    required = _required_safety(scene)
    if assembly is None and needs_solids(scene):
        return
    try:
        run = whole_run(motion)
        report["forces"] = force_facts(run)
    except InputError as error:
        if required:
            raise
        report["notes"].append(f"The forces were not found: {error}")
        return
    report["notes"] += run.notes
    if assembly is not None and assembly.conflict is None:
        _add_strength(report, assembly, run, required)
    report["notes"] += [note for note in scene.values.notes if note not in report["notes"]]


def _required_safety(scene: Scene) -> float | None:
    given = dynamics_table(scene).safety
    if given is None:
        return None
    required = scene.value(given, _SAFETY_KEY)
    scene.values.require(required > 0, _SAFETY_KEY, "a safety factor must be more than 0, such as 2")
    return required


def _add_strength(report: Report, assembly: "Assembly", run: WholeRun, required: float | None) -> None:
    strength = Strength(assembly, run)
    ratings = strength.ratings()
    facts = report["strength"] = StrengthFacts(
        factor=ratings[0].factor if ratings else None,
        wanted=required or _USUAL_SAFETY,
        ratings=rating_facts(run.motion, ratings),
        unrated=strength.unrated(),
        suggestion=None,
        advice=None,
    )
    if required and not ratings:
        report["faults"].append("a safety factor is required, but no part that can be rated has a load; remove it")
    if not ratings or ratings[0].factor >= facts["wanted"]:
        return
    facts["suggestion"] = suggested_sizes(assembly, ratings, facts["wanted"])
    facts["advice"] = _advice(facts["suggestion"])
    finding = f"{_described(run.motion.scene, facts['ratings'][0])}, under the {facts['wanted']:g} that is"
    if required:
        report["faults"].append(f"too weak: by a hand calculation, {finding} required. {facts['advice']}")
    else:
        verdict = "TOO WEAK" if ratings[0].factor < 1 else "Weak"
        report["notes"].insert(0, f"{verdict}: by a hand calculation, {finding} usual. {facts['advice']}.")


def _described(scene: Scene, worst: RatingFacts) -> str:
    mode = _FAILURES.get(worst["mode"], worst["mode"])
    when = moment(scene, worst["input"], worst.get("time"))
    return f"{worst['part']} has a safety factor of {worst['factor']:.3g} in {mode} at {when}"


def _advice(suggestion: Suggestion | None) -> str:
    if suggestion is None:
        return f"No thicker pin was found that is strong enough; {_OTHER_REMEDIES}"
    values = {
        key: f'"{value}"' if isinstance(value, str) else f"{value:g}" for key, value in suggestion["solids"].items()
    }
    settings = " and ".join(f"{key} = {value}" for key, value in values.items())
    if suggestion["factor"] is None:
        return f"It would take about {settings} in [solids], but no layout was found for that; {_OTHER_REMEDIES}"
    return f"With {settings} in [solids], the least factor is {suggestion['factor']:.3g}"
