"""The revolute joint."""

from typing import Self

import numpy as np

from mech3d.model.constraints import Aligned, Attachment, Coincident, Constraint
from mech3d.model.joints.base import ElementaryJoint, JointStatement


class Revolute(ElementaryJoint):
    """A pin: the points and the axes coincide.

    Constraints, with p a point and a an axis in the world's frame:  p₂ − p₁ = 0,  a₂ − a₁ = 0.
    """

    type = "revolute"
    freedoms = 1
    turns = True
    slides = False
    centred = True
    joins_many = True

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        return cls(statement.name, statement.links, statement.axis_for_each_link())

    @property
    def planar(self) -> bool:
        first_z = self.axes[self.links[0]].flat[2]
        return all(not axis[..., :2].any() and np.all(axis[..., 2] == first_z) for axis in self.axes.values())

    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        return [Coincident(first.point, second.point), Aligned(first.axis, second.axis)]
