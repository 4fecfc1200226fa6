"""3MF in millimetres, with a named, coloured object a part: a zip archive of XML, by the core specification.

By the standard, an assembly is one object whose components are its parts. PrusaSlicer makes each component an object
of its own, and drops it on the bed. What it takes for one object of parts is a single mesh, with a list that names
runs of its triangles; in that, other readers find no parts. So an assembly's archive holds the model in both forms:

    3D/3dmodel.model.parts              components. The archive's relationships name it as the model
    3D/3dmodel.model                    one mesh. PrusaSlicer reads every 3D/*.model, and no model of another name
    Metadata/Slic3r_PE_model.config     the list of that mesh's parts

Each form is a whole model, so a reader that goes by the usual name alone still gets every solid in its place.
"""

import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from mech3d.files import atomic
from mech3d.formats.contents.placing import PlacedPart, assembled, note_unprintable, open_names
from mech3d.formats.contents.printing import plate_files
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest

_USUAL_MODEL = "3D/3dmodel.model"
_PARTS_MODEL = f"{_USUAL_MODEL}.parts"  # older trimesh takes the first member whose name holds the usual one
_SLICER_LIST = "Metadata/Slic3r_PE_model.config"

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_PACKAGING = "http://schemas.openxmlformats.org/package/2006"
_MODEL_TYPE = "application/vnd.ms-package.3dmanufacturing-3dmodel+xml"
_MODEL_RELATION = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"
_ATTACHMENT_RELATION = "urn:mech3d:for-slicers"

_MATERIALS_ID = 1  # the objects' ids follow it
_BLOCK = 20_000  # rows at a time, so that a large mesh is never held as text


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    items = assembled(request)
    note_unprintable(request, items)
    title = request.motion.scene.name
    whole_id = _part_ids(items).stop
    mesh_id = whole_id + 1  # an id of its own, so that no reader holds the slicer's list against the components
    components = _model(title, items, _as_components(title, items, whole_id), [whole_id])
    solids = [item for item in items if item.mesh.closed]  # a flat, open surface makes PrusaSlicer crash
    if not solids:
        return [_package(path, {_USUAL_MODEL: components})]
    if len(solids) < len(items):
        request.note(f"PrusaSlicer opens the assembly without {open_names(items)}.", routine=True)
    one_mesh = _mesh_object(mesh_id, "model", title, dict(enumerate(solids)))
    members = {
        _PARTS_MODEL: components,
        _USUAL_MODEL: _model(title, solids, one_mesh, [mesh_id]),
        _SLICER_LIST: _slicer_list(title, solids, mesh_id),
    }
    return [_package(path, members)]


def plate(request: ExportRequest, path: Path) -> list[Path]:
    title = request.motion.scene.name
    return [
        _package(file, {_USUAL_MODEL: _model(title, items, _part_objects(items), _part_ids(items))})
        for file, items in plate_files(request, path).items()
    ]


def _package(path: Path, members: Mapping[str, Iterable[str]]) -> Path:
    """The first of the `members` is the model, and any others are attached to it."""
    model, *attachments = members
    index = {"[Content_Types].xml": _content_types(model, attachments), "_rels/.rels": _relations(model, attachments)}
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, pieces in {**index, **members}.items():
            with archive.open(name, "w") as member:
                member.write(_DECLARATION.encode())
                for piece in pieces:
                    member.write(piece.encode())
    return path


def _content_types(model: str, attachments: Sequence[str]) -> Iterator[str]:
    yield f'<Types xmlns="{_PACKAGING}/content-types">\n'
    yield '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>\n'
    yield f'<Default Extension="{model.rpartition(".")[2]}" ContentType="{_MODEL_TYPE}"/>\n'
    for name in attachments:
        yield f'<Default Extension="{name.rpartition(".")[2]}" ContentType="application/xml"/>\n'
    yield "</Types>\n"


def _relations(model: str, attachments: Sequence[str]) -> Iterator[str]:
    yield f'<Relationships xmlns="{_PACKAGING}/relationships">\n'
    yield f'<Relationship Id="model" Target="/{model}" Type="{_MODEL_RELATION}"/>\n'
    for number, name in enumerate(attachments):
        yield f'<Relationship Id="attachment{number}" Target="/{name}" Type="{_ATTACHMENT_RELATION}"/>\n'
    yield "</Relationships>\n"


def _model(title: str, items: Sequence[PlacedPart], objects: Iterable[str], built: Iterable[int]) -> Iterator[str]:
    """With a material for each of the `items`, in their order. `built` are the ids of the objects to be printed."""
    yield f'<model xmlns="{_CORE}" unit="millimeter" xml:lang="en-US">\n'
    yield f'<metadata name="Title">{escape(printable(title))}</metadata>\n'
    yield f'<resources>\n<basematerials id="{_MATERIALS_ID}">\n'
    for item in items:
        yield f'<base name={_quoted(item.part.material)} displaycolor="{item.part.colour.upper()}FF"/>\n'
    yield "</basematerials>\n"
    yield from objects
    yield "</resources>\n<build>\n"
    yield from (f'<item objectid="{each}"/>\n' for each in built)
    yield "</build>\n</model>\n"


def _part_ids(items: Sequence[PlacedPart]) -> range:
    return range(_MATERIALS_ID + 1, _MATERIALS_ID + 1 + len(items))


def _part_objects(items: Sequence[PlacedPart]) -> Iterator[str]:
    for material, (object_id, item) in enumerate(zip(_part_ids(items), items, strict=True)):
        kind = "model" if item.mesh.closed else "surface"
        yield from _mesh_object(object_id, kind, item.part.name, {material: item})


def _as_components(title: str, items: Sequence[PlacedPart], whole_id: int) -> Iterator[str]:
    yield from _part_objects(items)
    yield f'<object id="{whole_id}" type="model" name={_quoted(title)}>\n<components>\n'
    yield from (f'<component objectid="{each}"/>\n' for each in _part_ids(items))
    yield "</components>\n</object>\n"


def _mesh_object(object_id: int, kind: str, name: str, by_material: Mapping[int, PlacedPart]) -> Iterator[str]:
    """One mesh of these parts, one after another. The first one's material is the object's own."""
    own_material = next(iter(by_material))
    look = f'pid="{_MATERIALS_ID}" pindex="{own_material}"'
    yield f'<object id="{object_id}" type="{kind}" name={_quoted(name)} {look}>\n<mesh>\n<vertices>\n'
    meshes = {material: item.placed for material, item in by_material.items()}
    for mesh in meshes.values():
        # Readers keep 32-bit numbers, which nine digits fix. Rounding first keeps noise such as 1e-17 out of the text.
        yield from _rows('<vertex x="%.9g" y="%.9g" z="%.9g"/>\n', mesh.vertices.round(12) + 0.0)
    yield "</vertices>\n<triangles>\n"
    first_vertex = 0
    for material, mesh in meshes.items():
        other_look = "" if material == own_material else f' pid="{_MATERIALS_ID}" p1="{material}"'
        yield from _rows(f'<triangle v1="%d" v2="%d" v3="%d"{other_look}/>\n', mesh.faces + first_vertex)
        first_vertex += len(mesh.vertices)
    yield "</triangles>\n</mesh>\n</object>\n"


def _slicer_list(title: str, items: Sequence[PlacedPart], mesh_id: int) -> Iterator[str]:
    """PrusaSlicer calls a part a volume, and knows it by its first and last triangle."""
    yield f'<config>\n<object id="{mesh_id}">\n<metadata type="object" key="name" value={_quoted(title)}/>\n'
    first = 0
    for item in items:
        last = first + len(item.mesh.faces) - 1
        yield f'<volume firstid="{first}" lastid="{last}">\n'
        yield f'<metadata type="volume" key="name" value={_quoted(item.part.name)}/>\n</volume>\n'
        first = last + 1
    yield "</object>\n</config>\n"


def _rows(form: str, table: np.ndarray) -> Iterator[str]:
    for start in range(0, len(table), _BLOCK):
        block = table[start : start + _BLOCK]
        yield (form * len(block)) % tuple(block.ravel().tolist())


def _quoted(name: str) -> str:
    return quoteattr(printable(name))
