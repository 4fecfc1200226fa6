"""Planar mechanisms as flat plates in layers, held by pins. A point in the plane is a complex number, x + iy.

1. `view` is the run as seen from above.
2. The joints and couplings, as `forms` has them, draw their `pieces` on a `plan`: pins, plates and gears, each
   within a hull of `discs`.
3. `clashes` finds the pieces that would meet in the run, and `layers` keeps those apart with an integer `programme`.
4. `stack` gives the layers their heights. The joints build their parts on it, and then `plates` builds the links,
   with a `bracket` on the frame if any pin hangs from the front.

Stages 2 and 3 are tried with each variant of the joints' hardware, until one has no conflict.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from mech3d.errors import MechanismError
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar.forms import PlanarCoupling, PlanarJoint
from mech3d.layout.planar.layers import Layers, assign_layers
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.plates import build_plate
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.model import GROUND


class _Layout(NamedTuple):
    joints: Sequence[PlanarJoint]  # in the variant that was drawn
    plan: Plan
    layers: Layers


def lay_out(builder: AssemblyBuilder, joints: Sequence[PlanarJoint], couplings: Sequence[PlanarCoupling]) -> None:
    view = TopView(builder.motion, builder.sizing)
    joints, plan, layers = _best_layout(view, sorted(joints, key=_drawing_order), couplings)
    stack = Stack(plan, layers, builder)
    for form in sorted(joints, key=lambda form: not form.built_first):
        form.build(stack)
    for link in plan.plates:
        if link not in plan.shaped_links:
            build_plate(stack, link)
    builder.conflict = layers.conflict


def _drawing_order(form: PlanarJoint) -> tuple[bool, bool]:
    """Joints that stay at a point go first. Slides may move to where there is room, and the frame has the most."""
    joint = form.joint
    return joint.slides, joint.slides and GROUND in joint.links


def _best_layout(view: TopView, joints: Sequence[PlanarJoint], couplings: Sequence[PlanarCoupling]) -> _Layout:
    """Of the first variant that has no conflict; or else of the first that could be given layers at all."""
    conflicting = []
    failures = []
    for variant in _variants(view, joints):
        try:
            plan = _draw(view, variant, couplings)
            layers = assign_layers(plan)
        except MechanismError as error:
            failures.append(error)
            continue
        if layers.conflict is None:
            return _Layout(variant, plan, layers)
        conflicting.append(_Layout(variant, plan, layers))
    if not conflicting:
        raise failures[0]
    return conflicting[0]


def _variants(view: TopView, joints: Sequence[PlanarJoint]) -> Iterator[list[PlanarJoint]]:
    """The joints' hardware, in every combination of the variants that its classes offer."""
    offers = []
    for form_class in dict.fromkeys(type(form) for form in joints):
        own_joints = [form.joint for form in joints if type(form) is form_class]
        offers.append(form_class.variants(view, own_joints))
    for combination in product(*offers):
        by_joint = {form.joint: form for form in joints}
        for substitutes in combination:
            by_joint |= {form.joint: form for form in substitutes}
        yield list(by_joint.values())


def _draw(view: TopView, joints: Sequence[PlanarJoint], couplings: Sequence[PlanarCoupling]) -> Plan:
    plan = Plan(view)
    for joint in joints:
        joint.draw(plan)
    plan.draw_plates()
    for coupling in couplings:
        coupling.draw(plan)
    return plan
