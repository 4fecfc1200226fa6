"""Length units, and printing a figure with its unit."""

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}

_NOISE = 1e-9  # of any unit that we use


def convert(source: str, target: str) -> float:
    """The factor that turns a length in `source` units into one in `target` units."""
    return METRES[source] / METRES[target]


def labelled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def without_noise(value: float | str | None, unit: str) -> float | str | None:
    """For printing: 0 in place of a figure that can only be rounding."""
    noise = _NOISE**2 if unit.endswith("²") else _NOISE
    return 0.0 if isinstance(value, float) and abs(value) < noise else value
