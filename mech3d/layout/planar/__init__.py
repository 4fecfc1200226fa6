"""Planar mechanisms as flat plates in layers, held by capped pins."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.layout.kit import Kit
from mech3d.layout.planar.gears import add_coupling
from mech3d.layout.planar.layers import assign
from mech3d.layout.planar.pieces import Drawing
from mech3d.layout.planar.rams import rams
from mech3d.layout.planar.stack import Stack
from mech3d.model import GROUND, Mechanism


def lay_out(motion: Motion, kit: Kit) -> None:
    """With plain pins if that can be done; else with one pivot built round another, as a Whitworth's crank is."""
    failures, tried, halves = [], [], rams(motion.sampled(), kit.style)
    for journal, cylinders in product((None, *_journals(motion.mechanism)), (halves, {}) if halves else ({},)):
        try:
            drawing = Drawing(motion, kit.style, journal, cylinders)
            for coupling in motion.mechanism.couplings:
                add_coupling(drawing, coupling)
            tried.append((drawing, assign(drawing)))
        except MechanismError as error:
            failures.append(error)
        if tried and tried[-1][1].conflict is None:
            break
    if not tried:
        raise failures[0]
    drawing, layers = min(tried, key=lambda each: each[1].conflict is not None)
    Stack(drawing, layers, kit).build()
    kit.conflict = layers.conflict


def _journals(mechanism: Mechanism) -> Iterator[tuple[str, str]]:
    """Pairs of fixed pivots, of which the second lies inside every other joint of what turns on the first."""
    pivots, places = (
        [joint for joint in mechanism.joints_of(GROUND) if not joint.slides],
        mechanism.links[GROUND].points,
    )
    for wide, inner in permutations(pivots, 2):
        links = [mechanism.links[link] for link in wide.links if link != GROUND]
        arms = [
            link.points[j.name] - link.points[wide.name]
            for link in links
            for j in mechanism.joints_of(link.name)
            if j is not wide
        ]
        if all(np.hypot(*arm[:2]) > np.hypot(*(places[inner.name] - places[wide.name])[:2]) for arm in arms):
            yield wide.name, inner.name
