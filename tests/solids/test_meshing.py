import io
import math

import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.solids.shapes import Box, Circle, Contour, Cut, Cylinder, Placed, Plate, Sphere, Union
from mech3d.solids.shapes.meshing import to_manifold, triangulate
from tests.solids.rigs import bar


def through_stl(mesh):
    data = trimesh.Trimesh(mesh.vertices, mesh.faces, process=False).export(file_type="stl")
    return trimesh.load(io.BytesIO(data), file_type="stl")


BITTEN = Contour(((0, 0, 0), (10, 0, 0), (10, 10, -1), (0, 10, 0)))
VOLUMES = [
    (bar(40, 5, 2), 5 * (400 + math.pi * (25 - 8))),
    (Plate(BITTEN, (), -1, 1), 2 * (100 - math.pi * 12.5)),
    (Plate(Circle((1, 2), 20), (BITTEN,), 0, 1), math.pi * 412.5 - 100),
    (Cylinder((1, 2, 3), (4, 6, 3), 2), math.pi * 20),
    (Cylinder((0, 0, 0), (0, 0, -9), 0, 2), math.pi * 12),
    (Sphere((5, 5, 5), 3), math.pi * 36),
    (Cut(Box((-4, -4, 0), (4, 4, 4)), (Sphere((0, 0, 0), 3),)), 256 - math.pi * 18),
    (Union((Box((0, 0, 0), (1, 1, 1)), Box((0, 0, 1), (2, 2, 2)))), 5),
    (Placed(Box((0, 0, 0), (1, 2, 3)), trimesh.transformations.euler_matrix(1, 2, 3)), 6),
]


@pytest.mark.parametrize(("shape", "volume"), VOLUMES)
def test_a_mesh_is_inside_its_shape_and_within_tolerance(shape, volume):
    mesh = through_stl(triangulate(shape, 0.01))
    assert mesh.is_volume
    assert -1e-5 < volume - mesh.volume < 0.01 * mesh.area


def test_a_link_with_two_holes_has_genus_two():
    assert to_manifold(bar(40, 5, 2), 0.02).genus() == 2


@pytest.mark.parametrize("angle", [0, 3, 11, 47])
def test_facets_do_not_eat_running_clearance(angle):
    pin = to_manifold(Cylinder((0, 0, -1), (0, 0, 6), 1.9), 0.03).rotate((0, 0, angle))
    assert 0.1 - 1e-7 <= pin.min_gap(to_manifold(bar(40, 5, 2), 0.03), 1) <= 0.16
    ball = to_manifold(Sphere((0, 0, 0), 2.9), 0.03).rotate((angle, 2 * angle, 0))
    socket = to_manifold(Cut(Box((-4, -4, -4), (4, 4, 1)), (Sphere((0, 0, 0), 3),)), 0.03)
    assert 0.1 - 1e-7 <= ball.min_gap(socket, 1) <= 0.16


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.sampled_from([0.001, 1 / 25.4, 1, 30]), st.floats(0, 6.3), st.sampled_from([0, 1e-9, 1e-6, 1e-3, 0.5]))
def test_tangent_unions_stay_watertight_through_stl(scale, angle, slack):
    radius = 3 * scale
    end = (20 * scale * math.cos(angle), 20 * scale * math.sin(angle), 0)
    shapes = (
        Sphere((0, 0, 0), radius),
        Cylinder((0, 0, 0), end, radius * (1 - slack)),
        Cylinder((0, 0, 0), (0, 0, 9 * scale), radius),
        Cylinder((2 * radius, 0, 0), (2 * radius, 0, 9 * scale), radius),
        Sphere(end, radius),
    )
    shape = Cut(Union(shapes), (Cylinder((0, 0, -radius), (0, 0, 9 * scale), radius / 2),))
    assert through_stl(triangulate(shape, 0.02 * scale)).is_volume
