"""3MF in millimetres, with a named, coloured object a part: a zip archive of XML, by the core specification."""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from mech3d.files import atomic
from mech3d.formats.contents.placing import PlacedPart, assembled, note_unprintable
from mech3d.formats.contents.printing import plate_files
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest

_MODEL = "3D/3dmodel.model"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_CONTENT_TYPES = """<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"""
_RELATIONSHIPS = f"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/{_MODEL}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"""
_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_MATERIALS_ID = 1  # the objects' ids follow it
_BLOCK = 20_000  # rows at a time, so that a large mesh is never held as text


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    items = assembled(request)
    note_unprintable(request, items)
    return [_package(path, _model(request.motion.scene.name, items, as_one=True))]


def plate(request: ExportRequest, path: Path) -> list[Path]:
    title = request.motion.scene.name
    return [_package(file, _model(title, items, as_one=False)) for file, items in plate_files(request, path).items()]


def _package(path: Path, model: Iterable[str]) -> Path:
    members = {"[Content_Types].xml": [_CONTENT_TYPES], "_rels/.rels": [_RELATIONSHIPS], _MODEL: model}
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w") as member:
                member.write(_DECLARATION.encode())
                for piece in pieces:
                    member.write(piece.encode())
    return path


def _model(title: str, items: Sequence[PlacedPart], as_one: bool) -> Iterator[str]:
    """A slicer drops each object on the bed by itself, so an assembly's parts are the components of one."""
    yield f'<model xmlns="{_CORE}" unit="millimeter" xml:lang="en-US">\n'
    yield f'<metadata name="Title">{escape(printable(title))}</metadata>\n'
    yield f'<resources>\n<basematerials id="{_MATERIALS_ID}">\n'
    for item in items:
        yield f'<base name={_quoted(item.part.material)} displaycolor="{item.part.colour.upper()}FF"/>\n'
    yield "</basematerials>\n"
    ids = [_MATERIALS_ID + 1 + index for index in range(len(items))]
    for index, item in enumerate(items):
        yield from _object(item, ids[index], material=index)
    if as_one:
        whole = ids[-1] + 1
        yield f'<object id="{whole}" type="model" name={_quoted(title)}>\n<components>\n'
        yield from (f'<component objectid="{each}"/>\n' for each in ids)
        yield "</components>\n</object>\n"
        ids = [whole]
    yield "</resources>\n<build>\n"
    yield from (f'<item objectid="{each}"/>\n' for each in ids)
    yield "</build>\n</model>\n"


def _object(item: PlacedPart, object_id: int, material: int) -> Iterator[str]:
    mesh = item.placed
    kind = "model" if mesh.closed else "surface"
    look = f'pid="{_MATERIALS_ID}" pindex="{material}"'
    yield f'<object id="{object_id}" type="{kind}" name={_quoted(item.part.name)} {look}>\n<mesh>\n<vertices>\n'
    # Readers keep 32-bit numbers, which nine digits fix. Rounding first keeps noise such as 1e-17 out of the text.
    yield from _rows('<vertex x="%.9g" y="%.9g" z="%.9g"/>\n', mesh.vertices.round(12) + 0.0)
    yield "</vertices>\n<triangles>\n"
    yield from _rows('<triangle v1="%d" v2="%d" v3="%d"/>\n', mesh.faces)
    yield "</triangles>\n</mesh>\n</object>\n"


def _rows(form: str, table: np.ndarray) -> Iterator[str]:
    for start in range(0, len(table), _BLOCK):
        block = table[start : start + _BLOCK]
        yield (form * len(block)) % tuple(block.ravel().tolist())


def _quoted(name: str) -> str:
    return quoteattr(printable(name))
