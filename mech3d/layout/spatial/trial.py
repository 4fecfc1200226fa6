"""One trial of a spatial layout, as it is built."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.layout.sizes import Sizing
from mech3d.layout.slugs import Slug
from mech3d.layout.spatial.bodies import Body, Capsule
from mech3d.layout.spatial.decisions import Chooser
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.spans import Span
from mech3d.model import GROUND
from mech3d.solids.members import Axle
from mech3d.solids.shapes import Shape

# A rod's radius is the smaller of these.
_ROD_PER_WIDTH = 0.23
_ROD_PER_THICKNESS = 0.7
_FRAME_ROD = 1.15  # times as thick as a link's, since the frame carries everything


class SeparatePart(NamedTuple):
    """A part of a joint that is not one piece with a link."""

    kind: str
    link: str  # the one that carries it, or the body inside the joint
    shape: Shape
    stock: str | None = None  # its standard and size, if it is bought
    gap: float | None = None  # to the rest of the joint, if it has a fit of its own
    coupling: str | None = None  # the label of that whose wheel it is


@dataclass(frozen=True, eq=False)
class Wheel:
    """A pulley or a gear, for its hinge to mount. Distances are along the joint's axis, from its point."""

    label: str  # its coupling's
    kind: str
    link: str
    shape: Shape  # with no bore
    gap: float  # to what it works against
    faces: Span  # of its hub
    room: Span  # which the hinge's bosses keep out of
    back: int  # the sign of the way from a bevel gear's apex; 0 for a wheel that is alike on both sides


class Trial:
    def __init__(self, run: Run, sizing: Sizing, chooser: Chooser, down: np.ndarray, driven: Sequence[str]) -> None:
        self.run = run
        self.sizing = sizing
        self.chooser = chooser
        self.down = down  # towards the base, in the world
        self.driven = driven  # the pivots that have their hand cranks or motors
        self.bodies = {link: Body() for link in run.mechanism.links}
        self.capsules: list[Capsule] = []
        self.drive_capsules: list[Capsule] = []  # those of them that are round the drives
        self.wires: list[Capsule] = []  # round the user's own cylinders
        self.ways: list[Capsule] = []  # by which separate parts go in; their own link must leave them free
        self.exits: list[Capsule] = []  # those ways, carried on out of the machine; in the world
        self.parts: dict[str, list[SeparatePart]] = {joint: [] for joint in run.mechanism.joints}
        self.wheels: dict[str, list[Wheel]] = {joint: [] for joint in run.mechanism.joints}
        self.axles: list[Axle] = []
        self.slugs: dict[str, list[tuple[Slug, Shape]]] = {link: [] for link in self.bodies}  # the counterweights
        self.notes: list[str] = []
        self.joint_notes: list[tuple[str, str]] = []  # the start of a note that several may share, and a joint

    def rod_radius(self, link: str) -> float:
        sizes = self.sizing.of_link(link)
        radius = min(_ROD_PER_WIDTH * sizes.width, _ROD_PER_THICKNESS * sizes.thickness)
        return radius * (_FRAME_ROD if link == GROUND else 1)
