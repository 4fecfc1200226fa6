"""3MF in millimetres, with a named, coloured object a part."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import lib3mf
import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.job import Job
from mech3d.formats.names import printable
from mech3d.formats.placing import Item, assembled, on_plate


def assembly(job: Job, path: Path) -> list[Path]:
    return [write_bytes(path, _package(job, assembled(job), as_one=True))]


def plate(job: Job, path: Path) -> list[Path]:
    return [write_bytes(path, _package(job, on_plate(job), as_one=False))]


def _package(job: Job, items: Sequence[Item], as_one: bool) -> bytes:
    """A slicer drops each object on the bed by itself, so an assembly's parts are the components of one."""
    wrapper = lib3mf.get_wrapper()
    model = wrapper.CreateModel()
    model.SetUnit(lib3mf.ModelUnit.MilliMeter)
    model.GetMetaDataGroup().AddMetaData("", "Title", printable(job.motion.scene.name), "xs:string", False)
    materials = model.AddBaseMaterialGroup()
    things = [model.AddMeshObject() for _ in items]
    for item, thing in zip(items, things, strict=True):
        part, mesh = item.part, item.placed
        thing.SetName(printable(part.name))
        thing.SetGeometry(
            _rows(lib3mf.Position, mesh.vertices, np.float32), _rows(lib3mf.Triangle, mesh.faces, np.uint32)
        )
        colour = wrapper.RGBAToColor(*bytes.fromhex(part.colour[1:]), 255)
        thing.SetObjectLevelProperty(
            materials.GetUniqueResourceID(), materials.AddMaterial(printable(part.material), colour)
        )
    if as_one:
        whole = model.AddComponentsObject()
        whole.SetName(printable(job.motion.scene.name))
        for thing in things:
            whole.AddComponent(thing, wrapper.GetIdentityTransform())
        things = [whole]
    for thing in things:
        model.AddBuildItem(thing, wrapper.GetIdentityTransform())
    return bytes(model.QueryWriter("3mf").WriteToBuffer())


def _rows(row: Any, table: np.ndarray, kind: type) -> Any:
    return (row * len(table)).from_buffer_copy(np.ascontiguousarray(table, kind))
