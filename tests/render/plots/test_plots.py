from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from mech3d.charts import Bars, Curves, Map, Series
from mech3d.errors import InputError
from mech3d.kinematics import simulate
from mech3d.render.plots import motion_panels, plot
from mech3d.render.style.theme import SERIES
from mech3d.scene import parse_scene
from tests.render.rigs import FOUR_BAR, where

X = np.linspace(0, 360, 37)


def panels_of(text, *arguments):
    return {panel.y_label: panel for panel in motion_panels(simulate(parse_scene(text)), *arguments)}


def test_the_usual_panels_have_units_on_both_axes():
    panels = panels_of('units = "in"\n' + FOUR_BAR)
    assert {"position [in]", "velocity [in/s]", "acceleration [in/s²]", "angular velocity [rad/s]"} < set(panels)
    assert {panel.x_label for panel in panels.values()} == {"input [deg]", "x [in]"}
    assert [series.name for series in panels["angle [deg]"].series] == ["rocker"]


def test_the_curves_are_those_of_the_closed_forms():
    panels = panels_of(FOUR_BAR, ["acceleration", "alpha", "transmission"], ["A"], ["crank"])
    x, y = panels["acceleration [mm/s²]"].series
    turn = np.radians(x.x)
    assert (x.name, y.name) == ("A.x", "A.y")
    assert y.y == pytest.approx(-40 * (2 * np.pi) ** 2 * np.sin(turn), abs=1e-6)
    assert not panels["angular acceleration [rad/s²]"].series[0].y.any()  # not even rounding noise
    cosine = (120**2 + 80**2 - 100**2 - 40**2 + 2 * 100 * 40 * np.cos(turn)) / (2 * 120 * 80)
    assert panels["transmission angle [deg]"].series[0].y == pytest.approx(np.degrees(np.arccos(np.abs(cosine))))


def test_a_drive_that_comes_back_is_plotted_against_time():
    text = FOUR_BAR.replace("rpm = 60", 'law = "cycloidal"\nstop = 90\ntime = 2\nback = true')
    assert panels_of(text, ["position"])["position [mm]"].x_label == "time [s]"


@pytest.mark.parametrize("name", ["cost in $ and $", r"$\bad{$", "_first", "Коромысло", "连杆", "رافعة", "<b>&\x07\n"])
def test_any_name_can_be_drawn(tmp_path, name, recwarn):
    panels = [
        Curves(name, name, [Series(name, X, X)], name),
        Map(name, name, name, X, X[:9], np.outer(X, X[:9])),
        Bars(name, [name, "b"], [1, -2]),
    ]
    root = ElementTree.parse(plot(panels, tmp_path / "a.svg", name)).getroot()
    assert root.tag.endswith("svg") and not recwarn.list


def test_a_name_that_starts_with_an_underscore_is_in_the_legend(tmp_path):
    assert "_first" in plot([Curves("x", "y", [Series("_first", X, X)])], tmp_path / "a.svg").read_text("utf-8")


def test_a_failed_stretch_leaves_a_gap(tmp_path):
    values = np.ma.masked_array(np.ones(37), (X > 100) & (X < 260))
    columns = where(Image.open(plot([Curves("x", "y", [Series("", X, values)])], tmp_path / "a.png")), SERIES[0])[:, 0]
    assert np.diff(np.unique(columns)).max() / np.ptp(columns) == pytest.approx(160 / 360, abs=0.02)


def test_families_bands_and_maps_with_no_result_are_drawn(tmp_path):
    nothing = np.full(37, np.nan)
    panels = [
        Curves("x", "y", [Series(f"g = {g}", X, g * X if g % 7 else nothing) for g in range(500)], family=True),
        Curves(
            "x", "y", [Series("band", X, X, upper=X + 40), Series("points", X, X, "points"), Series("", X, nothing)]
        ),
        Map("x", "y", "z", X, X, np.outer(nothing, X)),
        Map("x", "y", "z", X[:1], X[:2], np.ones((1, 2))),
    ]
    assert len(where(Image.open(plot(panels, tmp_path / "a.png")), SERIES[1])) > 500


def test_wrong_calls_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        plot([Bars("x", ["a"], [1])], tmp_path / "a.pdf")
    with pytest.raises(InputError, match="Did you mean 'velocity'"):
        panels_of(FOUR_BAR, ["velocty"])
    with pytest.raises(InputError, match="unknown point 'Z'"):
        panels_of(FOUR_BAR, ["position"], ["Z"])
