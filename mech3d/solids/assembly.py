"""Parts, and the Assembly that moves them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from mech3d.display import Shown
from mech3d.kinematics import Motion
from mech3d.solids.members import Axle, Framework
from mech3d.solids.shapes import Mesh, Plate, Shape
from mech3d.solids.shapes.meshing import triangulate

Role = Literal["link", "frame", "hardware", "user"]


@dataclass(frozen=True, eq=False)
class Part:
    """One connected solid, fixed in the frame of `link`, in the scene's units. A link's main part has its name."""

    name: str
    link: str
    shape: Shape
    role: Role
    colour: str  # "#rrggbb"
    material: str
    density: float  # kg/m³
    tolerance: float  # how far the default mesh may stray from the true surface
    kind: str = ""  # what a parts list calls it: "plate", "pin", "spacer", …
    flat: Plate | None = None  # set if a laser cutter can make it
    # Shapes whose union is the part, by names of their own, where only some of it belongs to a fit.
    pieces: Mapping[str, Shape] = field(default_factory=dict)
    stock: str | None = None  # if it is bought, its standard and size: "ISO 4762 M3x16"
    flexible: bool = False  # as a belt is: it is bent on its way in
    see_through: bool | None = None  # in pictures, if the scene says

    @cached_property
    def mesh(self) -> Mesh:
        return triangulate(self.shape, self.tolerance)

    @property
    def piece_meshes(self) -> dict[str, Mesh]:
        """A part that is not divided is one piece, of its own name."""
        if len(self.pieces) < 2:
            return {next(iter(self.pieces), self.name): self.mesh}
        meshes = {name: triangulate(shape, self.tolerance) for name, shape in self.pieces.items()}
        return {name: mesh for name, mesh in meshes.items() if len(mesh.faces)}


def piece_name(part: str, label: str) -> str:
    """No name of a part can be the same, since none holds a line break."""
    return f"{part}\n{label}"


@dataclass(frozen=True, eq=False)
class Assembly(Shown):
    """The parts of a mechanism, and the Motion that they were laid out for."""

    motion: Motion
    parts: tuple[Part, ...]
    clearance_limit: float  # parts with no fit between them must stay this far apart
    # Pairs of pieces that are meant to be close, with the designed gap.
    fits: Mapping[frozenset[str], float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    conflict: str | None = None  # why the parts could not be laid out clear; they then serve for pictures only
    layer_normal: np.ndarray | None = None  # (3,), in the world: from the frame to the front, if the links are plates
    pin: float = 0.0  # the diameter of a made pin, which the other sizes go by; 0 if none was laid out
    axles: tuple[Axle, ...] = ()
    frameworks: Mapping[str, Framework] = field(default_factory=dict)  # by link, of those that are made of bars

    def __repr__(self) -> str:
        return f"<Assembly of {self.motion.scene.name!r}: {len(self.parts)} parts>"

    def poses(self, part: Part, motion: Motion | None = None) -> np.ndarray:
        """(frames, 4, 4): from the part's frame to the world, in `motion` (by default, the assembly's own)."""
        return (motion or self.motion).pose(part.link)
