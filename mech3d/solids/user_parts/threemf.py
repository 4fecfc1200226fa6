"""3MF: the objects of its build, each where its components and transforms put it, less a slicer's aids."""

import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from enum import Enum, auto
from pathlib import Path
from xml.parsers.expat import ExpatError

import numpy as np

from mech3d.solids.user_parts.stored import Cutter, Stored, corrupt, counted, need_few, need_numbers
from mech3d.solids.user_parts.threemf_package import Object, Package, Use, Volume

_MILLIMETRE = 1e-3  # the unit of a model that states none
_DEEPEST = 100  # components within components; more means that an object contains itself
# What zipfile and expat raise for damage, encryption, and unknown packing or encoding.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, ExpatError, OSError, EOFError, RuntimeError, UnicodeError, LookupError)


class Role(Enum):
    BODY = auto()
    CUTTER = auto()
    AID = auto()  # a support, or a region with other print settings


# The standard's types of object, then PrusaSlicer's types of volume, then Bambu Studio's. Any other is a body.
_ROLES = {
    **dict.fromkeys(("support", "solidsupport", "other"), Role.AID),
    **dict.fromkeys(("ParameterModifier", "SupportEnforcer", "SupportBlocker"), Role.AID),
    **dict.fromkeys(("modifier_part", "support_enforcer", "support_blocker"), Role.AID),
    **dict.fromkeys(("NegativeVolume", "negative_part"), Role.CUTTER),
}


def read(path: Path) -> Stored:
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                return _Build(Package(archive)).stored()
        except _UNREADABLE:
            raise corrupt("it cannot be read as 3MF") from None


class _Build:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.root = package.model(package.root)
        self.metres = self.root.metres or _MILLIMETRE
        self.volumes = package.volumes()
        self.triangles: dict[Object, int] = {}  # in each object that the build uses, with its components

    def stored(self) -> Stored:
        need_few(sum(self._count(item, depth=0) for item in self.root.build))
        bodies: list[np.ndarray] = []
        cutters = []
        aids = []
        for item in self.root.build:
            pieces = list(self._pieces(item, np.eye(4), None))
            first = len(bodies)
            bodies += [corners for role, corners in pieces if role is Role.BODY]
            aids += [corners for role, corners in pieces if role is Role.AID]
            cutters += [Cutter(corners, range(first, len(bodies))) for role, corners in pieces if role is Role.CUTTER]
        notes = []
        if not bodies:  # then the supports are what the file is for
            bodies = aids
        elif aids:
            notes.append(f"has {counted(len(aids), 'printing aid')} (supports or modifiers), left out")
        if unused := sum(len(each.indices) > 0 and each not in self.triangles for each in self.root.objects.values()):
            notes.append(f"has {counted(unused, 'object')} that its build does not place, left out")
        unread = Counter(kind for each in self.triangles for kind in each.unread)
        kinds = [counted(count, kind) for kind, count in unread.items()]
        return Stored(bodies, self.metres, cutters, unread=kinds, notes=notes)

    def _count(self, use: Use, depth: int) -> int:
        """Triangles are counted before any is placed, since a few nested components can stand for billions."""
        if depth > _DEEPEST:
            raise corrupt("an object is a component of itself")
        thing = self.package.object(use)
        if thing not in self.triangles:
            within = sum(self._count(each, depth + 1) for each in thing.components)
            self.triangles[thing] = len(thing.indices) // 3 + within
        return self.triangles[thing]

    def _pieces(self, use: Use, outer: np.ndarray, role: Role | None) -> Iterator[tuple[Role, np.ndarray]]:
        """The role and the corners of each mesh under an object. A role that comes from above holds for all of them."""
        thing = self.package.object(use)
        if not self.triangles[thing]:
            return
        need_numbers(use.matrix)
        matrix = use.matrix @ outer
        need_numbers(matrix)
        role = role or _ROLES.get(thing.type)
        volumes = self.volumes.get(use.id, []) if use.file == self.package.root else []
        if len(thing.indices):
            unit = (self.package.model(use.file).metres or self.metres) / self.metres
            for run_role, corners in _runs(_placed(thing, unit, matrix), volumes):
                yield role or run_role, corners
        for component, own_role in zip(thing.components, _component_roles(thing, volumes), strict=True):
            yield from self._pieces(component, matrix, role or own_role)


def _placed(thing: Object, unit: float, matrix: np.ndarray) -> np.ndarray:
    vertices = np.asarray(thing.coordinates).reshape(-1, 3)
    faces = np.asarray(thing.indices).reshape(-1, 3)
    need_numbers(vertices)
    if faces.min() < 0 or faces.max() >= len(vertices):
        raise corrupt("a triangle uses a vertex that its object lacks")
    mirrored = np.linalg.det(matrix[:3, :3]) < 0
    return (unit * vertices @ matrix[:3, :3] + matrix[3, :3])[faces[:, ::-1] if mirrored else faces]


def _runs(corners: np.ndarray, volumes: list[Volume]) -> Iterator[tuple[Role, np.ndarray]]:
    """PrusaSlicer keeps all the volumes of an object in one mesh."""
    unclaimed = np.ones(len(corners), bool)
    for volume in volumes:
        if volume.triangles is not None:
            yield _ROLES.get(volume.type, Role.BODY), corners[volume.triangles][unclaimed[volume.triangles]]
            unclaimed[volume.triangles] = False
    if unclaimed.any():
        yield Role.BODY, corners[unclaimed]


def _component_roles(thing: Object, volumes: list[Volume]) -> list[Role | None]:
    """Volumes are listed in the order of the components, which tells apart two uses of one mesh."""
    if [volume.component for volume in volumes] == [component.id for component in thing.components]:
        return [_ROLES.get(volume.type) for volume in volumes]
    by_id = {volume.component: _ROLES.get(volume.type) for volume in volumes}
    return [by_id.get(component.id) for component in thing.components]
