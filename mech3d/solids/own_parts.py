"""The user's own parts: meshes, boxes and cylinders fixed to links."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from mech3d.errors import InputError, unknown
from mech3d.scene import Scene
from mech3d.scene.schema.solids import PartTable
from mech3d.scene.source import Key
from mech3d.solids.kit import Kit
from mech3d.solids.meshing import to_manifold
from mech3d.solids.shapes import Box, Cylinder, Placed, Point3, Shape, Sphere, Union
from mech3d.solids.user_mesh import read_mesh


def point3(vector: np.ndarray) -> Point3:
    return float(vector[0]), float(vector[1]), float(vector[2])


def own_shapes(scene: Scene) -> dict[str, Shape]:
    """Read and check every [parts] table, before any work is spent on a layout."""
    shapes = {}
    for name, table in scene.document.parts.items():
        key, links = ("parts", name), scene.mechanism.links
        if table.link not in links:
            raise scene.error((*key, "link"), unknown("link", table.link, links))
        if not name.strip() or (name in links and (table.mode == "separate" or name != table.link)):
            raise scene.error(key, 'a link has this name; rename the part, or set mode = "replace" to be its shape')
        shapes[name] = _placed(scene, table, key, _shape(scene, table, key))
    return shapes


def mounts(scene: Scene, link: str) -> list[np.ndarray]:
    """Points that a link's generated shape must reach, to hold the user's parts."""
    tables = scene.document.parts.items()
    return [scene.vector(t.mount, ("parts", name, "mount")) for name, t in tables if t.link == link and t.mount]


def wires(scene: Scene, link: str) -> list[tuple[np.ndarray, np.ndarray, float]]:
    """The straight lengths of a moving link's own cylinders, such as a blade, which the layout keeps clear of."""
    found = []
    for name, table in scene.document.parts.items():
        if table.link == link and table.cylinder and table.diameter and not (table.at or table.rotate):
            points = [scene.vector(each, ("parts", name, "cylinder")) for each in table.cylinder]
            found += [(a, b, scene.value(table.diameter, ("parts", name)) / 2) for a, b in pairwise(points)]
    return found


def add_own(kit: Kit, shapes: dict[str, Shape]) -> None:
    scene = kit.style.scene
    for name, table in sorted(scene.document.parts.items(), key=lambda item: item[1].mode != "replace"):
        body = kit.parts[table.link]
        if table.mode == "separate":
            part = kit.style.part(name, table.link, shapes[name], "own part", "user")
            thinnest = scene.value(table.diameter, ("parts", name, "diameter")) if table.diameter else np.inf
            kit.parts[name] = replace(part, tolerance=min(part.tolerance, thinnest / 100))
            continue
        shape = shapes[name] if table.mode == "replace" else Union((body.shape, shapes[name]))
        if table.mode == "join" and len(to_manifold(shape, body.tolerance).decompose()) > 1:
            raise scene.error(("parts", name), f"it does not touch {table.link}; move it, or give a mount point in it")
        kit.parts[table.link] = replace(body, shape=shape, flat=None, colour=table.colour or body.colour)


def _shape(scene: Scene, table: PartTable, key: Key) -> Shape:
    require, least = scene.values.require, 1e-6 * scene.mechanism.size
    given = [each for each in (table.mesh, table.box, table.cylinder) if each is not None]
    require(len(given) == 1, key, "give exactly one of mesh, box or cylinder")
    require(table.units is None or table.mesh is not None, (*key, "units"), "only a mesh has units of its own")
    require((table.diameter is None) == (table.cylinder is None), key, "a cylinder, and nothing else, needs a diameter")
    if table.mesh is not None:
        try:
            return read_mesh(scene.source.folder / table.mesh, scene, table.units)
        except InputError as error:
            raise scene.error((*key, "mesh"), str(error)) from None
    if table.box is not None:
        size = scene.vector(table.box, (*key, "box"))
        require(size.min() > least, (*key, "box"), "give three sizes, each more than 0")
        return Box(point3(-size / 2), point3(size / 2))
    points = [scene.vector(each, (*key, "cylinder")) for each in table.cylinder or ()]
    radius = scene.value(table.diameter or 0.0, (*key, "diameter")) / 2
    tip = radius if table.tip is None else scene.value(table.tip, (*key, "tip")) / 2
    require(radius > least and 0 <= tip <= radius, key, "the diameter must be more than 0, and the tip from 0 up to it")
    require(np.linalg.norm(np.diff(points, axis=0), axis=1).min() > least, (*key, "cylinder"), "two points coincide")
    ends = [point3(point) for point in points]
    pieces: list[Shape] = [Cylinder(a, b, radius) for a, b in pairwise(ends[:-1])]
    pieces.append(Cylinder(ends[-2], ends[-1], radius, None if tip == radius else tip))
    pieces += [Sphere(bend, 1.04 * radius) for bend in ends[1:-1]]  # a tangent ball would not be watertight
    return pieces[0] if len(pieces) == 1 else Union(tuple(pieces))


def _placed(scene: Scene, table: PartTable, key: Key, shape: Shape) -> Shape:
    if table.at is None and table.rotate is None:
        return shape
    from scipy.spatial.transform import Rotation

    matrix = np.eye(4)
    angles = np.array(scene.vector(table.rotate or [0, 0, 0], (*key, "rotate")))
    matrix[:3, :3] = Rotation.from_euler("xyz", angles, degrees=True).as_matrix()
    matrix[:3, 3] = scene.vector(table.at or [0, 0, 0], (*key, "at"))
    return Placed(shape, matrix)
