"""Results as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

from mech3d.cli import text_of_loads
from mech3d.cli.amounts import amount, input_text, moment_text, plural, seconds
from mech3d.units import labelled, without_noise

if TYPE_CHECKING:  # `mech3d --help` should not wait for numpy
    from mech3d.analysis.summary.facts import OutputFacts
    from mech3d.jobs.report import PairFacts, Report, RequirementFacts

Cell = str | float | None

_MOST_PAIRS = 8  # of the clearances, besides the nearest for each of the user's own parts
_MOST_CHANGE_POINTS = 8
_VERDICTS = {True: "met", False: "MISSED", None: ""}


def table(rows: Sequence[Sequence[Cell]]) -> str:
    texts = [list(map(_cell, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)


def requirements_table(requirements: Sequence[RequirementFacts]) -> str:
    compared = [name for name in ("published", "before") if any(each.get(name) is not None for each in requirements)]
    headings = ["required", *compared, "achieved"]
    rows: list[list[Cell]] = [["", *headings, ""]]
    for each in requirements:
        figures = cast(dict[str, Cell], each)
        cells = [without_noise(figures[heading], each["unit"]) for heading in headings]
        rows.append([labelled(each["name"], each["unit"]), *cells, _VERDICTS[each["met"]]])
    return table(rows)


def report_text(report: Report, brief: bool = False) -> str:
    """The check's findings; `brief` keeps the first line of each section."""
    rows = []
    for heading, section in _SECTIONS.items():
        lines = list(section(report))
        for index, line in enumerate(lines[:1] if brief else lines):
            rows.append([heading if index == 0 else "", line])
    paragraphs = [f"{report['name']}: {'passes' if report['ok'] else 'FAILS'}", table(rows)]
    if requirements := report.get("requirements"):
        paragraphs.append(requirements_table(requirements))
    return "\n\n".join(paragraphs)


def _cell(value: Cell) -> str:
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _number_of(noun: str, count: int) -> str:
    return f"{count} {plural(noun, count)}"


def _moments(report: Report, inputs: Sequence[float], times: Sequence[float] | None) -> list[str]:
    return [seconds(report, time) for time in times] if times else [input_text(report, value) for value in inputs]


def _mobility(report: Report) -> Iterator[str]:
    if report["mobility"] is not None:
        yield f"{_number_of('degree', report['mobility'])} of freedom, with {_number_of('drive', report['drives'])}"
    if report["idle_spins"]:
        yield f"idle spins, not plural: {', '.join(report['idle_spins'])}"
    if report["redundant_constraints"]:
        redundant = _number_of("redundant constraint", report["redundant_constraints"])
        yield f"{redundant} among {', '.join(report['redundant_joints'])}"


def _grashof(report: Report) -> Iterator[str]:
    for loop in report["four_bars"]:
        yield f"{loop['kind']}: {', '.join(loop['links'])}"


def _run(report: Report) -> Iterator[str]:
    if "input" not in report:
        return
    line = f"{input_text(report, report['input']['low'])} to {input_text(report, report['input']['high'])}"
    if "duration" in report:
        line += f" in {seconds(report, report['duration'])}"
    line += ", without locking"
    if crossed := _moments(report, report["change_points"], report.get("change_times")):
        line += f"; change points at {', '.join(crossed[:_MOST_CHANGE_POINTS])}"
    yield line


def _transmission(report: Report) -> Iterator[str]:
    for joint, angle in report.get("transmission", {}).items():
        pressure = f"pressure angle {angle['greatest_pressure']:.2f}°"
        yield f"{joint}: at least {angle['least']:.2f}° ({pressure}), at {moment_text(report, angle)}"


def _cams(report: Report) -> Iterator[str]:
    units = report["units"]
    for name, cam in report.get("cams", {}).items():
        pressure = f"pressure angle up to {cam['pressure_angle']:.2f}°, with the cam at {cam['pressure_angle_at']:.1f}°"
        yield f"{name}: base radius {amount(cam['base_radius'], units)}; {pressure}"
        line = f"  minimum radius of curvature {amount(cam['least_radius'], units)}, at {cam['least_radius_at']:.1f}°"
        hollow = cam["least_hollow_radius"]
        yield line if hollow is None else f"{line}; in concave regions, {amount(hollow, units)}"


def _outputs(report: Report) -> Iterator[str]:
    for name, output in report.get("outputs", {}).items():
        unit = output["unit"]
        ends = f"from {amount(output['low'], unit)} to {amount(output['high'], unit)}"
        yield f"{name}: stroke {amount(output['stroke'], unit)}, {ends}"
        if "dead_centres" in output:
            yield f"  {_reversals(report, output)}"
        if "invariants" in output:
            peaks = ", ".join(f"{key} = {value:.5g}" for key, value in output["invariants"].items())
            yield f"  peak kinematic invariants: {peaks}"


def _reversals(report: Report, output: OutputFacts) -> str:
    centres = _moments(report, output["dead_centres"], output.get("dead_centre_times"))
    line = f"{plural('dead centre', len(centres))} at {' and '.join(centres)}" if centres else "no dead centre"
    if "time_ratio" in output:
        line += f", time ratio {output['time_ratio']:.4f}"
    if "dwell" in output:
        span = seconds(report, output["dwell_time"]) if "dwell_time" in output else input_text(report, output["dwell"])
        line += f"; dwell of {span} (within 1 % of the stroke)"
    return line


def _paths(report: Report) -> Iterator[str]:
    for point, path in report.get("paths", {}).items():
        extent = " × ".join(f"{size:.5g}" for size in path["extent"])
        units = report["units"]
        line = f"{point}: size {extent} {units}"
        if straight := path.get("straight"):
            line += f"; straight for {straight['length']:.4g} {units}, within ± {straight['tolerance']:g} {units}"
        yield line


def _quantities(report: Report) -> Iterator[str]:
    for name, facts in report.get("quantities", {}).items():
        unit = facts["unit"]
        low = f"{amount(facts['low'], unit)} at {moment_text(report, facts['low_at'])}"
        high = f"{amount(facts['high'], unit)} at {moment_text(report, facts['high_at'])}"
        yield f"{name}: stroke {amount(facts['stroke'], unit)}, from {low} to {high}"


def _clearance(report: Report) -> Iterator[str]:
    if "clearances" not in report:
        return
    pairs = [pair for pair in report["clearances"] if pair["status"] != "fit"]
    shown = _worth_showing(pairs, report["own_parts"])
    for pair in shown:
        state = "COLLISION" if pair["status"] == "collision" else f"{pair['gap']:.3g} {report['units']}"
        tight = ", TOO TIGHT" if pair["status"] == "tight" else ""
        yield f"{state} between {' and '.join(pair['parts'])}, at {moment_text(report, pair)}{tight}"
    fits = len(report["clearances"]) - len(pairs)
    more = f"{_number_of('more pair', len(pairs) - len(shown))} and " if len(pairs) > len(shown) else ""
    limit = f"{report['clearance_limit']:.3g} {report['units']}"
    yield f"{more}{_number_of('designed fit', fits)} among {report['parts']} parts; the minimum allowed gap is {limit}"


def _worth_showing(worst_first: Sequence[PairFacts], own_parts: Sequence[str]) -> list[PairFacts]:
    unseen = set(own_parts)
    shown = []
    for rank, pair in enumerate(worst_first):
        if rank < _MOST_PAIRS or unseen.intersection(pair["parts"]):
            shown.append(pair)
            unseen.difference_update(pair["parts"])
    return shown


def _assembly(report: Report) -> Iterator[str]:
    if steps := report.get("assembly_order"):
        yield f"the parts are put together in {_number_of('step', len(steps))}, which the HTML report shows"


_SECTIONS = {
    "Mobility": _mobility,
    "Grashof": _grashof,
    "Input": _run,
    "Transmission": _transmission,
    "Cam": _cams,
    "Output": _outputs,
    "Path": _paths,
    "Quantity": _quantities,
    "Running": text_of_loads.running,
    "Effort": text_of_loads.efforts,
    "Joint load": text_of_loads.joint_loads,
    "Shaking": text_of_loads.shaking,
    "Strength": text_of_loads.strength,
    "Clearance": _clearance,
    "Assembly": _assembly,
}
