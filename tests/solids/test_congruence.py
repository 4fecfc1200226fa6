from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from mech3d.solids.shapes import Box, Circle, Contour, Cut, Cylinder, Mesh, Placed, Plate, Sphere, Union
from mech3d.solids.shapes.congruence import landmarks, motion_between
from mech3d.solids.shapes.meshing import to_manifold

PIN = Cylinder((0, 0, 0), (0, 0, 9), 2)
PLATE = Plate(Contour(((0, 0, 0), (9, 0, 0.4), (7, 5, 0))), (Circle((6, 2), 1),), 0, 2)
HANDED = Cut(Union((PLATE, PIN, Box((0, 0, 0), (3, 2, 4)))), (Sphere((0, 0, 9), 1),))
WEDGE = trimesh.convex.convex_hull([(0, 0, 0), (4, 0, 0), (0, 3, 0), (0, 0, 2)])


def between(first, second):
    return motion_between(landmarks(first), landmarks(second))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sampled_from([PIN, PLATE, HANDED, Mesh(WEDGE.vertices, WEDGE.faces)]), st.integers(0, 10**6))
def test_the_motion_that_is_found_puts_the_one_solid_on_the_other(shape, seed):
    random = np.random.default_rng(seed)
    pose = np.eye(4)
    pose[:3, :3] = Rotation.from_rotvec(random.normal(size=3)).as_matrix()
    pose[:3, 3] = random.normal(scale=100, size=3)
    other = Placed(shape, pose)
    motion = between(shape, other)
    assert np.linalg.det(motion) == pytest.approx(1)
    solid = to_manifold(other, 0.002)
    assert (to_manifold(Placed(shape, motion), 0.002) ^ solid).volume() == pytest.approx(solid.volume(), rel=0.002)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (HANDED, Placed(HANDED, np.diag([-1.0, 1, 1, 1]))),
        (PIN, replace(PIN, radius=2.001)),
        (PIN, replace(PIN, end_radius=1)),
        (PIN, replace(PIN, end=(0, 0, 9.001))),
        (PLATE, replace(PLATE, holes=(Circle((6, 2.001), 1),))),
        (PLATE, replace(PLATE, outline=Contour(((0, 0, 0), (9, 0, -0.4), (7, 5, 0))))),
        (Union((PLATE, PIN)), Cut(PLATE, (PIN,))),
    ],
)
def test_a_mirror_image_or_any_other_difference_makes_another_part(first, second):
    assert between(first, second) is None
