"""The universal joint."""

from typing import Self

import numpy as np

from mech3d.model.constraints import Attachment, Coincident, Constraint, Perpendicular
from mech3d.model.joints.base import ElementaryJoint, JointStatement


class Universal(ElementaryJoint):
    """Two forks on a cross: the centres coincide, and the forks' axes stay square.

    Constraints, with p a centre and a an axis in the world's frame:  p₂ − p₁ = 0,  a₁ · a₂ = 0.
    """

    type = "universal"
    freedoms = 2
    turns = False
    slides = False
    centred = True
    joins_many = False

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        first, second = statement.links
        example = f"axis = {{ {first} = [0, 1, 0], {second} = [0, 0, 1] }}"
        for_each = isinstance(statement.axis, dict) and len(statement.axis) == 2
        statement.require(for_each, "axis", f"a universal joint needs an axis for each link, such as {example}")
        return cls(statement.name, statement.links, statement.axis_for_each_link())

    @property
    def planar(self) -> bool:
        return False

    @property
    def is_cross(self) -> bool:
        return True

    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        return [Coincident(first.point, second.point), Perpendicular(first.axis, second.axis)]

    @property
    def inner_body(self) -> str:
        return f"{self.name} cross"

    def inner_rotation(self, axes: tuple[np.ndarray, ...]) -> np.ndarray:
        """The cross has the two forks' axes as its x and y."""
        return np.stack((*axes, np.cross(axes[0], axes[1])), axis=-1)
