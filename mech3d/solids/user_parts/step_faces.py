"""Facets for a face that Open CASCADE's mesher gives up on, as it does if the face's outline crosses itself by a hair.

The outline, with the points that the neighbours already have on it, is triangulated in the surface's (u, v) plane by
a method that bears such crossings. Then each inner edge whose middle is too far from the surface is halved.
"""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass

import manifold3d
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.GCPnts import GCPnts_TangentialDeflection
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from mech3d.solids.shapes import Point3, brep

_MOST_HALVINGS = 100_000  # for one face; a whole sphere takes about a fifth of this
_POLE_POINTS = 22  # along an edge that is one point in space, as many as round a small hole


@dataclass(frozen=True, eq=False)
class _Chords:
    """An edge as a polyline."""

    parameters: list[float]  # rising along the edge's curve
    points: list[Point3]


class FaceMesher:
    def __init__(self, faces: Iterable[TopoDS_Shape], deflection: float) -> None:
        """`faces` are all those of the shape. The points that the kernel gave their edges are kept."""
        self._deflection = deflection
        self._chords: dict[int, _Chords] = {}  # by the edge's hash
        for face in faces:
            self._learn_edges(TopoDS.Face(face))

    def facets(self, face: TopoDS_Shape) -> np.ndarray:
        """(triangles, 3, 3); none if this way fails too."""
        try:
            corners = self._forward_facets(TopoDS.Face(face.Oriented(TopAbs_FORWARD)))
        except Exception:  # the kernel's errors have no common base
            return np.zeros((0, 3, 3))
        return corners[:, ::-1] if face.Orientation() == TopAbs_REVERSED else corners

    def _learn_edges(self, face: TopoDS_Shape) -> None:
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, place)
        for edge in map(TopoDS.Edge, brep.members(face, "EDGE") if mesh else ()):
            polyline = BRep_Tool.PolygonOnTriangulation_s(edge, mesh, place)
            if polyline and polyline.HasParameters() and not BRep_Tool.Degenerated_s(edge):
                nodes = range(1, polyline.NbNodes() + 1)
                points = [mesh.Node(polyline.Node(i)).Transformed(place.Transformation()).Coord() for i in nodes]
                self._chords[hash(edge)] = _Chords([polyline.Parameter(i) for i in nodes], points)

    def _chords_of(self, edge: TopoDS_Shape) -> _Chords:
        if hash(edge) in self._chords:
            return self._chords[hash(edge)]
        first = BRep_Tool.Pnt_s(TopExp.FirstVertex_s(edge)).Coord()
        last = BRep_Tool.Pnt_s(TopExp.LastVertex_s(edge)).Coord()
        curve = BRepAdaptor_Curve(edge)
        if BRep_Tool.Degenerated_s(edge):
            parameters = np.linspace(curve.FirstParameter(), curve.LastParameter(), _POLE_POINTS).tolist()
            return _Chords(parameters, [first] * _POLE_POINTS)
        samples = GCPnts_TangentialDeflection(curve, brep.FACET_TURN, self._deflection)
        parameters = [samples.Parameter(i + 1) for i in range(samples.NbPoints())]
        return _Chords(parameters, [first, *(curve.Value(each).Coord() for each in parameters[1:-1]), last])

    def _forward_facets(self, face: TopoDS_Shape) -> np.ndarray:
        outlines = []
        points = []
        for wire in brep.members(face, "WIRE"):
            outline = []
            explorer = BRepTools_WireExplorer(TopoDS.Wire(wire), face)
            while explorer.More():
                edge = explorer.Current()
                chords = self._chords_of(edge)
                in_plane = BRepAdaptor_Curve2d(edge, face)
                step = -1 if edge.Orientation() == TopAbs_REVERSED else 1
                outline += [in_plane.Value(each).Coord() for each in chords.parameters[::step][:-1]]
                points += chords.points[::step][:-1]
                explorer.Next()
            outlines.append(np.array(outline))
        patch = _Patch(BRepAdaptor_Surface(face), outlines, points)
        return patch.refined(self._deflection)


class _Patch:
    """Triangles on a surface. Each vertex has a place (u, v) and a point in space."""

    def __init__(self, surface: BRepAdaptor_Surface, outlines: list[np.ndarray], points: list[Point3]):
        self.surface = surface
        self.places = list(np.concatenate(outlines))
        self.points = points
        self.stretch = self._stretch()
        triangles = manifold3d.triangulate([outline * self.stretch for outline in outlines], allow_convex=False)
        self.opposite: dict[tuple[int, int], int] = {}  # the third corner of the triangle on the left of each edge
        for a, b, c in triangles.tolist():
            self._add(a, b, c)

    def refined(self, deflection: float) -> np.ndarray:
        """The longest edge goes first, which keeps triangles from growing thin."""
        queue: list[tuple[float, int, int]] = []

        def judge(a: int, b: int) -> None:
            if (a, b) in self.opposite and (b, a) in self.opposite:
                on_surface = self._point((self.places[a] + self.places[b]) / 2)
                if math.dist(on_surface, np.add(self.points[a], self.points[b]) / 2) > deflection:
                    heapq.heappush(queue, (-math.hypot(*(self.places[a] - self.places[b]) * self.stretch), a, b))

        for a, b in [edge for edge in self.opposite if edge[0] < edge[1]]:
            judge(a, b)
        for _ in range(_MOST_HALVINGS):
            if not queue:
                faces = [(a, b, c) for (a, b), c in self.opposite.items() if a < min(b, c)]
                return np.array(self.points)[np.array(faces, int).reshape(-1, 3)]
            _, a, b = heapq.heappop(queue)
            for neighbour in self._halve(a, b):
                judge(len(self.points) - 1, neighbour)
        return np.zeros((0, 3, 3))

    def _halve(self, a: int, b: int) -> tuple[int, int, int, int]:
        """Put a new last vertex between two, and return its neighbours."""
        middle = len(self.points)
        self.places.append((self.places[a] + self.places[b]) / 2)
        self.points.append(self._point(self.places[middle]))
        left = self.opposite.pop((a, b))
        right = self.opposite.pop((b, a))
        for start, end in ((a, right), (right, b), (b, left), (left, a)):
            self._add(start, end, middle)
        return a, right, b, left

    def _add(self, a: int, b: int, c: int) -> None:
        self.opposite.update({(a, b): c, (b, c): a, (c, a): b})

    def _point(self, place: np.ndarray) -> Point3:
        return self.surface.Value(*place).Coord()

    def _stretch(self) -> np.ndarray:
        """(2,): about how far in space a unit of u, and of v, goes in the middle of the patch."""
        low = np.min(self.places, axis=0)
        high = np.max(self.places, axis=0)
        middle = (low + high) / 2
        steps = np.diag(high - low) / 100
        lengths = [math.dist(self._point(middle), self._point(middle + step)) for step in steps]
        return lengths / steps.diagonal()
