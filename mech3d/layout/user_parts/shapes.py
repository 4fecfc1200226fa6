"""The shapes that the [parts] tables give."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from manifold3d import Manifold

from mech3d.errors import InputError, unknown
from mech3d.layout.user_parts.plain import KINDS, need_one_kind, placed, plain_shape
from mech3d.scene import Scene
from mech3d.scene.schema.solids import PartTable, ShapeTable
from mech3d.scene.source import Key
from mech3d.solids.shapes import Cut, Shape, Union
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.user_parts.reading import opening, read_mesh

_ROUGH_TOLERANCE = 5e-4  # of the mechanism's size: fine enough to tell whether two shapes overlap


class Insert(NamedTuple):
    """A plain shape that goes into another part, as a pin does into a link."""

    shape: Shape
    into: str
    key: Key


@dataclass(frozen=True, eq=False)
class UserShape:
    """What one [parts] table gives, in its link's frame: a solid, open surfaces, or both."""

    solid: Shape | None
    surfaces: Shape | None = None
    opening: str = ""  # why the surfaces bound no solid
    notes: tuple[str, ...] = ()  # on how its file was read
    inserts: tuple[Insert, ...] = ()


def read_user_shapes(scene: Scene) -> dict[str, UserShape]:
    """Read and check every [parts] table, before any work is spent on a layout."""
    links = scene.mechanism.links
    shapes = {}
    for name, table in scene.document.parts.items():
        key = ("parts", name)
        if table.link not in links:
            raise scene.error((*key, "link"), unknown("link", table.link, links))
        part_of_that_link = name == table.link and table.mode != "separate"
        if not name.strip() or (name in links and not part_of_that_link):
            raise scene.error(key, 'a link has this name; rename the part, or set mode = "replace" to be its shape')
        shape = _unplaced_shape(scene, table, key)
        shapes[name] = replace(
            shape,
            solid=shape.solid and placed(scene, table, key, shape.solid),
            surfaces=shape.surfaces and placed(scene, table, key, shape.surfaces),
            inserts=tuple(each._replace(shape=placed(scene, table, key, each.shape)) for each in shape.inserts),
        )
    return shapes


def _unplaced_shape(scene: Scene, table: PartTable, key: Key) -> UserShape:
    kind = need_one_kind(scene, table, key, ("mesh", *KINDS, "shapes"))
    scene.values.require(table.units is None or kind == "mesh", (*key, "units"), "only a mesh has units of its own")
    if kind == "shapes":
        return _built_up(scene, table, key)
    if table.mesh is None:
        shape = plain_shape(scene, table.link, table, key)
        return UserShape(shape, inserts=_inserts(scene, table, key, shape))
    try:
        contents = read_mesh(scene.source.folder / table.mesh, scene, table.units)
    except InputError as error:
        raise scene.error((*key, "mesh"), str(error)) from None
    why_open = opening(contents.surfaces) if contents.surfaces else ""
    return UserShape(contents.solid, contents.surfaces, why_open, contents.notes)


def _built_up(scene: Scene, part: PartTable, part_key: Key) -> UserShape:
    """Each of its shapes is joined to those before it, or cut from them."""
    require = scene.values.require
    so_far: list[Shape] = []
    inserts: list[Insert] = []
    for index, table in enumerate(part.shapes or ()):
        key = (*part_key, "shapes", index)
        need_one_kind(scene, table, key, KINDS)
        shape = placed(scene, table, key, plain_shape(scene, part.link, table, key))
        if table.cut:
            require(bool(so_far), (*key, "cut"), "there is nothing to cut from yet; list a solid shape first")
            require(not table.into, (*key, "into"), "a shape that is cut away goes into nothing; leave one key out")
            so_far = [Cut(_joined(so_far), (shape,))]
        else:
            so_far.append(shape)
            inserts += _inserts(scene, table, key, shape)
    whole = _joined(so_far)
    need_one_piece(scene, (*part_key, "shapes"), whole, "they make")
    return UserShape(whole, inserts=tuple(inserts))


def rough_solid(scene: Scene, shape: Shape) -> Manifold:
    return to_manifold(shape, _ROUGH_TOLERANCE * scene.mechanism.size)


def need_one_piece(scene: Scene, key: Key, shape: Shape, subject: str) -> None:
    """`subject` begins the cause. A closed hollow is no piece of its own."""
    count = len(rough_solid(scene, shape).decompose())
    cause = f"{subject} {count} pieces, and a part is one solid; let its shapes overlap, or cut less"
    scene.values.require(count == 1, key, cause)


def _joined(shapes: list[Shape]) -> Shape:
    return shapes[0] if len(shapes) == 1 else Union(tuple(shapes))


def _inserts(scene: Scene, table: ShapeTable, key: Key, shape: Shape) -> tuple[Insert, ...]:
    key = (*key, "into")
    document = scene.document
    for name in table.into:
        if name not in document.parts:
            raise scene.error(key, unknown("part", name, document.parts))
        cause = "it is for a machine that is drawn in full; set generate = false in [solids], or leave it out"
        scene.values.require(document.draws_all_parts, key, cause)
    return tuple(Insert(shape, name, key) for name in table.into)
