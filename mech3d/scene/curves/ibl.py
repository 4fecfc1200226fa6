"""Creo's .ibl: sections, each of curves, each of rows of x y z, which may be numbered."""

import numpy as np

from mech3d.errors import InputError
from mech3d.scene.curves.curve import Curve, Drawing
from mech3d.scene.text import readings
from mech3d.units import METRES

_HEADER_WORDS = {"open", "closed", "index", "arclength", "pointwise"}


def read_ibl(data: bytes, label: str) -> Drawing:
    """A section is one curve, since the curves within it follow on from each other."""
    sections: list[list[list[float]]] = []
    for number, line in enumerate(readings(data, label)[0].split("\n"), 1):
        words = line.partition("!")[0].casefold().split()
        if words[:2] == ["begin", "section"]:
            sections.append([])
        elif words[:2] != ["begin", "curve"] and not set(words) <= _HEADER_WORDS:
            point = _point(words)
            if point is None or not sections:
                raise InputError(f"{label}, line {number}: expected 'begin section', or a point's x y z after it")
            if point not in sections[-1][-1:]:
                sections[-1].append(point)
    curves = [Curve(np.array(points), drawn=False) for points in sections if points]
    return Drawing(curves, METRES["mm"], "an .ibl file states no unit, so it is read in mm, as mech3d writes it")


def _point(words: list[str]) -> list[float] | None:
    try:
        return [float(word) for word in words[-3:]] if len(words) in (3, 4) else None
    except ValueError:
        return None
