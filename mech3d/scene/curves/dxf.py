"""The curves in the model space of a DXF drawing, in its world coordinates."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import ezdxf
import ezdxf.path
import numpy as np
from ezdxf.entities import DXFGraphic

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.curves.curve import Curve, Drawing, joined

# Metres in a unit, by the code of $INSUNITS. 0 is no unit.
_METRES = {
    1: 0.0254,  # inch
    2: 0.3048,  # foot
    4: 1e-3,
    5: 0.01,
    6: 1.0,
    7: 1e3,
    8: 2.54e-8,  # microinch
    9: 2.54e-5,  # thousandth of an inch
    10: 0.9144,  # yard
    13: 1e-6,
    14: 0.1,
}
_SAG = 2e-6  # how far a chord may stray from an entity, as a share of its size
APPLICATION = "MECH3D"  # under which mech3d's own paths carry their point's name, their axes and the scene's origin


def read_dxf(data: bytes, path: Path) -> Drawing:
    """Text, dimensions and hatches are no curves. A drawing with nothing else gives its points, as one list."""
    try:
        document = ezdxf.readfile(path)
        unseen = {layer.dxf.name.casefold() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        entities = list(islice(_exploded(document.modelspace(), "0"), limits.TABLE_ROWS + 1))
        if len(entities) > limits.TABLE_ROWS:
            raise ValueError(f"it has more than {limits.TABLE_ROWS} entities")
        seen = [(each, layer) for each, layer in entities if layer.casefold() not in unseen]
        pieces = [_curve(each, layer, points) for each, layer in seen if len(points := _points(each)) > 1]
        marks = [each.dxf.location.xyz for each, _ in seen if each.dxftype() == "POINT"]
        if not all(np.isfinite(piece.points).all() for piece in pieces):
            raise ValueError("a coordinate is not a finite number")
    except Exception as error:  # ezdxf passes on whatever a malformed tag raises
        cause = "a block contains itself" if isinstance(error, RecursionError) else str(error) or "it is cut short"
        raise InputError(f"{path}: this is not a readable DXF drawing ({cause}); save it as DXF again") from None
    curves = joined([piece for piece in pieces if piece.size > 0])
    if marks and not curves:
        curves = [Curve(np.array(marks), "points", drawn=False)]
    # ezdxf makes up a header, in metres, for a file that has none.
    return Drawing(curves, _METRES.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else None)


def _exploded(entities: Iterable[DXFGraphic], parent_layer: str) -> Iterator[tuple[DXFGraphic, str]]:
    """Each entity with its layer, and after each block its contents, placed. On layer 0 they take the block's."""
    for entity in entities:
        if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
            continue
        layer = parent_layer if entity.dxf.layer == "0" else entity.dxf.layer
        yield entity, layer
        if entity.dxftype() == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield insert, layer  # so that an array of empty blocks counts toward the limit
                yield from _exploded(insert.virtual_entities(), layer)


def _points(entity: DXFGraphic) -> np.ndarray:
    """(n, 3) on the entity, or none if it is no curve. `ezdxf.path` would only approximate arcs, by Bézier curves."""
    kind = entity.dxftype()
    if kind == "LINE":
        vertices = [entity.dxf.start, entity.dxf.end]
    elif kind in ("ARC", "CIRCLE") and entity.dxf.radius:
        vertices = entity.flattening(_SAG * abs(entity.dxf.radius))
    elif kind == "ELLIPSE":
        vertices = entity.flattening(_SAG * entity.dxf.major_axis.magnitude)
    elif kind in ("SPLINE", "HELIX"):
        spline = entity.construction_tool()
        size = np.linalg.norm(np.ptp([vertex.xyz for vertex in spline.control_points], axis=0))
        vertices = spline.flattening(_SAG * size) if size > 0 else []
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        return _polyline(entity)
    else:
        vertices = []
    return np.array([vertex.xyz for vertex in vertices]).reshape(-1, 3)


def _polyline(entity: DXFGraphic) -> np.ndarray:
    runs = [np.array([ezdxf.path.make_path(entity).start.xyz])]
    for side in entity.virtual_entities():
        points = _points(side)
        if len(points) > 1:
            # An arc always runs anticlockwise, whichever way the polyline goes along it.
            to_first, to_last = np.linalg.norm(points[[0, -1]] - runs[-1][-1], axis=1)
            runs.append((points if to_first <= to_last else points[::-1])[1:])
    return np.vstack(runs)


def _curve(entity: DXFGraphic, layer: str, points: np.ndarray) -> Curve:
    if not entity.has_xdata(APPLICATION):
        return Curve(points, layer=layer)
    name, axes, origin = (tag.value for tag in entity.get_xdata(APPLICATION))
    return Curve(points - np.array(tuple(origin)), name, layer, axes=axes)
