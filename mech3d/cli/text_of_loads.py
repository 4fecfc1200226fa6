"""The check's lines on forces and strength."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mech3d.cli.amounts import moment_text, plural

if TYPE_CHECKING:
    from mech3d.analysis.summary.forces import LoadFacts, Peak
    from mech3d.jobs.report import Report

_MOST_JOINTS = 12
_MOST_PARTS = 6


def running(report: Report) -> Iterator[str]:
    figures = report["forces"].get("running") if "forces" in report else None
    if figures is None:
        return
    if figures["fluctuation"] is not None:
        start_up = figures["start_up"]
        reached = "not reached within the run" if start_up is None else f"reached in {start_up:.3g} s"
        yield f"steady speed {figures['rpm']:.5g} rpm, {reached}; it varies by {100 * figures['fluctuation']:.3g} %"
    if reversals := figures["reversals"]:
        yield f"reverses {len(reversals)} {plural('time', len(reversals))}, first at {reversals[0]:.4g} s"
    if figures["stall"] is not None:
        yield f"at rest from {figures['stall']:.4g} s" if figures["stall"] else "does not start"
    if figures["rpm"] is None and not reversals and figures["stall"] is None:
        yield "moves in one direction, and has no steady speed"
    if figures["flywheel"] is not None:
        yield f"the specified speed fluctuation needs a flywheel of {figures['flywheel']:.3g} kg·m²"


def efforts(report: Report) -> Iterator[str]:
    if "forces" not in report:
        return
    for name, effort in report["forces"]["efforts"].items():
        yield f"{name}: {_up_to(report, effort, effort['unit'])}; rms {_figure(effort['rms'])} {effort['unit']}"
    if "efficiency" in report["forces"]:
        percent = round(100 * report["forces"]["efficiency"], 1)
        yield f"efficiency {percent:g} %" if percent > 0 else "all the work is lost to friction"


def joint_loads(report: Report) -> Iterator[str]:
    joints = list(report["forces"]["joints"].items()) if "forces" in report else []
    for name, load in joints[:_MOST_JOINTS]:
        yield f"{name}: {_load(report, load)}"
    if len(joints) > _MOST_JOINTS:
        yield f"{len(joints) - _MOST_JOINTS} more joints have smaller loads"


def shaking(report: Report) -> Iterator[str]:
    if "forces" in report:
        yield _load(report, report["forces"]["shaking"])


def strength(report: Report) -> Iterator[str]:
    if "strength" not in report:
        return
    facts = report["strength"]
    if facts["factor"] is None:
        yield "none of the parts that can be rated carries a load"
    else:
        verdict = "" if facts["factor"] >= facts["wanted"] else f", BELOW the target of {facts['wanted']:g}"
        yield f"safety factor {_figure(facts['factor'], 3)} by a hand calculation{verdict}"
    worst = {rating["part"]: rating for rating in reversed(facts["ratings"])}
    for rating in sorted(worst.values(), key=lambda rating: rating["factor"])[:_MOST_PARTS]:
        stress = f"{rating['mode']} {_figure(rating['stress'], 3)} MPa, limit {rating['limit']:.3g} MPa"
        yield f"{rating['part']}: factor {_figure(rating['factor'], 3)} ({stress}), at {moment_text(report, rating)}"
    yield f"not rated: {'; '.join(facts['unrated'])}"


def _figure(value: float, digits: int = 4) -> str:
    """With no exponent for the sizes that machines have."""
    return f"{float(f'{value:.{digits}g}'):.9g}"


def _up_to(report: Report, peak: Peak, unit: str) -> str:
    return f"up to {_figure(peak['peak'])} {unit}, at {moment_text(report, peak)}" if peak["peak"] else f"0 {unit}"


def _load(report: Report, load: LoadFacts) -> str:
    force = _up_to(report, load["force"], "N")
    return f"{force}; moment {_up_to(report, load['moment'], 'N·m')}" if load["moment"]["peak"] else force
