"""Reading [balance]: which links may carry a counterweight, and where."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.machine import Machine
from mech3d.errors import unknown
from mech3d.kinematics import Motion
from mech3d.layout.planar.flattening import flattened
from mech3d.layout.sizes import pin_in_proportion
from mech3d.model import GROUND, Joint, Mechanism
from mech3d.scene import Scene
from mech3d.scene.schema.balance import BalanceTable

_LEAST_REACH = 5  # pins, by default: nearer its pivot, a slug would have no room beside the boss
_STILL = 1e-9  # of the entries of a rotation


class Seat(NamedTuple):
    """Where a link's counterweight may lie: at  pivot + reach × u @ axes,  with |u| ≤ 1. In the link's frame."""

    link: str
    pivot: np.ndarray  # (3,), in the scene's units
    axes: np.ndarray  # (1 to 3, 3), square to each other
    reach: float
    max_mass: float | None  # kg


def read_seats(scene: Scene, table: BalanceTable, machine: Machine) -> list[Seat]:
    """`machine` is the scene's, with no new weights."""
    motion = machine.motion
    links = _links(scene, table, motion)
    max_masses = _by_link(scene, table.max_mass, "max_mass", links)
    reaches = _by_link(scene, table.reach, "reach", links)
    flat = flattened(motion)
    seats = []
    for link in links:
        pivot = _pivot(motion.mechanism, link)
        axes = np.eye(3)
        if link in machine.idle:  # a weight off this line would set the link spinning about it
            axes = machine.idle[link].axis.reshape(1, 3)
        elif flat:
            axes = flat.turns[link][:2] if flat.turns else axes[:2]
        reach = reaches.get(link) or _usual_reach(motion.mechanism, link, pivot)
        seats.append(Seat(link, pivot, axes, reach, max_masses.get(link)))
    return seats


def _links(scene: Scene, table: BalanceTable, motion: Motion) -> list[str]:
    mechanism = motion.mechanism
    moving = [link for link in mechanism.links if link != GROUND]
    turning = [link for link in moving if np.ptp(motion.pose(link)[:, :3, :3], axis=0).max() > _STILL]
    if table.links is None:
        hinged = [link for link in turning if _hinges_on_frame(mechanism, link)]
        cause = "no link turns on a hinge of the frame; name those that may carry a counterweight, in `links`"
        scene.values.require(bool(hinged), ("balance",), cause)
        return hinged
    key = ("balance", "links")
    for link in table.links:
        scene.values.require(link in moving, key, unknown("moving link", link, moving))
        cause = f"{link} does not turn, so a counterweight would only add to its mass; leave it out"
        scene.values.require(link in turning, key, cause)
    return list(dict.fromkeys(table.links))


def _by_link(
    scene: Scene, given: float | str | Mapping[str, float | str], name: str, links: list[str]
) -> dict[str, float]:
    limits = {}
    for link, stated in (given if isinstance(given, Mapping) else dict.fromkeys(links, given)).items():
        key = ("balance", name, link) if isinstance(given, Mapping) else ("balance", name)
        scene.values.require(link in links, key, unknown("link with a counterweight", link, links))
        limits[link] = scene.value(stated, key)
        scene.values.require(limits[link] > 0, key, "it must be more than 0")
    return limits


def _hinges_on_frame(mechanism: Mechanism, link: str) -> list[Joint]:
    return [joint for joint in mechanism.joints_of(link) if joint.is_hinge and GROUND in joint.links]


def _pivot(mechanism: Mechanism, link: str) -> np.ndarray:
    """Its hinge on the frame, or else its first joint."""
    joints = _hinges_on_frame(mechanism, link) or mechanism.joints_of(link)
    return mechanism.links[link].points[joints[0].name]


def _usual_reach(mechanism: Mechanism, link: str, pivot: np.ndarray) -> float:
    """As far as the link's own farthest point."""
    farthest = max(float(np.linalg.norm(point - pivot)) for point in mechanism.links[link].points.values())
    return max(farthest, _LEAST_REACH * pin_in_proportion(mechanism))
