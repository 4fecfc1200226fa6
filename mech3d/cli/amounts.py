"""Numbers with their units, and moments of the run, as the check's text puts them."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mech3d.analysis.summary.facts import Moment
    from mech3d.jobs.report import Report

_TIME_DIGITS = 6  # a time that is 0 to this many decimals of the run is shown as 0


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def amount(value: float, unit: str) -> str:
    if unit == "deg":
        return f"{round(value, 2) + 0:.2f}°"  # adding 0 turns −0.00 into 0.00
    return f"{value:.5g} {unit}".rstrip()


def input_text(report: Report, value: float) -> str:
    return amount(value, report["input"]["unit"])


def seconds(report: Report, time: float) -> str:
    is_zero = round(time / report["duration"], _TIME_DIGITS) == 0
    return "0 s" if is_zero else f"{time:.5g} s"


def moment_text(report: Report, moment: Moment) -> str:
    return seconds(report, moment["time"]) if "time" in moment else input_text(report, moment["input"])
