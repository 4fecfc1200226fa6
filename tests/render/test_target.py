"""The target of a scene's requirements, in pictures and in the report."""

import json

import numpy as np
import pytest
from PIL import Image

from mech3d.errors import OmissionWarning
from mech3d.render.drawable import make_drawable
from mech3d.render.film import animate
from mech3d.render.report import report_html
from mech3d.render.report.model_data import model_data
from tests.render.rigs import FOUR_BAR, four_bar
from tests.support import need_opengl

FAR = [[400, 0], [400, 150], [300, 200]]  # well outside all that the rig sweeps
TOP = 19  # of the rig's coupler, on which P's path is drawn


def rig(method="path", film="", **keys):
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return four_bar(f'{FOUR_BAR}[film]\n{film}\n[requirements]\nmethod = "{method}"\n{lines}')


def vertices(assembly):
    return make_drawable(assembly).target.surface(radius=0.5).vertices


def test_few_points_are_dots_at_the_height_of_the_path():
    drawn = vertices(rig(points=FAR))
    distances = np.linalg.norm(drawn[:, None] - [[*point, TOP] for point in FAR], axis=2)
    assert distances.min(axis=1) == pytest.approx(distances.min(), rel=0.01)
    assert set(distances.argmin(axis=1)) == {0, 1, 2}


def test_many_points_are_a_dashed_line_from_the_first_to_the_last():
    x, y, _ = vertices(rig(points=[[x, 7] for x in range(101)])).T
    assert np.abs(y - 7).max() < 0.6
    assert [x.min(), x.max()] == pytest.approx([0, 100], abs=0.2)
    assert 15 < (np.diff(np.sort(x)) > 2).sum() < 30


def test_a_pose_has_an_arrow_along_its_angle():
    poses = [[0, 0, 90], [100, 0, 180], [200, 0, -30]]
    drawn = vertices(rig("motion", poses=poses)) @ [1, 1j, 0]
    for x, _, angle in poses:
        near = drawn[np.abs(drawn - x) < 40] - x
        assert np.angle(near[np.abs(near).argmax()] / np.exp(1j * np.radians(angle))) == pytest.approx(0, abs=0.05)


def test_a_spherical_path_keeps_its_z():
    points = [[50, 0, 0], [0, 50, 0], [0, 0, 50]]
    drawn = make_drawable(rig("spherical", points=points)).target.points
    assert drawn - drawn[0] == pytest.approx(np.subtract(points, points[0]))


def test_a_still_is_framed_to_hold_the_target_unless_that_is_turned_off(tmp_path):
    need_opengl()

    def still(assembly, **options):
        (path,) = animate(assembly, tmp_path / "a.png", size=(400, 300), quality="draft", camera="front", **options)
        return np.asarray(Image.open(path).convert("RGB"), float)

    dots = np.argwhere(still(rig(points=FAR))[:, 260:].max(axis=2) < 80)  # to the right of the linkage
    rows = np.unique(dots[:, 0])
    assert (np.diff(rows) > 5).sum() == len(FAR) - 1
    assert (still(rig(points=FAR), target=False) == still(four_bar())).all()


def test_the_report_has_it_among_its_traces_unless_the_film_table_says_not():
    def traces(assembly):
        drawable = make_drawable(assembly)
        return sum(body.get("trace", False) for body in model_data(drawable, drawable.motion)["bodies"])

    assert traces(rig(points=FAR)) - 1 == traces(rig(points=FAR, film="target = false")) == traces(four_bar())


def test_a_table_that_has_gone_is_told_and_the_rest_is_drawn(tmp_path):
    assembly = rig(points="gone.csv")
    assert "The target is not drawn" in report_html(assembly)
    need_opengl()
    with pytest.warns(OmissionWarning, match=r"The target is not drawn: .*gone\.csv"):
        (path,) = animate(assembly, tmp_path / "a.png", size=(160, 90), quality="draft")
    assert path.exists()
