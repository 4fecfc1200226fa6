"""The report's sections of tables, as HTML."""

import json
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import combinations

import numpy as np

from mech3d.analysis.summary import quantity_facts
from mech3d.analysis.summary.cams import cam_facts
from mech3d.clearance import Clearance, Pair
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Link
from mech3d.ordering import Order, Step
from mech3d.render.report.markup import Row, bullets, folded, section, table
from mech3d.render.style.wording import moment_text, number_text
from mech3d.solids.assembly import Assembly
from mech3d.synthesis import Achievement
from mech3d.units import labelled, without_noise

_STATUS_TEXT = {"collision": "collision", "tight": "too tight", "fit": "running fit", "clear": "clear"}
_SHOWN_CLEAR_PAIRS = 10  # after the faults; the rest are folded away
_FEW_POINTS = 4  # a link with more has its distances given from its first point only


def requirements(achievements: Sequence[Achievement]) -> str:
    if not achievements:
        return ""
    compared = [name for name in ("published", "before") if any(getattr(a, name) is not None for a in achievements)]
    columns = ["required", *compared, "achieved"]  # fields of an Achievement
    head = Row(["Figure of merit"], [*map(str.capitalize, columns), ""])
    rows = [_achievement_row(achievement, columns) for achievement in achievements]
    return section("Required and achieved", table(head, rows))


def quantities(motion: Motion) -> str:
    """The scene's own."""
    rows = [_quantity_row(motion, name) for name in motion.scene.document.quantities]
    head = Row(["Quantity"], ["Minimum", "At", "Maximum", "At", "Stroke"])
    return section("Quantities", table(head, rows)) if rows else ""


def clearances(clearance: Clearance, motion: Motion) -> str:
    if not clearance.pairs:
        return ""
    units = motion.scene.units
    head = Row(["Parts", "State"], [f"Gap [{units}]", "At"])

    def table_of(pairs: Sequence[Pair]) -> str:
        return table(head, [_pair_row(pair, motion) for pair in pairs])

    fits = [pair for pair in clearance.pairs if pair.status == "fit"]
    clear = [pair for pair in clearance.pairs if pair.status == "clear"]
    nearest = clear[:_SHOWN_CLEAR_PAIRS]
    farther = clear[_SHOWN_CLEAR_PAIRS:]
    return section(
        "Clearance",
        f"<p>The least gap of each pair through the whole run; the limit is {number_text(clearance.limit)} {units}. "
        "Click a row to go to that pose.</p>",
        table_of([*clearance.collisions, *clearance.tight, *nearest]),
        folded(f"Running fits ({len(fits)})", table_of(fits)),
        folded(f"Pairs farther apart ({len(farther)})", table_of(farther)),
    )


def cams(motion: Motion) -> str:
    units = motion.scene.units
    rows = []
    for name, cam in cam_facts(motion.mechanism).items():
        figures = {
            f"Base radius [{units}]": (cam["base_radius"], None),
            "Maximum pressure angle [deg]": (cam["pressure_angle"], cam["pressure_angle_at"]),
            f"Minimum radius of curvature [{units}]": (cam["least_radius"], cam["least_radius_at"]),
            f"Minimum radius of a hollow [{units}]": (cam["least_hollow_radius"], None),
        }
        for figure, (value, angle) in figures.items():
            if value is not None:
                rows.append(Row([name, figure], [number_text(value), "" if angle is None else f"{angle:.1f}°"]))
    return section("Cams", table(Row(["Cam", "Figure of merit"], ["Value", "Cam's angle"]), rows)) if rows else ""


def order_of_assembly(order: Order, assembly: Assembly) -> str:
    heading = "Order of assembly"
    if not order.ok:
        return section(heading, "<p>None was found. These parts have no way in or out:</p>", bullets(order.stuck))
    rows = []
    together: dict[str, list[str]] = {}  # what is on each base so far
    for number, step in enumerate(order.steps, 1):
        in_place = together.setdefault(step.onto, [step.onto])
        rows.append(_step_row(number, step, in_place, assembly.motion))
        in_place += step.parts
    own = [part.name for part in assembly.parts if part.role == "user"] + list(order.unchecked)
    return section(
        heading,
        "<p>Begin with the frame. Click a step to see its parts go in.</p>",
        table(Row(["Step", "Parts, in order"], ["At"]), rows),
        f"<p>These are your own, and are not in the order: {escape(', '.join(own))}.</p>" if own else "",
    )


def dimensions(motion: Motion) -> str:
    scene = motion.scene
    lengths: list[Row] = []
    for link in motion.mechanism.links.values():
        lengths += _length_rows(link)
    parameters = [Row([name], [number_text(value, digits=6)]) for name, value in scene.parameters.items()]
    return section(
        "Dimensions",
        table(Row(["Link", "Between"], [f"Length [{scene.units}]"]), lengths),
        table(Row(["Parameter"], ["Value"]), parameters),
    )


def notes(lines: Iterable[str]) -> str:
    distinct = dict.fromkeys(lines)
    return section("Notes", bullets(distinct)) if distinct else ""


def _achievement_row(achievement: Achievement, columns: Sequence[str]) -> Row:
    name = labelled(achievement.name, achievement.unit)
    values = [_value_text(getattr(achievement, column), achievement.unit) for column in columns]
    if achievement.met is None:
        return Row([name], [*values, ""])
    if achievement.met:
        return Row([name], [*values, "met"])
    return Row([name], [*values, "missed"], {"class": "fails"})


def _value_text(value: float | str | None, unit: str) -> str:
    value = without_noise(value, unit)
    if value is None:
        return ""
    return value if isinstance(value, str) else number_text(value, digits=5)


def _quantity_row(motion: Motion, name: str) -> Row:
    facts = quantity_facts(motion, name)
    numbers = []
    for value, at in ((facts["low"], facts["low_at"]), (facts["high"], facts["high_at"])):
        numbers += [number_text(value, digits=5), moment_text(at["input"], at.get("time", 0.0), motion)]
    return Row([labelled(name, facts["unit"])], [*numbers, number_text(facts["stroke"], digits=5)])


def _pair_row(pair: Pair, motion: Motion) -> Row:
    """web/page.js reads its `data-` attributes when it is clicked."""
    fails = pair.status in ("collision", "tight")
    return Row(
        texts=[" · ".join(pair.parts), _STATUS_TEXT[pair.status]],
        numbers=[number_text(pair.gap, digits=3), moment_text(pair.input, pair.time, motion)],
        attributes={
            "class": f"{pair.status} fails" if fails else pair.status,
            "tabindex": "0",
            "data-time": repr(float(pair.time)),
            "data-parts": json.dumps(pair.parts),
        },
    )


def _step_row(number: int, step: Step, in_place: Sequence[str], motion: Motion) -> Row:
    """web/step.js reads its `data-step` when it is clicked."""
    names = [move.parts[0] if len(move.parts) == 1 else f"({' + '.join(move.parts)}) as one" for move in step.moves]
    where = "" if step.onto == GROUND else f"Apart from the machine, onto {step.onto}: "
    data = {"inPlace": in_place, "moves": [move._asdict() for move in step.moves]}
    return Row(
        texts=[str(number), where + ", ".join(names)],
        numbers=[moment_text(float(motion.at([step.time]).input[0]), step.time, motion)],
        attributes={"class": "step", "tabindex": "0", "data-time": repr(step.time), "data-step": json.dumps(data)},
    )


def _length_rows(link: Link) -> Iterator[Row]:
    pairs = list(combinations(link.points, 2))
    if len(link.points) > _FEW_POINTS:
        pairs = pairs[: len(link.points) - 1]
    for first, second in pairs:
        length = float(np.linalg.norm(link.points[first] - link.points[second]))
        if length > 0:
            yield Row([link.name, f"{first} – {second}"], [number_text(length, digits=6)])
