"""Parts' colours, which are "#rrggbb" in sRGB."""

TRACE = "#c2185b"  # of a traced path: unlike any link's


def fractions(colour: str) -> list[float]:
    return [value / 255 for value in bytes.fromhex(colour[1:])]


def linear(colour: str) -> list[float]:
    """As amounts of light, which is how glTF wants them. The numbers are those of the sRGB standard."""
    return [value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4 for value in fractions(colour)]
