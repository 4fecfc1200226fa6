"""A crank whose rods sweep over each other's pins, built up from webs and crank pins.

From the frame outward it is the link's plate, the first pin with its rods, a web, the second pin with its rods, and so
on. A pin between two webs is one of the keyed `crank_pins`. The last is a plain pin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, permutations

from mech3d.layout.builder import unused_name
from mech3d.layout.hardware.elements.pins import build_headed_pin
from mech3d.layout.hardware.elements.screw_pins import plain_pin
from mech3d.layout.hardware.revolute.planar.crank_pins import crank_pin
from mech3d.layout.hardware.revolute.planar.shafts import hinge_seats
from mech3d.layout.planar.discs import Disc, Sweep, corners, discs_at, gaps
from mech3d.layout.planar.forms import PlanarJoint, Variant
from mech3d.layout.planar.pieces import Web
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.model import GROUND, Joint

_MOST_ORDERS = 6  # of the throws along a shaft, which is all of them for three


@dataclass(frozen=True)
class Throw(PlanarJoint):
    crank: str
    throws: tuple[Joint, ...]  # all of the crank's, from the frame outward

    def draw(self, plan: Plan) -> None:
        view = plan.view
        joint = self.joint
        place = self.throws.index(joint)
        seats = hinge_seats(view, joint)
        is_last = joint is self.throws[-1]
        make_pin = plain_pin if is_last else crank_pin
        plan.pins.append(replace(make_pin(view, joint, self.crank, seats), off_plate=place > 0))
        if not is_last:
            document = view.motion.scene.document
            name = unused_name(f"{self.crank} web {place + 1}", document.links, document.parts)
            plan.webs.append(Web(name, self.crank, [], joints=(joint.name, self.throws[place + 1].name)))

    def build(self, stack: Stack) -> None:
        build_headed_pin(stack, stack.plan.pin_of(self.joint.name))


def crankshafts(view: TopView, joints: Sequence[Joint]) -> list[Variant]:
    """With every crank that may need it built up, in several orders of the throws; then with each alone."""
    cranks: list[list[list[Throw]]] = []  # by crank and order
    taken: set[str] = set()
    for link in view.motion.links:
        throws = _throws(view, link, joints)
        if taken.isdisjoint(throw.name for throw in throws) and _is_swept_between(view, link, throws):
            taken.update(throw.name for throw in throws)
            orders = islice(permutations(throws), _MOST_ORDERS)
            cranks.append([[Throw(joint, link, order) for joint in order] for order in orders])
    variants: list[Variant] = []
    for number in range(max(map(len, cranks), default=0)):
        variants.append([throw for orders in cranks for throw in orders[number % len(orders)]])
    if len(cranks) > 1:
        variants += [order for orders in cranks for order in orders]
    return variants


def geared_throws(view: TopView, link: str) -> set[str]:
    """The joints about which the link carries a gear. That stands on its plate, so the pin must be there too."""
    sides = [side for coupling in view.mechanism.couplings for side in (coupling.first, coupling.second)]
    return {side.joint for side in sides if side.link == link}


def _throws(view: TopView, link: str, joints: Sequence[Joint]) -> list[Joint]:
    """The moving pivots of a link that turns on the frame."""
    own = view.mechanism.joints_of(link)
    if link == GROUND or not any(GROUND in joint.links and not joint.slides for joint in own):
        return []
    geared = geared_throws(view, link)
    return [joint for joint in own if joint in joints and GROUND not in joint.links and joint.name not in geared]


def _is_swept_between(view: TopView, crank: str, throws: Sequence[Joint]) -> bool:
    """Whether a rod on one throw passes over the pin of another."""
    for throw, other in permutations(throws, 2):
        place = view.point(crank, other.name)
        plain = plain_pin(view, other, crank, {crank: [place]})
        pin = Disc(place, max(view.sizing.of_joint(other.links).made_pin, plain.head_radius))
        for rod in set(throw.links) - set(other.links):
            points = [view.point(rod, name) for name in view.mechanism.links[rod].points]
            plate = Sweep.still(corners(discs_at(points, view.sizing.of_link(rod).width / 2)))
            if gaps(plate, view.sweep([pin], crank, rod)).min() < 0:
                return True
    return False
