"""Reading [belts]."""

from collections.abc import Mapping

import numpy as np

from mech3d.geometry import cross, dot
from mech3d.model import Coordinate, Joint, Link
from mech3d.model.couplings import Belt
from mech3d.scene.schema.belts import BeltTable
from mech3d.scene.values import Values, varies

_PARALLEL = 1e-6  # the sine between the two axes; within this the layout, too, takes them to be parallel
_GREATEST_RATIO = 1e6  # of the radii. Past it, rounding in the slower pulley would shake the faster one


def read_belt(
    values: Values,
    links: Mapping[str, Link],
    joints: Mapping[str, Joint],
    name: str,
    table: BeltTable,
    first: Coordinate,
    second: Coordinate,
) -> Belt:
    key = (Belt.table, name)
    joints_key = (*key, "joints")
    radii_key = (*key, "radii")
    both = f"{first.joint} and {second.joint}"

    # In the carrier's frame.
    first_axis, second_axis = (joints[each.joint].axes[each.base] for each in (first, second))
    sine = np.linalg.norm(cross(first_axis, second_axis), axis=-1)
    cause = f"the axes of {both} are not parallel, so a belt would run off; make them so, or use [gears]"
    values.require(sine < _PARALLEL, joints_key, cause)
    points = links[first.base].points
    distance = np.linalg.norm(cross(points[second.joint] - points[first.joint], first_axis), axis=-1)
    values.require(distance > 0, joints_key, f"{both} are on one axis; a belt needs two that lie side by side")

    first_radius, second_radius = (values.number(given, radii_key) for given in table.radii)
    cause = "both must be more than 0; for pulleys that turn opposite ways, set crossed = true"
    values.require((first_radius > 0) & (second_radius > 0), radii_key, cause)
    comparable = (first_radius < _GREATEST_RATIO * second_radius) & (second_radius < _GREATEST_RATIO * first_radius)
    values.require(comparable, radii_key, "their ratio must be from 1e-6 to 1e6")
    cause = f"the pulleys overlap, since the axes of {both} are {np.min(distance):g} apart"
    values.require(first_radius + second_radius < distance, radii_key, f"{cause}; the radii must add up to less")

    sense = np.where(dot(first_axis, second_axis)[..., 0] < 0, -1.0, 1.0) * (-1 if table.crossed else 1)
    ratio = sense * first_radius / np.where(comparable, second_radius, 1.0)  # any other design is marked as unsound
    phase = None if table.phase is None else values.number(table.phase, (*key, "phase"))
    if not varies(ratio):
        ratio = float(ratio)
    return Belt(name, first, second, ratio, phase, radii=(first_radius, second_radius), crossed=table.crossed)
