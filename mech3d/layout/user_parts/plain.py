"""The plain shapes of [parts]: boxes, cylinders and balls; and discs, bars and outlines, which are drawn flat."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.errors import unknown
from mech3d.layout.primitives import BEND_BALL, cylinder, on_axes, point3, sphere
from mech3d.layout.user_parts.contours import BadContour, bar_contour, rounded_contour
from mech3d.scene import Scene
from mech3d.scene.schema.solids import ShapeTable
from mech3d.scene.source import Key
from mech3d.solids.shapes import Box, Contour, Placed, Plate, Shape, Union

KINDS = ("box", "cylinder", "ball", "disc", "bar", "outline")

_LEAST_SIZE = 1e-6  # of the mechanism's size: anything smaller counts as 0
_FLAT = ("disc", "bar", "outline")
_KINDS_WITH_KEY = {
    "diameter": ("cylinder", "ball", "disc"),
    "width": ("bar",),
    "round": ("outline",),
    "x": _FLAT,
    "y": _FLAT,
    "z": _FLAT,
    "into": ("box", "cylinder", "ball", "disc"),
}
_NEEDED_KEYS = ("diameter", "width")  # by every kind that has them


def need_one_kind(scene: Scene, table: ShapeTable, key: Key, kinds: Sequence[str]) -> str:
    """The one of these keys that the table has, once its other keys are seen to suit that kind."""
    require = scene.values.require
    given = [kind for kind in kinds if getattr(table, kind) is not None]
    require(len(given) == 1, key, f"give exactly one of {_either(kinds)}")
    (kind,) = given
    for name, owners in _KINDS_WITH_KEY.items():
        is_given = getattr(table, name) not in (None, [])
        require(kind in owners or not is_given, (*key, name), f"it goes only with {_either(owners)}; leave it out")
        require(is_given or kind not in owners or name not in _NEEDED_KEYS, key, f"a {kind} needs a {name}")
    return kind


def plain_shape(scene: Scene, link: str, table: ShapeTable, key: Key) -> Shape:
    """Before it is `placed`."""
    if table.box is not None:
        return _box(scene, scene.vector(table.box, (*key, "box")), key)
    if table.cylinder is not None:
        return _bent_cylinder(scene, table, key)
    if table.ball is not None:
        return sphere(_place(scene, link, table.ball, (*key, "ball")), _length(scene, table, key, "diameter") / 2)
    return _flat_shape(scene, link, table, key)


def _either(names: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _length(scene: Scene, table: ShapeTable, key: Key, name: str) -> float:
    length = scene.value(getattr(table, name), (*key, name))
    scene.values.require(length > _LEAST_SIZE * scene.mechanism.size, (*key, name), "it must be more than 0")
    return length


def _place(scene: Scene, link: str, given: str | list[float | str], key: Key) -> np.ndarray:
    if not isinstance(given, str):
        return scene.vector(given, key)
    points = scene.mechanism.links[link].points
    if given not in points:
        raise scene.error(key, f"on {link}, {unknown('point', given, points)}")
    return points[given]


class _Faces(NamedTuple):
    """A flat shape is drawn in two of its link's coordinates, and lies between two values of the third."""

    across: np.ndarray  # (2, 3): the axes in which it is drawn, in their usual order
    normal: np.ndarray
    low: float
    high: float


def _flat_shape(scene: Scene, link: str, table: ShapeTable, key: Key) -> Shape:
    faces = _faces(scene, table, key)

    def drawn(given: str | list[float | str], kind: str) -> np.ndarray:
        """(2,): two numbers are taken as they are, and a point or three numbers are seen along the normal."""
        place = _place(scene, link, given, (*key, kind))
        return place[:2] if not isinstance(given, str) and len(given) == 2 else faces.across @ place

    if table.disc is not None:
        centre = drawn(table.disc, "disc") @ faces.across
        radius = _length(scene, table, key, "diameter") / 2
        return cylinder(centre + faces.low * faces.normal, centre + faces.high * faces.normal, radius)
    kind = "bar" if table.bar else "outline"
    corners = np.array([complex(*drawn(given, kind)) for given in getattr(table, kind)])
    try:
        return _extruded(_contour(scene, table, key, corners), faces)
    except BadContour as error:
        raise scene.error((*key, kind), str(error)) from None


def _faces(scene: Scene, table: ShapeTable, key: Key) -> _Faces:
    require = scene.values.require
    named = [name for name in "xyz" if getattr(table, name) is not None]
    require(len(named) == 1, key, "give one of x, y or z for where its two faces lie, such as z = [0, 5]")
    (name,) = named
    low, high = sorted(scene.value(each, (*key, name)) for each in getattr(table, name))
    require(high - low > _LEAST_SIZE * scene.mechanism.size, (*key, name), "give two different values")
    index = "xyz".index(name)
    return _Faces(np.delete(np.eye(3), index, axis=0), np.eye(3)[index], low, high)


def _contour(scene: Scene, table: ShapeTable, key: Key, corners: np.ndarray) -> Contour:
    if table.bar:
        return bar_contour(corners, _length(scene, table, key, "width") / 2)
    return rounded_contour(corners, _length(scene, table, key, "round") if table.round else 0.0)


def _extruded(contour: Contour, faces: _Faces) -> Shape:
    third = np.cross(*faces.across)
    sense = float(third @ faces.normal)  # −1 between two values of y, since x × z is −y
    bottom, top = sorted((sense * faces.low, sense * faces.high))
    return on_axes(Plate(contour, (), bottom, top), [*faces.across, third])


def _box(scene: Scene, size: np.ndarray, key: Key) -> Box:
    least = _LEAST_SIZE * scene.mechanism.size
    scene.values.require(size.min() > least, (*key, "box"), "give three sizes, each more than 0")
    return Box(point3(-size / 2), point3(size / 2))


def _bent_cylinder(scene: Scene, table: ShapeTable, key: Key) -> Shape:
    """Its last length tapers to the tip."""
    require = scene.values.require
    least = _LEAST_SIZE * scene.mechanism.size
    points = [scene.vector(point, (*key, "cylinder")) for point in table.cylinder or ()]
    radius = scene.value(table.diameter or 0.0, (*key, "diameter")) / 2
    tip = radius if table.tip is None else scene.value(table.tip, (*key, "tip")) / 2
    require(radius > least and 0 <= tip <= radius, key, "the diameter must be more than 0, and the tip from 0 up to it")
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    require(lengths.min() > least, (*key, "cylinder"), "two points coincide")

    shapes: list[Shape] = [cylinder(start, end, radius) for start, end in pairwise(points[:-1])]
    shapes.append(cylinder(points[-2], points[-1], radius, None if tip == radius else tip))
    shapes += [sphere(bend, BEND_BALL * radius) for bend in points[1:-1]]
    return shapes[0] if len(shapes) == 1 else Union(tuple(shapes))


def placed(scene: Scene, table: ShapeTable, key: Key, shape: Shape) -> Shape:
    if table.at is None and table.rotate is None and table.mirror is None:
        return shape
    from scipy.spatial.transform import Rotation

    angles = np.array(scene.vector(table.rotate or [0, 0, 0], (*key, "rotate")))
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("xyz", angles, degrees=True).as_matrix()
    if table.mirror:
        matrix[:3, "xyz".index(table.mirror)] *= -1
    matrix[:3, 3] = scene.vector(table.at or [0, 0, 0], (*key, "at"))
    return Placed(shape, matrix)
