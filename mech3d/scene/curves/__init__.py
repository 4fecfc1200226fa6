"""Curves from drawings, as chains of points in space, in the scene's units.

`svg`, `dxf` and `ibl` (Creo's) each read a file into a Drawing, and `curve` chains its pieces. `read_curve` then
chooses one curve. `thinning` picks a few points of it that keep its shape.
"""

import json
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.curves.curve import TRACE_LAYER, Curve, Drawing, distances_along, subdivided
from mech3d.scene.curves.ibl import read_ibl
from mech3d.scene.curves.thinning import thinned
from mech3d.scene.tables.table import Note, some
from mech3d.scene.text import read_bytes
from mech3d.units import METRES

__all__ = ["DRAWING_SUFFIXES", "Curve", "distances_along", "read_curve", "thinned"]

DRAWING_SUFFIXES = (".svg", ".dxf", ".ibl")

_LEAST_STEPS = 720  # along a drawn curve, so that its straight sides have points too


def read_curve(path: Path, choice: str | int | None, units: str, file_units: str | None, note: Note) -> Curve:
    """The curve of this name, layer or number, or else the only one. `file_units` overrules the file's own unit."""
    drawing = _parsed(read_bytes(path), path, file_units is not None)
    metres = METRES[file_units] if file_units else drawing.metres or METRES[units]
    curves = [replace(curve, points=curve.points * (metres / METRES[units])) for curve in drawing.curves]
    if not curves:
        raise InputError(f"{path}: the drawing has no visible curve; draw one, or turn its text or picture into a path")
    index = _choose(curves, choice, path, units)
    curve = curves[index]
    if not np.abs(curve.points).max() <= limits.NUMBER:
        raise InputError(f"{path}: the curve is past the limit of {limits.NUMBER:g}; check the drawing's scale")
    remarks = [f"read curve {_described(curves, index, units)}"]
    if len(curves) > 1 and choice is None:
        remarks.append(f"it is the one traced path among {len(curves)} curves, and `curve` chooses another")
    if curve.axes != "xy":
        remarks.append(f"it is a flat view of a path in space, whose {' and '.join(curve.axes)} are read as x and y")
    assumption = drawing.assumption if drawing.metres else f"the drawing states no known unit, so it is read in {units}"
    if assumption and not file_units:
        remarks.append(f"{assumption}; for another unit, set `file_units`")
    note(f"{path}: {'; '.join(remarks)}")
    return replace(curve, points=subdivided(curve.points, _LEAST_STEPS)) if curve.drawn else curve


@lru_cache(maxsize=4)  # a synthesis reads its targets again for each design that it measures
def _parsed(data: bytes, path: Path, own_units: bool) -> Drawing:
    suffix = path.suffix.lower()
    if suffix == ".svg":
        from mech3d.scene.curves.svg import read_svg

        return read_svg(data, str(path), own_units)
    if suffix == ".dxf":
        from mech3d.scene.curves.dxf import read_dxf

        return read_dxf(data, path)
    return read_ibl(data, str(path))


def _choose(curves: list[Curve], choice: str | int | None, path: Path, units: str) -> int:
    every = list(range(len(curves)))
    if choice is None:
        matches = [index for index in every if curves[index].layer.casefold() == TRACE_LAYER] or every
        cause = f"there are {len(matches)} curves to choose from"
    else:
        matches = _matching(curves, choice)
        cause = f"{len(matches)} curves match {choice!r}" if matches else f"there is no curve {choice!r}"
    if len(matches) == 1:
        return matches[0]
    offered = matches or every
    names = [curve.name for curve in curves]
    name = names[offered[-1]]
    example = json.dumps(name, ensure_ascii=False) if name and names.count(name) == 1 else offered[-1] + 1
    listed = some([_described(curves, index, units) for index in offered], most=12)
    raise InputError(f"{path}: {cause}; give a number, name or layer, such as curve = {example}. They are {listed}")


def _matching(curves: list[Curve], choice: str | int) -> list[int]:
    if isinstance(choice, int):
        return [choice - 1] if choice <= len(curves) else []
    named = [index for index, curve in enumerate(curves) if curve.name == choice]
    folded = choice.casefold()
    return named or [i for i, curve in enumerate(curves) if folded in (curve.name.casefold(), curve.layer.casefold())]


def _described(curves: list[Curve], index: int, units: str) -> str:
    """Such as: 2 'P' (closed, 80 × 31.2 mm, on trace)."""
    curve = curves[index]
    sides = np.ptp(curve.points, axis=0)
    box = " × ".join(f"{side:.4g}" for side in (sides if sides[2] > 1e-9 * curve.size else sides[:2]))
    name = f" '{curve.name}'" if curve.name else ""
    layer = f", on {curve.layer}" if curve.layer else ""
    return f"{index + 1}{name} ({'closed' if curve.closed else 'open'}, {box} {units}{layer})"
