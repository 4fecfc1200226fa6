"""A path is plotted in the views that show its shape."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

import mech3d
from mech3d.path_views import path_panels
from mech3d.render.plots import motion_panels

TURN = np.linspace(0, 2 * np.pi, 121)
rotations = st.integers(0, 10_000).map(lambda seed: Rotation.from_quat(np.random.default_rng(seed).normal(size=4)))


def drawn(panel):
    return np.column_stack([panel.series[0].x, panel.series[0].y])


def test_the_loopers_loop_comes_first():
    panels = motion_panels(mech3d.simulate("looper"), ["path"])
    assert (panels[0].x_label, panels[0].y_label) == ("y [mm]", "x [mm]")
    assert np.ptp(drawn(panels[0]), axis=0) == pytest.approx([40.84, 3.46], abs=0.01)
    assert sorted(panel.title for panel in panels) == [f"Path, seen along {axis}" for axis in "xyz"]
    assert all(panel.equal for panel in panels)


def test_a_planar_mechanism_has_one_view_for_all_its_points():
    (panel,) = motion_panels(mech3d.simulate("slider-crank"), ["path"], mech3d.simulate("slider-crank").points)
    assert (panel.title, panel.x_label, panel.y_label) == ("Path", "x [mm]", "y [mm]")


def test_points_that_move_in_different_planes_are_each_seen_square_on():
    crank, rocker = motion_panels(mech3d.simulate("rssr"), ["path"], ["A", "B"])
    assert np.linalg.norm(drawn(crank), axis=1) == pytest.approx(25)
    assert np.linalg.norm(drawn(rocker) - [100, 70], axis=1) == pytest.approx(55)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(rotations, st.sampled_from([1e-3, 1, 1e3]))
def test_a_flat_path_in_any_plane_is_drawn_in_its_true_shape(rotation, scale):
    flat = np.column_stack([20 * np.cos(TURN), 2 * np.sin(TURN) + np.sin(2 * TURN), 0 * TURN])
    path = scale * (rotation.apply(flat) + np.array([300, -50, 7]))
    (panel,) = path_panels({"P": path}, "mm")
    assert pdist(drawn(panel)) == pytest.approx(pdist(path), abs=1e-9 * scale)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(rotations)
def test_a_thin_loop_on_an_arc_is_seen_however_it_is_turned(rotation):
    loop = np.column_stack([20 * np.cos(TURN), 1.5 * np.sin(TURN), 6 * np.cos(TURN) ** 2])
    first, *others = path_panels({"P": rotation.apply(loop)}, "mm")
    assert np.ptp(drawn(first), axis=0) == pytest.approx([40, 3], rel=0.05)
    assert len(others) == 2


def test_a_tilted_axis_is_labelled_with_its_direction():
    circle = np.column_stack([np.cos(TURN), 0.8 * np.sin(TURN), 0.6 * np.sin(TURN)])
    (panel,) = path_panels({"P": circle}, "in")
    assert (panel.x_label, panel.y_label) == ("x [in]", "along (0, 0.8, 0.6) [in]")
    assert panel.title == "Path, seen along (0, -0.6, 0.8)"


def test_a_line_and_a_point_that_stands_still_keep_the_scenes_axes():
    line = np.outer(np.sin(TURN), [1, 2, 3])
    still = 100 + 1e-13 * np.random.default_rng(0).normal(size=(50, 3))
    assert [panel.title for panel in path_panels({"P": still}, "mm")] == ["Path"]
    assert sorted(panel.title[-1] for panel in path_panels({"P": line}, "mm")) == ["x", "y", "z"]
