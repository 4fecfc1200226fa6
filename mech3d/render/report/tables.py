"""The report's sections of tables, as HTML."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from mech3d.clearance import Clearance, Pair
from mech3d.kinematics import Motion
from mech3d.model import Link
from mech3d.render.report.markup import Row, bullets, folded, section, table
from mech3d.render.style.wording import moment_text, number_text
from mech3d.synthesis import Achievement
from mech3d.units import without_noise

_STATUS_TEXT = {"collision": "collision", "tight": "too tight", "fit": "running fit", "clear": "clear"}
_SHOWN_CLEAR_PAIRS = 10  # after the faults; the rest are folded away
_FEW_POINTS = 4  # a link with more has its distances given from its first point only


def requirements(achievements: Sequence[Achievement]) -> str:
    if not achievements:
        return ""
    columns = ["required", "published", "achieved"]  # fields of an Achievement
    if all(achievement.published is None for achievement in achievements):
        columns.remove("published")
    head = Row(["Figure"], [*map(str.capitalize, columns), ""])
    rows = [_achievement_row(achievement, columns) for achievement in achievements]
    return section("Required and achieved", table(head, rows))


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
    name = f"{achievement.name} [{achievement.unit}]" if achievement.unit else achievement.name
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


def _pair_row(pair: Pair, motion: Motion) -> Row:
    """web/page.js reads its `data-` attributes when it is clicked."""
    fails = pair.status in ("collision", "tight")
    return Row(
        texts=[" · ".join(pair.parts), _STATUS_TEXT[pair.status]],
        numbers=[number_text(pair.gap, digits=3), moment_text(pair, motion)],
        attributes={
            "class": f"{pair.status} fails" if fails else pair.status,
            "tabindex": "0",
            "data-time": repr(float(pair.time)),
            "data-parts": json.dumps(pair.parts),
        },
    )


def _length_rows(link: Link) -> Iterator[Row]:
    pairs = list(combinations(link.points, 2))
    if len(link.points) > _FEW_POINTS:
        pairs = pairs[: len(link.points) - 1]
    for first, second in pairs:
        length = float(np.linalg.norm(link.points[first] - link.points[second]))
        if length > 0:
            yield Row([link.name, f"{first} – {second}"], [number_text(length, digits=6)])
