"""The report's tables, as HTML. Every text is escaped here, on its way into a cell."""

import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import combinations
from typing import Any

import numpy as np

from mech3d.clearance import Clearance, Pair
from mech3d.kinematics import Motion
from mech3d.render.wording import moment_text, number
from mech3d.units import without_noise

_STATUS = {"collision": "collision", "tight": "too tight", "fit": "running fit", "clear": "clear"}
_SHOWN_PAIRS = 10  # past the faults; the rest are folded away
_FEW_POINTS = 4  # a link with more has its distances given from its first point only


def requirements(figures: Sequence[Any]) -> str:
    if not figures:
        return ""
    columns = ["required", "published", "achieved"]
    if all(figure.published is None for figure in figures):
        columns.remove("published")
    rows = [
        _row(
            [f"{figure.name} [{figure.unit}]" if figure.unit else figure.name],
            [*(_figure(without_noise(getattr(figure, column), figure.unit)) for column in columns), _met(figure.met)],
            {"class": "fails"} if _met(figure.met) == "missed" else {},
        )
        for figure in figures
    ]
    return _section("Required and achieved", _table(["Figure"], [*map(str.capitalize, columns), ""], rows))


def clearances(clearance: Clearance, motion: Motion) -> str:
    if not clearance.pairs:
        return ""
    units = motion.scene.units
    faults = [*clearance.collisions, *clearance.tight]
    clear, fits = ([pair for pair in clearance.pairs if pair.status == status] for status in ("clear", "fit"))

    def table(pairs: Sequence[Pair]) -> str:
        rows = (_pair(pair, motion) for pair in pairs)
        return _table(["Parts", "State"], [f"Gap [{units}]", "At"], rows) if pairs else ""

    return _section(
        "Clearance",
        f"<p>The least gap of each pair through the whole run; the limit is {number(clearance.limit)} {units}. "
        "Click a row to go to that pose.</p>",
        table(faults + clear[:_SHOWN_PAIRS]),
        _folded(f"Running fits ({len(fits)})", table(fits)),
        _folded(f"Pairs farther apart ({len(clear) - _SHOWN_PAIRS})", table(clear[_SHOWN_PAIRS:])),
    )


def dimensions(motion: Motion) -> str:
    scene, spans = motion.scene, []
    for link in motion.mechanism.links.values():
        pairs = list(combinations(link.points, 2))
        for first, second in pairs if len(link.points) <= _FEW_POINTS else pairs[: len(link.points) - 1]:
            if length := float(np.linalg.norm(link.points[first] - link.points[second])):
                spans.append(_row([link.name, f"{first} – {second}"], [number(length, 6)]))
    parameters = [_row([name], [number(value, 6)]) for name, value in scene.parameters.items()]
    return _section(
        "Dimensions",
        _table(["Link", "Between"], [f"Length [{scene.units}]"], spans) if spans else "",
        _table(["Parameter"], ["Value"], parameters) if parameters else "",
    )


def notes(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in dict.fromkeys(lines))
    return _section("Notes", f"<ul>{items}</ul>") if items else ""


def _figure(value: float | str | None) -> str:
    return "" if value is None else value if isinstance(value, str) else number(value, 5)


def _met(met: bool | None) -> str:
    return "" if met is None else "met" if met else "missed"


def _pair(pair: Pair, motion: Motion) -> str:
    attributes = {
        "class": pair.status + (" fails" if pair.status in ("collision", "tight") else ""),
        "tabindex": "0",
        "data-time": repr(float(pair.time)),
        "data-parts": json.dumps(pair.parts),
    }
    numbers = [number(pair.gap, 3), moment_text(pair.input, pair.time, motion)]
    return _row([" · ".join(pair.parts), _STATUS[pair.status]], numbers, attributes)


def _row(
    texts: Sequence[str], numbers: Sequence[str], attributes: Mapping[str, str] | None = None, cell: str = "td"
) -> str:
    given = "".join(f' {name}="{escape(value)}"' for name, value in (attributes or {}).items())
    cells = [f"<{cell}>{escape(text)}</{cell}>" for text in texts]
    cells += [f'<{cell} class="number">{escape(text)}</{cell}>' for text in numbers]
    return f"<tr{given}>{''.join(cells)}</tr>"


def _table(texts: Sequence[str], numbers: Sequence[str], rows: Iterable[str]) -> str:
    return "\n".join([f"<table><thead>{_row(texts, numbers, cell='th')}</thead><tbody>", *rows, "</tbody></table>"])


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>" if content else ""


def _section(heading: str, *contents: str) -> str:
    return f"<section><h2>{heading}</h2>{''.join(contents)}</section>"
