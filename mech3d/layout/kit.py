"""The parts that a layout makes, as they are collected."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from mech3d.layout.style import Style
from mech3d.model import GROUND
from mech3d.solids.assembly import Part, Role, piece_name
from mech3d.solids.shapes import Box, Cut, Mesh, Shape, Union
from mech3d.solids.shapes.meshing import joined, triangulate

PRESSED = 0.15  # of the running clearance: the gap between parts that are pressed or glued together


class Kit:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.parts: dict[str, Part] = {}
        self.fits: dict[frozenset[str], float] = {}
        self.notes: list[str] = []
        self.conflict: str | None = None

    def body(self, link: str, shape: Shape, kind: str, pieces: Mapping[str, Shape]) -> None:
        """Add a link's main part. `pieces`, by label, make up its shape; fits name them by `piece_name`."""
        role: Role = "frame" if link == GROUND else "link"
        part = self.style.part(link, link, shape, "frame" if link == GROUND else kind, role)
        self.parts[link] = replace(part, pieces={piece_name(link, label): each for label, each in pieces.items()})

    def join(self, link: str, label: str, shape: Shape) -> None:
        """Make a shape one with a link's main part. It is no surface of a joint, so the limit applies all over it."""
        part = self.parts[link]
        pieces = {**part.pieces, piece_name(link, f"own {label}"): shape}
        self.parts[link] = replace(part, shape=Union((part.shape, shape)), pieces=pieces, flat=None)

    def reshape(self, link: str, shape: Shape) -> None:
        """Give a link's main part another shape. Its joints' surfaces are taken to be where the generated ones were."""
        part = self.parts[link]
        fitted = {name for pair in self.fits for name in pair}
        margin = self.style.limit + self.style.gap
        seats = {name: _box_round(mesh, margin) for name, mesh in part.piece_meshes.items() if name in fitted}
        mesh = triangulate(shape, part.tolerance)
        rest = piece_name(link, "own shape")
        pieces: dict[str, Shape]
        if mesh.closed:
            everywhere = _box_round(joined([mesh, part.mesh]), 2 * margin)
            pieces = {name: Cut(shape, (Cut(everywhere, (box,)),)) for name, box in seats.items()}
            pieces[rest] = Cut(shape, tuple(seats.values())) if seats else shape
        else:  # a surface cannot be cut, so a triangle that reaches out of a box keeps to the limit
            corners = mesh.vertices[mesh.faces]
            inside = {
                name: ((corners >= box.low) & (corners <= box.high)).all(axis=(1, 2)) for name, box in seats.items()
            }
            inside[rest] = ~np.any([np.zeros(len(corners), bool), *inside.values()], axis=0)
            pieces = {name: Mesh(mesh.vertices, mesh.faces[own], closed=False) for name, own in inside.items()}
        self.parts[link] = replace(part, shape=shape, pieces=pieces, flat=None)

    def hardware(self, owner: str, kind: str, link: str, shape: Shape) -> str:
        """Add a part that belongs to a joint or a coupling, and return its name."""
        document, name, count = self.style.scene.document, f"{owner} {kind}", 1
        while name in self.parts or name in document.links or name in document.parts:
            count += 1
            name = f"{owner} {kind} {count}"
        self.parts[name] = self.style.part(name, link, shape, kind)
        return name

    def fit(self, pieces: Iterable[str], others: Iterable[str], gap: float) -> None:
        """Each of these pieces is close to each of the others by design."""
        for pair in map(frozenset, product(pieces, others)):
            self.fits[pair] = min(gap, self.fits.get(pair, gap))


def _box_round(mesh: Mesh, margin: float) -> Box:
    return Box(tuple(mesh.vertices.min(axis=0) - margin), tuple(mesh.vertices.max(axis=0) + margin))
