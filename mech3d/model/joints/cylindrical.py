"""The cylindrical joint."""

from typing import Self

from mech3d.model.constraints import Aligned, Attachment, Constraint, on_the_axis
from mech3d.model.joints.base import ElementaryJoint, JointStatement


class Cylindrical(ElementaryJoint):
    """A sleeve on a round shaft: the points share the axis line.

    Constraints, with p a point, a the axis, and u and v square to it, all in the world's frame:
    a₂ − a₁ = 0,  (p₂ − p₁) · u₁ = 0,  (p₂ − p₁) · v₁ = 0.
    """

    type = "cylindrical"
    freedoms = 2
    turns = True
    slides = True
    centred = False
    joins_many = False

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        return cls(statement.name, statement.links, statement.axis_for_each_link())

    @property
    def planar(self) -> bool:
        return False

    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        return [Aligned(first.axis, second.axis), *on_the_axis(first, second)]
