"""A lead screw and its nut. The thread is not drawn: the screw is a rod of its outside diameter, in a plain bore.

    boss's wall | nut | boss's wall

The nut is a square block and a part of its own, so that it can be made of metal or bought. It goes sideways into a
pocket in a boss of its link. The walls take the thrust both ways, the pocket's sides take the torque, and the screw,
which passes through the walls too, keeps it in.
Distances are along the joint's axis in the screw's frame, from the joint's point there.
"""

import math

import numpy as np

from mech3d.geometry import cross, unit
from mech3d.layout.hardware.elements.axis import Axis, Element, ring
from mech3d.layout.hardware.elements.bosses import add_boss, boss_length, free_gap
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.stock import THREADS
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Box, Cut, Shape

# In diameters of the screw.
_NUT_WIDTH = 1.5  # across the flats
_BOSS_RADIUS = 1.35  # which leaves over a quarter of a diameter at the pocket's corners
_WALL = 0.45  # at each end of the nut
_COARSEST_PITCH = 0.25  # as of Tr8x2 and Tr16x4; a greater lead takes several starts

_PITCH_STEP = 0.5  # mm: a pitch is a multiple of it, if a few more starts make it so

_KIND = "lead screw"  # in a parts list, before its threads
_IN_LINE = 1e-3  # the sine, or the share of the mechanism's size, within which a joint is on the thread's axis
_ROUNDING = 1e-6  # relative


def screw_and_nut(run: Run, joint: Joint) -> tuple[str, str]:
    """The screw is the link that is free to spin about the thread's axis; or else the later, but never the frame."""
    nut, screw = sorted(joint.links, key=lambda link: (link != GROUND, _spins(run, joint, link)))
    return screw, nut


def _spins(run: Run, thread: Joint, link: str) -> bool:
    """Whether each of its joints is a ball on the axis, or turns about that."""
    mechanism = run.mechanism
    points = mechanism.links[link].points
    axis = thread.axes[link]
    for joint in mechanism.joints_of(link):
        offset = (points[joint.name] - points[thread.name]) / mechanism.size
        own_axis = joint.axes[link] if joint.turns else axis
        if joint.is_slider or np.linalg.norm(cross(np.array([offset, own_axis]), axis)) > _IN_LINE:
            return False
    return True


def nut_reach(site: JointSite) -> tuple[float, float]:
    """The least and the greatest distance that the nut's boss covers in the run."""
    screw, nut = screw_and_nut(site.run, site.joint)
    travel = (site.run.path(site.point(nut), nut, screw) - site.point(screw)) @ site.joint.axes[screw]
    half = boss_length(site) / 2 + _WALL * site.sizes.pin
    return float(travel.min() - half), float(travel.max() + half)


def add_nut(site: JointSite) -> None:
    """With its boss, for a screw as stout as the site's pin."""
    screw, link = screw_and_nut(site.run, site.joint)
    diameter = site.sizes.pin
    length = boss_length(site)
    axis = _add_seat(site, link, length)

    half_width = _NUT_WIDTH * diameter / 2
    block = Box((-half_width, -half_width, -length / 2), (half_width, half_width, length / 2))
    thread = _designation(site)
    site.add_element(link, Element(f"nut {thread}", axis.place(Cut(block, (_bore(site, length),)))))
    _name_thread(site, screw, thread)


def _add_seat(site: JointSite, link: str, nut_length: float) -> Axis:
    """Returns the middle of the pocket, with its x out through the mouth. That is beside the link's stub."""
    diameter = site.sizes.pin
    centre = site.point(link)
    direction = site.joint.axes[link]
    length = nut_length + 2 * _WALL * diameter
    radius = _BOSS_RADIUS * diameter
    port = add_boss(site, link, centre, direction, length, radius=radius)
    mouth = site.choose("mouth", (-1, 1)) * unit(cross(direction, port.point - centre))
    axis = Axis(centre, direction, mouth)

    press_gap = site.sizes.press_gap
    half_width = _NUT_WIDTH * diameter / 2 + press_gap
    half_length = nut_length / 2 + press_gap
    drawn_out = radius + half_width  # where the nut's middle is, once it has left the boss
    pocket = Box((-half_width, -half_width, -half_length), (drawn_out, half_width, half_length))
    site.add_bore(link, axis.place(pocket))
    site.add_bore(link, axis.place(_bore(site, length)))
    site.add_way(link, axis.beside(radius).origin, axis.beside(drawn_out).origin, math.hypot(half_width, half_length))
    return axis


def _bore(site: JointSite, length: float) -> Shape:
    """For the screw, about z: right through something of this length."""
    reach = length / 2 + site.sizes.pin
    return ring(site.sizes.pin / 2 + free_gap(site), -reach, reach)


def _name_thread(site: JointSite, screw: str, thread: str) -> None:
    """In the parts list and in a note."""
    rod = site.trial.bodies[screw]
    rod.kind = f"{rod.kind} and {thread}" if rod.kind.startswith(_KIND) else f"{_KIND} {thread}"
    site.trial.notes.append(
        f"The thread of {site.joint.name} is not drawn: {screw} is a rod of its outside diameter, and the nut has a "
        f"plain bore. Buy or cut both as {thread}. For another diameter, set `pin` in [solids]."
    )


def _designation(site: JointSite) -> str:
    """Metric, if that has this lead; or else trapezoidal, as in Tr8x8(P2). LH is left-handed."""
    signed_lead = float(site.joint.travel_a_turn or 0.0) / site.sizing.millimetre
    lead = abs(signed_lead)
    diameter = site.sizes.pin / site.sizing.millimetre
    is_metric = any(np.allclose((each.diameter, each.pitch), (diameter, lead)) for each in THREADS.values())
    fewest = math.ceil(lead / (_COARSEST_PITCH * diameter) * (1 - _ROUNDING))
    in_steps = (
        count for count in range(fewest, 2 * fewest) if abs(math.remainder(lead / count, _PITCH_STEP)) < _ROUNDING
    )
    starts = next(in_steps, fewest)
    pitch = f"(P{lead / starts:.4g})" if starts > 1 else ""
    return f"{'M' if is_metric else 'Tr'}{diameter:.4g}x{lead:.4g}{pitch}{'LH' if signed_lead < 0 else ''}"
