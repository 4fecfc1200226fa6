"""The forces as a CSV table, a row a frame, in N and N·m and in the world's axes."""

from pathlib import Path

import numpy as np

from mech3d.dynamics.effort import effort_of
from mech3d.dynamics.forces import Forces, forces_of
from mech3d.dynamics.masses import keep_parts
from mech3d.dynamics.peaks import whole_run
from mech3d.formats.request import ExportRequest
from mech3d.formats.tables import Column, columns_text, save
from mech3d.formats.trajectory import clock_columns, named_columns
from mech3d.kinematics import Motion


def table(request: ExportRequest, path: Path) -> list[Path]:
    motion = request.motion
    if not isinstance(request.model, Motion):
        keep_parts(motion.scene, lambda: request.assembly)
    forces = forces_of(motion)
    columns = clock_columns(motion)
    for name, effort in effort_of(motion).items():
        columns.append(Column(f"{name}.effort [{'N*m' if motion.mechanism.motors[name].rotary else 'N'}]", effort))
    for joint in forces.joints:
        columns += _joint_columns(forces, joint)
    columns += _wrench_columns("shaking", forces.shaking_force, forces.shaking_moment)
    if forces.machine.frictions:
        columns.append(Column("friction [W]", forces.friction_power))
    for note in whole_run(motion).forces.notes:
        request.note(note)
    return save(path, columns_text(columns, request.decimal_comma), signed=request.decimal_comma)


def _joint_columns(forces: Forces, joint: str) -> list[Column]:
    """On each of its links but the first, which takes the opposite of their sum."""
    columns = []
    for link in forces.joints[joint][1:]:
        columns += _wrench_columns(f"{joint} on {link}", forces.force(link, joint), forces.moment(link, joint))
    return columns


def _wrench_columns(owner: str, force: np.ndarray, moment: np.ndarray) -> list[Column]:
    return named_columns(owner, ("fx", "fy", "fz"), "N", force) + named_columns(
        owner, ("mx", "my", "mz"), "N*m", moment
    )
