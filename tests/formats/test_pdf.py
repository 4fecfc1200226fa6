"""Workshop drawings, read back with poppler as words and as lines."""

import math
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pytest
import svgelements
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from matplotlib.font_manager import fontManager

import mech3d
from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Circle, Contour, Plate, Sphere
from tests.formats.samples import ARM, BASE, GEARED_FIVE_BAR, STUD, sample, workshop
from tests.solids.rigs import bar, part, rig
from tests.support import assembled, need

MM_IN_POINT = 25.4 / 72
MM_IN_PIXEL = 25.4 / 96  # of SVG
LINE_HEIGHTS = 1.164 * np.array([2, 2.6, 3.4, 4.2])  # mm, of DejaVu Sans at each size
NUMBER = r"(-?\d+(?:\.\d+)?)"
# Left, top, right and bottom, in mm from the upper left corner of the paper.
BORDER = (20, 10, 287, 200)
CELLS = {
    "Mechanism": (109, 175.5, 179, 183),
    "Part": (179, 175.5, 287, 183),
    "Material": (109, 186.5, 159, 194),
    "Thickness": (159, 186.5, 185, 194),
    "Quantity": (185, 186.5, 207, 194),
    "Scale": (207, 186.5, 231, 194),
    "Units": (231, 186.5, 253, 194),
    "Sheet": (253, 186.5, 287, 194),
}
RACK = """
[links]
ground = { O = [0, 0], S = [0, -27] }
pinion = { O = [0, 0], A = [15, 0] }
bar = { S = [0, 0] }
[joints]
S = { type = "prismatic", axis = [1, 0] }
[racks.feed]
joints = ["O", "S"]
radius = 27
[drives.pinion]
stop = 90
"""


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float

    def lies_in(self, left, top, right, bottom):
        return left <= self.left and top <= self.top and self.right <= right and self.bottom <= bottom


class Sheet:
    def __init__(self, path, number, words, text):
        self.path = path
        self.number = number
        self.words = words
        self.text = " ".join(text.split())

    def __getitem__(self, caption):
        return " ".join(word.text for word in self.words if word.lies_in(*CELLS[caption]))

    @property
    def holes(self):
        """By tag: the joint, x, y and the diameter."""
        rows = re.findall(rf"(H\d+) (\S+) {NUMBER} {NUMBER} Ø{NUMBER}", self.text)
        return {tag: (joint, *map(float, numbers)) for tag, joint, *numbers in rows}

    @property
    def distances(self):
        rows = re.findall(rf"H\d+ - H\d+ (\S+) - (\S+) {NUMBER}", self.text)
        return {frozenset(joints): float(distance) for *joints, distance in rows}


def poppler(program, *arguments):
    need(shutil.which(program), f"{program} is not installed; it is in poppler-utils")
    run = subprocess.run([program, *map(str, arguments)], capture_output=True, encoding="utf-8", check=True)
    assert not run.stderr
    return run.stdout


def drawn(assembly, folder):
    """The sheets, on which no text collides or leaves the border; and the notes."""
    notes = []
    (path,) = write(assembly, folder / "drawings.pdf", notes=notes)
    texts = poppler("pdftotext", "-raw", path, "-").split("\f")
    sheets = []
    for index, page in enumerate(
        ElementTree.fromstring(poppler("pdftotext", "-bbox", path, "-")).findall(".//{*}page")
    ):
        assert [float(page.get(side)) * MM_IN_POINT for side in ("width", "height")] == pytest.approx([297, 210])
        corners = ("xMin", "yMin", "xMax", "yMax")
        words = [Word(each.text, *(float(each.get(key)) * MM_IN_POINT for key in corners)) for each in page]
        sheets.append(Sheet(path, index + 1, words, texts[index]))
        assert [word for word in words if not word.lies_in(*BORDER)] == []
        assert collisions(words) == []
    assert [sheet["Sheet"] for sheet in sheets] == [f"{sheet.number} of {len(sheets)}" for sheet in sheets]
    return sheets, notes


def collisions(words):
    """Poppler gives an upright box round each word, so those of one slanted line overlap, and are let off."""
    boxes = np.array([word[1:] for word in words])
    sides = boxes[:, 2:] - boxes[:, :2]
    is_slanted = ~np.isclose(sides[..., None], LINE_HEIGHTS, atol=0.03).any(axis=(1, 2))
    shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
    overlapping = (shared > 0.01).all(axis=-1) & ~np.outer(is_slanted, is_slanted)
    return [(words[first], words[second]) for first, second in np.argwhere(np.triu(overlapping, 1))]


def by_part(sheets):
    return {sheet["Part"]: sheet for sheet in reversed(sheets)}


@pytest.fixture(scope="module")
def four_bar(tmp_path_factory):
    return by_part(drawn(assembled("four-bar"), tmp_path_factory.mktemp("four-bar"))[0])


def test_the_holes_are_where_the_scene_has_its_joints(four_bar):
    coupler_point = (50 * math.cos(math.radians(30)), 25)
    links = {
        "ground": {"O": (0, 0), "Q": (100, 0)},
        "crank": {"O": (0, 0), "A": (40, 0)},
        "coupler": {"A": (0, 0), "B": (120, 0), "P": coupler_point},
        "rocker": {"Q": (0, 0), "B": (80, 0)},
    }
    for link, points in links.items():
        sheet = four_bar[link]
        stated = {joint: (x, y) for joint, x, y, _ in sheet.holes.values() if joint != "-"}
        assert stated == {name: pytest.approx(place, abs=0.005) for name, place in points.items()}
        lengths = {frozenset(pair): math.dist(*map(points.get, pair)) for pair in combinations(points, 2)}
        assert sheet.distances == pytest.approx(lengths, abs=0.005)
        assert (sheet["Mechanism"], sheet["Scale"], sheet["Units"], sheet["Quantity"]) == (
            "Crank-rocker",
            "1:1",
            "mm",
            "1",
        )
    assert "120 (A - B)" in four_bar["coupler"].text
    assert "H1 is a D-hole" in four_bar["crank"].text
    assert four_bar["O spacer / Q spacer / A spacer / B spacer"]["Quantity"] == "4"
    assert len(four_bar) == 5


def test_holes_suit_a_stock_screw_and_have_no_kerf(tmp_path):
    text = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")
    solids = '[solids]\nhardware = "M3"\nclearance = 0.1\nthickness = 3\nkerf = 0.5\nmaterial = "acrylic"'
    sheets, _ = drawn(mech3d.assemble(parse_scene(f"{text}\n{solids}")), tmp_path)
    rocker = by_part(sheets)["rocker"]
    assert rocker.holes == {"H1": ("Q", 0, 0, 3.2), "H2": ("B", 80, 0, 3.2)}
    assert {(sheet["Material"], sheet["Thickness"]) for sheet in sheets} == {("acrylic", "3")}


def strokes_of(sheet, width):
    """(k, 2, 2): the box round each line of that width, in mm."""
    picture = sheet.path.with_suffix(".svg")
    poppler("pdftocairo", "-svg", "-noshrink", "-nocenter", "-f", sheet.number, "-l", sheet.number, sheet.path, picture)
    page = svgelements.SVG.parse(picture)
    paths = [each for each in page.elements() if isinstance(each, svgelements.Path) and each.stroke.value is not None]
    lines = [
        line for each in paths if abs(each.stroke_width * MM_IN_PIXEL - width) < 0.02 for line in each.as_subpaths()
    ]
    return MM_IN_PIXEL * np.reshape([svgelements.Path(line).bbox() for line in lines if len(line) > 1], (-1, 2, 2))


@pytest.mark.parametrize(("length", "scale"), [(6, "5:1"), (150, "1:1"), (800, "1:5")])
def test_the_print_is_true_to_its_stated_scale(tmp_path, length, scale):
    (sheet,), _ = drawn(workshop({"bar": bar(length, length / 8, length / 16)}), tmp_path)
    assert sheet["Scale"] == scale
    paper, real = map(int, scale.split(":"))
    boxes = [box for box in strokes_of(sheet, 0.5) if box[1, 1] < 172]  # the edges, above the title block
    outline, *holes = np.array(boxes) - np.mean(boxes[1], axis=0)
    true = length * paper / real / 16 * np.array([[[-2, -2], [18, 2]], [[-1, -1], [1, 1]], [[15, -1], [17, 1]]])
    assert np.array([outline, *holes]) == pytest.approx(true, abs=0.01)
    in_ruler_row = [box for box in strokes_of(sheet, 0.25) if box[0, 1] > 195 and box[0, 0] > 109]
    assert np.ptp(np.array(in_ruler_row)[..., 0]) == pytest.approx(100, abs=0.01)


def plate_on(points, plate, name="plate"):
    """An assembly of one plate, on a link that has these points besides its pivot O."""
    listed = "".join(f', "{point}" = [{x}, {y}]' for point, (x, y) in points.items())
    scene = f"[links]\nground = {{ O = [0, 0] }}\ncrank = {{ O = [0, 0]{listed} }}\n[drives.crank]"
    return rig(simulate(parse_scene(scene), 4), part(name, "crank", plate))


def rectangle(left, bottom, right, top):
    return Contour(((left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)))


def test_cut_outs_are_stated_about_a_datum_that_puts_the_main_holes_on_x(tmp_path):
    """The link's y becomes x, so its (x, y) is at (y, −x)."""
    slot = Contour(((-13, 10, 1), (-7, 10, 0), (-7, 40, 1), (-13, 40, 0)))
    d_hole = Contour(((3, 64, 2), (3, 56, 0)))  # of radius 5 about (0, 60): tan(sweep / 4) = 2
    holes = (rectangle(5, 20, 15, 30), slot, d_hole, Circle((0, 0), 2))
    plate = Plate(rectangle(-20, -10, 25, 75), holes, 0, 3)
    (sheet,), _ = drawn(plate_on({"A": (0, 60)}, plate), tmp_path)
    assert sheet.holes == {"H1": ("O", 0, 0, 4), "H2": ("A", 60, 0, 10)}
    assert "H2 is a D-hole, 8 from its flat to the far side. The flat lies at 270°" in sheet.text
    assert "S1 - 10 10 slot 6 wide to 40 10 30 centres" in sheet.text
    assert "W1.1 20 -5 straight W1.2 20 -15 straight W1.3 30 -15 straight W1.4 30 -5 straight" in sheet.text
    assert "E1 -10 20 straight E2 -10 -25 straight E3 75 -25 straight E4 75 20 straight" in sheet.text
    assert {"85", "45"} <= {word.text for word in sheet.words}


def test_gears_have_their_teeth_and_a_stack_its_layers(tmp_path):
    sheets = by_part(drawn(mech3d.assemble(parse_scene(GEARED_FIVE_BAR)), tmp_path)[0])
    gears = [re.search(rf"Teeth (\d+) Module {NUMBER} mm", sheets[name].text) for name in ("crank 1/3", "wheel 1/3")]
    assert [int(gear[1]) * float(gear[2]) for gear in gears] == pytest.approx([40, 80], abs=0.005)  # 60 apart, at 1:2
    layers = re.findall(rf"(\d/3) 0 0 {NUMBER} {NUMBER}", sheets["wheel"].text)
    assert [thickness for *_, thickness in layers] == [sheets[f"wheel {layer}"]["Thickness"] for layer, *_ in layers]
    assert sum(float(thickness) for *_, thickness in layers) == pytest.approx(float(sheets["wheel"]["Thickness"]))
    assert sheets["wheel 3/3"].distances == {frozenset("QB"): 20}
    assert sheets["left / right"]["Quantity"] == "2"
    assert "A - P / B - P 85" in sheets["left / right"].text


def only(assembly, name):
    return replace(assembly, parts=tuple(each for each in assembly.parts if each.name == name))


def test_a_rack_has_its_pinions_module(tmp_path):
    sheets, _ = drawn(only(mech3d.assemble(parse_scene(RACK)), "bar"), tmp_path)
    (module,) = re.findall(rf"RACK .*? Module {NUMBER} mm", " ".join(sheet.text for sheet in sheets))
    assert float(module) == 2 * 27 / 18  # a rack's pinion has 18 teeth


def test_a_geneva_wheel_is_given_by_one_sector(tmp_path):
    sheet = by_part(drawn(only(assembled("geneva"), "wheel"), tmp_path)[0])["wheel 3/3"]
    assert "6 like sectors about (0, 0), one every 60°" in sheet.text
    rim = re.search(rf"R{NUMBER} about H1", sheet.text)
    assert float(rim[1]) == pytest.approx(
        80 * math.cos(math.pi / 6), abs=0.2
    )  # where the pin enters, but for its radius


def test_a_cam_points_to_its_profile(tmp_path):
    assembly = assembled("cam")
    (sheet,), _ = drawn(only(assembly, "cam"), tmp_path)
    least, most = re.search(rf"free curve between R{NUMBER} and R{NUMBER}", sheet.text).groups()
    assert float(most) - float(least) == pytest.approx(np.ptp(assembly.motion.position("R"), axis=0).max(), abs=0.02)
    assert "DXF" in sheet.text
    assert "--kind cam" in sheet.text


def test_only_like_parts_share_a_sheet(tmp_path):
    def link(first, second, thickness=3):
        return replace(bar(50, 6, 1, top=thickness), holes=(Circle((0, 0), first), Circle((50, 0), second)))

    assembly = workshop({"a": link(2, 3), "b": link(2, 3), "thick": link(2, 3, 4), "loose": link(2, 3.01)})
    reversed_twin = part("c", "ground", link(3, 2))
    brass = replace(assembly.parts[0], name="brass", material="brass")
    sheets, _ = drawn(replace(assembly, parts=(*assembly.parts, reversed_twin, brass)), tmp_path)
    assert {sheet["Part"]: sheet["Quantity"] for sheet in sheets} == {
        "a / b / c": "3",
        "thick": "1",
        "loose": "1",
        "brass": "1",
    }


@pytest.mark.parametrize(("units", "stated", "length"), [("m", "mm", 50), ("in", "in", 1.9685)])
def test_units_are_the_workshops_and_other_parts_are_named(tmp_path, units, stated, length):
    sheets, notes = drawn(sample(units), tmp_path)
    arm = by_part(sheets)[ARM]
    assert (arm["Units"], arm["Scale"], arm.distances) == (stated, "1:1", {frozenset("OA"): length})
    assert f"not plain plates: {STUD} and {BASE}." in sheets[0].text
    assert [note.routine for note in notes if f"{STUD} and {BASE}" in note.text] == [False]


def test_a_larger_model_is_drawn_at_its_own_size(tmp_path):
    (sheet,), _ = drawn(workshop({"bar": bar(50, 5, 2, top=1)}, "scale = 3"), tmp_path)
    assert (sheet.holes["H2"], sheet["Thickness"]) == (("A", 150, 0, 12), "3")
    assert "3 times as large as the scene" in sheet.text


def test_a_mechanism_with_no_flat_parts_is_refused(tmp_path):
    with pytest.raises(InputError, match="no flat parts"):
        write(workshop({"ball": Sphere((0, 0, 0), 5)}), tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())


def test_a_name_is_never_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(fontManager, "ttflist", [font for font in fontManager.ttflist if font.name == "DejaVu Sans"])
    long = " ".join(f"$word{number}$" for number in range(40))
    sheets, notes = drawn(plate_on({"曲Ж": (50, 0)}, bar(50, 5, 2), name=long), tmp_path)
    assert sheets[0]["Part"].endswith("…")
    assert f"Part, in full: {long}" in sheets[0].text
    assert sheets[0].holes["H2"] == ("[U+66F2]Ж", 50, 0, 4)
    assert [note.routine for note in notes if "no font" in note.text] == [False]


def test_another_run_writes_the_same_bytes(tmp_path):
    code = "import sys, mech3d.formats as f, tests.formats.samples as s; f.write(s.sample(), sys.argv[1], notes=[])"
    subprocess.run([sys.executable, "-c", code, tmp_path / "a.pdf"], cwd=Path(__file__).parents[2], check=True)
    write(sample(), tmp_path / "b.pdf", notes=[])
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


@settings(derandomize=True, deadline=None, max_examples=6, phases=[Phase.generate])
@given(st.integers(0, 2**32))
def test_any_plate_has_all_its_holes_stated_and_no_labels_that_collide(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    pitch = 10 ** random.uniform(-0.3, 2.3)
    columns = int(random.integers(2, 40))
    rows = int(random.integers(1, 8))
    count = int(min(columns * rows, 2 * 30 ** random.uniform()))
    cells = random.choice(np.arange(1, columns * rows), count - 1, replace=False)
    centres = [(0.0, 0.0), *((pitch * (cell % columns), pitch * (cell // columns)) for cell in cells.tolist())]
    radii = pitch * random.uniform(0.05, 0.4, count)
    outline = rectangle(-pitch / 2, -pitch / 2, pitch * (columns - 0.5), pitch * (rows - 0.5))
    plate = Plate(outline, tuple(map(Circle, centres, radii)), 0, 3)
    named = centres[1 : 2 + random.integers(7)]
    points = {f"{'WЖλi'[index % 4] * int(60 ** random.uniform())}{index}": at for index, at in enumerate(named)}
    sheets, notes = drawn(plate_on(points, plate, "Щ" * int(300 ** random.uniform())), tmp_path_factory.mktemp("plate"))

    rows_stated = re.findall(rf"H\d+ (?:[^\s(]+ )?{NUMBER} {NUMBER} Ø{NUMBER}", " ".join(each.text for each in sheets))
    x, y, diameters = np.array(rows_stated, float).T
    assert np.sort(diameters) == pytest.approx(np.sort(2 * radii), abs=0.0051)
    assert np.sort(np.hypot(x, y)) == pytest.approx(np.sort(np.hypot(*np.transpose(centres))), abs=0.008)
    in_view = [word.text for word in sheets[0].words if abs(word.bottom - word.top - LINE_HEIGHTS[2]) < 0.03]
    is_all_tagged = {f"H{number + 1}" for number in range(count)} <= set(in_view)
    assert [("CONTINUED ON" in sheet.text) for sheet in sheets] == [sheet is not sheets[-1] for sheet in sheets]
    assert is_all_tagged != any("no room for every tag" in note.text for note in notes)
