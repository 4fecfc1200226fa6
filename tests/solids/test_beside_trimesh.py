"""The three jobs that trimesh is not given, and the input that it gets wrong. If it learns one, it can take it over."""

import subprocess
import sys

import numpy as np
import pytest
import trimesh

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.triangles import face_normals, volume_and_area
from mech3d.solids.user_parts.mending import Edges, oriented, welded

CUBE = trimesh.creation.box((100, 100, 100))


def test_cracks_from_rounding_are_welded():
    corners = CUBE.triangles + np.random.default_rng(0).uniform(-4e-6, 4e-6, CUBE.triangles.shape)  # 32-bit steps
    mesh, _ = welded([corners])
    assert (len(np.unique(mesh.faces)), len(Edges(mesh.faces).rim())) == (8, 0)
    assert not trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners)).is_watertight


def test_one_face_that_is_turned_over_never_turns_the_rest():
    theirs = []
    for wrong in range(len(CUBE.faces)):
        faces = np.array(CUBE.faces)
        faces[wrong] = faces[wrong, ::-1]
        assert volume_and_area(Mesh(CUBE.vertices, oriented(faces))) == pytest.approx((1e6, 6e4))
        other = trimesh.Trimesh(CUBE.vertices, faces, process=False)
        trimesh.repair.fix_winding(other)
        theirs.append(other.volume)
    assert min(theirs) == pytest.approx(-1e6)


def test_a_sliver_in_metres_has_a_normal():
    corners = np.array([[0, 0, 0], [1e-5, 0, 0], [0, 1e-9, 0]])
    assert face_normals(Mesh(corners, np.array([[0, 1, 2]]))) == pytest.approx(np.array([[0, 0, 1]]))
    _, has_normal = trimesh.triangles.normals(corners[None])
    assert not has_normal.any()


def test_a_check_of_generated_parts_does_not_wait_for_trimesh():
    script = "import sys, mech3d; mech3d.check('four-bar'); print('trimesh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
