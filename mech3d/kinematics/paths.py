"""How the drives move: over time, and along the path that the solver follows.

The solver's variable s is scaled so that 1 is about a radian of the fastest joint. With one drive it is that drive's
coordinate, so a rocking run is solved once for both strokes. With several it is time.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.jet import Jet, lift, plain
from mech3d.kinematics.gearing import solver_units
from mech3d.kinematics.linkage import Linkage, Which, column, pick
from mech3d.kinematics.plan import Plan
from mech3d.scene.mechanism import Drive

_EDGE = 1e-12  # an instant this near the end of a stroke, in strokes, still belongs to it


def drive_value(drive: Drive, time: Any, which: Which = slice(None)) -> Any:
    """The drive's coordinate in degrees or units, at times of shape (designs or 1, frames), or a Jet of them."""

    def own(number: Any) -> np.ndarray:
        return pick(column(number), which)

    stroke = drive.stroke
    if stroke is None:
        return own(drive.start) + own(drive.rate) * time
    pace, leg = 1 / own(stroke.time), own(stroke.time + stroke.dwell)
    now = plain(time) / leg
    legs = np.where(np.abs(now) < _EDGE, 0, np.ceil(now - _EDGE) - 1)
    k = (now - legs) * leg * pace
    returning = stroke.back & (legs % 2 == 1)
    a, b, c = stroke.law(np.where(returning, 1 - np.clip(k, 0, 1), np.clip(k, 0, 1)))
    if not stroke.back:
        a = a + legs * (stroke.law(1.0)[0] - stroke.law(0.0)[0])
    rise = own(stroke.rise)
    value = own(drive.start) + rise * a
    if not isinstance(time, Jet):
        return value
    rise = rise * (k <= 1 + 1e-9)
    return time.chain(value, rise * np.where(returning, -b, b) * pace, rise * c * pace**2)


@dataclass(frozen=True, eq=False)
class Path:
    drives: Callable[[Which, Any], list[Any]]  # s → each drive's coordinate, in the solver's units
    run: np.ndarray  # (designs or 1, 2): the least and greatest s that are wanted
    start: np.ndarray  # (designs or 1, 1)
    place: Callable[[Which, Any], Any]  # time → s
    pace: float = 0.0  # with one drive, its coordinate for an s of 1


def run_path(linkage: Linkage, plan: Plan) -> Path:
    mechanism = linkage.mechanism
    drives, duration = mechanism.drives, column(mechanism.duration)
    # Laws may overshoot their ends, so sample them; a steady drive needs its ends alone.
    count = 2 if all(drive.stroke is None for drive in drives) else 2 + 720 * int(np.ceil(mechanism.cycles))
    times = duration * np.linspace(0, 1, count - (count > 2))
    values = [drive_value(drive, times) * solver_units(drive.coordinate) for drive in drives]
    paces = _paces(linkage, plan, [float(np.ptp(value, axis=1).max()) for value in values])
    if len(drives) > 1:
        travels = (np.abs(np.diff(value)).sum(axis=1).max() / pace for value, pace in zip(values, paces, strict=True))
        return _timed(drives, duration, _bounded(max(1.0, *travels)))
    (drive,), (value,), (pace,) = drives, values, paces
    run = np.column_stack((value.min(axis=1), value.max(axis=1))) / pace
    _bounded(float(np.ptp(run, axis=1).max()))
    scale = solver_units(drive.coordinate) / pace
    return Path(
        lambda which, s: [s if pace == 1 else s * pace],
        run,
        value[:, :1] / pace,
        lambda which, time: drive_value(drive, time, which) * scale,
        pace,
    )


def approach_path(linkage: Linkage, plan: Plan, origins: list[np.ndarray], goals: list[np.ndarray]) -> Path:
    """Straight from one set of the drives' coordinates, at s = 0, to another."""
    moves = [goal - origin for origin, goal in zip(origins, goals, strict=True)]
    spans = [float(np.abs(move).max()) for move in moves]
    length = _bounded(max(1e-3, *(span / pace for span, pace in zip(spans, _paces(linkage, plan, spans), strict=True))))

    def drives(which: Which, s: Any) -> list[Any]:
        return [pick(a, which) + pick(move, which) * (s / length) for a, move in zip(origins, moves, strict=True)]

    return Path(drives, np.array([[length, length]]), column(length), lambda which, time: lift(time))


def _timed(drives: tuple[Drive, ...], duration: np.ndarray, length: float) -> Path:
    def values(which: Which, s: Any) -> list[Any]:
        time = s * (pick(duration, which) / length)
        return [drive_value(drive, time, which) * solver_units(drive.coordinate) for drive in drives]

    return Path(
        values, np.array([[0.0, length]]), column(0), lambda which, time: time * (length / pick(duration, which))
    )


def _paces(linkage: Linkage, plan: Plan, spans: list[float]) -> list[float]:
    """For each drive, the change that turns the fastest link geared to it by about a radian."""
    paces = []
    for index, (drive, span) in enumerate(zip(linkage.mechanism.drives, spans, strict=True)):
        geared = [each for each in plan.imposed.values() if each.drive == index and each.coordinate.rotary]
        own = 1.0 if drive.coordinate.rotary else max(linkage.mechanism.size / 2, span / 50)
        paces.append(min([own, *(1 / float(np.abs(each.ratio).max()) for each in geared)]))
    return paces


def _bounded(length: float) -> float:
    if length > 2 * np.pi * limits.TURNS * (1 + 1e-9):
        raise InputError(f"a link would make more than the limit of {limits.TURNS} turns; shorten the run")
    return length
