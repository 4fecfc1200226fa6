"""Drawn curves are read at their true size, and every curve that mech3d writes reads back."""

import ezdxf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mech3d
from mech3d.errors import InputError
from mech3d.scene.curves import thinned
from tests.scene.reading import farthest, targets

PAGE = 'width="100mm" height="60mm" viewBox="0 0 100 60"'
CORNER = '<path d="M 10,50 H 40 V 30"/>'


@pytest.fixture
def svg(tmp_path):
    def write(body, page=PAGE):
        spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
        (tmp_path / "d.svg").write_text(f"<svg {spaces} {page}>{body}</svg>", encoding="utf-8")
        return tmp_path / "d.svg"

    return write


def same_chain(points, corners, within=1e-3):
    assert_allclose(points[[0, -1]], np.array(corners)[[0, -1]], atol=within)
    assert max(farthest(points, corners), farthest(corners, points)) < within


@pytest.mark.parametrize(
    ("name", "options", "keys"),
    [
        ("t.csv", {}, {"curve": "P"}),
        ("t.csv", {}, {"columns": ["P.x", "P.y"]}),
        ("t.csv", {"decimal_comma": True}, {"curve": "P"}),
        ("t.csv", {"points": ["P"]}, {}),
        ("t.csv", {"points": ["P"], "decimal_comma": True}, {}),
        ("t.csv", {"kind": "fusion"}, {}),
        ("t.sldcrv", {}, {}),
        ("t.ibl", {}, {}),
        ("t.ibl", {"points": ["A", "P"]}, {"curve": 2}),
        *((name, {"kind": kind}, {}) for name in ("t.svg", "t.dxf") for kind in ("paths", "sheet")),
        *((name, {"points": ["A", "P", "B"]}, {"curve": "P"}) for name in ("t.svg", "t.dxf")),
    ],
)
def test_what_is_written_reads_back_in_place(tmp_path, name, options, keys):
    motion = mech3d.simulate("four-bar")
    mech3d.export(motion, tmp_path / name, **options)
    read, _ = targets(tmp_path / name, units="in", **keys)
    same_chain(25.4 * read.points, motion.position("P")[:, :2], 0.01)
    assert read.timing is None


@pytest.mark.parametrize(
    ("name", "kind"), [("t.csv", None), ("t.csv", "fusion"), ("t.sldcrv", None), ("t.ibl", None), ("t.dxf", "paths")]
)
def test_a_spatial_path_reads_back_in_space_and_is_not_flattened(tmp_path, name, kind):
    motion = mech3d.simulate("looper")
    mech3d.export(motion, tmp_path / name, kind, points=["E"])
    same_chain(targets(tmp_path / name, "points")[0].points, motion.position("E"), 0.01)
    with pytest.raises(InputError, match="works in a plane"):
        targets(tmp_path / name)


def test_a_flat_view_of_a_spatial_path_says_so(tmp_path):
    motion = mech3d.simulate("looper")
    mech3d.export(motion, tmp_path / "t.svg", "paths", points=["E"])
    read, notes = targets(tmp_path / "t.svg")
    same_chain(read.points, motion.position("E")[:, 1:], 0.01)
    assert "whose y and z are read as x and y" in notes


def test_the_trajectory_gives_timing_and_poses_on_request(tmp_path):
    motion = mech3d.simulate("four-bar")
    mech3d.export(motion, tmp_path / "t.csv")
    with pytest.raises(InputError, match=r"several curves \(.*P"):
        targets(tmp_path / "t.csv")
    read, _ = targets(tmp_path / "t.csv", "poses", columns=["P.x", "P.y", "coupler.angle", "input"])
    assert_allclose([read.angles, read.timing], [motion.angle("coupler"), motion.input])


def test_centimetres_are_never_read_in_silence(tmp_path):
    mech3d.export("four-bar", tmp_path / "t.csv", "fusion")
    read, notes = targets(tmp_path / "t.csv")
    assert "so it is read in cm" in notes
    assert_allclose(targets(tmp_path / "t.csv", file_units="mm")[0].points, read.points / 10)
    np.savetxt(tmp_path / "t.csv", np.loadtxt(tmp_path / "t.csv", delimiter=","), "%.9g", ",")  # saved again
    assert 'file_units = "cm"' in targets(tmp_path / "t.csv")[1]
    assert_allclose(targets(tmp_path / "t.csv", file_units="cm")[0].points, read.points)


@pytest.mark.parametrize(
    ("page", "scale"),
    [
        (PAGE, 1),
        ('width="20cm" height="12cm" viewBox="0 0 100 60"', 2),
        ('width="100in" viewBox="0 0 100 60"', 25.4),
        ('width="100pt" height="60pt" viewBox="0 0 100 60"', 25.4 / 72),
        ('width="100" height="60"', 25.4 / 96),
        ('viewBox="0 0 100 60"', 25.4 / 96),
    ],
)
def test_svg_units_and_upward_y(svg, page, scale):
    read, notes = targets(svg(CORNER, page))
    same_chain(read.points / scale, [[10, 10], [40, 10], [40, 30]])
    assert ("96 pixels" in notes) == (scale == 25.4 / 96)
    same_chain(targets(svg(CORNER, page), file_units="cm")[0].points, [[100, 100], [400, 100], [400, 300]])


def test_svg_transforms_clones_and_what_is_not_drawn(svg):
    unseen = f'<marker>{CORNER}</marker><g style="display:none">{CORNER}</g><g visibility="hidden">{CORNER}</g>'
    body = f'{unseen}<text>a</text><symbol id="c">{CORNER}</symbol>'
    body += '<g transform="translate(5 0)"><use href="#c" x="10" transform="matrix(0 1 1 0 0 0)"/></g>'
    page = 'width="100mm" height="60mm" viewBox="-20 10 100 60"'
    same_chain(targets(svg(body, page))[0].points, [[75, 50], [75, 20], [55, 20]])


@pytest.mark.parametrize("shape", ['<circle r="10"', '<path d="M10,0 A10,10 0 0 1 -10,0 a10,10 0 0 1 20,0"'])
def test_a_skewed_circle(svg, shape):
    x, y = targets(svg(f'{shape} transform="translate(50 30) skewX(45) scale(2 1)"/>'))[0].points.T
    down = 30 - y
    assert_allclose(np.hypot((x - 50 - down) / 2, down), 10, atol=1e-3)
    assert np.ptp(y) == pytest.approx(20, abs=1e-3)


def test_a_bezier_curve(svg):
    t = np.linspace(0, 1, 400)[:, None]
    curve = (1 - t) ** 3 * [10, 30] + 3 * t * (1 - t) ** 2 * [10, 55] + 3 * t**2 * (1 - t) * [90, 55] + t**3 * [90, 30]
    same_chain(targets(svg('<path d="M 10,30 C 10,5 90,5 90,30"/>'))[0].points, curve)


def test_one_of_several_curves_is_chosen(svg):
    path = svg(f'<rect id="frame" width="100" height="60"/><g inkscape:label="Foot">{CORNER}</g>')
    with pytest.raises(
        InputError, match=r"2 curves .* 1 'frame' \(closed, 100 × 60 mm\), 2 \(open, 30 × 20 mm, on Foot"
    ):
        targets(path)
    for choice, sides in (("frame", [100, 60]), ("foot", [30, 20]), (2, [30, 20])):
        assert_allclose(np.ptp(targets(path, curve=choice)[0].points, axis=0), sides, atol=1e-3)
    with pytest.raises(InputError, match="no curve 3"):
        targets(path, curve=3)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("<text>a</text>", "no visible curve"),
        ("<path", "not a readable SVG"),
        ('<path d="M 0,0 L 5,5 C 1,2"/>', "not a readable SVG"),
        ('<g id="a"><use href="#a"/></g>', "a clone of itself"),
        ('<path d="M 0,0 L 1e99,5"/>', "past the limit"),
    ],
)
def test_a_bad_svg_is_refused(svg, body, words):
    with pytest.raises(InputError, match=words):
        targets(svg(body))


def off_slot(points):
    """How far points are from the outline of a slot of radius 1 round the line from (0, 0) to (4, 0)."""
    return np.abs(np.hypot(points[:, 0] - np.clip(points[:, 0], 0, 4), points[:, 1]) - 1).max()


@pytest.mark.parametrize("form", ["pieces", "bulges", "clockwise"])
@pytest.mark.parametrize("mirror", [1, -1])
def test_a_dxf_outline_in_a_block(tmp_path, form, mirror):
    drawing = ezdxf.new(units=ezdxf.units.IN)
    block = drawing.blocks.new("slot")
    if form == "pieces":
        block.add_line((0, 1), (4, 1))
        block.add_line((0, -1), (4, -1))
        block.add_arc((0, 0), 1, 90, 270)
        block.add_arc((4, 0), 1, -90, 90)
    elif form == "bulges":
        block.add_lwpolyline([(0, -1, 0), (4, -1, 1), (4, 1, 0), (0, 1, 1)], "xyb", close=True)
    else:
        block.add_polyline2d([(4, 1, -1), (4, -1, 0), (0, -1, -1), (0, 1, 0)], "xyb", close=True)
    space = drawing.modelspace()
    space.add_blockref("slot", (10, 5), {"xscale": 2 * mirror, "yscale": 3, "rotation": 90})
    space.add_text("a slot")
    drawing.layers.add("construction").off()
    space.add_circle((0, 0), 9, {"layer": "construction"})
    drawing.saveas(tmp_path / "d.dxf")
    x, y = (targets(tmp_path / "d.dxf")[0].points / 25.4 - [10, 5]).T
    local = np.column_stack((y / (2 * mirror), -x / 3))
    assert off_slot(local) < 1e-4
    assert np.linalg.norm(np.diff(local, axis=0), axis=1).sum() == pytest.approx(8 + 2 * np.pi, abs=1e-3)


def test_a_rational_dxf_spline_with_no_unit(tmp_path):
    drawing = ezdxf.new(units=0)
    drawing.modelspace().add_rational_spline([(7, 0, 3), (7, 7, 3), (0, 7, 3)], [1, 0.5**0.5, 1], degree=2)
    drawing.saveas(tmp_path / "d.dxf")
    read, notes = targets(tmp_path / "d.dxf", units="cm")
    assert_allclose(np.linalg.norm(read.points, axis=1), 7, atol=1e-4)
    assert "no known unit, so it is read in cm" in notes


def test_a_dxf_with_no_header_and_one_of_points(tmp_path):
    points = "".join(f"0\nPOINT\n8\n0\n10\n{x}\n20\n{y}\n" for x, y in ([0, 0], [3, 1], [5, 4]))
    (tmp_path / "d.dxf").write_text(f"0\nSECTION\n2\nENTITIES\n{points}0\nENDSEC\n0\nEOF\n")
    assert_allclose(targets(tmp_path / "d.dxf")[0].points, [[0, 0], [3, 1], [5, 4]])


@pytest.mark.parametrize("name", ["d.dxf", "d.ibl", "d.svg"])
@pytest.mark.parametrize("data", [b"", b"x,y\n1,2\n", b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n", b"\xff\x00\x81"])
def test_what_is_no_drawing_is_refused(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=name):
        targets(tmp_path / name)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_lines_in_any_order_and_direction_join_up(tmp_path_factory, seed):
    rng = np.random.default_rng(seed)
    chain = np.column_stack((np.arange(9.0), rng.uniform(-3, 3, 9)))
    lines = (chain[[at, at + 1]][:: rng.choice([1, -1])].ravel() for at in rng.permutation(8))
    path = tmp_path_factory.getbasetemp() / "lines.svg"
    path.write_text("<svg>" + "".join('<path d="M{},{} L{},{}"/>'.format(*line) for line in lines) + "</svg>")
    points = targets(path, file_units="mm")[0].points * [1, -1]
    same_chain(points if points[0, 0] < 1 else points[::-1], chain)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_thinning_keeps_the_corners_and_leaves_no_long_gap(seed):
    rng = np.random.default_rng(seed)
    corners = np.column_stack((np.arange(7.0), rng.uniform(1, 2, 7) * [1, -1, 1, -1, 1, -1, 1]))
    counts = rng.integers(60, 900, 6)
    sides = [np.linspace(corners[at], corners[at + 1], count, endpoint=False) for at, count in enumerate(counts)]
    points = np.vstack([*sides, corners[-1:]])
    kept = thinned(points, 64)
    assert len(kept) == 64
    assert set(np.append(0, counts.cumsum())) <= set(kept)
    gaps = np.linalg.norm(np.diff(points[kept], axis=0), axis=1)
    assert gaps.max() < 2.2 * gaps.mean()
