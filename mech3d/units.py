"""Length units."""

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}


def convert(source: str, target: str) -> float:
    """The factor that turns a length in `source` units into one in `target` units."""
    return METRES[source] / METRES[target]


def without_noise(value: float | str | None, unit: str) -> float | str | None:
    """For printing: 0 in place of a figure that can only be rounding, being under 10⁻⁹ of any unit that we use."""
    noise = 1e-18 if unit.endswith("²") else 1e-9
    return 0.0 if isinstance(value, float) and abs(value) < noise else value
