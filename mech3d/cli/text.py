"""Results as text for a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mech3d.units import without_noise

_PAIRS = 8  # of the clearances shown


def table(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[_cell(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _cell(value: Any) -> str:
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def requirements(figures: Sequence[Mapping[str, Any]]) -> str:
    columns = ["required", "published", "achieved"]
    if all(figure["published"] is None for figure in figures):
        columns.remove("published")
    rows = [
        [
            f"{figure['name']} [{figure['unit']}]" if figure["unit"] else figure["name"],
            *(without_noise(figure[column], figure["unit"]) for column in columns),
            {True: "met", False: "MISSED", None: ""}[figure["met"]],
        ]
        for figure in figures
    ]
    return table([["", *columns, ""], *rows])


def report(found: Mapping[str, Any], brief: bool = False) -> str:
    """The check's findings; `brief` keeps the first line of each kind."""
    rows = []
    for heading, describe in _SECTIONS.items():
        lines = list(describe(found))[: 1 if brief else None]
        rows += [["" if index else heading, line] for index, line in enumerate(lines)]
    parts = [f"{found['name']}: {'passes' if found['ok'] else 'FAILS'}", table(rows)]
    return "\n\n".join(parts + ([requirements(found["requirements"])] if found.get("requirements") else []))


def _amount(value: float, unit: str) -> str:
    return f"{round(value, 2) + 0:.2f}°" if unit == "deg" else f"{value:.5g} {unit}"


def _input(found: Mapping[str, Any], value: float) -> str:
    return _amount(value, found["input"]["unit"])


def _moment(found: Mapping[str, Any], row: Mapping[str, Any]) -> str:
    return _seconds(found, row["time"]) if "time" in row else _input(found, row["input"])


def _moments(found: Mapping[str, Any], inputs: Sequence[float], times: Sequence[float] | None) -> list[str]:
    return [_seconds(found, time) for time in times] if times else [_input(found, value) for value in inputs]


def _seconds(found: Mapping[str, Any], time: float) -> str:
    return f"{round(time / found['duration'], 6) and time:.5g} s"


def _mobility(found: Mapping[str, Any]) -> Iterator[str]:
    if found["mobility"] is not None:
        yield f"{found['mobility']}, with {found['drives']} drive{'s' * (found['drives'] > 1)}"
    if found["idle_spins"]:
        yield f"idle spins, not counted: {', '.join(found['idle_spins'])}"
    if found["redundant_constraints"]:
        yield f"{found['redundant_constraints']} redundant constraint(s) among {', '.join(found['redundant_joints'])}"


def _grashof(found: Mapping[str, Any]) -> Iterator[str]:
    return (f"{loop['kind']}: {', '.join(loop['links'])}" for loop in found["four_bars"])


def _run(found: Mapping[str, Any]) -> Iterator[str]:
    if "input" in found:
        crossed = ", ".join(_moments(found, found["change_points"], found.get("change_times"))[:8])
        low, high = (_input(found, found["input"][end]) for end in ("low", "high"))
        during = f" in {_seconds(found, found['duration'])}" if "duration" in found else ""
        yield f"{low} to {high}{during}, with no lock" + (f"; change points at {crossed}" if crossed else "")


def _transmission(found: Mapping[str, Any]) -> Iterator[str]:
    for joint, row in found.get("transmission", {}).items():
        pressure = f"pressure angle {row['greatest_pressure']:.2f}°"
        yield f"{joint}: at least {row['least']:.2f}° ({pressure}), at {_moment(found, row)}"


def _outputs(found: Mapping[str, Any]) -> Iterator[str]:
    for name, row in found.get("outputs", {}).items():
        low, high, stroke = (_amount(row[key], row["unit"]) for key in ("low", "high", "stroke"))
        yield f"{name}: stroke {stroke}, from {low} to {high}"
        if "dead_centres" in row:
            ends = _moments(found, row["dead_centres"], row.get("dead_centre_times"))
            line = f"  dead centre{'s' * (len(ends) > 1)} at {' and '.join(ends)}" if ends else "  no dead centre"
            if "time_ratio" in row:
                line += f", time ratio {row['time_ratio']:.4f}"
            if "dwell" in row:
                span = _seconds(found, row["dwell_time"]) if "dwell_time" in row else _input(found, row["dwell"])
                line += f"; dwells within 1 % for {span}"
            yield line
        if "invariants" in row:
            yield "  peak invariants " + ", ".join(f"{key} = {value:.5g}" for key, value in row["invariants"].items())


def _paths(found: Mapping[str, Any]) -> Iterator[str]:
    for point, row in found.get("paths", {}).items():
        extent = " × ".join(f"{size:.5g}" for size in row["extent"])
        straight = row.get("straight")
        stretch = f"; straight for {straight['length']:.4g} within ± {straight['tolerance']:g}" if straight else ""
        yield f"{point}: {extent} {found['units']}{stretch}"


def _clearance(found: Mapping[str, Any]) -> Iterator[str]:
    pairs = [pair for pair in found.get("clearances", ()) if pair["status"] != "fit"]
    own = [next((pair for pair in pairs if name in pair["parts"]), None) for name in found.get("own_parts", ())]
    shown = [pair for rank, pair in enumerate(pairs) if rank < _PAIRS or pair in own]
    for pair in shown:
        state = "COLLISION" if pair["status"] == "collision" else f"{pair['gap']:.3g} {found['units']}"
        tight = ", TOO TIGHT" if pair["status"] == "tight" else ""
        yield f"{state} between {' and '.join(pair['parts'])}, at {_moment(found, pair)}{tight}"
    if "clearances" in found:
        fits = len(found["clearances"]) - len(pairs)
        more = f"{len(pairs) - len(shown)} more pairs and " if len(pairs) > len(shown) else ""
        limit = f"{found['clearance_limit']:.3g} {found['units']}"
        yield f"{more}{fits} running fits among {found['parts']} parts; the limit is {limit}"


_SECTIONS = {
    "Mobility": _mobility,
    "Grashof": _grashof,
    "Input": _run,
    "Transmission": _transmission,
    "Output": _outputs,
    "Path": _paths,
    "Clearance": _clearance,
}
