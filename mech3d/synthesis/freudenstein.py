"""The textbook function generator: y = f(x) over given ranges of crank and rocker, by Freudenstein's equation."""

import numpy as np

from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.common import Family, at_most, evaluated, filled, impossible, plane, usual
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import minimise

LINKS = """
trace = ["B"]

[parameters]
L0 = $L0    # ground
L1 = $L1    # crank
L2 = $L2    # coupler
L3 = $L3    # rocker

[links]
ground  = { O = [0, 0], C = ["L0", 0] }
crank   = { O = [0, 0], A = ["L1", 0] }
coupler = { A = [0, 0], B = ["L2", 0] }
rocker  = { C = [0, 0], B = ["L3", 0] }
"""
_SCENE = (
    LINKS
    + '\n[points]\nB = ["L0 + L3 * cos($first)", "L3 * sin($first)"]\n\n[drives.crank]\nstart = $start\nstop = $stop\n'
)


def _wanted(scene: Scene, table: FunctionTable, k: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, and the crank's and the rocker's angles, at shares k of the range."""
    key = ("synthesis", "function")
    if not (table.function and table.x and table.input and table.output):
        raise scene.error(key, "y = f(x) also needs the ranges x, input and output, such as x = [1, 2]")
    x = np.interp([0, 1, *k], [0, 1], table.x)
    y = evaluated(scene, table.function, key, "x", x)
    usable = np.isfinite(y).all() and y[0] != y[1] and np.ptp(table.input) > 0 and np.ptp(table.output) > 0
    scene.values.require(usable, key, "y must be finite over x, and y, input and output must each differ at its ends")
    return (
        x[2:],
        np.interp(k, [0, 1], table.input),
        table.output[0] + np.diff(table.output) * (y[2:] - y[0]) / (y[1] - y[0]),
    )


def solve(scene: Scene, table: FunctionTable) -> Outcome:
    nodes = (1 - np.cos(np.pi * (np.arange(table.nodes) + 0.5) / table.nodes)) / 2
    crank, rocker = np.radians(_wanted(scene, table, nodes)[1:])
    rows = np.column_stack((np.cos(rocker), -np.cos(crank), np.ones(table.nodes)))
    ratios = np.linalg.lstsq(rows, np.cos(crank - rocker))[0]
    with np.errstate(all="ignore"):
        a, c = 1 / ratios[:2]
        first = np.nan_to_num([a, np.sqrt(a * a + c * c + 1 - 2 * a * c * ratios[2]), c], posinf=0, neginf=0)
    _, inputs, outputs = _wanted(scene, table, np.linspace(0, 1, 61))
    ground, ends = usual(scene, table.ground, 100), {"start": inputs[0], "stop": inputs[-1], "first": outputs[0]}

    def body(lengths: np.ndarray) -> str:
        return filled(_SCENE, dict(zip(("L0", "L1", "L2", "L3"), np.append(1, lengths) * ground, strict=True)) | ends)

    family = Family(_SCENE, dict.fromkeys(("L0", "L1", "L2", "L3"), 1) | ends)
    steepest = table.max_pressure if "max_pressure" in table.model_fields_set else 88.0

    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        motion = family.run(60, L1=designs[:, 0], L2=designs[:, 1], L3=designs[:, 2])
        misses = np.degrees(np.angle((plane(motion, "B") - 1) / designs[:, 2:] * np.exp(-1j * np.radians(outputs))))
        angles = np.asarray(motion.transmission_angles()["B"])
        return misses / np.ptp(outputs), np.column_stack([(angles - 90.01 + steepest) / 90, np.abs(designs) - 0.1])

    with np.errstate(all="ignore"):
        works = bool((np.abs(first) < 1e3).all() and np.abs(evaluate(first[None])[0]).max() < 0.25)
    cause = "no four-bar reaches these nodes on one branch; change the input or the output range"
    unreachable = MechanismError(f"{scene.source.label}: synthesis.function: {cause}")
    if not table.refine:
        if not works:
            raise unreachable
        return Outcome(body(first))
    longest = table.max_link / ground if table.max_link else 3.0
    found = minimise(evaluate, [-longest, 0.1, -longest], [longest] * 3, starts=[first] * works, finalists=4)
    if found[0].shortfall > 1:
        raise unreachable
    if found[0].shortfall:
        raise impossible(scene, "max_pressure", steepest, steepest + 90 * found[0].shortfall)
    if table.tolerance and found[0].error > 0.995 * table.tolerance:
        raise impossible(scene, "tolerance", table.tolerance, found[0].error / 0.995)
    return Outcome(body(found[0].x), body(first) if works else None)


def _errors(scene: Scene, table: FunctionTable) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, the rocker's angle that is wanted, and by how many degrees it is missed."""
    x, _, wanted = _wanted(scene, table, np.linspace(0, 1, 361))
    return x, wanted, (simulate(scene, 360).angle("rocker") - wanted + 180) % 360 - 180


def figures(scene: Scene, table: FunctionTable) -> list[Achievement]:
    _, wanted, misses = _errors(scene, table)
    steepest = table.max_pressure if "max_pressure" in table.model_fields_set else None
    deviation = 100 * np.abs(misses).max() / np.ptp(wanted)
    return [
        at_most("deviation", "% of the range", deviation, table.tolerance and 100 * table.tolerance, table.refine),
        at_most("pressure angle", "deg", figure(simulate(scene), "max(B.pressure)").value, steepest, table.refine),
    ]


def curves(scene: Scene, first: Scene | None, table: FunctionTable) -> list[Curves]:
    x, wanted, misses = _errors(scene, table)
    errors = [Series("minimax" if table.refine else "Chebyshev nodes", x, misses)]
    errors += [Series("Chebyshev nodes", x, _errors(first, table)[2], "dashed")] if first else []
    result = [Series("achieved", x, wanted + misses), Series("wanted", x, wanted, "dashed")]
    return [Curves("x", "rocker [deg]", result, "The function"), Curves("x", "error [deg]", errors, "Error")]
