"""The spherical joint."""

from typing import Self

from mech3d.model.constraints import Attachment, Coincident, Constraint
from mech3d.model.joints.base import ElementaryJoint, JointStatement


class Spherical(ElementaryJoint):
    """A ball in a socket: the points coincide.

    Constraint, with p a point in the world's frame:  p₂ − p₁ = 0.
    """

    type = "spherical"
    freedoms = 3
    turns = False
    slides = False
    centred = True
    joins_many = True

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        statement.require(statement.axis is None, "axis", "a spherical joint has no axis; remove it")
        return cls(statement.name, statement.links, {})

    @property
    def planar(self) -> bool:
        return False

    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        return [Coincident(first.point, second.point)]
