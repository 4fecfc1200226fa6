from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import mech3d
from mech3d.model.couplings import COUPLING_TYPES
from mech3d.render.plots import motion_panels, plot
from mech3d.render.plots.diagram import Diagram
from mech3d.render.plots.diagram.dimensions import named_dimensions
from mech3d.render.plots.diagram.sheet import Pen, Role
from mech3d.render.plots.diagram.stance import clearest_stance
from mech3d.render.plots.diagram.wheels import coupling_outlines
from mech3d.render.plots.figure import grid_figure, styled
from mech3d.render.style.theme import SERIES, THEMES
from mech3d.scene import parse_scene
from tests.render.rigs import FOUR_BAR, where

WHEELS = """
[links]
ground = { O = [0, 0], Q = [60, 0] }
first = { O = [0, 0] }
second = { Q = [0, 0] }
[drives.first]
rpm = 60
"""
SLIDE = WHEELS.replace("[60, 0]", "[0, 40]") + '[joints]\nQ = { type = "prismatic", axis = AXIS }\n'
CAM = SLIDE.replace("AXIS", "[0, 1]") + (
    '[cams.c]\njoints = ["O", "Q"]\nmoves = [[0, 0], [150, 10], [360, 0]]\npoint = "Q"\n'
)
COUPLED = {
    "gears": WHEELS + '[gears.c]\njoints = ["O", "Q"]\nratio = -2',
    "belts": WHEELS + '[belts.c]\njoints = ["O", "Q"]\nradii = [10, 20]\ncrossed = true',
    "genevas": WHEELS + '[genevas.c]\njoints = ["O", "Q"]\nslots = 4',
    "racks": SLIDE.replace("AXIS", "[1, 0]") + '[racks.c]\njoints = ["O", "Q"]\nradius = -12',
    "cams": CAM + "roller = 5",
}


def diagram_of(scene):
    (diagram,) = motion_panels(mech3d.simulate(scene), ["diagram"])
    return diagram


def texts(diagram, role):
    return {label.text for label in diagram.sheet.labels if label.role == role}


def outlines_of(text):
    stance = clearest_stance(mech3d.simulate(parse_scene(text)))
    return coupling_outlines(stance, stance.mechanism.couplings[0])


@pytest.mark.parametrize(("units", "scale"), [("mm", 1), ("m", 0.001)])
def test_a_four_bar_is_drawn_to_scale_with_its_names(units, scale):
    text = f"""
    units = "{units}"
    parameters = {{ s = {scale}, r = "40 * s" }}
    points = {{ B = ["140 * s", "70 * s"] }}
    drives.crank.rpm = 60
    [links]
    ground = {{ O = [0, 0], Q = ["100 * s", 0] }}
    crank = {{ O = [0, 0], A = ["r", 0] }}
    coupler = {{ A = [0, 0], B = ["120 * s", 0], P = ["60 * s", 0] }}
    rocker = {{ Q = [0, 0], B = ["80 * s", 0] }}
    """
    diagram = diagram_of(parse_scene(text))
    sheet = diagram.sheet
    bars = {each.link: abs(np.diff(each.places).item()) * sheet.em for each in sheet.strokes if each.pen == Pen.BAR}
    assert bars == pytest.approx({"crank": 40 * scale, "coupler": 120 * scale, "rocker": 80 * scale})
    assert texts(diagram, Role.POINT) == set("OQABP")
    assert texts(diagram, Role.LINK) == {"crank", "coupler", "rocker"}
    assert {"r", "80·s"} < texts(diagram, Role.DIMENSION)
    assert [circle.pen for circle in sheet.circles].count(Pen.PIN) == 4
    assert [series.name for series in diagram.series] == ["P"]


def test_a_dimension_is_named_however_it_is_written_but_never_by_chance():
    text = FOUR_BAR.replace("P = [60, 0]", 'P = ["k * cos(w)", "k * sin(w)"]')
    named = named_dimensions(parse_scene(text.replace("[points]", "k = 80\nw = 30\nchance = 100\n[points]")))
    assert set(named["coupler"].lengths) == {("A", "B", "coupler"), ("A", "P", "k")}
    assert named["coupler"].angles == [("A", "B", "P", "w")]
    assert named["rocker"].lengths == [("Q", "B", "rocker")]  # as long as k
    assert named["ground"].lengths == []  # as long as `chance`


@pytest.mark.parametrize("scene", ["looper", "whitworth", "stepper"])
def test_every_text_is_drawn_within_the_picture_and_clear_of_the_others(scene):
    diagram = diagram_of(scene)
    with styled([diagram], THEMES["light"]):
        figure = grid_figure([diagram], THEMES["light"], "")
        FigureCanvasAgg(figure).draw()
        boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == len(diagram.sheet.labels)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_a_spatial_mechanism_is_seen_obliquely_with_its_own_up():
    view = diagram_of("looper").sheet.view
    assert np.array(view) @ np.array(view).T == pytest.approx(np.eye(3))
    assert np.linalg.det(view) == pytest.approx(1)  # no mirror image
    assert np.abs(view.towards).min() > 0.2
    assert view.right[2] == pytest.approx(0) and view.up[2] > 0


@pytest.mark.parametrize(("ratio", "radii"), [(-2, [40, 20]), (0.25, [20, 80])])
def test_pitch_circles_touch_and_have_the_ratio(ratio, radii):
    circles = [each for each in outlines_of(COUPLED["gears"].replace("-2", str(ratio))) if each.pen == Pen.GUIDE]
    for circle, centre, radius in zip(circles, ([0, 0, 0], [60, 0, 0]), radii, strict=True):
        assert np.linalg.norm(circle.places - centre, axis=1) == pytest.approx(radius)


def test_a_rack_is_on_the_side_where_the_pinion_moves_with_it():
    line = next(each for each in outlines_of(COUPLED["racks"]) if each.link == "second").places
    assert line[:, 1] == pytest.approx(12)
    assert np.ptp(line[:, 0]) == pytest.approx(2 * np.pi * 12)


def test_the_spans_of_a_crossed_belt_are_tangent_to_both_pulleys():
    spans = [each.places for each in outlines_of(COUPLED["belts"]) if each.link is None]
    assert [np.linalg.norm(end - start) for start, end in spans] == pytest.approx([np.sqrt(60**2 - 30**2)] * 2)


@pytest.mark.parametrize("table", COUPLING_TYPES)
def test_every_type_of_coupling_is_drawn_with_both_its_links(table):
    diagram = diagram_of(parse_scene(COUPLED[table]))
    drawn = {each.link for each in diagram.sheet.strokes if np.abs(each.places - each.places[0]).max() > 3}
    assert {"first", "second"} <= drawn


def test_a_flat_face_touches_its_cam():
    cam, _, face = outlines_of(CAM + "face = [1, 0]")
    assert face.places[:, 1] == pytest.approx(cam.places[:, 1].max(), abs=0.01)
    assert face.places[:, 0].min() < cam.places[cam.places[:, 1].argmax(), 0] < face.places[:, 0].max()


def test_bevel_gears_touch_and_have_the_ratio():
    text = COUPLED["gears"].replace("O = [0, 0], Q = [60, 0]", "O = [0, 0, 30], Q = [60, 0, 0]")
    circles = [each.places for each in outlines_of(text + "\n[joints]\nQ.axis = [1, 0, 0]") if each.pen == Pen.GUIDE]
    first, second = (np.linalg.norm(places[0] - places[:-1].mean(axis=0)) for places in circles)
    assert first == pytest.approx(2 * second)
    assert circles[0][0] == pytest.approx(circles[1][0])


def test_a_png_keeps_its_colours_in_a_small_file(tmp_path):
    path = plot([diagram_of("four-bar")], tmp_path / "a.png")
    picture = Image.open(path).convert("RGB")
    assert path.stat().st_size < 40_000
    assert picture.getpixel((0, 0)) == (255, 255, 255)
    assert all(len(where(picture, colour)) > 100 for colour in SERIES[:3])


def test_a_quantity_of_the_same_name_is_still_the_users():
    panel = diagram_of(parse_scene(FOUR_BAR + '[quantities]\ndiagram = "2 * A.x"'))
    assert not isinstance(panel, Diagram)
    assert panel.series[0].y.max() == pytest.approx(80)


def test_any_name_is_drawn_beside_other_plots_and_the_file_is_the_same_each_time(tmp_path, recwarn):
    text = FOUR_BAR.replace("rocker  =", '"$Коромысло <&> $" =').replace("P =", '"连杆/1" =')
    files = [
        plot(motion_panels(mech3d.simulate(parse_scene(text)), ["diagram", "angle"]), tmp_path / name)
        for name in ("a.svg", "b.svg")
    ]
    assert ElementTree.parse(files[0]).getroot().tag.endswith("svg") and not recwarn.list
    assert files[0].read_bytes() == files[1].read_bytes()
