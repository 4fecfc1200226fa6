"""The XML inside a 3MF file, as plain objects. It is parsed as a stream, so a large mesh costs only its numbers."""

import posixpath
import zipfile
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.parsers import expat

import numpy as np

from mech3d import limits
from mech3d.solids.user_parts.stored import corrupt

Attributes = dict[str, str]

_METRES = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 1e-2, "inch": 0.0254, "foot": 0.3048, "meter": 1.0}
_PACKING = 4  # about how many times smaller the XML of a mesh is in the archive
_USUAL_ROOT = "3d/3dmodel.model"
# The elements by which extensions give geometry with no triangles.
_UNREAD = {
    "beams": "beam lattice",
    "booleanshape": "Boolean shape",
    "displacementmesh": "displaced texture",
    "levelset": "implicit shape",
}
# Cura's settings that make a mesh an aid to printing.
_CURA_AIDS = ("infill_mesh", "cutting_mesh", "anti_overhang_mesh", "support_mesh")


@dataclass(frozen=True, eq=False)
class Use:
    """A build item or a component: an object, placed."""

    file: str
    id: int
    matrix: np.ndarray  # 4 × 4, which multiplies a row (x, y, z, 1) from the right


@dataclass(eq=False)
class Object:
    type: str
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    indices: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[Use] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Model:
    metres: float | None = None  # its unit, if it states one
    objects: dict[int, Object] = field(default_factory=dict)
    build: list[Use] = field(default_factory=list)


@dataclass(eq=False)
class Volume:
    """What a slicer says of a piece of an object: a component (Bambu Studio, Orca) or a run of triangles (Prusa)."""

    type: str
    component: int | None = None
    triangles: slice | None = None


class Package:
    """A 3MF file's members are read only when they are needed, so a lost thumbnail does no harm."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_plain(member.filename): member for member in archive.infolist()}
        self._models: dict[str, Model] = {}
        self._unpacked = 0
        self.root = self._root()

    def model(self, file: str) -> Model:
        if file not in self._models:
            reader = _ModelReader(file)
            self._parse(file, reader.start, reader.text)
            self._models[file] = reader.model
        return self._models[file]

    def object(self, use: Use) -> Object:
        objects = self.model(use.file).objects
        if use.id not in objects:
            raise corrupt(f"object {use.id} is missing from {use.file}")
        return objects[use.id]

    def volumes(self) -> dict[int, list[Volume]]:
        """By the id of an object in the root model."""
        found: dict[int, list[Volume]] = {}
        current: list[Volume] = []

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal current
            if tag == "object":
                current = found[int(attributes["id"])] = []
            elif tag == "part":
                current.append(Volume(attributes.get("subtype", "normal_part"), component=int(attributes["id"])))
            elif tag == "volume":
                run = slice(int(attributes["firstid"]), int(attributes["lastid"]) + 1)
                current.append(Volume("ModelPart", triangles=run))
            elif tag == "metadata" and current:
                if attributes.get("key") == "volume_type":
                    current[-1].type = attributes["value"]
                elif attributes.get("key") == "modifier" and attributes["value"] == "1":
                    current[-1].type = "ParameterModifier"

        for file in ("metadata/slic3r_pe_model.config", "metadata/model_settings.config"):
            if file in self._members:
                self._parse(file, start)
        return found

    def _root(self) -> str:
        targets = []

        def start(tag: str, attributes: Attributes) -> None:
            if attributes.get("Type", "").endswith("/3dmodel"):
                targets.append(_plain(attributes["Target"]))

        if "_rels/.rels" in self._members:
            self._parse("_rels/.rels", start)
        return targets[0] if targets else _USUAL_ROOT

    def _parse(
        self, file: str, start: Callable[[str, Attributes], None], text: Callable[[str], None] | None = None
    ) -> None:
        if file not in self._members:
            raise corrupt(f"{file} is missing from it")
        self._unpacked += self._members[file].file_size
        if self._unpacked > _PACKING * limits.MESH_BYTES:
            most = _PACKING * limits.MESH_BYTES // 10**6
            raise ValueError(f"it is over {most} MB unpacked, which is the limit. Export it coarser")

        def element(name: str, attributes: Attributes) -> None:
            try:
                start(name.rpartition(":")[2], attributes)
            except (KeyError, ValueError, OverflowError):
                raise corrupt(f"a <{name}> in {file} has a missing or wrong value") from None

        def document_type(*_: object) -> None:
            raise corrupt(f"{file} declares a document type, which 3MF forbids")

        parser = expat.ParserCreate()
        parser.StartElementHandler = element
        parser.StartDoctypeDeclHandler = document_type
        parser.CharacterDataHandler = text
        parser.buffer_text = True
        with self._archive.open(self._members[file]) as stream:
            while block := stream.read(2**20):
                parser.Parse(block)
        parser.Parse(b"", True)


class _ModelReader:
    def __init__(self, file: str) -> None:
        self.model = Model()
        self._file = file
        self._object = Object("other")  # the one being read
        self._in_aid_setting = False
        self._in_slice = False  # whose vertices are those of a 2D outline

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "triangle":
            self._object.indices.extend((int(attributes["v1"]), int(attributes["v2"]), int(attributes["v3"])))
        elif tag == "vertex":
            if not self._in_slice:
                point = float(attributes["x"]), float(attributes["y"]), float(attributes["z"])
                self._object.coordinates.extend(point)
        else:
            self._start_other(tag, attributes)

    def text(self, text: str) -> None:
        if self._in_aid_setting and text.strip().lower() == "true":
            self._object.type = "other"

    def _start_other(self, tag: str, attributes: Attributes) -> None:
        self._in_aid_setting = tag in ("metadata", "setting") and (
            attributes.get("name", attributes.get("key", "")).rpartition(":")[2] in _CURA_AIDS
        )
        self._in_slice = tag == "slice" or (tag == "vertices" and self._in_slice)
        if tag == "model" and "unit" in attributes:
            self.model.metres = _METRES[attributes["unit"]]
        elif tag == "object":
            if int(attributes["id"]) in self.model.objects:
                raise ValueError
            self._object = self.model.objects[int(attributes["id"])] = Object(attributes.get("type", "model"))
        elif tag == "component":
            self._object.components.append(self._use(attributes))
        elif tag == "item":
            self.model.build.append(self._use(attributes))
        elif tag in _UNREAD:
            self._object.unread.append(_UNREAD[tag])

    def _use(self, attributes: Attributes) -> Use:
        matrix = np.eye(4)
        if attributes.get("transform", "").strip():
            matrix[:, :3] = np.array(attributes["transform"].split(), float).reshape(4, 3)
        # The production extension keeps objects in other model files, and its prefix is the writer's choice.
        paths = [_plain(value) for name, value in attributes.items() if name.endswith(":path") and value]
        return Use(paths[0] if paths else self._file, int(attributes["objectid"]), matrix)


def _plain(name: str) -> str:
    """A member's name as a key: the format ignores case, and may escape letters as a URL does."""
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()
