"""No body of a file is lost or filled, however its triangles are arranged."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solids.mesh_samples import cube, inverted, measured, mesh_xml, model_xml, package, read, stl, volume

HOLLOW = np.concatenate([cube(), inverted(cube(6, 2))])
FIN = np.array([[[10, 0, 0], [10, 0, 10], [20, -5, 0]]], float)  # on an edge of the cube
FIN_AREA = 5 * np.hypot(10, 5)


@pytest.mark.parametrize(
    ("pieces", "expected"),
    [
        ([inverted(HOLLOW)], 784),
        ([HOLLOW, cube(2, 4)], 792),
        ([HOLLOW, inverted(cube(2, 4))], 792),
        ([HOLLOW, inverted(cube(20, 30))], 8784),
        ([HOLLOW, inverted(HOLLOW + 30)], 1568),
        ([cube(), inverted(cube(at=30))], 2000),
        ([cube(), inverted(cube(4, 8))], 1056),
        ([HOLLOW, cube((2, 2, 30), (4, 4, -10))], 784 + 4 * 26),
        ([cube(), cube()], 1000),
        ([cube(), cube()[:1]], 1000),
        ([cube(), inverted(cube())], 1000),
        ([cube(), inverted(cube()[:3])], 1000),
        ([cube((10, 20, 10)), cube((10, 10, 20))], 3000),
        ([cube(), cube(at=(0, 0, 10))], 2000),
        ([cube(), cube(at=10)], 2000),
        ([cube(), np.array([[[0, 0, 0], [5, 0, 0], [10, 0, 0]]])], 1000),
    ],
)
def test_bodies_and_hollows(tmp_path, pieces, expected):
    contents = read(tmp_path, "a.stl", stl(*pieces))
    assert (volume(contents), contents.notes) == (pytest.approx(expected), ())


def test_an_inner_surface_that_faces_outward_is_solid_and_noted(tmp_path):
    contents = read(tmp_path, "a.stl", stl(cube(), cube(6, 2)))
    assert volume(contents) == pytest.approx(1000)
    assert "1 closed surface within a body" in contents.notes[0]


def test_a_vertex_in_the_middle_of_a_neighbours_edge_leaves_no_hole(tmp_path):
    a, b, c = cube()[0]
    halves = np.array([[a, (a + b) / 2, c], [(a + b) / 2, b, c]])
    assert volume(read(tmp_path, "a.stl", stl(cube()[1:], halves))) == pytest.approx(1000)


def test_faces_that_are_each_an_object_close_together(tmp_path):
    objects = "".join(f'<object id="{i}">{mesh_xml(face)}</object>' for i, face in enumerate(np.split(cube(), 6), 1))
    build = "".join(f'<item objectid="{i}"/>' for i in range(1, 7))
    assert volume(read(tmp_path, "a.3mf", package(model_xml(objects, build)))) == pytest.approx(1000)


@pytest.mark.parametrize(
    ("pieces", "solid", "area"),
    [
        ([cube()[2:]], None, 500),
        ([FIN], None, FIN_AREA),
        ([FIN, inverted(FIN)], None, FIN_AREA),
        ([cube(), cube(at=30)[1:]], 1000, 550),
        ([cube(), FIN], 1000, FIN_AREA),
        ([cube(), FIN, inverted(FIN)], 1000, FIN_AREA),
        ([cube(), FIN + 30, inverted(FIN) + 30], 1000, FIN_AREA),
    ],
)
def test_what_does_not_close_is_kept_as_a_surface_beside_what_does(tmp_path, pieces, solid, area):
    contents = read(tmp_path, "a.stl", stl(*pieces))
    assert (contents.solid and measured(contents.solid).volume) == (solid and pytest.approx(solid))
    assert (contents.surfaces.closed, measured(contents.surfaces).area) == (False, pytest.approx(area))


def test_a_sheet_is_kept_where_it_spans_a_gap_though_its_corners_and_middle_are_buried(tmp_path):
    sheet = np.array([[[5, 5, 5], [65, 5, 5], [35, 8, 5]]], float)
    contents = read(tmp_path, "a.stl", stl(*(cube(at=(x, 0, 0)) for x in (0, 30, 60)), sheet, inverted(sheet)))
    assert measured(contents.surfaces).area == pytest.approx(90)


def test_bodies_that_touch_are_one_solid_in_whatever_order_their_triangles_come(tmp_path):
    triangles = np.concatenate([cube(), cube(at=(0, 0, 10)), cube(at=(10, 0, 0))])
    assert volume(read(tmp_path, "a.stl", stl(np.random.default_rng(0).permutation(triangles)))) == pytest.approx(3000)


BOXES = st.tuples(*[st.integers(0, 3)] * 3, *[st.integers(1, 3)] * 3)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(BOXES, min_size=1, max_size=5))
def test_boxes_that_overlap_and_share_faces_edges_and_corners_fill_just_their_cells(tmp_path_factory, boxes):
    cells = np.zeros((6, 6, 6), bool)
    for x, y, z, length, width, height in boxes:
        cells[x : x + length, y : y + width, z : z + height] = True
    data = stl(*(10 * cube(box[3:], box[:3]) for box in boxes))
    contents = read(tmp_path_factory.getbasetemp(), "a.stl", data)
    assert contents.surfaces is None
    assert measured(contents.solid).volume == pytest.approx(1000 * cells.sum())
