"""The user's own parts: meshes, boxes and cylinders fixed to links."""

from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np

from mech3d.errors import InputError, unknown
from mech3d.layout.kit import Kit
from mech3d.scene import Scene
from mech3d.scene.schema.solids import PartTable
from mech3d.scene.source import Key
from mech3d.solids.shapes import Box, Cylinder, Placed, Point3, Shape, Sphere, Union, is_closed
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.user_parts.reading import opening, read_mesh


@dataclass(frozen=True, eq=False)
class OwnShape:
    """What one [parts] table gives, in its link's frame: a solid, open surfaces, or both."""

    solid: Shape | None
    surfaces: Shape | None = None
    opening: str = ""  # why the surfaces bound no solid
    notes: tuple[str, ...] = ()  # on how its file was read


def point3(vector: np.ndarray) -> Point3:
    return float(vector[0]), float(vector[1]), float(vector[2])


def own_shapes(scene: Scene) -> dict[str, OwnShape]:
    """Read and check every [parts] table, before any work is spent on a layout."""
    shapes = {}
    for name, table in scene.document.parts.items():
        key, links = ("parts", name), scene.mechanism.links
        if table.link not in links:
            raise scene.error((*key, "link"), unknown("link", table.link, links))
        if not name.strip() or (name in links and (table.mode == "separate" or name != table.link)):
            raise scene.error(key, 'a link has this name; rename the part, or set mode = "replace" to be its shape')
        own = _own_shape(scene, table, key)
        shapes[name] = replace(
            own,
            solid=own.solid and _placed(scene, table, key, own.solid),
            surfaces=own.surfaces and _placed(scene, table, key, own.surfaces),
        )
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


def add_own(kit: Kit, shapes: dict[str, OwnShape]) -> None:
    """Put the user's parts in the kit. Links are replaced first, so that the others are joined to the new shape."""
    tables = kit.style.scene.document.parts
    for name, table in sorted(tables.items(), key=lambda item: item[1].mode != "replace"):
        own = shapes[name]
        kit.notes += [f"Part {name}: {table.mesh} {note}." for note in own.notes]
        main = own.solid or own.surfaces
        assert main is not None
        if table.mode == "separate":
            _add_separate(kit, name, name, main)
        elif table.mode == "replace":
            kit.reshape(table.link, main)
            _recolour(kit, table)
        elif own.solid:
            _join(kit, name, own.solid)
        if own.surfaces is None:
            continue
        holder = name if table.mode == "separate" else table.link
        if own.solid or table.mode == "join":
            # A part is either a solid or a surface, so that all that is known of the solid still counts.
            sheet = _unused_name(kit, f"{name} surfaces")
            _add_separate(kit, name, sheet, own.surfaces)
            state = f"has open surfaces ({own.opening}), which are the part '{sheet}', fixed to {holder}. Their"
        else:
            state = f"is open ({own.opening}), so {holder} is a bare surface. Its"
        kit.notes.append(
            f"Part {name}: {table.mesh} {state} gaps are checked, but anything wholly inside is not seen, and the "
            "mass is unknown: the parts list and the drive effort leave it out."
        )


def _add_separate(kit: Kit, table_name: str, name: str, shape: Shape) -> None:
    scene = kit.style.scene
    table = scene.document.parts[table_name]
    part = kit.style.part(table_name, table.link, shape, "own part", "user")
    thinnest = scene.value(table.diameter, ("parts", table_name, "diameter")) if table.diameter else np.inf
    kit.parts[name] = replace(part, name=name, tolerance=min(part.tolerance, thinnest / 100))


def _join(kit: Kit, name: str, shape: Shape) -> None:
    scene = kit.style.scene
    table = scene.document.parts[name]
    body = kit.parts[table.link]
    if not is_closed(body.shape):
        cause = f"it cannot be joined to {table.link}, whose mesh is open; close that mesh, or leave out `mode`"
        raise scene.error(("parts", name), cause)
    kit.join(table.link, name, shape)
    if len(to_manifold(kit.parts[table.link].shape, body.tolerance).decompose()) > 1:
        raise scene.error(("parts", name), f"it does not touch {table.link}; move it, or give a mount point in it")
    _recolour(kit, table)


def _recolour(kit: Kit, table: PartTable) -> None:
    body = kit.parts[table.link]
    kit.parts[table.link] = replace(body, colour=table.colour or body.colour)


def _unused_name(kit: Kit, wanted: str) -> str:
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if name not in kit.parts and name not in kit.style.scene.document.parts)


def _own_shape(scene: Scene, table: PartTable, key: Key) -> OwnShape:
    require = scene.values.require
    given = [each for each in (table.mesh, table.box, table.cylinder) if each is not None]
    require(len(given) == 1, key, "give exactly one of mesh, box or cylinder")
    require(table.units is None or table.mesh is not None, (*key, "units"), "only a mesh has units of its own")
    require((table.diameter is None) == (table.cylinder is None), key, "a cylinder, and nothing else, needs a diameter")
    if table.mesh is None:
        return OwnShape(_primitive(scene, table, key))
    try:
        contents = read_mesh(scene.source.folder / table.mesh, scene, table.units)
    except InputError as error:
        raise scene.error((*key, "mesh"), str(error)) from None
    why_open = opening(contents.surfaces) if contents.surfaces else ""
    return OwnShape(contents.solid, contents.surfaces, why_open, contents.notes)


def _primitive(scene: Scene, table: PartTable, key: Key) -> Shape:
    require = scene.values.require
    least = 1e-6 * scene.mechanism.size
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
