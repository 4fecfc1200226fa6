"""Motion laws: the displacement a(k) of a stroke, from 0 to 1 as relative time k goes from 0 to 1."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mech3d.jet import Jet, lift

# k → displacement a, velocity b = a′ and acceleration c = a″
Law = Callable[[Any], tuple[np.ndarray, ...]]


def formula(displacement: Callable[[Any], Any]) -> Law:
    """The law with this displacement, which is differentiated exactly."""

    def law(k: Any) -> tuple[np.ndarray, ...]:
        k = np.asarray(k, float)
        with np.errstate(all="ignore"):
            return lift(displacement(Jet(k, 1.0)) + np.zeros(k.shape)).parts

    return law


def polynomial(coefficients: Sequence[float]) -> Law:
    """a = Σ coefficients[i] · kⁱ."""
    a = np.polynomial.Polynomial(coefficients)
    return lambda k: (a(k), a.deriv()(k), a.deriv(2)(k))


def series(sine: Sequence[float], cosine: Sequence[float]) -> Law:
    """c = Σ sine[j] · sin 2(j + 1)πk + Σ cosine[n] · cos (2n + 1)πk, integrated twice from rest."""
    even, odd = 2 * np.pi * np.arange(1, len(sine) + 1), np.pi * (2 * np.arange(len(cosine)) + 1)
    sines, cosines = np.asarray(sine, float), np.asarray(cosine, float)

    def law(k: Any) -> tuple[np.ndarray, ...]:
        u, v = np.multiply.outer(k, even), np.multiply.outer(k, odd)
        return (
            (u - np.sin(u)) @ (sines / even**2) + (1 - np.cos(v)) @ (cosines / odd**2),
            (1 - np.cos(u)) @ (sines / even) + np.sin(v) @ (cosines / odd),
            np.sin(u) @ sines + np.cos(v) @ cosines,
        )

    return law


def tabulated(k: np.ndarray, a: np.ndarray) -> Law:
    """The cubic spline through a table; periodic if the table ends where it starts."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(k, a, bc_type="periodic" if a[0] == a[-1] else "not-a-knot")
    return lambda at: (spline(at), spline(at, 1), spline(at, 2))


NAMED: dict[str, Law] = {
    "harmonic": series([], [np.pi**2 / 2]),
    "cycloidal": series([2 * np.pi], []),
    "cubic": formula(lambda k: k * k * (3 - 2 * k)),
    "3-4-5": formula(lambda k: k**3 * (10 - 15 * k + 6 * k * k)),
    "4-5-6-7": formula(lambda k: k**4 * (35 - 84 * k + 70 * k * k - 20 * k**3)),
}
