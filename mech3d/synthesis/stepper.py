"""The stepping linkage with quasi-stops, after Semin, Loktionov and Sloborov."""

import numpy as np

from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import StepperTable
from mech3d.synthesis.common import (
    Family,
    at_least,
    at_most,
    blame,
    compared,
    filled,
    impossible,
    opposite,
    plane,
    transmission_margins,
    usual,
)
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import Found, minimise

_NAMES = ("l1", "l3", "l4", "l5", "l6")
_SCENE = """
trace = ["B"]

[parameters]
l1 = $l1    # crank1, O to A
l2 = $l2    # A to B
l3 = $l3    # C to B
l4 = $l4    # crank4, O to C
l5 = $l5    # D to B
l6 = $l6    # output, O to D
xB = "(l3^2 - l2^2 + l1^2 - l4^2) / (2 * (l1 - l4))"    # where B starts
yB = "sqrt(abs(l3^2 - (xB - l4)^2))"
OB = "hypot(xB, yB)"
aD = "atan2(yB, xB) - acos((l6^2 + OB^2 - l5^2) / (2 * l6 * OB))"    # on A's side of OB: O-A-B-D is crossed

[points]
B = ["xB", "yB"]
D = ["l6 * cos(aD)", "l6 * sin(aD)"]

[links]
ground = { O = [0, 0] }
crank1 = { O = [0, 0], A = ["l1", 0] }
crank4 = { O = [0, 0], C = ["l4", 0] }
rod2   = { A = [0, 0], B = ["l2", 0] }
rod3   = { C = [0, 0], B = ["l3", 0] }
rod5   = { D = [0, 0], B = ["l5", 0] }
output = { O = [0, 0], D = ["l6", 0] }

[drives.crank1]    # the main shaft turns once a second, for one step
rpm = "60 / $Z"

[drives.crank4]
rpm = "60 / $Z - 60"
"""


def published(table: StepperTable) -> np.ndarray | None:
    """l1, l3, l4, l5 and l6 for l2 = 1; None where the method has no answer."""
    swing, mu, theta = np.radians([table.dwell / table.steps, table.min_transmission, 180 - table.dwell])
    if abs(theta) < 1e-6:
        return None
    total, apart = 2 * np.sin(swing / 2) * np.cos([mu - theta + swing / 2, mu + swing / 2]) / np.sin(theta)
    if not 0 < apart < total:
        return None
    pivot = 1 - apart * np.exp(1j * (swing + mu - theta))
    turns = swing * np.array([0, 0.5, 1])
    # Seen from the output, B lies on a circle about D.
    seen = (abs(pivot) - np.exp(-1j * (abs(np.angle(pivot)) + turns))) * np.exp(-1j * turns)
    x, y, _ = np.linalg.solve(np.column_stack((2 * seen.real, 2 * seen.imag, np.ones(3))), np.abs(seen) ** 2)
    return np.array([abs(pivot), (total + apart) / 2, (total - apart) / 2, abs(seen[0] - x - 1j * y), np.hypot(x, y)])


def _refined(table: StepperTable, quick: bool = False) -> Found:
    values = dict(zip(_NAMES, (2.1, 2, 0.7, 1.15, 1.7), strict=True)) | {"l2": 1, "Z": table.steps}
    family = Family(_SCENE.replace('rpm = "60 / $Z"', 'rpm = "60 / $Z"\nstop = "720 / $Z"'), values)
    window, swing = np.linspace(-0.5, 0.5, 25) * table.dwell / 360, table.dwell / table.steps

    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        l1, l3, l4, l5, l6, shift, level = designs.T
        # The stop lies about the middle of one of the rocker's two strokes; in steps from the start.
        middle = (opposite(l1, l3 + l4, 1) + opposite(l1, l3 - l4, 1) + 180) / -720 + shift
        times = ((middle[:, None] + [0, 0.5] + window[0]) % 1)[..., None] + window - window[0]
        motion = family.run(1, **dict(zip(_NAMES, (l1, l3, l4, l5, l6), strict=True)))
        pins = plane(motion.at(np.nan_to_num(times).reshape(len(l1), -1)), "D").reshape(times.shape)
        turns = np.degrees(np.angle(pins / pins[..., 12:13]))
        stop = turns[np.arange(len(l1)), np.ptp(turns, axis=2).argmin(axis=1)]
        least = table.min_transmission
        margins = transmission_margins(1, l3, l1 - l4, l1 + l4, least) + transmission_margins(
            l5, l6, l3 - l4, l3 + l4, least
        )
        return stop / swing - level[:, None], np.column_stack(margins)

    low, high = [0.3, 0.3, 0.1, 0.2, 0.2, -0.1, -0.03], [3, 3, 1.2, 3, 3, 0.1, 0.03]
    if quick:
        return minimise(evaluate, low, high, samples=3000, crowd=6, rounds=8, finalists=1, iterations=25)[0]
    return minimise(evaluate, low, high, samples=8000, rounds=40, finalists=3)[0]


def _wobble(table: StepperTable, found: Found) -> float:
    """In degrees, with a little to spare for what lies between the samples."""
    return 2.02 * found.error * table.dwell / table.steps


def _stops(table: StepperTable, found: Found | None = None) -> bool:
    """An output that moves through a fifth of its step cannot be said to wait."""
    found = found or _refined(table, quick=True)
    return not found.shortfall and _wobble(table, found) <= (table.wobble or 72 / table.steps)


def solve(scene: Scene, table: StepperTable) -> Outcome:
    size, first = usual(scene, table.size, 100), published(table)

    def body(lengths: np.ndarray) -> str:
        return filled(_SCENE, dict(zip(_NAMES, lengths * size, strict=False)) | {"l2": size, "Z": table.steps})

    note = "The published method holds the transmission angle at a dead centre only, so its true minimum is lower."
    if not table.refine:
        if first is None:
            dwells = (
                d
                for d in sorted(np.arange(10.0, 180), key=lambda d: abs(d - table.dwell))
                if published(table.model_copy(update={"dwell": d})) is not None
            )
            raise impossible(scene, "dwell", table.dwell, next(dwells, None))
        return Outcome(body(first), notes=[note])
    best = _refined(table)
    if table.wobble and not best.shortfall and _wobble(table, best) > table.wobble:
        raise impossible(scene, "wobble", table.wobble, _wobble(table, best))
    if not _stops(table, best):
        suspects = {"min_transmission": (table.min_transmission, 30.0), "dwell": (table.dwell, min(table.dwell, 90.0))}
        raise blame(scene, suspects, lambda key, value: _stops(table.model_copy(update={key: value})))
    if first is None:
        return Outcome(body(best.x), notes=["The published method has no answer for these requirements."])
    return Outcome(body(best.x), body(first), notes=[note])


def figures(scene: Scene, table: StepperTable) -> list[Achievement]:
    motion = simulate(scene)
    wobble = figure(motion, f"wobble(output, {table.dwell / table.steps})").value
    step = float(np.diff(motion.at([0, motion.duration / table.steps]).angle("output"))[0])
    least = {joint: figure(motion, f"min({joint}.transmission)").value for joint in "BD"}
    return [
        Achievement("step", "deg", step, f"{360 / table.steps:g}", abs(step - 360 / table.steps) < 1e-6),
        at_most("wobble", "deg", wobble, table.wobble, table.refine),
        *(
            at_least(f"transmission angle at {j}", "deg", a, table.min_transmission, table.refine)
            for j, a in least.items()
        ),
    ]


def curves(scene: Scene, first: Scene | None, table: StepperTable) -> list[Curves]:
    shaft, turns, stops = np.arange(721.0), [], []
    for name, each, style in compared(scene, first, table.refine):
        angle, width = simulate(each).at(shaft / 360).angle("output"), int(table.dwell) + 1
        windows = np.lib.stride_tricks.sliding_window_view(angle, width)
        stop = windows[np.ptp(windows, axis=1).argmin()]
        turns.append(Series(name, shaft, angle - angle[0], style))
        stops.append(Series(name, shaft[:width], stop - (stop.max() + stop.min()) / 2, style))
    return [
        Curves("main shaft [deg]", "output [deg]", turns, "Two steps"),
        Curves("main shaft [deg]", "wobble [deg]", stops, "During the stop"),
    ]
