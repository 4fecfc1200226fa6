"""The screw joint."""

from dataclasses import dataclass
from typing import Self

from mech3d.model.batch import Number
from mech3d.model.joints.base import ElementaryJoint, Joint, JointStatement
from mech3d.model.joints.cylindrical import Cylindrical

# Of a lead. Past these, rounding in the slower coordinate would shake the faster one.
_LEAST_LEAD = 1e-6
_GREATEST_LEAD = 1e6


@dataclass(frozen=True, eq=False)
class Screw(Joint):
    """A nut on a thread. It moves as a cylindrical joint does, with its travel tied to its angle θ, in degrees:

    travel = lead · θ / 360,    for either link against the other. A left-handed thread has a negative lead.
    """

    lead: Number

    type = "screw"
    freedoms = 1
    turns = True
    slides = True
    centred = False
    joins_many = False

    @classmethod
    def read(cls, statement: JointStatement) -> Self:
        statement.need_axis(cls.type)
        lead: Number = statement.lead
        statement.require(lead is not None, "", "a screw joint needs its advance in one turn, such as lead = 4")
        in_range = (abs(lead) > _LEAST_LEAD) & (abs(lead) < _GREATEST_LEAD)
        statement.require(in_range, "lead", "its magnitude must be from 1e-6 to 1e6")
        return cls(statement.name, statement.links, statement.axis_for_each_link(), lead)

    @classmethod
    def drivable(cls) -> bool:
        return True

    @property
    def planar(self) -> bool:
        return False

    @property
    def travel_a_turn(self) -> Number:
        return self.lead

    def elementary(self) -> tuple[ElementaryJoint, ...]:
        return (Cylindrical(self.name, self.links, self.axes),)
