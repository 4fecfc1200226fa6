"""The two-slider crank linkage with a dwell, after Boiko and Mamonov."""

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.charts import Curves, Series
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import TwoSliderTable
from mech3d.synthesis.common import Family, at_least, at_most, blame, compared, filled, plane, usual
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import Found, minimise

_NAMES = ("lambda1", "lambda2", "lambda", "delta1", "delta2", "gamma")
_PUBLISHED = (1.5, 2.944, 0.75, 0, 0, 0)  # the case of the authors' study in which D pauses
_SCENE = """
trace = ["D", "B"]

[parameters]
r1 = $r1    # crank
lambda1 = $lambda1    # coupler A to C, in cranks
lambda = $lambda    # C to B, in cranks
lambda2 = $lambda2    # rod B to D, in lengths CB
delta1 = $delta1    # offset of C's line from O, in cranks
delta2 = $delta2    # offset of D's line from C's, in lengths CB
gamma = $gamma    # direction of C to B at the start
r2 = "lambda * r1"
beta = "asin(delta1 / lambda1)"    # the coupler's slope at the start
turn = "gamma - beta"    # from AC to CB
xC = "r1 * (1 + lambda1 * cos(beta))"

[points]
C = ["xC", "delta1 * r1"]
D = ["xC + r2 * (cos(gamma) + lambda2)", "delta1 * r1 + delta2 * r2"]

[links]
ground  = { O = [0, 0], S1 = ["lambda1 * r1", "delta1 * r1"], S2 = ["xC + r2", "delta1 * r1 + delta2 * r2"] }
crank   = { O = [0, 0], A = ["r1", 0] }
coupler = { A = [0, 0], C = ["lambda1 * r1", 0], B = ["lambda1 * r1 + r2 * cos(turn)", "r2 * sin(turn)"] }
slider1 = { C = [0, 0], S1 = [0, 0] }
rod     = { B = [0, 0], D = ["lambda2 * r2", 0] }
slider2 = { D = [0, 0], S2 = [0, 0] }

[joints]
S1 = { type = "prismatic", axis = [1, 0] }
S2 = { type = "prismatic", axis = [1, 0] }

[drives.crank]
rpm = 60
"""


def _refined(table: TwoSliderTable, samples: int = 1500) -> Found:
    family = Family(_SCENE, dict(zip(_NAMES, _PUBLISHED, strict=True)) | {"r1": 1})
    window = np.linspace(-0.5, 0.5, 41) * (table.dwell + 0.2)

    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        motion = family.run(120, **dict(zip(_NAMES, designs.T, strict=False)))
        stroke, rest = (
            np.ptp(plane(motion, "D").real, axis=1),
            plane(motion.at((designs[:, 6:7] + window) % 360 / 360), "D").real,
        )
        pressures = [90.05 - np.asarray(angles).min(axis=1) for angles in motion.transmission_angles().values()]
        margins = [stroke / 1.5 - 1, *((table.max_pressure - each) / 90 for each in pressures)]
        return 10 * (rest - rest[:, 20:21]) / stroke[:, None] - designs[:, 7:], np.column_stack(margins)

    low, high = [1.1, 1.2, 0.4, -0.5, -0.5, -60, 150, -0.5], [5, 6, 3, 0.5, 0.5, 60, 210, 0.5]
    start = np.array([*_PUBLISHED, 180, 0])
    return minimise(evaluate, low, high, starts=[start], samples=samples, rounds=20 if samples else 0)[0]


def solve(scene: Scene, table: TwoSliderTable) -> Outcome:
    def body(values: np.ndarray) -> str:
        return filled(_SCENE, dict(zip(_NAMES, values, strict=False)) | {"r1": usual(scene, table.crank, 30)})

    def meets(found: Found) -> bool:
        return not found.shortfall and found.error / 5 < 0.995 * table.tolerance

    first = body(np.array(_PUBLISHED))
    if not table.refine:
        return Outcome(first, notes=["The source only analyses this linkage; this is its case in which D pauses."])
    best = _refined(table)
    if not meets(best):
        suspects = {"dwell": (table.dwell, 5.0), "max_pressure": (table.max_pressure, 60.0)}
        raise blame(scene, suspects, lambda key, value: meets(_refined(table.model_copy(update={key: value}), 0)))
    return Outcome(body(best.x), first)


def figures(scene: Scene, table: TwoSliderTable) -> list[Achievement]:
    motion = simulate(scene)
    stroke, dwell = (figure(motion, name).value for name in ("stroke(D.x)", f"dwell(D.x, {table.tolerance:.9f})"))
    pressures = {joint: figure(motion, f"max({joint}.pressure)").value for joint in "CD"}
    return [
        at_least("dwell", "deg", dwell, table.dwell, table.refine),
        Achievement(
            "travel in the dwell", "% of the stroke", 100 * figure(motion, f"wobble(D.x, {table.dwell})").value / stroke
        ),
        Achievement("stroke of D", scene.units, stroke),
        *(at_most(f"pressure angle at {j}", "deg", a, table.max_pressure, table.refine) for j, a in pressures.items()),
    ]


def curves(scene: Scene, first: Scene | None, table: TwoSliderTable) -> list[Curves]:
    travels, rests = [], []
    for name, each, style in compared(scene, first, table.refine):
        motion = simulate(each)
        travel = quantity(motion, "D.S").read(motion)
        short = 100 * (travel.max() - travel) / np.ptp(travel)
        travels.append(Series(name, motion.input, travel, style))
        rests.append(Series(name, motion.input, np.where(short < 300 * table.tolerance, short, np.nan), style))
    return [
        Curves("crank [deg]", "S [cranks]", travels, "Travel of D"),
        Curves("crank [deg]", "from the end [% of the stroke]", rests, "The dwell"),
    ]
