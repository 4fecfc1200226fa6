"""The parts of one layout and the fits between them, as they are collected."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from mech3d.kinematics import Motion
from mech3d.layout.materials import Look, hardware_look, link_look, stock_look
from mech3d.layout.sizes import Sizing
from mech3d.model import GROUND
from mech3d.solids.assembly import Assembly, Part, Role, piece_name
from mech3d.solids.members import Axle, Framework
from mech3d.solids.shapes import Plate, Shape, Union

# How far a mesh may stray from the true surface: the smaller of these.
_TOLERANCE_PER_CLEARANCE = 1 / 8  # so that facets take up little of a fit
_TOLERANCE_PER_PIN = 1 / 200  # so that a pin looks round


class AssemblyBuilder:
    def __init__(self, motion: Motion, sizing: Sizing) -> None:
        self.motion = motion
        self.scene = motion.scene
        self.sizing = sizing
        self.parts: dict[str, Part] = {}
        self.fits: dict[frozenset[str], float] = {}  # the designed gap, by pair of pieces
        self.notes: list[str] = []
        self._noted_joints: dict[str, list[str]] = {}  # by the start of a note
        self.conflict: str | None = None  # what the layout could not keep apart
        self.crowded_links: list[tuple[str, str]] = []  # the pairs that it blames most for that
        self.layer_normal: np.ndarray | None = None  # as an Assembly has it
        self.axles: list[Axle] = []
        self.frameworks: dict[str, Framework] = {}
        # What is added last, once the user's parts are there too, since it must give way to everything else.
        self.last_steps: list[Callable[[], None]] = []

    def add_link(self, link: str, shape: Shape, kind: str, pieces: Mapping[str, Shape]) -> None:
        """Add a link's main part. `pieces`, by label, make up its shape; fits name them by `piece_name`."""
        look = link_look(self.scene, link)
        if link == GROUND:
            part = self.new_part(link, link, shape, "frame", "frame", look)
        else:
            part = self.new_part(link, link, shape, "link", kind, look)
        self.parts[link] = replace(
            part,
            flat=shape if isinstance(shape, Plate) else None,
            pieces={piece_name(link, label): piece for label, piece in pieces.items()},
        )

    def add_web(self, name: str, link: str, plate: Plate) -> None:
        """Add a further plate of a link, which looks like its main part."""
        part = self.new_part(name, link, plate, "link", "web", link_look(self.scene, link))
        self.parts[name] = replace(part, flat=plate)

    def add_bracket(self, name: str, pieces: Mapping[str, Shape]) -> None:
        """Add the frame's bracket, which looks like the frame. `pieces`, by name, make up its shape."""
        part = self.new_part(
            name, GROUND, Union(tuple(pieces.values())), "frame", "bracket", link_look(self.scene, GROUND)
        )
        self.parts[name] = replace(part, pieces=pieces)

    def add_hardware(self, joint: str, kind: str, link: str, shape: Shape, stock: str | None = None) -> str:
        """Add a separate part of a joint, which moves with `link`, and return its name. A bought one has `stock`."""
        document = self.scene.document
        name = unused_name(f"{joint} {kind}", self.parts, document.links, document.parts)
        look = stock_look(kind) if stock else hardware_look(self.scene)
        self.parts[name] = replace(self.new_part(name, link, shape, "hardware", kind, look), stock=stock)
        return name

    def add_fits(self, pieces: Iterable[str], others: Iterable[str], gap: float) -> None:
        """Each of these pieces is close to each of the others by design."""
        for pair in map(frozenset, product(pieces, others)):
            self.fits[pair] = min(gap, self.fits.get(pair, gap))

    def note_joint(self, start: str, joint: str) -> None:
        """All the joints with the same `start` share a note, which ends in their names."""
        self._noted_joints.setdefault(start, []).append(joint)

    def new_part(self, name: str, link: str, shape: Shape, role: Role, kind: str, look: Look) -> Part:
        """A part with this layout's tolerance, which is not added yet."""
        sizes = self.sizing.common
        tolerance = min(_TOLERANCE_PER_CLEARANCE * sizes.clearance, _TOLERANCE_PER_PIN * sizes.pin)
        return Part(name, link, shape, role, look.colour, look.material, look.density, tolerance, kind)

    def coarsen(self, factor: float) -> None:
        """Let the meshes of the parts so far stray that many times as far from their true surfaces."""
        self.parts = {name: replace(part, tolerance=factor * part.tolerance) for name, part in self.parts.items()}

    def finish(self) -> None:
        while self.last_steps:
            self.last_steps.pop(0)()

    def assembly(self, conflict: str | None = None) -> Assembly:
        """With the links' main parts first, and the user's own last."""
        links = self.motion.links
        main_parts = [self.parts[link] for link in links]
        others = [part for part in self.parts.values() if part.name not in links]
        others.sort(key=lambda part: part.role == "user")
        shared = [f"{start}: {', '.join(dict.fromkeys(joints))}." for start, joints in self._noted_joints.items()]
        return Assembly(
            self.motion,
            parts=(*main_parts, *others),
            clearance_limit=self.sizing.limit,
            fits=self.fits,
            notes=(*self.notes, *shared),
            conflict=conflict,
            layer_normal=self.layer_normal,
            pin=self.sizing.common.made_pin,
            axles=tuple(self.axles),
            frameworks=self.frameworks,
        )


def unused_name(wanted: str, *taken: Container[str]) -> str:
    """`wanted`, with a number after it if need be."""
    name = wanted
    number = 1
    while any(name in names for names in taken):
        number += 1
        name = f"{wanted} {number}"
    return name
