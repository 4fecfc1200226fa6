"""Surfaces, traces, the envelope and exploded views, none of which needs OpenGL."""

from itertools import pairwise

import numpy as np
import pytest

from mech3d.formats.contents.shading import shaded
from mech3d.formats.contents.tubes import tube
from mech3d.render.drawable import make_drawable, transformed
from mech3d.solids.shapes import Box, Cylinder, Sphere
from mech3d.solids.shapes.meshing import triangulate
from tests.render.rigs import four_bar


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


def test_the_envelope_spans_every_part_in_every_frame():
    assembly = four_bar()
    every = np.concatenate([transformed(assembly.poses(p), p.mesh.vertices).reshape(-1, 3) for p in assembly.parts])
    ways = np.random.default_rng(0).normal(size=(3, 50))
    ways /= np.linalg.norm(ways, axis=0)
    drawable = make_drawable(assembly)
    assert (drawable.envelope @ ways).max(axis=0) == pytest.approx(
        (every @ ways).max(axis=0), abs=0.015 * drawable.diagonal
    )


def test_an_exploded_view_parts_the_layers_in_their_order():
    drawable = make_drawable(four_bar(), explode=1)
    heights = [drawn.surface.vertices[:, 2] + drawn.offset[2] for drawn in drawable.parts]
    assert all(upper.min() - lower.max() > 15 for lower, upper in pairwise(heights))
    assert drawable.traces["P"][:, 2] == pytest.approx(heights[-1].max())  # the path stays on its link's face
