"""A motion law matched to an inertia unloader, so that a spring or an air cylinder cancels a mass's inertia."""

from collections.abc import Callable

import numpy as np

from mech3d import laws
from mech3d.charts import Curves, Series
from mech3d.dynamics.effort import drive_effort
from mech3d.errors import MechanismError, unknown
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.synthesis import UnloaderTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.synthesis.common import evaluated, filled, usual
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import minimise
from mech3d.units import METRES

_SPRINGS = ("linear", "torsion")  # one on a pinion is linear in the travel too
_OUR_RUN = "As published means the published method, run here from our own start. Its source prints another law."
_HEAD = """
trace = ["M"]

[parameters]
stroke = $stroke
time = $time    # seconds for a stroke
mass = $mass    # kg
Y = $Y    # the unloader's force, over mass · stroke / time²
force = "Y * mass * stroke * $metres / time^2"    # N
"""
_PNEUMATIC = """N = $N
gamma0 = $gamma0
R = "stroke / radians(2 * (180 - gamma0))"    # the pinion's pitch radius
r = "1.3 * R"    # its crank
pF = "force * R / r"    # pressure times piston area, N

[points]
C = ["r * cos(gamma0)", "r * sin(gamma0)"]

[links]
ground   = { O = [0, 0], P = ["N * r", 0], S = ["-stroke / 2", "-2 * R"] }
mass     = { S = [0, 0], M = [0, 0] }
pinion   = { O = [0, 0], C = ["r", 0] }
cylinder = { P = [0, 0], T = [0, 0] }
piston   = { C = [0, 0], T = [0, 0] }

[joints]
S = { type = "prismatic", axis = [1, 0] }
T = { type = "prismatic", axis = [1, 0] }

[racks.rack]
joints = ["O", "S"]
radius = "R"
phase = "-R * radians(gamma0)"

[dynamics.springs.cylinder]
between = ["P", "C"]
force = "pF"

[solids]
pin = "R / 6"
"""
_SPRING = """
[links]
ground = { G = ["-stroke", 0], S = [0, 0] }
mass   = { S = [0, 0], M = [0, 0] }

[joints]
S = { type = "prismatic", axis = [1, 0] }

[dynamics.springs.unloader]    # its push in N, against its length
between = ["G", "M"]
curve = $curve
"""
_TAIL = """
[dynamics.links.mass]
mass = "mass"

[drives.mass]
stop = "stroke"
time = "time"
law = $law
"""


def characteristic(scene: Scene, table: UnloaderTable) -> Callable[[np.ndarray], np.ndarray]:
    """ζ(a)."""
    form, key = table.characteristic, ("synthesis", "characteristic")
    if form == "pneumatic":

        def pneumatic(a: np.ndarray) -> np.ndarray:
            gamma = np.radians(table.gamma0 + 2 * (180 - table.gamma0) * a)
            return np.asarray(table.N * np.sin(gamma) / np.sqrt(table.N**2 + 1 - 2 * table.N * np.cos(gamma)))

        return pneumatic
    if isinstance(form, str):
        scene.values.require(form in _SPRINGS, key, unknown("characteristic", form, ("pneumatic", *_SPRINGS)))
        return lambda a: 1 - 2 * a
    scene.values.require((form.expression is None) != (form.points is None), key, "give an expression or points")
    if form.points is not None:
        roles: dict[str, Kind] = {"displacement": "number", "force": "number"}
        rows = read_rows(scene.values, form.points, key, form, roles, scene.units)
        scene.values.require(
            len(rows) > 2 and (np.diff(rows[:, 0]) > 0).all(), key, "give 3 rows or more, in rising order"
        )
        at, push = (rows[:, 0] - rows[0, 0]) / np.ptp(rows[:, 0]), rows[:, 1] / (np.abs(rows[:, 1]).max() or 1)
        _note_overshoot(scene, rows, key)
    else:
        refuse_idle_keys(scene.values, key, form)
        at = np.linspace(0, 1, 201)
        push = evaluated(scene, form.expression or "", key, "a", at)
    cause = "the unloader must be finite, push on the first half of the stroke, and brake on the second"
    scene.values.require(np.isfinite(push).all() and push[at < 0.5].mean() > 0 > push[at > 0.5].mean(), key, cause)
    spline = laws.tabulated(at, push)
    return lambda a: spline(a)[0]


def _note_overshoot(scene: Scene, rows: np.ndarray, key: Key) -> None:
    spline = laws.Spline(*rows.T)
    if remark := overshoot_remark(rows, lambda at: spline(at).displacement, rows[0, 1] == rows[-1, 1], "displacement"):
        scene.values.note(key, remark)


def _window(scene: Scene, table: UnloaderTable) -> list[float]:
    window = table.window or [0.15 if table.type == 3 else 0.0, 0.5]
    scene.values.require(0 <= window[0] < window[1] <= 1, ("synthesis", "window"), "it must rise, within 0 to 1")
    return window


def solve(scene: Scene, table: UnloaderTable) -> Outcome:
    from scipy.optimize import least_squares, minimize

    sines = 0 if table.type == 1 else table.sine_terms
    cosines = 0 if table.type == 3 else {1: 4, 2: 1}[table.type] if table.cosine_terms is None else table.cosine_terms
    scene.values.require(sines + cosines > 0, ("synthesis",), "the law needs a term; raise sine_terms or cosine_terms")
    zeta, (begin, end) = characteristic(scene, table), _window(scene, table)
    terms = [laws.series(row[:sines], row[sines:]) for row in np.eye(sines + cosines).tolist()]
    inside = np.array([term(np.linspace(begin, end, 201)) for term in terms])
    whole = np.array([term(np.linspace(0, 1, 81)) for term in terms])

    def coefficients(designs: np.ndarray) -> np.ndarray:
        """A design is Y and all terms but the first, which makes a(1) = 1."""
        return np.column_stack(((1 - designs[:, 1:] @ whole[1:, 0, -1]) / whole[0, 0, -1], designs[:, 1:]))

    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own = coefficients(designs)
        misses = own @ inside[:, 2] - designs[:, :1] * zeta(own @ inside[:, 0])
        if table.peak_weight:
            misses = np.abs(misses) + table.peak_weight * np.abs(own @ whole[:, 2]).max(axis=1, keepdims=True)
        return misses, own @ whole[:, 1, 1:41] + 1e-3  # it must not run backwards

    def body(design: np.ndarray) -> str:
        own = [float(f"{each:.13g}") for each in coefficients(design[None])[0]]
        stroke, at = usual(scene, table.stroke, 200), np.linspace(0, 1, 51)
        force = design[0] * table.mass * stroke * METRES[scene.units] / table.stroke_time**2
        curve = "".join(
            f"    [{stroke * (1 + a):.9g}, {force * push:.9g}],\n" for a, push in zip(at, zeta(at), strict=True)
        )
        text = _HEAD + (_PNEUMATIC if table.characteristic == "pneumatic" else _SPRING) + _TAIL
        text = text.replace("$curve", f"[\n{curve}]").replace(
            "$law", f"{{ sine = {own[:sines]}, cosine = {own[sines:]} }}"
        )
        values = {"stroke": stroke, "time": table.stroke_time, "mass": table.mass, "Y": design[0], "N": table.N}
        return filled(text, values | {"gamma0": table.gamma0, "metres": METRES[scene.units]})

    start = np.append(8 / np.abs(zeta(np.linspace(0, 1, 21))).max(), np.zeros(len(terms) - 1))

    def smooth(x: np.ndarray) -> np.ndarray:
        misses, margins = evaluate(x[None])
        return np.concatenate((misses[0], 100 * np.minimum(margins[0], 0), 1e-4 * x[1:]))

    # Powell's method stalls on the corners of a maximum, so it needs a good start.
    fitted = least_squares(smooth, start).x
    first = minimize(lambda x: np.abs(evaluate(x[None])[0]).max(), fitted, method="Powell", options={"maxfev": 9000}).x
    if not table.refine:
        return Outcome(body(first), notes=[_OUR_RUN])
    reach = 0.5 * np.append(fitted[0], np.full(len(terms) - 1, 4))
    best = minimise(
        evaluate,
        fitted - np.abs(reach),
        fitted + np.abs(reach),
        starts=[fitted, first],
        samples=0,
        rounds=0,
        iterations=100,
    )[0]
    if best.shortfall or best.x[0] <= 0:
        raise MechanismError(
            f"{scene.source.label}: synthesis.characteristic: no law with these terms suits it; add terms"
        )
    return Outcome(body(best.x), body(first), notes=[_OUR_RUN])


def _stroke(scene: Scene, table: UnloaderTable) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, float]:
    """K, b, c and the drive's force, over one stroke of the scene; and the force for a c of 1."""
    k, stroke, time = np.linspace(0, 1, 2001), usual(scene, table.stroke, 200), table.stroke_time
    motion = simulate(scene)
    motion = motion.at(k * motion.duration / 2)
    b, c = motion.velocity("M")[:, 0] * time / stroke, motion.acceleration("M")[:, 0] * time**2 / stroke
    return k, b, c, drive_effort(motion)["mass"], table.mass * stroke * METRES[scene.units] / time**2


def figures(scene: Scene, table: UnloaderTable) -> list[Achievement]:
    (k, b, c, force, unit), (first, last) = _stroke(scene, table), _window(scene, table)
    rows = [
        ("imbalance Δ", "", np.abs(force[(k >= first) & (k <= last)]).max() / unit),
        ("Y", "", scene.parameters.get("Y")),
        ("peak velocity B", "", b.max()),
        ("peak acceleration C", "", c.max()),
        ("peak power D", "", (b * c).max()),
        ("pressure × piston area", "N", scene.parameters.get("pF")),
        ("drive's force without the unloader", "N", np.abs(c).max() * unit),
        ("drive's force with it", "N", np.abs(force).max()),
    ]
    return [Achievement(name, units, float(value)) for name, units, value in rows if value is not None]


def curves(scene: Scene, first: Scene | None, table: UnloaderTable) -> list[Curves]:
    k, _, c, force, unit = _stroke(scene, table)
    loads = [Series("without the unloader", k, c * unit, "dashed"), Series("with it", k, force)]
    errors = [Series("refined" if table.refine else "published", k, force / unit)]
    errors += [Series("published", k, _stroke(first, table)[3] / unit, "dashed")] if first else []
    along = "relative time K"
    return [Curves(along, "force [N]", loads, "The drive's load"), Curves(along, "c − Y ζ", errors, "Imbalance")]
