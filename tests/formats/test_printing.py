"""Print plates, as trimesh reads them back."""

import itertools
import math
import re

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.formats.contents.packing import packed_on_beds
from mech3d.formats.contents.resting import best_stance
from mech3d.jobs.folder import staged
from mech3d.solids.shapes import Box, Circle, Cylinder, Placed, Plate, Sphere, Union
from mech3d.solids.shapes.meshing import triangulate
from tests.formats.samples import MM, workshop

ROOM = np.full(3, 192.0)
NEEDLE = Union((Cylinder((0, 0, 4), (0, 0, 16), 0.5), Cylinder((0, 0, 4), (0, 0, 0), 0.5, 0)))
TABLE = Union(
    (Box((0, 0, 20), (40, 30, 23)), *(Box((x, y, 0), (x + 5, y + 5, 21)) for x in (0, 35) for y in (0, 25))),
)


def box(*size):
    return Box((0, 0, 0), size)


def plates(tmp_path, shapes, solids="", units="mm"):
    """Each plate's meshes by name, and the notes."""
    notes = []
    paths = write(workshop(shapes, solids, units), tmp_path / "plate.3mf", "plate", notes=notes)
    assert [path.stem for path in paths] == ["plate", *(f"plate-{n + 2}" for n in range(len(paths) - 1))]
    return [dict(trimesh.load_scene(path).geometry) for path in paths], notes


def said(notes, start):
    return next((note.text for note in notes if note.text.startswith(start)), "")


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.tuples(*[st.floats(0, 6.28)] * 3))
def test_however_it_is_drawn_a_needle_lies_down_and_a_table_stands_on_its_top(angles):
    matrix = trimesh.transformations.euler_matrix(*angles)
    needle = triangulate(Placed(NEEDLE, matrix), 0.005)
    heights = needle.vertices @ best_stance(needle, ROOM).rotation[2]
    assert np.ptp(heights) == pytest.approx(1, abs=0.02)

    stance = best_stance(triangulate(Placed(TABLE, matrix), 0.01), ROOM)
    assert (stance.contact, stance.overhang) == pytest.approx((40 * 30, 0), abs=1e-6)
    centre_height = (3600 * 1.5 + 2000 * 13) / 5600
    assert stance.tipping == pytest.approx(math.atan(15 / centre_height))


def test_a_ball_touches_with_its_first_layer_and_overhangs_below_45_degrees():
    stance = best_stance(triangulate(Sphere((0, 0, 0), 10), 0.002), ROOM)
    assert stance.contact == pytest.approx(math.pi * (10**2 - 9.9**2), rel=0.03)
    assert stance.overhang == pytest.approx(math.pi * (50 - (10**2 - 9.6**2)), rel=0.03)


def test_a_part_does_not_stand_on_a_face_that_it_would_fall_off(tmp_path):
    leaning = Union((box(20, 20, 2), Cylinder((10, 10, 6), (90, 10, 90), 5), Box((5, 5, 1), (15, 15, 8))))
    (plate,), _ = plates(tmp_path, {"leaning": leaning})
    mesh = plate["leaning"]
    feet = mesh.vertices[mesh.vertices[:, 2] < 0.1, :2]
    assert (feet.min(axis=0) < mesh.center_mass[:2]).all()
    assert (mesh.center_mass[:2] < feet.max(axis=0)).all()


def test_notes_name_only_the_parts_that_need_supports_or_a_brim(tmp_path):
    _, notes = plates(tmp_path, {"needle": NEEDLE, "table": TABLE, "ball": Sphere((0, 0, 0), 10)})
    assert said(notes, "Print with supports").endswith(": ball.")
    assert said(notes, "Print with a brim").endswith(": needle and ball.")


@pytest.mark.parametrize("units", MM)
def test_parts_take_as_many_plates_as_the_bed_needs(tmp_path, units):
    k = 1 / MM[units]
    tiles = {f"tile {n}": box(40 * k, 30 * k, 3 * k) for n in range(9)}
    found, notes = plates(tmp_path, tiles, f"bed = [{100 * k}, {80 * k}]", units)
    assert [len(plate) for plate in found] == [4, 4, 1]
    assert sorted(name for plate in found for name in plate) == sorted(tiles)
    for mesh in (mesh for plate in found for mesh in plate.values()):
        assert (mesh.bounds[0] >= [4, 4, 0]).all() and (mesh.bounds[1] <= [96, 76, 3.001]).all()
    assert "3 plates, on a bed of 100 × 80 × 200 mm" in said(notes, "The parts take")


@pytest.mark.parametrize(
    ("size", "bed"),
    [((240, 10, 4), [200, 200, 50]), ((150, 30, 4), [60, 200, 50]), ((150, 40, 40), [60, 60, 160])],
    ids=["aslant", "crosswise", "upright"],
)
def test_a_long_part_is_turned_until_it_fits(tmp_path, size, bed):
    (plate,), notes = plates(tmp_path, {"bar": box(*size)}, f"bed = {bed}")
    low, high = plate["bar"].bounds
    assert (low >= 0).all() and (high <= bed).all()
    assert not said(notes, "Too large")


def test_a_part_that_cannot_fit_is_named_and_kept_on_a_plate_of_its_own(tmp_path):
    found, notes = plates(tmp_path, {"tower": box(80, 150, 387), "tile": box(20, 20, 2)})
    assert [list(plate) for plate in found] == [["tile"], ["tower"]]
    (warning,) = (note.text for note in notes if not note.routine)
    assert "tower (387 × 150 × 80 mm)" in warning


@pytest.mark.parametrize("units", MM)
def test_thin_walls_wires_and_floors_are_named_with_their_thickness(tmp_path, units):
    k = 1 / MM[units]
    shapes = {
        "sleeve": Plate(Circle((0, 0), 5 * k), (Circle((0, 0), 4.5 * k),), 0, 4 * k),
        "whisker": Union((box(30 * k, 30 * k, 5 * k), Box((0, 0, 0), (0.3 * k, 0.3 * k, 7 * k)))),
        "foil": box(20 * k, 20 * k, 0.2 * k),
        "shim": box(20 * k, 20 * k, 0.4 * k),
        "stout sleeve": Plate(Circle((0, 0), 5 * k), (Circle((0, 0), 4.2 * k),), 0, 4 * k),
        "cone": Cylinder((0, 0, 0), (0, 0, 10 * k), 10 * k, 0),
    }
    _, notes = plates(tmp_path, shapes, units=units)
    (warning,) = (note.text for note in notes if not note.routine)
    assert re.search(r": 0.2 mm in foil; 0.3 mm in whisker; 0.(48|49|5) mm in sleeve\. ", warning)


@pytest.mark.parametrize("bed", ["[0.2, 0.2]", "[200, -200, 200]", "[200, 200, 1e6]"])
def test_a_bed_of_no_likely_size_is_refused(tmp_path, bed):
    with pytest.raises(InputError, match=r"solids\.bed.*from 20 to 5000 mm"):
        plates(tmp_path, {"tile": box(5, 5, 5)}, f"bed = {bed}")


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(1, 100), st.floats(1, 70)), max_size=25))
def test_each_rectangle_is_packed_once_inside_a_bed_and_apart(sizes):
    sizes = np.reshape(sizes, (-1, 2))
    beds = packed_on_beds(sizes, np.array([100, 70]))
    assert sorted(index for bed in beds for index in bed) == list(range(len(sizes)))
    for bed in beds:
        boxes = [(corner, corner + sizes[index]) for index, corner in bed.items()]
        assert all((low >= 0).all() and (high <= [100, 70]).all() for low, high in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert np.maximum(a[0] - b[1], b[0] - a[1]).max() > 3.999


def test_a_plate_that_gives_way_to_the_users_file_does_not_take_the_next_plates_name(tmp_path):
    (tmp_path / "plate.3mf").write_text("the user's")
    for _ in range(2):
        with staged(tmp_path, frozenset()) as folder:
            (folder.stage / "plate.3mf").write_text("first")
            (folder.stage / "plate-2.3mf").write_text("second")
            folder.publish()
        found = {path.stem: path.read_text() for path in tmp_path.glob("*.3mf")}
        assert found == {"plate": "the user's", "plate-2": "second", "plate-3": "first"}
