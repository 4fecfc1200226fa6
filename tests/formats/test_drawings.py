import math
import re
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.svgLib.path import parse_path

from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from mech3d.solids.shapes import Contour, Plate, Sphere
from tests.formats.samples import ARM, MM, SLEEVE, sample
from tests.solids.rigs import crank, part, rig

SVG = "{http://www.w3.org/2000/svg}"


# The samples have parts that no laser cuts.
pytestmark = pytest.mark.filterwarnings("ignore::mech3d.errors.OmissionWarning")


def audited(path):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert (audit.errors, audit.fixes, drawing.units) == ([], [], ezdxf.units.MM)
    return drawing.modelspace()


def drawn(element, pen):
    parse_path(element.get("d"), pen)
    return pen


@pytest.mark.parametrize("units", MM)
def test_dxf_has_true_circles_and_arcs_at_full_size(tmp_path, units):
    space = audited(write(sample(units), tmp_path / "a.dxf")[0])
    circles = space.query("CIRCLE[layer=='CUT']")
    assert [each.dxf.radius for each in circles] == pytest.approx([2, 2, 2, 2.5])
    assert circles[0].dxf.center.distance(circles[1].dxf.center) == pytest.approx(50)
    (outline,) = space.query("LWPOLYLINE")
    arcs = [each for each in outline.virtual_entities() if each.dxftype() == "ARC"]
    assert outline.closed
    assert [each.dxf.radius for each in arcs] == pytest.approx([5, 5])
    assert arcs[1].dxf.center.isclose(circles[0].dxf.center, abs_tol=1e-9)
    assert [each.plain_text() for each in space.query("TEXT")] == [f"{ARM} (4 mm)", f"{SLEEVE} (3 mm)", "path of A"]
    (trace,) = space.query("SPLINE[layer=='TRACE']")
    np.testing.assert_allclose(bbox.extents([trace]).size.xyz, (100, 100, 0), atol=0.01)
    boxes = [bbox.extents([each]) for each in (outline, circles[3], trace)]
    assert not any(boxes[i].has_overlap(boxes[i - 1]) for i in range(3))


def test_dxf_paths_lie_where_the_point_goes_in_space(tmp_path):
    motion = simulate(read_scene("looper"))
    (trace,) = audited(write(motion, tmp_path / "a.dxf", "paths")[0]).query("SPLINE")
    curve = np.array([point.xyz for point in trace.construction_tool().approximate(300)])
    truth = motion.resampled(20_000).position("E")
    assert max(np.linalg.norm(truth - point, axis=1).min() for point in curve) < 0.005


@pytest.mark.parametrize("units", MM)
def test_svg_is_at_full_size_and_all_on_the_page(tmp_path, units):
    root = ElementTree.parse(write(sample(units), tmp_path / "a.svg")[0]).getroot()
    _, _, width, height = root.get("viewBox").split()
    assert (root.get("width"), root.get("height")) == (f"{width}mm", f"{height}mm")
    assert [float(each.get("r")) for each in root.iter(f"{SVG}circle")] == [2, 2, 2, 2.5]
    assert [each.text for each in root.iter(f"{SVG}text")] == [f"{ARM} (4 mm)", f"{SLEEVE} (3 mm)", "path of A"]
    outline, trace = root.iter(f"{SVG}path")
    assert set(re.findall("[A-Z]", outline.get("d"))) == set("MLAZ")
    assert abs(drawn(outline, AreaPen()).value) == pytest.approx(500 + 25 * math.pi, rel=1e-3)
    for element, size in ((outline, [60, 10]), (trace, [100, 100])):
        low, high = np.reshape(drawn(element, BoundsPen(None)).bounds, (2, 2))
        np.testing.assert_allclose(high - low, size, atol=0.01)
        assert (low > 0).all()
        assert (high < [float(width), float(height)]).all()


def test_svg_is_not_mirrored_and_hollow_arcs_stay_hollow(tmp_path):
    bitten = Plate(Contour(((0, 0, 0), (30, 0, 0), (30, 10, 0), (10, 10, -1), (0, 10, 0))), (), 0, 1)
    (path,) = write(rig(crank(), part("a", "crank", bitten)), tmp_path / "a.svg", "parts")
    (outline,) = ElementTree.parse(path).iter(f"{SVG}path")
    # Counter-clockwise with y up is a negative area with y down.
    assert drawn(outline, AreaPen()).value == pytest.approx(-(300 - 12.5 * math.pi), rel=1e-3)


def test_with_no_flat_part_a_sheet_has_the_path_and_a_cutting_file_is_refused(tmp_path):
    ball = rig(crank(), part("ball", "crank", Sphere((0, 0, 0), 1)))
    assert len(audited(write(ball, tmp_path / "a.dxf")[0]).query("SPLINE")) == 1
    with pytest.raises(InputError, match="no flat parts"):
        write(ball, tmp_path / "b.dxf", "parts")


UPRIGHT_SLIDER_CRANK = """
[points]
O = [0, 0, 0]
A = [0, 0, 40]
B = [100, 0, -20]
S = [80, 0, -20]

[links]
ground = ["O", "S"]
crank = ["O", "A"]
rod = ["A", "B"]
slider = ["B", "S"]

[joints]
O = { type = "revolute", axis = [0, 1, 0] }
A = { type = "revolute", axis = [0, 1, 0] }
B = { type = "revolute", axis = [0, 1, 0] }
S = { type = "prismatic", axis = [1, 0, 0] }

[drives.crank]
rpm = 60
"""


def test_a_straight_path_is_marked_with_the_view_of_the_whole_drawing(tmp_path):
    """By itself, a line along x looks the same from y as from z."""
    motion = simulate(parse_scene(UPRIGHT_SLIDER_CRANK))
    (file,) = write(motion, tmp_path / "a.svg", "paths", points=["A", "B"])
    circle, line = ElementTree.parse(file).iter(f"{SVG}path")
    assert (circle.get("data-axes"), line.get("data-axes")) == ("xz", "xz")
    assert line.get("data-origin") == circle.get("data-origin")
