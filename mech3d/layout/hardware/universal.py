"""The hardware of a universal joint: a cross between two forks.

The cross fits between the eyes of each fork. Four stepped pins go in through the eyes, and are pressed into its arms
up to their steps. The arms' ends take the thrust, so nothing pulls on the pins. With stock hardware they are screws,
which bottom in the arms.

The cross has a frame of its own, with the links' axes as its x and y. Each fork has its own place of contact, named
after its link, which it shares with the cross alone; so the search keeps the two forks apart.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.geometry import X, Y, Z
from mech3d.layout.hardware.elements.axis import Axis
from mech3d.layout.hardware.elements.bosses import BOSS_RADIUS, boss_length, choose_side, printable_wall
from mech3d.layout.hardware.elements.fasteners import ENGAGEMENT
from mech3d.layout.hardware.elements.screwed import add_blind_screw, reaches
from mech3d.layout.hardware.entry import JointHardware, NoForm
from mech3d.layout.primitives import cylinder, sphere
from mech3d.layout.sizes import Sizes
from mech3d.layout.spatial.bodies import Port
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.stock import Thread
from mech3d.solids.shapes import Cut, Shape, Union

# In pins.
_ARMS = (2.8, 3.6, 4.6)  # from the centre to the middle of an eye; longer ones let the joint bend farther
_SHORTEST_SHOULDER = 1.5  # from the centre to the end of an arm
_SHOULDER_RADIUS = 0.68  # of an arm, up to the eye
_SPIGOT_RADIUS = 0.36  # of a pin's pressed end, which leaves about as much for the arm's wall
_SPIGOT_LENGTH = 1.4
_ARM_WALL = 0.3  # round a screw
_EYE_CAPSULE_RADIUS = 1.2

# In radii of an arm.
_HUB_PER_ARM = 1.4
_ARM_CAPSULE = 1.03

_EYE_LENGTH = 0.8  # of a boss's
_PIN_END = 0.6  # of the eye's length, beyond its middle, so that it stands a little proud

# A prong goes from its eye straight back, then slants in, then runs square to the fork's root.
_FORK_DEPTH = 1.25  # arms, from the centre to the root
_STRAIGHT_SHARE = 0.62  # of that depth
_SQUARE_SHARE = 0.55  # of an arm
# In radii of the link's rods. Its balls are a little stouter, since tangent ones would not be watertight.
_PRONG_RADIUS = 0.9
_PRONG_BALL_RADIUS = 0.94


class _Arms(NamedTuple):
    """Those of the cross, and the eyes beyond them. Distances are from the centre."""

    radius: float
    shoulder: float  # where an arm ends, just inside its eye
    eye: float  # its middle
    eye_length: float
    thread: Thread | None  # of the screws, if the pins are not made


class CrossAndForks(SpatialJoint):
    links_touch = False  # its forks touch only the cross

    def build(self, site: JointSite) -> None:
        cross_body = self.joint.inner_body
        assert cross_body is not None
        arms = _choose_arms(site)
        cross: list[Shape] = [sphere(np.zeros(3), _HUB_PER_ARM * arms.radius)]
        holes = []
        pins = []
        for link, axis_in_cross in zip(self.joint.links, (X, Y), strict=True):
            _add_fork(site, link, arms)
            arm_end = axis_in_cross * arms.shoulder
            cross.append(cylinder(-arm_end, arm_end, arms.radius))
            site.add_capsule(cross_body, -arm_end, arm_end, _ARM_CAPSULE * arms.radius, self.joint.links)
            outwards = (axis_in_cross, -axis_in_cross)
            if arms.thread:
                holes += _add_screws(site, link, cross_body, outwards, arms, arms.thread)
            else:
                pin_end = arms.eye + _PIN_END * arms.eye_length
                _add_ways(site, link, pin_end, pin_end - _spigot_end(site.sizes, arms.shoulder), site.sizes.pin / 2)
                holes += [_pin_hole(site.sizes, outward, arms.shoulder) for outward in outwards]
                pins += [_stepped_pin(site.sizes, outward, arms.shoulder, pin_end) for outward in outwards]
        site.add_part("cross", cross_body, Cut(Union(tuple(cross)), tuple(holes)))
        for shape in pins:
            site.add_part("pin", cross_body, shape)


def _choose_arms(site: JointSite) -> _Arms:
    """For screws, if the scene has them and one is long enough."""
    sizes = site.sizes
    eye_length = _EYE_LENGTH * boss_length(site)
    thread = site.sizing.thread
    if thread and not reaches(thread, eye_length + (1 + ENGAGEMENT) * thread.diameter):
        thread = None
    radius = _SHOULDER_RADIUS * sizes.pin
    shortest = _SHORTEST_SHOULDER * sizes.pin
    if thread:
        radius = max(radius, thread.diameter / 2 + printable_wall(site, _ARM_WALL))
        shortest = max(shortest, radius + ENGAGEMENT * thread.diameter)
    # Long eyes move outward, so that the arms keep room for the pins.
    lengthening = max(0.0, shortest + sizes.clearance + eye_length / 2 - _ARMS[0] * sizes.pin)
    eye = site.choose("arm", _ARMS) * sizes.pin + lengthening
    return _Arms(radius, eye - eye_length / 2 - sizes.clearance, eye, eye_length, thread)


def _add_screws(
    site: JointSite, fork: str, cross_body: str, outwards: Sequence[np.ndarray], arms: _Arms, thread: Thread
) -> list[Shape]:
    """Through the eyes of one fork. Returns their holes in the cross."""
    gap = site.sizes.press_gap
    face = arms.shoulder + arms.eye_length + 2 * site.sizes.clearance
    tip = arms.shoulder - ENGAGEMENT * thread.diameter
    holes: list[Shape] = []
    for outward in outwards:
        axis = Axis(outward * face, -outward, Z)
        head = add_blind_screw(site, cross_body, axis, face - tip, fork, tapped=arms.shoulder + gap - tip)
        holes.append(cylinder(outward * (tip - gap), outward * face, thread.tapping_diameter / 2))
    top = float(np.linalg.norm(head.origin))
    _add_ways(site, fork, top, top - tip, thread.head_diameter / 2)
    return holes


def _spigot_end(sizes: Sizes, shoulder: float) -> float:
    """From the centre. In a short arm it stops where its hole would come near the next pin's."""
    return max(shoulder - _SPIGOT_LENGTH * sizes.pin, _SHOULDER_RADIUS * sizes.pin)


def _pin_hole(sizes: Sizes, outward: np.ndarray, shoulder: float) -> Shape:
    """Deeper than the spigot, so that the pin seats on its step."""
    bottom = _spigot_end(sizes, shoulder) - sizes.clearance
    radius = _SPIGOT_RADIUS * sizes.pin + sizes.press_gap
    return cylinder(outward * bottom, outward * (shoulder + sizes.clearance), radius)


def _stepped_pin(sizes: Sizes, outward: np.ndarray, shoulder: float, end: float) -> Shape:
    step = shoulder + sizes.press_gap
    journal = cylinder(outward * step, outward * end, sizes.pin / 2)
    inside_journal = (step + end) / 2  # so that they are one solid
    spigot = cylinder(outward * _spigot_end(sizes, shoulder), outward * inside_journal, _SPIGOT_RADIUS * sizes.pin)
    return Union((journal, spigot))


def _add_ways(site: JointSite, link: str, pin_end: float, length: float, radius: float) -> None:
    """Each pin is drawn out of its eye by its whole length."""
    axis = site.joint.axes[link]
    for outward in (axis, -axis):
        start = site.point(link) + outward * pin_end
        site.add_way(link, start, start + outward * length, radius, [link])
        site.add_exit(link, start, outward, radius)


def _add_fork(site: JointSite, link: str, arms: _Arms) -> None:
    bore = arms.thread.diameter if arms.thread else site.sizes.pin
    axis = site.joint.axes[link]
    centre = site.point(link)
    back = choose_side(site, link, axis).direction * arms.eye * _FORK_DEPTH
    root = centre + back
    for outward in (axis, -axis):
        eye = centre + outward * arms.eye
        _add_eye(site, link, eye, outward * arms.eye_length, bore)
        knee = eye + _STRAIGHT_SHARE * back
        heel = centre + _SQUARE_SHARE * outward * arms.eye + back
        _add_prong(site, link, [eye, knee, heel, root])
    site.trial.bodies[link].ports.append(Port(root))


def _add_eye(site: JointSite, link: str, centre: np.ndarray, span: np.ndarray, bore: float) -> None:
    """`span` is from its one face to the other, and `bore` is the diameter of what goes through it."""
    sizes = site.sizes
    site.add_solid(link, cylinder(centre - span / 2, centre + span / 2, BOSS_RADIUS * sizes.pin))
    site.add_bore(link, cylinder(centre - span, centre + span, bore / 2 + sizes.clearance))
    site.add_capsule(link, centre, centre, _EYE_CAPSULE_RADIUS * sizes.pin, [link])


def _add_prong(site: JointSite, link: str, corners: list[np.ndarray]) -> None:
    radius = site.trial.rod_radius(link)
    for start, end in pairwise(corners):
        site.add_solid(link, cylinder(start, end, _PRONG_RADIUS * radius))
        site.add_solid(link, sphere(end, _PRONG_BALL_RADIUS * radius))
        site.add_capsule(link, start, end, radius, [link])


HARDWARE = JointHardware(planar=NoForm("a universal joint between flat plates"), spatial=CrossAndForks)
