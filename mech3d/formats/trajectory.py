"""The motion as CSV tables, a row a frame, in the scene's units."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from mech3d.formats.job import Job
from mech3d.formats.rotations import quaternions
from mech3d.formats.tables import columns_text, save
from mech3d.kinematics import Motion
from mech3d.model import GROUND

Columns = list[tuple[str, np.ndarray]]


def trajectory_text(motion: Motion, points: Sequence[str] | None = None, decimal_comma: bool = False) -> Iterator[str]:
    """The trajectory table in pieces: of the chosen points, or of all points, links and sliding joints."""
    unit, columns = motion.scene.units, _clock(motion)
    for point in points or motion.points:
        columns += _named(point, "xyz", unit, motion.position(point))
        columns += _named(point, ("vx", "vy", "vz"), f"{unit}/s", motion.velocity(point))
        columns += _named(point, ("ax", "ay", "az"), f"{unit}/s^2", motion.acceleration(point))
    return columns_text(columns if points else columns + _links(motion) + _slides(motion), decimal_comma)


def table(job: Job, path: Path) -> list[Path]:
    return save(path, trajectory_text(job.motion, job.points, job.decimal_comma), signed=job.decimal_comma)


def poses(job: Job, path: Path) -> list[Path]:
    motion, columns = job.motion, _clock(job.motion)
    for link in motion.links:
        pose = motion.pose(link)
        columns += _named(link, "xyz", motion.scene.units, pose[:, :3, 3]) + _orientation(link, pose)
    return save(path, columns_text(columns, job.decimal_comma), signed=job.decimal_comma)


def _links(motion: Motion) -> Columns:
    turning: Columns = []
    spatial: Columns = []
    for link in motion.links:
        if link == GROUND:
            continue
        if motion.axis(link) is None:
            spatial += _orientation(link, motion.pose(link))
            spatial += _named(link, ("omega_x", "omega_y", "omega_z"), "rad/s", motion.angular_velocity(link))
            spatial += _named(link, ("alpha_x", "alpha_y", "alpha_z"), "rad/s^2", motion.angular_acceleration(link))
        else:
            turning.append((f"{link}.angle [deg]", motion.angle(link)))
            turning.append((f"{link}.omega [rad/s]", motion.omega(link)))
            turning.append((f"{link}.alpha [rad/s^2]", motion.alpha(link)))
    return turning + spatial


def _slides(motion: Motion) -> Columns:
    unit = motion.scene.units
    names = (f"travel [{unit}]", f"travel_v [{unit}/s]", f"travel_a [{unit}/s^2]")
    sliding = [joint.name for joint in motion.mechanism.joints.values() if joint.slides]
    return [(f"{joint}.{name}", motion.travel(joint, order)) for joint in sliding for order, name in enumerate(names)]


def _clock(motion: Motion) -> Columns:
    return [("time [s]", motion.time), (f"input [{motion.input_unit}]", motion.input)]


def _orientation(link: str, pose: np.ndarray) -> Columns:
    return _named(link, ("qw", "qx", "qy", "qz"), "1", quaternions(pose))


def _named(owner: str, names: Iterable[str], unit: str, values: np.ndarray) -> Columns:
    return [(f"{owner}.{name} [{unit}]", column) for name, column in zip(names, values.T, strict=True)]
