"""The kinds of plot that show several points, links, joints or drives of a Motion at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.analysis import transmission_angles
from mech3d.charts import Curves, Series
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.path_views import path_panels, revealing_views
from mech3d.render.plots.abscissa import Abscissa


class Derivative(NamedTuple):
    order: int  # with respect to time
    label: str  # of its axis


# Each is named as the method of Motion that gives it.
OF_POINTS = {
    "position": Derivative(0, "position [{units}]"),
    "velocity": Derivative(1, "velocity [{units}/s]"),
    "acceleration": Derivative(2, "acceleration [{units}/s²]"),
}
OF_LINKS = {
    "angle": Derivative(0, "angle [deg]"),
    "omega": Derivative(1, "angular velocity [rad/s]"),
    "alpha": Derivative(2, "angular acceleration [rad/s²]"),
}
_NOISE = 1e-9  # of a quantity's natural size
_MOST_USUAL_LINKS = 7  # one for each colour
_MOST_PATH_GROUPS = 4  # each takes up to three panels; more would crowd out the other plots


class _Ordinate(NamedTuple):
    """What goes up one panel."""

    label: str
    curves: Mapping[str, np.ndarray]  # (frames,), by name


def kind_panels(
    motion: Motion,
    kinds: Sequence[str],
    x: Abscissa,
    points: Sequence[str] = (),
    links: Sequence[str] = (),
) -> list[Curves]:
    """The panels for those of `kinds` that the mechanism has."""
    panels = []
    for kind in kinds:
        if kind == "path":
            panels += _path_panels(motion, points)
        else:
            ordinates = _ordinates(motion, kind, points, links)
            panels += [_panel(x, ordinate) for ordinate in ordinates if ordinate.curves]
    return panels


def turning_links(motion: Motion) -> list[str]:
    """The links whose angle about a fixed direction changes."""
    links = [link for link in motion.links if link != GROUND and motion.axis(link) is not None]
    return [link for link in links if np.abs(motion.omega(link)).max() * motion.duration > _NOISE]


def output_links(motion: Motion) -> list[str]:
    """The undriven links that turn on the frame, or else any undriven ones that turn."""
    mechanism = motion.mechanism

    def is_on_frame(link: str) -> bool:
        return any(GROUND in joint.links for joint in mechanism.joints_of(link))

    driven = {drive.link for drive in mechanism.drives if drive.coordinate.rotary or drive.coordinate.at_a_joint}
    undriven = [link for link in turning_links(motion) if link not in driven]
    on_frame = [link for link in undriven if is_on_frame(link)]
    return (on_frame or undriven)[:_MOST_USUAL_LINKS]


def _panel(x: Abscissa, ordinate: _Ordinate) -> Curves:
    return Curves(x.label, ordinate.label, [Series(name, x.values, y) for name, y in ordinate.curves.items()])


def _ordinates(motion: Motion, kind: str, points: Sequence[str], links: Sequence[str]) -> list[_Ordinate]:
    if kind in OF_POINTS:
        return [_of_points(motion, kind, points)]
    if kind in OF_LINKS:
        return [_of_links(motion, kind, links)]
    if kind == "transmission":
        return [_Ordinate("transmission angle [deg]", transmission_angles(motion))]
    assert kind == "effort"
    return _efforts(motion)


def _of_points(motion: Motion, quantity: str, points: Sequence[str]) -> _Ordinate:
    derivative = OF_POINTS[quantity]
    natural_size = motion.mechanism.size / motion.duration**derivative.order
    curves = {}
    for point in points:
        vectors = getattr(motion, quantity)(point)
        for axis in _moving_axes(motion, point):
            curves[f"{point}.{'xyz'[axis]}"] = _zero_if_noise(vectors[:, axis], natural_size)
    return _Ordinate(derivative.label.format(units=motion.scene.units), curves)


def _of_links(motion: Motion, quantity: str, links: Sequence[str]) -> _Ordinate:
    derivative = OF_LINKS[quantity]
    natural_size = motion.duration**-derivative.order
    curves = {link: _zero_if_noise(getattr(motion, quantity)(link), natural_size) for link in links}
    return _Ordinate(derivative.label, curves)


def _efforts(motion: Motion) -> list[_Ordinate]:
    from mech3d.dynamics.effort import effort_of

    efforts = effort_of(motion)
    motors = motion.mechanism.motors
    torques = {name: efforts[name] for name, motor in motors.items() if motor.rotary}
    forces = {name: efforts[name] for name, motor in motors.items() if not motor.rotary}
    return [_Ordinate("drive torque [N·m]", torques), _Ordinate("drive force [N]", forces)]


def _zero_if_noise(values: np.ndarray, natural_size: float) -> np.ndarray:
    """An axis would blow up a curve that is all rounding noise, until it looked like a result."""
    return values if np.nanmax(np.abs(values)) > _NOISE * natural_size else np.zeros_like(values)


def _moving_axes(motion: Motion, point: str) -> list[int]:
    """Those along which the point moves; x and y, if it stands still."""
    spans = np.ptp(motion.position(point), axis=0)
    return np.flatnonzero(spans > _NOISE * motion.mechanism.size).tolist() or [0, 1]


def _path_panels(motion: Motion, points: Sequence[str]) -> list[Curves]:
    """Points whose paths are best seen from the same directions share their panels."""
    paths = {point: motion.position(point) for point in points}
    by_directions: dict[frozenset[str], dict[str, np.ndarray]] = {}
    for point, path in paths.items():
        directions = frozenset(view.name for view in revealing_views([path]))
        by_directions.setdefault(directions, {})[point] = path
    groups = by_directions.values() if len(by_directions) <= _MOST_PATH_GROUPS else [paths]
    return [panel for group in groups for panel in path_panels(group, motion.scene.units)]
