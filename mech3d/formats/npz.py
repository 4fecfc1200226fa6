"""The motion as NumPy arrays, which load without pickle."""

from pathlib import Path

import numpy as np

from mech3d.files import atomic
from mech3d.formats.request import ExportRequest


def arrays(request: ExportRequest, path: Path) -> list[Path]:
    motion = request.motion
    points = request.points or motion.points
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(
            file,
            units=motion.scene.units,
            input_unit=motion.input_unit,
            time=motion.time,
            input=motion.input,
            points=points,
            position=[motion.position(point) for point in points],
            velocity=[motion.velocity(point) for point in points],
            acceleration=[motion.acceleration(point) for point in points],
            links=motion.links,
            pose=[motion.pose(link) for link in motion.links],
            angular_velocity=[motion.angular_velocity(link) for link in motion.links],
            angular_acceleration=[motion.angular_acceleration(link) for link in motion.links],
        )
    return [path]
