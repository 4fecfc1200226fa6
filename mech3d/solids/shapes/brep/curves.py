"""A spline as an exact edge."""

from typing import TYPE_CHECKING

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.GC import GC_MakeSegment
from OCP.GeomConvert import GeomConvert
from OCP.gp import gp_Pnt
from OCP.TopoDS import TopoDS_Shape

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


def spline_edge(spline: "BSpline") -> TopoDS_Shape:
    """Of a spline in space whose parameter starts at 0, and which is clamped at both ends.

    A straight line is given its degree, its knots and then its poles. The kernel's own constructor takes arrays, whose
    classes have other names in each version of OCP.
    """
    ends = spline.k + 1  # so many knots lie at each end
    line = GC_MakeSegment(gp_Pnt(0, 0, 0), gp_Pnt(spline.t[-1], 0, 0)).Value()
    curve = GeomConvert.CurveToBSplineCurve_s(line)
    curve.IncreaseDegree(spline.k)
    for knot in spline.t[ends:-ends]:
        curve.InsertKnot(knot)
    for number, pole in enumerate(spline.c.tolist(), 1):
        curve.SetPole(number, gp_Pnt(*pole))
    return BRepBuilderAPI_MakeEdge(curve).Edge()
