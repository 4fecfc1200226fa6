"""The pin in a slot."""

from collections.abc import Mapping
from typing import Self

from mech3d.geometry import Z
from mech3d.model.joints.base import HIDDEN, ElementaryJoint, Joint, JointStatement
from mech3d.model.joints.prismatic import Prismatic
from mech3d.model.joints.revolute import Revolute
from mech3d.model.links import Coordinate


class Slot(Joint):
    """A pin along z that runs in a straight slot. The slotted link is first, and its axis is the slot's direction.

    It moves as a hidden block would, which slides in the slot and turns on the pin. So every dyad serves slots too.
    """

    type = "slot"
    freedoms = 2
    turns = False
    slides = True
    centred = False
    joins_many = False

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        statement.need_axis(cls.type)
        given = statement.axis if isinstance(statement.axis, Mapping) else {statement.links[0]: statement.axis}
        statement.require(len(given) == 1, "axis", "give the slot's direction for the one link that it is cut in")
        ((guide, direction),) = given.items()
        assert direction is not None
        statement.require(direction[..., 2] == 0, "axis", "a slot lies in its link's xy plane; make z 0")
        (follower,) = (link for link in statement.links if link != guide)
        return cls(statement.name, (guide, follower), {guide: direction, follower: Z})

    @property
    def planar(self) -> bool:
        return not self.axes[self.links[0]][..., 2].any()

    @property
    def travel(self) -> Coordinate:
        """Of the pin along the slot, whichever of them is on the ground."""
        guide, follower = self.links
        return Coordinate(self.name, guide, follower, rotary=False)

    def elementary(self) -> tuple[ElementaryJoint, ...]:
        guide, follower = self.links
        block = f"{self.name}{HIDDEN}block"
        return (
            Prismatic(self.name, (guide, block), dict.fromkeys((guide, block), self.axes[guide])),
            Revolute(f"{self.name}{HIDDEN}pin", (block, follower), dict.fromkeys((block, follower), Z)),
        )
