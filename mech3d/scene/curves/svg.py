"""The curves of an SVG drawing, with the origin at the page's lower left corner and y upward."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import svgelements

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.curves.curve import Curve, Drawing, joined

_PIXEL = 0.0254 / 96  # metres, by the CSS standard
_INKSCAPE_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_LAYER = "data-mech3d-layer"  # set on groups before parsing, since shapes inherit attributes but not ids
_TEMPLATES = ("marker", "mask", "symbol")  # drawn only where they are used, though svgelements draws them in place
_STEPS_A_SHAPE = 2048  # shared among its segments; a circle's chords then stray by a millionth of its radius
_LEAST_STEPS = 8  # for a curved segment


def read_svg(data: bytes, label: str, own_units: bool) -> Drawing:
    """With `own_units`, the page's stated size is set aside, and lengths are the numbers in the file."""
    try:
        root = ElementTree.fromstring(data.lstrip(b" \t\r\n"))
        if _tag(root) != "svg":
            raise ValueError(f"it begins with <{_tag(root)}>")
        sized = any(re.search(r"(mm|cm|in|pt|pc)\s*$", root.get(side, "")) for side in ("width", "height"))
        _prepare(root, own_units)
        page = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise")
        has_page = "viewBox" in root.attrib or "height" in root.attrib
        bottom = float(page.height) if has_page else 0.0
        pieces = [curve for shape in page.elements() if _is_drawn(shape) for curve in _curves(shape, bottom)]
    except Exception as error:  # svgelements passes on whatever a malformed attribute raises
        cause = str(error) or "a path's data is malformed"
        raise InputError(f"{label}: this is not a readable SVG drawing ({cause}); save it as plain SVG") from None
    assumption = "" if sized else "the page has no size in mm or inches, so it is read at 96 pixels an inch"
    return Drawing(joined(pieces), _PIXEL, assumption)


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _prepare(root: ElementTree.Element, own_units: bool) -> None:
    by_id = {element.get("id"): element for element in root.iter()}
    pending = [root]
    count = 0
    while pending:  # as it will be drawn, with every <use> replaced by its original
        element = pending.pop()
        count += 1
        if count > limits.TABLE_ROWS:
            raise ValueError(f"it has more than {limits.TABLE_ROWS} elements, or a clone of itself")
        pending += element
        if _tag(element) == "use":
            links = [value[1:] for name, value in element.attrib.items() if name.endswith("href")]
            pending += [by_id[link] for link in links if link in by_id]
    for parent in list(root.iter()):
        is_layer = _tag(parent) == "g" and (_INKSCAPE_LABEL in parent.attrib or parent in root)
        if is_layer and (name := parent.get(_INKSCAPE_LABEL) or parent.get("id")):
            parent.set(_LAYER, name)
        for template in [child for child in parent if _tag(child) in _TEMPLATES]:
            parent.remove(template)
            ElementTree.SubElement(parent, "defs").append(template)
    if own_units and "viewBox" in root.attrib:
        root.attrib.pop("width", None)
        root.attrib.pop("height", None)
    _complete_size(root)


def _complete_size(root: ElementTree.Element) -> None:
    """A page that gives one side takes the other from the proportions of its viewBox."""
    box = svgelements.Viewbox(root.get("viewBox", ""))
    if not (box.width and box.height):
        return
    for given, missing, ratio in (
        ("width", "height", box.height / box.width),
        ("height", "width", box.width / box.height),
    ):
        if missing not in root.attrib and not root.get(given, "%").endswith("%"):
            root.set(missing, str(svgelements.Length(root.get(given)).value(ppi=96) * ratio))


def _is_drawn(element: svgelements.SVGElement) -> bool:
    return isinstance(element, svgelements.Shape) and element.values.get("visibility") not in ("hidden", "collapse")


def _curves(shape: svgelements.Shape, bottom: float) -> list[Curve]:
    """One for each subpath. They are sampled first and transformed after, which is exact for skewed arcs too."""
    # mech3d's own paths say which point drew them, and where the scene's origin lies on the page.
    attributes = shape.values["attributes"]
    name = attributes.get("data-point") or attributes.get(_INKSCAPE_LABEL) or attributes.get("id", "")
    axes = attributes.get("data-axes", "xy")
    origin = np.zeros(3)
    if "data-origin" in attributes:
        origin = _on_page(np.array([attributes["data-origin"].split(",")], float), shape.transform, bottom)
    curves = []
    for subpath in _subpaths(shape):
        points = _on_page(subpath, shape.transform, bottom) - origin
        if not np.isfinite(points).all():
            raise ValueError("a coordinate is not a finite number")
        curves.append(Curve(points, name, shape.values.get(_LAYER, ""), axes=axes))
    return [curve for curve in curves if curve.size > 0]


def _subpaths(shape: svgelements.Shape) -> list[np.ndarray]:
    """Each is (n, 2), in the shape's own coordinates."""
    segments = list(shape.segments(transformed=False))
    steps = max(_LEAST_STEPS, _STEPS_A_SHAPE // max(len(segments), 1))
    subpaths: list[list[np.ndarray]] = []
    for segment in segments:
        if isinstance(segment, svgelements.Move):
            subpaths.append([])
        is_flat_arc = isinstance(segment, svgelements.Arc) and not segment.sweep
        if is_flat_arc or isinstance(segment, svgelements.Move | svgelements.Linear):
            subpaths[-1].append(np.array([[segment.end.x, segment.end.y]]))
        else:
            subpaths[-1].append(np.array(segment.npoint(np.linspace(0, 1, steps + 1)[1:]), float))
    return [np.vstack(runs) for runs in subpaths]


def _on_page(points: np.ndarray, matrix: svgelements.Matrix, bottom: float) -> np.ndarray:
    """From a shape's (n, 2) to (n, 3), with y upward from the page's `bottom`."""
    x, y = (points @ [[matrix.a, matrix.b], [matrix.c, matrix.d]] + [float(matrix.e), float(matrix.f)]).T
    return np.column_stack((x, bottom - y, np.zeros(len(x))))
