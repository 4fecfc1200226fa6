"""Grashof's classes of the four-bar loops that stand on the ground."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mech3d.model import GROUND, Joint, Mechanism

# By which link is the shortest: ground, input, coupler, output.
_GRASHOF = ("double crank", "crank-rocker", "double rocker", "rocker-crank")


@dataclass(frozen=True)
class FourBar:
    links: tuple[str, ...]  # ground, input, coupler, output
    lengths: tuple[float, ...]
    kind: str
    margin: float  # the middle two lengths less the shortest and the longest; negative if no link turns fully


def grashof(mechanism: Mechanism) -> list[FourBar]:
    """Each planar loop of four pins that includes the ground, from its driven side if it has one."""
    driven = [drive.link for drive in mechanism.drives]
    loops = sorted(_loops(mechanism, (GROUND,), ()), key=lambda loop: loop[0][1] not in driven)
    found: dict[frozenset[str], FourBar] = {}
    for links, joints in loops:
        ends = zip(links, joints[-1:] + joints[:-1], joints, strict=True)
        points = ((mechanism.links[link].points[a.name], mechanism.links[link].points[b.name]) for link, a, b in ends)
        lengths = tuple(float(np.linalg.norm((a - b)[:2])) for a, b in points)
        margin = sum(lengths) - 2 * (min(lengths) + max(lengths))
        if abs(margin) < 1e-9 * max(lengths):
            kind, margin = "change point", 0.0
        else:
            kind = _GRASHOF[int(np.argmin(lengths))] if margin > 0 else "triple rocker"
        found.setdefault(frozenset(links), FourBar(links, lengths, kind, margin))
    return list(found.values())


def _loops(
    mechanism: Mechanism, links: tuple[str, ...], joints: tuple[Joint, ...]
) -> Iterator[tuple[tuple[str, ...], tuple[Joint, ...]]]:
    for joint in mechanism.joints_of(links[-1]):
        if joint in joints or not joint.is_hinge or not joint.planar:
            continue
        if len(links) == 4:
            if GROUND in joint.links:
                yield links, (*joints, joint)
            continue
        for link in joint.links:
            if link not in links:
                yield from _loops(mechanism, (*links, link), (*joints, joint))
