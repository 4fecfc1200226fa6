"""The panels that show a Motion."""

from collections.abc import Mapping, Sequence
from typing import get_args

import numpy as np

from mech3d.analysis import transmission_angles
from mech3d.charts import Curves, Series
from mech3d.dynamics.mass import Mass
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.path_views import path_panels, revealing_views
from mech3d.scene.schema.film import Quantity

OF_POINTS = ("position", "velocity", "acceleration")
OF_LINKS = ("angle", "omega", "alpha")
QUANTITIES = (*get_args(Quantity), "path")
_LINK_LABELS = ("angle [deg]", "angular velocity [rad/s]", "angular acceleration [rad/s²]")
_NOISE = 1e-9  # of a quantity's natural size
_MOST_PATH_GROUPS = 4  # each takes up to three panels; more would crowd out the other plots


def motion_panels(
    motion: Motion,
    quantities: Sequence[str] | None = None,
    points: Sequence[str] | None = None,
    links: Sequence[str] | None = None,
    masses: Mapping[str, Mass] | None = None,
) -> list[Curves]:
    """A panel for each of `quantities` that the mechanism has; by default for all but the effort.

    `points` default to the traced ones, and `links` to the undriven ones that turn on the frame. `masses` go to
    `drive_effort`. Every series has a value for each frame of `motion`.
    """
    if np.ndim(motion.time) > 1:
        raise InputError("a batch of designs cannot be plotted this way; simulate one design, or use a sweep")
    points = motion.traced if points is None else points
    links = _outputs(motion) if links is None else links
    usual = [name for pair in zip(OF_POINTS, OF_LINKS, strict=True) for name in pair] if links else OF_POINTS
    x_label, x = _abscissa(motion)
    panels = []
    for name in dict.fromkeys([*usual, "path", "transmission"] if quantities is None else quantities):
        if name not in QUANTITIES:
            raise InputError(unknown("quantity", name, QUANTITIES))
        if name == "path":
            panels += _paths(motion, points)
            continue
        for label, curves in _values(motion, name, points, links, masses).items():
            if curves:
                panels.append(Curves(x_label, label, [Series(key, x, y) for key, y in curves.items()]))
    return panels


def _abscissa(motion: Motion) -> tuple[str, np.ndarray]:
    """The input; or time, if a motion law would make the input rest or come back."""
    if motion.mechanism.drives[0].steady:
        return f"input [{motion.input_unit}]", motion.input
    return "time [s]", motion.time


def turning_links(motion: Motion) -> list[str]:
    """The links whose angle about a fixed direction changes."""
    links = [link for link in motion.links if link != GROUND and motion.axis(link) is not None]
    return [link for link in links if np.abs(motion.omega(link)).max() * motion.duration > _NOISE]


def _outputs(motion: Motion) -> list[str]:
    mechanism = motion.mechanism
    free = [link for link in turning_links(motion) if all(link != drive.link for drive in mechanism.drives)]
    pivoted = [link for link in free if any(GROUND in joint.links for joint in mechanism.joints_of(link))]
    return (pivoted or free)[:7]


def _values(
    motion: Motion, name: str, points: Sequence[str], links: Sequence[str], masses: Mapping[str, Mass] | None
) -> dict[str, dict[str, np.ndarray]]:
    """Named curves, by the label of the axis that they go on."""
    if name in OF_POINTS:
        order = OF_POINTS.index(name)
        size = motion.mechanism.size / motion.duration**order
        curves = {
            f"{point}.{'xyz'[axis]}": _quiet(getattr(motion, name)(point)[:, axis], size)
            for point in points
            for axis in _moving_axes(motion, point)
        }
        return {f"{name} [{motion.scene.units}{('', '/s', '/s²')[order]}]": curves}
    if name in OF_LINKS:
        order = OF_LINKS.index(name)
        size = motion.duration**-order
        return {_LINK_LABELS[order]: {link: _quiet(getattr(motion, name)(link), size) for link in links}}
    if name == "transmission":
        return {"transmission angle [deg]": transmission_angles(motion)}
    return _efforts(motion, masses)


def _efforts(motion: Motion, masses: Mapping[str, Mass] | None) -> dict[str, dict[str, np.ndarray]]:
    from mech3d.dynamics.effort import drive_effort

    efforts = drive_effort(motion, masses)
    return {
        label: {
            drive.link: efforts[drive.link] for drive in motion.mechanism.drives if drive.coordinate.rotary == rotary
        }
        for label, rotary in (("drive torque [N·m]", True), ("drive force [N]", False))
    }


def _quiet(values: np.ndarray, size: float) -> np.ndarray:
    """Zeros in place of a curve that is all rounding noise, which an axis would blow up to look like a result."""
    return values if np.nanmax(np.abs(values)) > _NOISE * size else np.zeros_like(values)


def _moving_axes(motion: Motion, point: str) -> list[int]:
    spans = np.ptp(motion.position(point), axis=0)
    return np.flatnonzero(spans > _NOISE * motion.mechanism.size).tolist() or [0, 1]


def _paths(motion: Motion, points: Sequence[str]) -> list[Curves]:
    """Points whose paths are best seen from the same directions share their panels."""
    paths = {point: motion.position(point) for point in points}
    groups: dict[frozenset[str], dict[str, np.ndarray]] = {}
    for point, path in paths.items():
        directions = frozenset(view.name for view in revealing_views([path]))
        groups.setdefault(directions, {})[point] = path
    shared = groups.values() if len(groups) <= _MOST_PATH_GROUPS else [paths]
    return [panel for group in shared for panel in path_panels(group, motion.scene.units)]
