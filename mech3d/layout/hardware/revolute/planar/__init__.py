"""The revolute joint in the plane: which pin it gets. The usual one is a headed pin, or a screw.

shafts       for a driven pivot
drives       what those end in behind the frame
eccentric    for a throw that is too short for a pin beside its shaft
crankshaft   for throws whose rods sweep over each other's pins
crank_pins   between its webs
journal      for a pivot that must be built round another
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

from mech3d.layout.hardware.elements.pins import build_headed_pin
from mech3d.layout.hardware.revolute.planar.crankshaft import crankshafts
from mech3d.layout.hardware.revolute.planar.drives import add_shafts, draw_drive
from mech3d.layout.hardware.revolute.planar.drives.request import note_no_shaft, require_a_driven_pivot
from mech3d.layout.hardware.revolute.planar.eccentric import eccentrics
from mech3d.layout.hardware.revolute.planar.journal import Journal, build_journal
from mech3d.layout.hardware.revolute.planar.shafts import NestedShafts, nested_shafts, usual_pin
from mech3d.layout.planar.forms import PlanarJoint, Variant
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.model import GROUND, Joint


class Pivot(PlanarJoint):
    def draw(self, plan: Plan) -> None:
        pin = usual_pin(plan.view, self.joint, self.joint.links[0])
        plan.pins.append(pin)
        draw_drive(plan, pin)

    def build(self, stack: Stack) -> None:
        pin = stack.plan.pin_of(self.joint.name)
        if isinstance(pin, NestedShafts):
            add_shafts(nested_shafts(stack, pin))
        else:
            build_headed_pin(stack, pin)

    @classmethod
    def variants(cls, view: TopView, joints: Sequence[Joint]) -> list[Variant]:
        """With plain pins if that can be done; else with one pivot built round another, as a Whitworth's crank is;
        else with crankshafts. A throw that is too short for a pin is an eccentric in them all.
        """
        require_a_driven_pivot(view)
        needed = eccentrics(view, joints)
        joints = [joint for joint in joints if all(joint is not form.joint for form in needed)]
        fixed = [joint for joint in view.mechanism.joints_of(GROUND) if joint in joints]
        variants: list[Variant] = [()]
        for outer, inner in permutations(fixed, 2):
            if _can_enclose(view, outer, inner):
                variants.append([EnclosingPivot(outer, inner)])
        variants += crankshafts(view, joints)
        return [[*needed, *variant] for variant in variants]


@dataclass(frozen=True)
class EnclosingPivot(PlanarJoint):
    inner: Joint  # another pivot of the frame

    built_first = True

    def draw(self, plan: Plan) -> None:
        usual = usual_pin(plan.view, self.joint, self.joint.links[0])
        inner = usual_pin(plan.view, self.inner, self.inner.links[0])
        plan.pins.append(Journal.in_place_of(usual, inner, plan.sizing.safe_gap))

    def build(self, stack: Stack) -> None:
        build_journal(stack, stack.plan.pin_of(self.joint.name))
        note_no_shaft(stack, self.joint.name, f"it is a wide journal round {self.inner.name}")


def _can_enclose(view: TopView, outer: Joint, inner: Joint) -> bool:
    """Whether the inner pivot is nearer the outer one than is every other joint of what turns on that."""
    offset = abs(view.point(GROUND, inner.name) - view.point(GROUND, outer.name))
    for link in set(outer.links) - {GROUND}:
        for other in view.mechanism.joints_of(link):
            arm = abs(view.point(link, other.name) - view.point(link, outer.name))
            if other is not outer and arm <= offset:
                return False
    return True
