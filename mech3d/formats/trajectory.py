"""The motion as CSV tables, a row a frame, in the scene's units."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from mech3d.analysis import quantity
from mech3d.formats.encoding.rotations import quaternions
from mech3d.formats.request import ExportRequest
from mech3d.formats.tables import Column, columns_text, save
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.units import labelled


def trajectory_text(motion: Motion, points: Sequence[str] | None = None, decimal_comma: bool = False) -> Iterator[str]:
    """The trajectory table in pieces: of the chosen points, or of all points, links, slides and own quantities."""
    unit = motion.scene.units
    columns = clock_columns(motion)
    for point in points or motion.points:
        columns += named_columns(point, "xyz", unit, motion.position(point))
        columns += named_columns(point, ("vx", "vy", "vz"), f"{unit}/s", motion.velocity(point))
        columns += named_columns(point, ("ax", "ay", "az"), f"{unit}/s^2", motion.acceleration(point))
    if not points:
        columns += _links(motion) + _slides(motion) + _own_quantities(motion)
    return columns_text(columns, decimal_comma)


def table(request: ExportRequest, path: Path) -> list[Path]:
    return save(
        path, trajectory_text(request.motion, request.points, request.decimal_comma), signed=request.decimal_comma
    )


def poses(request: ExportRequest, path: Path) -> list[Path]:
    motion = request.motion
    columns = clock_columns(motion)
    for link in motion.links:
        pose = motion.pose(link)
        columns += named_columns(link, "xyz", motion.scene.units, pose[:, :3, 3])
        columns += _orientation(link, pose)
    return save(path, columns_text(columns, request.decimal_comma), signed=request.decimal_comma)


def _links(motion: Motion) -> list[Column]:
    about_an_axis: list[Column] = []
    spatial: list[Column] = []
    for link in motion.links:
        if link == GROUND:
            continue
        if motion.axis(link) is None:
            spatial += _orientation(link, motion.pose(link))
            spatial += named_columns(link, ("omega_x", "omega_y", "omega_z"), "rad/s", motion.angular_velocity(link))
            spatial += named_columns(
                link, ("alpha_x", "alpha_y", "alpha_z"), "rad/s^2", motion.angular_acceleration(link)
            )
        else:
            about_an_axis.append(Column(f"{link}.angle [deg]", motion.angle(link)))
            about_an_axis.append(Column(f"{link}.omega [rad/s]", motion.omega(link)))
            about_an_axis.append(Column(f"{link}.alpha [rad/s^2]", motion.alpha(link)))
    return about_an_axis + spatial


def _slides(motion: Motion) -> list[Column]:
    unit = motion.scene.units
    names = (f"travel [{unit}]", f"travel_v [{unit}/s]", f"travel_a [{unit}/s^2]")
    columns = []
    for joint in motion.mechanism.joints.values():
        if joint.slides:
            for order, name in enumerate(names):
                columns.append(Column(f"{joint.name}.{name}", motion.travel(joint.name, order)))
    return columns


def _own_quantities(motion: Motion) -> list[Column]:
    quantities = [quantity(motion, name) for name in motion.scene.document.quantities]
    return [Column(labelled(each.name, each.unit), each.read(motion)) for each in quantities]


def clock_columns(motion: Motion) -> list[Column]:
    return [Column("time [s]", motion.time), Column(f"input [{motion.input_unit}]", motion.input)]


def _orientation(link: str, pose: np.ndarray) -> list[Column]:
    return named_columns(link, ("qw", "qx", "qy", "qz"), "1", quaternions(pose))


def named_columns(owner: str, names: Iterable[str], unit: str, values: np.ndarray) -> list[Column]:
    return [Column(f"{owner}.{name} [{unit}]", column) for name, column in zip(names, values.T, strict=True)]
