"""The looper by the published method: a four-bar whose point C runs along a line, and then the looper's axis.

Holding C on the line x = x0 fixes B at each crank angle φ of a window:

    A = a e^(iφ)          B = A + b e^(i(acos((x0 − Re A) / k) − ω))

The rocker is the circle that fits those places best. To minimise max | |B − O2|² − c² | is a linear programme.
"""

import numpy as np

from mech3d.kinematics import simulate
from mech3d.synthesis.methods.looper.scene import Dimensions, FourBar, planar_scene
from mech3d.synthesis.methods.looper.task import Task
from mech3d.synthesis.planar import circle_equations, path_of

PUBLISHED = FourBar(a=6, b=25, c=32, d=35.4, psi=45, k=33, omega=323)  # in mm
_PUBLISHED_LINE = 12.87  # x0: where that four-bar's point C runs straight
_SAMPLES_IN_WINDOW = 151  # a degree apart, in the default window


def published_four_bar(task: Task) -> FourBar | None:
    """None if C cannot reach the line, or no circle fits."""
    table = task.table
    default = PUBLISHED.scaled(task.scale)
    a = table.a or default.a
    b = table.b or default.b
    k = table.k or default.k
    x0 = _PUBLISHED_LINE * task.scale if table.x0 is None else table.x0

    first, last = table.window
    pin_a = a * np.exp(1j * np.radians(np.linspace(first, last, _SAMPLES_IN_WINDOW)))
    to_line = x0 - pin_a.real
    if np.abs(to_line).max() >= k:
        return None
    direction_of_ac = np.arccos(to_line / k)
    pin_b = pin_a + b * np.exp(1j * (direction_of_ac - np.radians(table.omega)))
    circle = _minimax_circle(pin_b / b)  # in couplers, so that linprog's tolerances suit any units
    if circle is None:
        return None
    centre, radius = circle
    return FourBar(a, b, c=b * radius, d=b * abs(centre), psi=np.degrees(np.angle(centre)), k=k, omega=table.omega)


def _minimax_circle(points: np.ndarray) -> tuple[complex, float] | None:
    """Its centre and radius. The unknowns are the circle equations' x, y and w, and a bound t on their residuals."""
    from scipy.optimize import linprog

    circle = circle_equations(points)
    both_signs = np.vstack((circle.matrix, -circle.matrix))
    minus_t = np.column_stack((both_signs, -np.ones(len(both_signs))))
    fit = linprog([0, 0, 0, 1], minus_t, np.concatenate((circle.squares, -circle.squares)), bounds=(None, None))
    if not fit.success:
        return None
    x, y, w, _ = fit.x
    centre = complex(x, y)
    return centre, np.sqrt(abs(w + abs(centre) ** 2))


def with_looper(task: Task, four_bar: FourBar) -> Dimensions:
    """The arms that give the swing asked for, on the axis that centres both that swing and the coupler's roll.

    Through a swing of ±h, C travels 2f sin h in y, and lies between f cos h and f below the axis.
    """
    motion = simulate(planar_scene(four_bar).scene())
    path = path_of(motion, "C")
    half_swing = np.radians(task.table.swing) / 2
    f = np.ptp(path.imag) / 2 / np.sin(half_swing)
    return Dimensions(
        four_bar,
        f=f,
        t=f * task.table.lever_ratio,
        y3=(path.imag.max() + path.imag.min()) / 2,
        z3=f * (1 + np.cos(half_swing)) / 2,
        sketched_b=path_of(motion, "B")[0],
        sketched_c=path[0],
    )
