"""Length units."""

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}


def convert(source: str, target: str) -> float:
    """The factor that turns a length in `source` units into one in `target` units."""
    return METRES[source] / METRES[target]
