"""The four-bar function generator: a rocker that follows a motion law, after O. V. Shumov."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mech3d.analysis import extremes, figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.laws import read_law
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis import freudenstein
from mech3d.synthesis.common import Family, at_most, blame, filled, impossible, plane, transmission_margins, usual
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import Found, minimise

_NODE = 0.081541  # the source does not state its middle node; this is where its example is exact
_SCENE = (
    freudenstein.LINKS + '\n[points]\nB = ["L0", "L3"]\n\n[drives.crank]\nrpm = 60\nstart = $start    # a dead centre\n'
)


class _Rockers:
    """Crank-rockers with a rocker of 1 and the swing asked for, by their θ and their coupler."""

    def __init__(self, scene: Scene, table: FunctionTable) -> None:
        self.table, self.law = table, read_law(scene.values, table.law, ("synthesis", "law"))
        scene.values.require(self.law(1.0)[0] > 0.5, ("synthesis", "law"), "give the working stroke alone, from 0 to 1")
        self.rocker = usual(scene, table.rocker, 100)
        self.longest = table.max_link / self.rocker if table.max_link else 3.0
        self.family = Family(_SCENE, {"L0": 1.3, "L1": 0.1, "L2": 1, "L3": 1, "start": 0})

    def lengths(self, theta: Any, coupler: Any) -> dict[str, Any]:
        """The rocker's two ends and the crank's pivot make a triangle with θ at the pivot."""
        half, turn = np.radians(self.table.swing) / 2, np.radians(theta)
        crank = np.sqrt(np.sin(half) ** 2 - (coupler * np.sin(turn / 2)) ** 2) / np.cos(turn / 2)
        first, ratio = 1j * np.exp(-1j * half), (coupler - crank) / (coupler + crank) * np.exp(1j * turn)
        pivot = (1j * np.exp(1j * half) - ratio * first) / (1 - ratio)
        return {"L0": np.abs(pivot), "L1": crank, "L2": coupler, "start": np.degrees(np.angle(1 - first / pivot))}

    def evaluate(self, designs: np.ndarray, k: Any = None) -> tuple[np.ndarray, np.ndarray]:
        k, (theta, coupler) = np.linspace(0, 1, 61) if k is None else k, designs.T
        of = self.lengths(theta, coupler)
        motion = self.family.run(1, L0=of["L0"], L1=of["L1"], L2=coupler)
        pins = plane(motion.at(np.nan_to_num(of["start"][:, None] + (180 + theta[:, None]) * k) % 360 / 360), "B")
        travel = ((pins - pins[:, :1]) / (pins[:, -1:] - pins[:, :1])).real
        margins = transmission_margins(
            coupler, 1, of["L0"] - of["L1"], of["L0"] + of["L1"], 90 - self.table.max_pressure
        )
        margins += [np.sin(np.radians(of["start"] + each)) for each in (0, theta)]  # both ends on one branch
        return travel - self.law(k)[0], np.column_stack([*margins, self.longest - of["L0"], self.longest - coupler])

    def published(self) -> np.ndarray | None:
        """Exact at three nodes. The middle one is the source's if that gives a linkage, and else the best."""
        if (design := self._through([self.table.node or _NODE])) is not None or self.table.node:
            return design
        return self._through(np.linspace(0.1, 0.9, 9))

    def _through(self, nodes: Iterable[float]) -> np.ndarray | None:
        """The best of the designs with the given θ that are exact at one of the nodes."""
        from scipy.optimize import brentq

        def miss(coupler: Any, node: float) -> Any:
            designs = np.column_stack(np.broadcast_arrays(self.table.theta, np.atleast_1d(coupler)))
            return self.evaluate(designs, np.array([0, node, 1]))[0][:, 1].squeeze()

        grid, scores = np.geomspace(0.1, max(self.longest, 3), 200), {}
        with np.errstate(all="ignore"):
            for node in nodes:
                misses = miss(grid, node)
                for at in np.flatnonzero(misses[:-1] * misses[1:] < 0):
                    design = np.array([self.table.theta, brentq(miss, grid[at], grid[at + 1], (node,))])
                    errors, margins = self.evaluate(design[None])
                    if margins.min() >= 0:
                        scores[np.abs(errors).max()] = design
        return scores[min(scores)] if scores else None

    def refined(self, rounds: int = 15) -> Found:
        widest = min(60, 2 * self.table.swing)
        return minimise(self.evaluate, [-widest, 0.1], [widest, max(self.longest, 0.2)], rounds=rounds, finalists=4)[0]

    def body(self, design: np.ndarray) -> str:
        of = self.lengths(*design)
        return filled(
            _SCENE, {name: value * (self.rocker if name[0] == "L" else 1) for name, value in (of | {"L3": 1}).items()}
        )


def solve(scene: Scene, table: FunctionTable) -> Outcome:
    if table.function is not None:
        return freudenstein.solve(scene, table)
    rockers = _Rockers(scene, table)
    first = rockers.published()
    if not table.refine:
        if first is None:
            cause = (
                "the published method gives no linkage within max_pressure and max_link for this law, swing and theta"
            )
            raise MechanismError(f"{scene.source.label}: synthesis: {cause}; set refine = true")
        return Outcome(rockers.body(first))
    best = rockers.refined()
    if best.shortfall:
        suspects = {
            "max_pressure": (table.max_pressure, 75.0),
            "max_link": (rockers.longest * rockers.rocker, 5 * rockers.rocker),
            "swing": (table.swing, min(table.swing, table.max_pressure)),
        }
        raise blame(
            scene,
            suspects,
            lambda key, value: not _Rockers(scene, table.model_copy(update={key: value})).refined(3).shortfall,
        )
    if table.tolerance and best.error > 0.995 * table.tolerance:
        raise impossible(scene, "tolerance", table.tolerance, best.error / 0.995)
    return Outcome(rockers.body(best.x), None if first is None else rockers.body(first))


def _strokes(scene: Scene, table: FunctionTable) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The swing; and k, the law, and the rocker's travel on the stroke and on the return, as shares of the stroke."""
    motion, wanted = simulate(scene), read_law(scene.values, table.law, ("requirements", "law"))
    k = wanted.knots
    ends = extremes(motion, lambda each: each.angle("rocker"))
    out = (ends.high_time - ends.low_time) % motion.duration
    spans = ((ends.low_time, out), (ends.high_time, motion.duration - out))
    pins = np.array([plane(motion.at((start + span * k) % motion.duration), "B") for start, span in spans])
    return ends.stroke, k, wanted.at_knots.displacement, ((pins - pins[:, :1]) / (pins[:, -1:] - pins[:, :1])).real


def figures(scene: Scene, table: FunctionTable) -> list[Achievement]:
    if table.function is not None:
        return freudenstein.figures(scene, table)
    swing, _, law, travels = _strokes(scene, table)
    out, back = 100 * np.abs(travels - law).max(axis=1)
    longest = max(float(link.extent) for link in scene.mechanism.links.values())
    return [
        at_most("deviation", "% of the stroke", out, table.tolerance and 100 * table.tolerance, table.refine),
        Achievement("deviation on the return", "% of the stroke", float(back)),
        Achievement("swing", "deg", swing, f"{table.swing:g}", abs(swing - table.swing) < 1e-3),
        at_most("pressure angle", "deg", figure(simulate(scene), "max(B.pressure)").value, table.max_pressure),
        at_most("longest link", scene.units, longest, table.max_link or 3 * usual(scene, table.rocker, 100)),
    ]


def curves(scene: Scene, first: Scene | None, table: FunctionTable) -> list[Curves]:
    if table.function is not None:
        return freudenstein.curves(scene, first, table)
    _, k, law, (travel, _) = _strokes(scene, table)
    errors = [Series("refined" if table.refine else "published", k, 100 * (travel - law))]
    if first:
        errors.append(Series("published", k, 100 * (_strokes(first, table)[3][0] - law), "dashed"))
    along = "k [share of the stroke's crank angle]"
    return [
        Curves(along, "travel [share]", [Series("achieved", k, travel), Series("law", k, law, "dashed")], "The stroke"),
        Curves(along, "deviation [% of the stroke]", errors, "Deviation"),
    ]
