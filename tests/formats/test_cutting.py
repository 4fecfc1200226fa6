"""Flat parts for a laser, as ezdxf reads them back."""

import math
import re

import ezdxf
import numpy as np
import pytest
from ezdxf.path import make_path
from scipy.spatial import KDTree

import mech3d
from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Circle, Contour, Plate, Union
from mech3d.solids.shapes.meshing import to_manifold
from tests.formats.samples import GEARED_FIVE_BAR, MM, workshop
from tests.solids.rigs import bar


def cut(tmp_path, assembly):
    """By label, the entities to cut, with the rim last; and the notes as one text."""
    notes = []
    (path,) = write(assembly, tmp_path / "a.dxf", "parts", notes=notes)
    pieces = {}
    entities = []
    for entity in ezdxf.readfile(path).modelspace():
        if entity.dxftype() == "TEXT":
            pieces[entity.plain_text()] = entities
            entities = []
        else:
            entities.append(entity)
    return pieces, "\n".join(note.text for note in notes)


def corners(entity):
    return np.array([point.vec2 for point in make_path(entity).flattening(1e-4)])


def area(entity):
    x, y = corners(entity).T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def disc(x, radius, bottom, top, holes=()):
    return Plate(Circle((x, 0), radius), holes, bottom, top)


def test_the_layers_of_geared_links_add_up_to_them(tmp_path):
    assembly = mech3d.assemble(parse_scene(GEARED_FIVE_BAR))
    pieces, notes = cut(tmp_path, assembly)
    assert "Left out" not in notes
    for part in (part for part in assembly.parts if part.role != "hardware"):
        volume = 0
        for label, (*holes, rim) in pieces.items():
            if label.startswith(f"{part.name} "):
                thickness = float(label.partition("(")[2].removesuffix(" mm)"))
                volume += thickness * (area(rim) - sum(map(area, holes)))
        assert volume == pytest.approx(to_manifold(part.shape, 1e-3).volume(), rel=0.003), part.name


def test_layers_are_turned_alike(tmp_path):
    holes = (Circle((0, 0), 2), Circle((6, 8), 1))
    upright = Plate(Contour(((-9, -9, 0), (9, -9, 0), (9, 60, 0), (-9, 60, 0))), holes, 0, 3)
    crosswise = Plate(Contour(((-20, -12, 0), (20, -12, 0), (20, 12, 0), (-20, 12, 0))), holes, 3, 7)
    pieces, _ = cut(tmp_path, workshop({"arm": Union((crosswise, upright))}))
    assert list(pieces) == ["arm 1/2 (3 mm)", "arm 2/2 (4 mm)"]
    first, second = (small.dxf.center - large.dxf.center for large, small, _ in pieces.values())
    assert first.isclose(second)


def test_plates_that_cut_into_each_other_are_left_out_by_name(tmp_path):
    shapes = {"arm": bar(50, 5, 2), "lump": Union((disc(0, 10, 0, 4), disc(10, 5, 2, 6)))}
    pieces, notes = cut(tmp_path, workshop(shapes))
    assert list(pieces) == ["arm (5 mm)"]
    assert "only plain plates: lump." in notes


@pytest.mark.parametrize("units", MM)
def test_a_kerf_widens_the_rim_and_narrows_the_holes_with_true_arcs(tmp_path, units):
    k = 1 / MM[units]
    pieces, notes = cut(tmp_path, workshop({"arm": bar(50 * k, 5 * k, 2 * k)}, f"kerf = {0.2 * k}", units))
    ((first, second, rim),) = pieces.values()
    assert (first.dxf.radius, second.dxf.radius) == pytest.approx((1.9, 1.9))
    assert first.dxf.center.distance(second.dxf.center) == pytest.approx(50)
    assert [each.dxf.radius for each in rim.virtual_entities() if each.dxftype() == "ARC"] == pytest.approx([5.1] * 2)
    assert area(rim) == pytest.approx(50 * 10.2 + math.pi * 5.1**2, rel=1e-4)
    assert "a kerf of 0.2 mm" in notes


def test_the_beam_keeps_half_a_kerf_from_an_outline_with_corners(tmp_path):
    notched = Contour(((0, 0, 0), (40, 0, 0), (40, 10, 0), (20, 10, 0.3), (10, 20, 0), (0, 20, 0)))
    square = Contour(((2, 2, 0), (8, 2, 0), (8, 8, 0), (2, 8, 0)))
    shapes = {"plate": Plate(notched, (square,), 0, 3)}
    ((true_hole, true_rim),) = cut(tmp_path, workshop(shapes))[0].values()
    ((hole, rim),) = cut(tmp_path, workshop(shapes, "kerf = 0.4"))[0].values()
    assert area(hole) == pytest.approx(5.6**2)
    shift = corners(hole).min(axis=0) - 0.2 - corners(true_hole).min(axis=0)
    edge = corners(true_rim) + shift
    distances, _ = KDTree(np.linspace(edge[:-1], edge[1:], 2000).reshape(-1, 2)).query(corners(rim))
    np.testing.assert_allclose(distances, 0.2, atol=0.005)
    assert area(rim) > area(true_rim)


@pytest.mark.parametrize(("kerf", "cause"), [(-0.1, "from 0 to 3 mm"), (15, "from 0 to 3 mm"), (1.5, "arm has a hole")])
def test_a_kerf_that_cannot_be_is_refused(tmp_path, kerf, cause):
    with pytest.raises(InputError, match=rf"solids\.kerf.*{cause}"):
        cut(tmp_path, workshop({"arm": bar(50, 5, 0.5)}, f"kerf = {kerf}"))


def test_odd_thicknesses_and_narrow_webs_are_named(tmp_path):
    shapes = {
        "metric": bar(50, 5, 2, top=3),
        "inch": bar(50, 5, 2, top=25.4 / 8),
        "odd": bar(50, 5, 2, top=3.3),
        "frail": bar(50, 5, 4.5, top=0.5),
    }
    _, notes = cut(tmp_path, workshop(shapes))
    assert "No stock sheet is this thick: 3.3 mm in odd. " in notes
    width, _, names = notes.partition("a web needs 1 mm: ")[2].partition(" mm in ")
    assert float(width) == pytest.approx(0.5, abs=0.021)
    assert names.startswith("frail. ")


@pytest.mark.parametrize("solids", ['material = "plywood"', "kerf = 0\nthickness = 2", 'kerf = 0\nhardware = "M3"'])
def test_links_gears_and_spacers_come_from_one_stock_sheet(tmp_path, solids, no_gaps):
    assembly = mech3d.assemble(parse_scene(f"{GEARED_FIVE_BAR}\n[solids]\n{solids}\n"))
    pieces, notes = cut(tmp_path, assembly)
    assert "No stock sheet" not in notes
    (sheet,) = {float(label.partition("(")[2].removesuffix(" mm)")) for label in pieces}
    assert sheet in (2, 2.5, 3, 4, 5)
    spacers = [part for part in assembly.parts if part.kind == "spacer"]
    assert spacers
    for spacer in spacers:
        washers = [label for label in pieces if re.fullmatch(rf"{spacer.name}( \d+/\d+)? \(.*", label)]
        assert len(washers) * sheet == pytest.approx(np.ptp(spacer.mesh.vertices[:, 2]) + 0.4, abs=0.05)
    assert mech3d.check(assembly)["ok"]
