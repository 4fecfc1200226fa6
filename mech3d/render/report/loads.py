"""The report's sections on forces and strength, as HTML."""

from collections.abc import Sequence
from html import escape

from mech3d.analysis.summary.facts import Moment
from mech3d.analysis.summary.forces import ForceFacts, LoadFacts, RatingFacts, StrengthFacts
from mech3d.kinematics import Motion
from mech3d.render.report.markup import Row, folded, section, table
from mech3d.render.style.wording import moment_text, number_text

_SHOWN_RATINGS = 8  # the rest are folded away
_RUNNING = {
    "rpm": "Steady speed [rpm]",
    "fluctuation": "Fluctuation of that speed",
    "start_up": "Time to reach it [s]",
    "stall": "At rest from [s]",
    "flywheel": "Flywheel for the stated fluctuation [kg·m²]",
}


def forces(facts: ForceFacts | None, motion: Motion) -> str:
    """With the places for its plots. Without `facts` it has only those."""
    plots = '<div id="forces"></div><div id="polar"></div>'
    if facts is None:
        return section("Forces", plots)
    loads = {**facts["joints"], "Shaking of the frame": facts["shaking"]}
    head = Row(["Joint"], ["Peak force [N]", "At", "Peak moment [N·m]", "At"])
    drives = [
        Row([f"{name} [{each['unit']}]"], [number_text(each["peak"]), _when(each, motion), number_text(each["rms"])])
        for name, each in facts["efforts"].items()
    ]
    figures = {label: facts.get("running", {}).get(key) for key, label in _RUNNING.items()}
    figures["Efficiency [%]"] = 100 * facts["efficiency"] if "efficiency" in facts else None
    rows = [Row([label], [number_text(value)]) for label, value in figures.items() if value is not None]
    return section(
        "Forces",
        table(head, [_load_row(name, load, motion) for name, load in loads.items()]),
        table(Row(["Drive"], ["Peak effort", "At", "Rms"]), drives),
        table(Row(["Figure of merit"], ["Value"]), rows),
        plots,
    )


def strength(facts: StrengthFacts | None, motion: Motion) -> str:
    if facts is None:
        return ""
    head = Row(["Part", "Mode"], ["Stress [MPa]", "Limit [MPa]", "Safety factor", "At"])

    def table_of(ratings: Sequence[RatingFacts]) -> str:
        return table(head, [_rating_row(rating, facts["wanted"], motion) for rating in ratings])

    rest = facts["ratings"][_SHOWN_RATINGS:]
    return section(
        "Strength",
        "<p>This is a hand calculation, for static loads on solid parts. It leaves out fatigue, wear and the stress "
        f"round holes, so a factor of {facts['wanted']:g} is wanted. Click a row to go to that pose.</p>",
        table_of(facts["ratings"][:_SHOWN_RATINGS]),
        folded(f"Further parts and modes ({len(rest)})", table_of(rest)),
        f"<p>{escape(facts['advice'])}.</p>" if facts["advice"] else "",
        f"<p>Not rated: {escape('; '.join(facts['unrated']))}.</p>",
    )


def _when(moment: Moment, motion: Motion) -> str:
    return moment_text(moment["input"], moment.get("time", 0.0), motion)


def _load_row(name: str, load: LoadFacts, motion: Motion) -> Row:
    numbers = []
    for peak in (load["force"], load["moment"]):
        numbers += [number_text(peak["peak"]), _when(peak, motion) if peak["peak"] else ""]
    return Row([name], numbers)


def _rating_row(rating: RatingFacts, wanted: float, motion: Motion) -> Row:
    """web/page.js reads its `data-time` when it is clicked."""
    time = rating["time"] if "time" in rating else motion.time_of(rating["input"])
    numbers = [number_text(figure, digits=3) for figure in (rating["stress"], rating["limit"], rating["factor"])]
    attributes = {"tabindex": "0", "data-time": repr(time)} | ({"class": "fails"} if rating["factor"] < wanted else {})
    return Row([rating["part"], rating["mode"]], [*numbers, _when(rating, motion)], attributes)
