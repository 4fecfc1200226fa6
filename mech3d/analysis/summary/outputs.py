"""A mechanism's outputs: the angle or travel of each undriven link that is jointed to the ground."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mech3d.analysis.extremes import extremes
from mech3d.analysis.figures import figure
from mech3d.analysis.noise import denoised
from mech3d.analysis.quantities import quantity
from mech3d.analysis.stretches import dwell
from mech3d.analysis.summary.dead_centres import dead_centres
from mech3d.analysis.summary.facts import OutputFacts
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Mechanism

_RETURNED = 1e-6  # of its stroke: an output that ends this near its start has come back, and not gone round


@dataclass(frozen=True)
class Output:
    subject: str  # the link that turns, or the joint that slides
    rotary: bool
    invariants_of: str | None  # the link or point whose invariants stand for it

    @property
    def name(self) -> str:
        """As a quantity."""
        return f"{self.subject}.angle" if self.rotary else f"{self.subject}.travel"

    def rate(self, frames: Motion) -> np.ndarray:
        return frames.omega(self.subject) if self.rotary else frames.travel(self.subject, 1)


def outputs_of(mechanism: Mechanism) -> Iterator[Output]:
    driven = [drive.coordinate for drive in mechanism.drives]
    not_outputs = {GROUND} | {each.link for each in driven if each.base == GROUND and (each.rotary or each.at_a_joint)}
    for joint in mechanism.joints_of(GROUND):
        for link in joint.links:
            if link in not_outputs:
                continue
            if joint.turns:
                yield Output(link, rotary=True, invariants_of=link)
            if joint.slides and link in (joint.travel.base, joint.travel.link):
                # Only on a plain slider does every point move as the joint does.
                carried = (point for point in mechanism.links[link].points if mechanism.owners[point] != GROUND)
                yield Output(joint.name, rotary=False, invariants_of=next(carried, None) if joint.is_slider else None)


def output_facts(motion: Motion, output: Output) -> OutputFacts:
    measured = quantity(motion, output.name)
    ends = extremes(motion, measured.read)
    facts = OutputFacts(
        unit=measured.unit,
        low=denoised(motion, ends.low, measured.unit),
        high=denoised(motion, ends.high, measured.unit),
        stroke=denoised(motion, ends.stroke, measured.unit),
    )
    values = measured.read(motion)
    reciprocates = motion.periodic and abs(values[-1] - values[0]) < _RETURNED * facts["stroke"]
    centres = dead_centres(motion, output.rate, ends, cyclic=reciprocates) if facts["stroke"] else []
    if reciprocates or centres:
        facts["dead_centres"] = [centre["input"] for centre in centres]
        if motion.scene.is_timed:
            facts["dead_centre_times"] = [centre["time"] for centre in centres]
    if reciprocates:
        facts["dwell"] = dwell(motion, measured.read)
        if motion.scene.is_timed:
            facts["dwell_time"] = dwell(motion, measured.read, by_time=True)
        if motion.mechanism.cycles == 1 and motion.mechanism.drives[0].steady:
            facts["time_ratio"] = float(ends.time_ratio(motion.duration))
    if output.invariants_of and not motion.scene.is_timed:
        facts["invariants"] = {key: figure(motion, f"peak({output.invariants_of}.{key})").value for key in "VW"}
    return facts
