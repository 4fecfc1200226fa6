"""Shading, framing and the choice of view, none of which needs OpenGL."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.render.camera import axes, framing
from mech3d.render.model import place, prepare
from mech3d.render.surfaces import shaded, tube
from mech3d.render.viewpoint import viewpoint
from mech3d.solids.shapes import Box, Cylinder, Sphere
from mech3d.solids.shapes.meshing import triangulate
from tests.render.rigs import four_bar, part


def edge_length(surface):
    return np.linalg.norm(np.diff(surface.vertices[surface.edges], axis=1), axis=-1).sum()


def test_a_box_has_flat_faces_and_twelve_edges():
    surface = shaded(triangulate(Box((0, 0, 0), (1, 2, 3)), 0.01))
    assert np.abs(surface.normals).max(axis=1) == pytest.approx(1)
    assert edge_length(surface) == pytest.approx(4 * (1 + 2 + 3))


def test_a_ball_is_smooth_and_a_pin_has_two_rims():
    ball = shaded(triangulate(Sphere((0, 0, 0), 5), 0.02))
    assert not len(ball.edges) and ball.normals == pytest.approx(ball.vertices / 5, abs=0.03)
    assert edge_length(shaded(triangulate(Cylinder((0, 0, 0), (0, 0, 9), 2), 0.01))) == pytest.approx(8 * np.pi, 0.01)


@pytest.mark.parametrize("path", [np.zeros((9, 3)), np.outer([0, 1, 1, 2, 1, 0], [3.0, 0, 0])], ids=["rest", "back"])
def test_a_path_that_rests_or_doubles_back_makes_a_sound_tube(path):
    surface = tube(path, 0.1)
    a, b, c = surface.vertices[surface.faces].transpose(1, 0, 2)
    assert ((np.cross(b - a, c - a) * surface.normals[surface.faces[:, 0]]).sum(axis=1) > 0).all()


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    seed=st.integers(0, 999),
    angles=st.tuples(st.floats(-360, 360), st.floats(-90, 90)),
    up=st.sampled_from(["x", "y", "z", "-x", "-y", "-z"]),
    parallel=st.booleans(),
    width=st.integers(100, 2000),
    orbit=st.sampled_from([0, 40, 360]),
)
def test_the_camera_holds_any_cloud_snugly(seed, angles, up, parallel, width, orbit):
    random = np.random.default_rng(seed)
    points = (random.normal(size=(40, 3)) * random.random(3) + 50) * 10.0 ** random.integers(-4, 5)
    camera = framing(points, angles, up, parallel, width / 500, orbit)
    assert np.linalg.det(camera.axes) == pytest.approx(1)  # never a mirror image
    pixels = [camera.turned(turn).pixels(points, (width, 500)) for turn in np.linspace(-orbit / 2, orbit / 2, 101)]
    assert 0.85 < np.abs(2 * np.array(pixels) / (width, 500) - 1).max() < 0.95


def test_the_sweep_spans_every_part_in_every_frame():
    assembly = four_bar()
    every = np.concatenate([place(assembly.poses(p), p.mesh.vertices).reshape(-1, 3) for p in assembly.parts])
    ways = np.random.default_rng(0).normal(size=(3, 50))
    ways /= np.linalg.norm(ways, axis=0)
    model = prepare(assembly)
    assert (model.sweep @ ways).max(axis=0) == pytest.approx((every @ ways).max(axis=0), abs=0.015 * model.extent)


@pytest.mark.parametrize(("wall", "side"), [(-20, 1), (30, -1)])
@pytest.mark.parametrize("up", ["y", "z"])
def test_the_default_view_is_from_the_side_that_the_frame_leaves_open(wall, side, up):
    assembly = four_bar()
    frame = part("ground", "ground", Box((-60, -60, wall), (160, 110, wall + 4)), "#888888", "frame")
    angles, _ = viewpoint(prepare(replace(assembly, parts=(frame, *assembly.parts[1:]))), "auto", up)
    towards = axes(angles, up)[2]
    # With z up, a wall in front is a lid, and the best that can be done is to look in under it.
    assert 0 < towards[2] < 0.4 if (up, side) == ("z", -1) else side * towards[2] > 0.5


def test_an_exploded_view_parts_the_layers_in_their_order():
    model = prepare(four_bar(), explode=1)
    heights = [body.surface.vertices[:, 2] + body.offset[2] for body in model.bodies]
    assert all(upper.min() - lower.max() > 15 for lower, upper in pairwise(heights))
    assert model.paths["P"][:, 2] == pytest.approx(heights[-1].max())  # the path stays on its link's face
