"""A figure of merit beside what was required of it."""

from dataclasses import dataclass

_ROUNDING = 1e-6  # of a bound: a design that was placed on it still meets it once it is written and measured again


@dataclass(frozen=True)
class Achievement:
    """`achieved` is measured by simulating the scene. `met` is None where nothing is required of it."""

    name: str
    unit: str
    achieved: float
    required: str | None = None  # in words, such as "≥ 40"
    met: bool | None = None
    published: float | None = None  # the same figure for the method as published
    before: float | None = None  # the same figure with no counterweights


def at_least(name: str, unit: str, value: float, bound: float | None, binding: bool = True) -> Achievement:
    """A bound that is not `binding` is shown and not judged, as when a published method does not address it."""
    if bound is None:
        return Achievement(name, unit, float(value))
    met = bool(value >= bound * (1 - _ROUNDING))
    return Achievement(name, unit, float(value), f"≥ {bound:g}", met if binding else None)


def at_most(name: str, unit: str, value: float, bound: float | None, binding: bool = True) -> Achievement:
    """As `at_least`, for an upper bound."""
    if bound is None:
        return Achievement(name, unit, float(value))
    met = bool(value <= bound * (1 + _ROUNDING))
    return Achievement(name, unit, float(value), f"≤ {bound:g}", met if binding else None)
