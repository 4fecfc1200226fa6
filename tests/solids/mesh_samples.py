"""Small mesh files, written by hand so that what they hold is known exactly."""

import io
import zipfile

import numpy as np
import trimesh

from mech3d.solids.user_parts.reading import read_mesh
from tests.solids.rigs import crank

SCENE = crank().scene
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
QUADS = np.array([[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
FACES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def cube(side=10, at=0):
    """(12, 3, 3), facing outward. The first two are its bottom, and the next two its top."""
    return (CORNERS * np.asarray(side, float) + at)[FACES]


def inverted(triangles):
    return triangles[:, ::-1]


def stl(*pieces):
    corners = np.concatenate(pieces).reshape(-1, 3)
    return trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False).export(file_type="stl")


def text_stl(triangles, name="part"):
    loops = ("".join(f"  vertex {x} {y} {z}\n" for x, y, z in corners) for corners in triangles)
    facets = "".join(f"facet normal 0 0 0\n outer loop\n{loop} endloop\nendfacet\n" for loop in loops)
    return f"solid {name}\n{facets}endsolid {name}\n"


def obj(vertices, faces, first=1):
    lines = [f"v {x} {y} {z}" for x, y, z in vertices]
    lines += ["f " + " ".join(str(index + first) for index in face) for face in faces]
    return "\n".join(lines) + "\n"


def mesh_xml(*pieces):
    vertices, faces = [], []
    for triangles in pieces:
        points, index = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
        faces += (index.reshape(-1, 3) + len(vertices)).tolist()
        vertices += points.tolist()
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in vertices)
    faces = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in faces)
    return f"<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>"


def model_xml(resources, build="", unit="millimeter"):
    return (
        f'<?xml version="1.0"?><model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" '
        'xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06">'
        f"<resources>{resources}</resources><build>{build}</build></model>"
    )


def package(model, others=None, root="3D/3dmodel.model"):
    """A 3MF file that names a thumbnail which it lacks, as those of some slicers do."""
    relationships = f"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="a" Target="/{root}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
<Relationship Id="b" Target="/Metadata/plate.png"
 Type="http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail"/></Relationships>"""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in {"_rels/.rels": relationships, root: model, **(others or {})}.items():
            archive.writestr(name, text)
    return data.getvalue()


def read(folder, name, data):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return read_mesh(folder / name, SCENE)


def measured(mesh):
    return trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)


def volume(contents):
    """Of a file that is all solid."""
    assert contents.surfaces is None
    assert measured(contents.solid).is_volume
    return measured(contents.solid).volume
