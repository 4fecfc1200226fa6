"""The links of a finished trial, as the members that carry the loads."""

from collections import defaultdict

import numpy as np

from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND
from mech3d.solids.members import Bar, Framework, Section


def frameworks(trial: Trial) -> dict[str, Framework]:
    """Of the moving links that are made of rods."""
    found = {}
    for link, body in trial.bodies.items():
        if link == GROUND or body.whole:
            continue
        section = Section(2 * trial.rod_radius(link))
        rods = [*body.bars, *(stub.capsule for stub in body.stubs)]
        anchors: dict[str, list[np.ndarray]] = defaultdict(list)
        for stub in body.stubs:
            anchors[stub.joint].append(stub.capsule.start)
        for axle in trial.axles:
            if axle.holder == link and axle.joint not in anchors:
                seat = next(seat for seat in axle.seats if seat.link == link)
                anchors[axle.joint].append(axle.origin + axle.direction * (seat.start + seat.end) / 2)
        bars = [Bar(rod.start, rod.end, section, section.width) for rod in rods]
        found[link] = Framework(bars, anchors=dict(anchors))
    return found
