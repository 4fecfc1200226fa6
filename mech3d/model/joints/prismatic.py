"""The prismatic joint."""

from typing import Self

from mech3d.model.constraints import Aligned, Attachment, Constraint, on_the_axis
from mech3d.model.joints.base import ElementaryJoint, JointStatement


class Prismatic(ElementaryJoint):
    """A slide: the points share the axis line, and the links do not turn against each other.

    Constraints, with p a point, a the axis, and u and v square to it, all in the world's frame:
    a₂ − a₁ = 0,  u₂ − u₁ = 0,  (p₂ − p₁) · u₁ = 0,  (p₂ − p₁) · v₁ = 0.
    """

    type = "prismatic"
    freedoms = 1
    turns = False
    slides = True
    centred = False
    joins_many = False

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        statement.need_axis(cls.type)
        return cls(statement.name, statement.links, statement.axis_for_each_link())

    @property
    def planar(self) -> bool:
        return not any(axis[..., 2].any() for axis in self.axes.values())

    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        return [Aligned(first.axis, second.axis), Aligned(first.across, second.across), *on_the_axis(first, second)]
