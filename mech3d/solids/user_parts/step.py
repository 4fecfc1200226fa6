"""STEP, through Open CASCADE: each solid as triangles that close, and any loose faces.

The kernel meshes a face inside the chords of its edges. Where two edges meet at a tangent, as where fillets run out,
their chords may cross, and the kernel leaves out the tip of the face beyond the crossing. Its neighbours keep those
chords, so the solid has a crack, and a finer mesh has one too. Such cracks are no wider than the chords' own error,
and are closed with slivers. A face that lacks more than that is meshed by `step_faces`, and is never passed over.
"""

from collections import Counter
from pathlib import Path

from mech3d.solids.shapes import brep  # first, since it says how to install OCP

# isort: split
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.IFSelect import IFSelect_RetDone
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopoDS import TopoDS, TopoDS_Shape
from scipy.spatial import KDTree

from mech3d.solids.shapes.triangles import area_vectors
from mech3d.solids.user_parts.mending import Edges, welded, widths, without_cracks
from mech3d.solids.user_parts.shells import without_repeats
from mech3d.solids.user_parts.step_faces import FaceMesher
from mech3d.solids.user_parts.stored import Exact, Stored, corrupt, need_few

_MILLIMETRE = 1e-3  # the kernel converts to it from the file's unit
_DEFLECTION = 1e-4  # of the part's size: how far a facet may stray
# Facets that turn by 0.3 rad have about 98 % of a sphere's area, so a face with less than this has lost some.
_LEAST_COVER = 0.95


def read(path: Path) -> Stored:
    with brep.silenced():
        reader = STEPControl_Reader()
        if reader.ReadFile(str(path)) != IFSelect_RetDone:
            raise corrupt("it cannot be read as STEP")
        if not reader.TransferRoots():
            return Stored([])
        whole = reader.OneShape()
        solids = brep.members(whole, "SOLID")
        loose_faces = brep.members(whole, "FACE", outside="SOLID")
        deflection = _DEFLECTION * _size(whole)
        brep.mesh_faces(whole, deflection)
        bodies = []
        triangles = 0
        for shape in [*solids, *([brep.compound(loose_faces)] if loose_faces else [])]:
            bodies.append(_triangles(shape, deflection))
            triangles += len(bodies[-1])
            need_few(triangles)
        failures = reader.WS().TransferReader().TransientProcess().CheckList(True)
    exact = Exact(whole, brep.compound(solids), brep.compound(loose_faces), deflection)
    notes = [] if failures.IsEmpty(True) else ["has faulty entities, so a face or a body may be missing from it"]
    return Stored(bodies, _MILLIMETRE, exact=exact, notes=notes)


def _size(shape: TopoDS_Shape) -> float:
    brep.mesh_faces(shape, deflection=1e9)  # as coarse as the turn between facets allows
    points = [brep.facets(face).reshape(-1, 3) for face in brep.members(shape, "FACE")]
    return float(np.ptp(np.concatenate(points), axis=0).max()) if any(map(len, points)) else 1.0


def _triangles(shape: TopoDS_Shape, deflection: float) -> np.ndarray:
    """(n, 3, 3): the facets of a meshed shape, which close if the shape does."""
    faces = brep.members(shape, "FACE")
    facets = [brep.facets(face) for face in faces]
    if not faces:
        return np.zeros((0, 3, 3))
    # Each side of a crack strays by the deflection, from an edge that is itself only known to the file's tolerance.
    width = 4 * deflection + 2 * ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1)
    watertight = _watertight(shape)
    if watertight and all(map(len, facets)):
        corners, rim = _mended(facets, width)
        if not rim:
            return corners
    mesher = FaceMesher(faces, deflection)
    for index, face in enumerate(faces):
        if not len(facets[index]) or not _covered(face, facets[index], deflection):
            facets[index] = mesher.facets(face)
            _need_covered(face, facets[index], deflection)
    if not watertight or not any(map(len, facets)):
        return np.concatenate(facets)
    corners, rim = _mended(facets, width)
    if not rim:
        return corners
    # A face has lost a piece that is too small to show in its area, so all round the hole are meshed again.
    for index, face in enumerate(faces):
        if not rim.isdisjoint(map(tuple, facets[index].reshape(-1, 3).tolist())):
            again = mesher.facets(face)
            facets[index] = again if _covered(face, again, deflection) else facets[index]
    return _mended(facets, width)[0]


def _mended(facets: list[np.ndarray], width: float) -> tuple[np.ndarray, set[tuple[float, ...]]]:
    """All the facets with their cracks closed, and the points round any holes that remain."""
    mesh, _ = welded([np.concatenate(facets)])
    faces = _unfolded(mesh.vertices, without_cracks(mesh.vertices, mesh.faces, width), width)
    rim = mesh.vertices[Edges(faces).rim().ravel()]
    return mesh.vertices[faces], set(map(tuple, rim.tolist()))


def _unfolded(vertices: np.ndarray, faces: np.ndarray, width: float) -> np.ndarray:
    """Crossing chords may also fold a sliver back onto itself, which would pass for a sheet beside the solid."""
    kept, folded = without_repeats(faces)
    if not len(folded) or not len(kept):
        return faces
    reach, _ = KDTree(vertices[np.unique(kept)]).query(vertices[folded])
    only_slivers = widths(vertices[folded]).max() <= width and reach.max() <= width
    return kept if only_slivers else faces


def _watertight(shape: TopoDS_Shape) -> bool:
    """Whether each edge has a face on both sides. A cone's tip is no edge, nor is a line drawn within a face."""
    borders = Counter(
        hash(edge)
        for edge in brep.members(shape, "EDGE")
        if edge.Orientation() in (TopAbs_FORWARD, TopAbs_REVERSED) and not BRep_Tool.Degenerated_s(TopoDS.Edge(edge))
    )
    return all(count % 2 == 0 for count in borders.values())


def _need_covered(face: TopoDS_Shape, facets: np.ndarray, deflection: float) -> None:
    if not _covered(face, facets, deflection):
        where = ", ".join(f"{value:.4g}" for value in brep.centre(face).round(6) + 0.0)
        raise ValueError(f"it has a face at ({where}) mm that cannot be meshed. Export the part as STL or 3MF instead")


def _covered(face: TopoDS_Shape, facets: np.ndarray, deflection: float) -> bool:
    area = abs(brep.area(face))
    if not len(facets):
        return area <= deflection**2
    cover = np.linalg.norm(area_vectors(facets), axis=1).sum() / 2
    return cover >= _LEAST_COVER * area - deflection * brep.perimeter(face)
