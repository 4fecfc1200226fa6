"""What the layout knows of springs. They stretch, so they are no parts; `formats.contents.springs` draws them."""

from itertools import permutations

import numpy as np

from mech3d.geometry import cross
from mech3d.model import GROUND, Mechanism
from mech3d.scene import Scene
from mech3d.scene.schema.dynamics import SpringTable

_IN_LINE = 1e-6  # of the mechanism's size


def spring_tables(scene: Scene) -> dict[str, SpringTable]:
    return scene.document.dynamics.springs if scene.document.dynamics else {}


def is_elastic(scene: Scene, name: str) -> bool:
    """Whether its push varies with its length or angle, as that of a damper or an air cylinder does not."""
    table = spring_tables(scene)[name]
    return table.curve is not None or scene.value(table.stiffness, ("dynamics", "springs", name, "stiffness")) != 0


def lies_along_a_ram(mechanism: Mechanism, table: SpringTable) -> bool:
    """Whether its points are the pivots of two moving links, one of which slides in the other on the line between."""
    if not table.between:
        return False
    for joint in mechanism.joints.values():
        if not joint.slides or GROUND in joint.links or len(joint.axes) < 2:
            continue
        for ends in permutations(table.between):
            offsets = [
                cross(mechanism.links[link].points[end] - mechanism.links[link].points[joint.name], joint.axes[link])
                for link, end in zip(joint.links, ends, strict=True)
                if end in mechanism.links[link].points and end in mechanism.joints
            ]
            if len(offsets) == 2 and np.abs(offsets).max() <= _IN_LINE * mechanism.size:
                return True
    return False


def separate_springs(scene: Scene) -> list[str]:
    """All but the cylinders and dampers that links already form."""
    tables = spring_tables(scene)
    return [name for name in tables if not lies_along_a_ram(scene.mechanism, tables[name]) or is_elastic(scene, name)]


def anchors_on_frame(scene: Scene) -> set[str]:
    """The points to which a planar frame reaches out, if they are its own; none if a user's part may be there."""
    if scene.document.parts:
        return set()
    return {point for table in spring_tables(scene).values() for point in table.between or ()}


def notes_on_springs(scene: Scene) -> list[str]:
    names = separate_springs(scene)
    if not names:
        return []
    return [
        f"The clearance of these springs and dampers is not checked: {', '.join(names)}. Pictures and glTF show them "
        "on posts, and the parts list says what to buy, but neither they nor the posts are among the solids. See "
        "that they have room."
    ]
