"""Framing and the choice of viewpoint, neither of which needs OpenGL."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.render.camera import Size, Viewpoint, choose_viewpoint, framed
from mech3d.render.drawable import make_drawable
from mech3d.solids.shapes import Box
from tests.render.rigs import four_bar, part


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
    camera = framed(points, Viewpoint(*angles, up, parallel), width / 500, orbit)
    assert np.linalg.det(camera.viewpoint.axes) == pytest.approx(1)  # never a mirror image
    swing = np.linspace(-orbit / 2, orbit / 2, 101)
    pixels = [camera.orbited(angle).to_pixels(points, Size(width, 500)) for angle in swing]
    assert 0.85 < np.abs(2 * np.array(pixels) / (width, 500) - 1).max() < 0.95


@pytest.mark.parametrize(("wall", "side"), [(-20, 1), (30, -1)])
@pytest.mark.parametrize("up", ["y", "z"])
def test_the_default_view_is_from_the_side_that_the_frame_leaves_open(wall, side, up):
    assembly = four_bar()
    frame = part("ground", "ground", Box((-60, -60, wall), (160, 110, wall + 4)), "#888888", "frame")
    viewpoint = choose_viewpoint(make_drawable(replace(assembly, parts=(frame, *assembly.parts[1:]))), "auto", up)
    towards = viewpoint.axes.towards
    # With z up, a wall in front is a lid, and the best that can be done is to look in under it.
    assert 0 < towards[2] < 0.4 if (up, side) == ("z", -1) else side * towards[2] > 0.5
