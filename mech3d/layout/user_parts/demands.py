"""What the user's parts ask of the layout, in their link's frame."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.scene import Scene


class Wire(NamedTuple):
    start: np.ndarray
    end: np.ndarray
    radius: float


def mounts(scene: Scene, link: str) -> list[np.ndarray]:
    """Points that a link's generated shape must reach, to hold the user's parts."""
    return [
        scene.vector(table.mount, ("parts", name, "mount"))
        for name, table in scene.document.parts.items()
        if table.link == link and table.mount
    ]


def wires(scene: Scene, link: str) -> list[Wire]:
    """The straight lengths of a link's own cylinders, such as a blade, for the layout to keep clear of."""
    found = []
    for name, table in scene.document.parts.items():
        if table.link == link and table.cylinder and table.diameter and not (table.at or table.rotate or table.mirror):
            points = [scene.vector(point, ("parts", name, "cylinder")) for point in table.cylinder]
            radius = scene.value(table.diameter, ("parts", name)) / 2
            found += [Wire(start, end, radius) for start, end in pairwise(points)]
    return found
