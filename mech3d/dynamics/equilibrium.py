"""The equilibrium of all the links at once, in every frame. Newton's and Euler's equations are six for each link:

    A λ + w = 0

w has the forces on each link and their moments about its middle, inertia's among them. Each column of A is the same
for one unknown action at an intensity of 1. Moments are divided by the mechanism's size, so that every entry is a
force.

Redundant constraints give A more columns than rows. Of the many answers, the one with the least |λ| is then

    λ = −Aᵀ (A Aᵀ)⁻¹ w.

Near a singular pose A Aᵀ has an eigenvalue near 0, and λ grows as one over its root.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mech3d import progress
from mech3d.dynamics.movement import Line, Placement
from mech3d.dynamics.wrenches import NONE, Action
from mech3d.geometry import cross, dot
from mech3d.model import GROUND

_DAMPING = 1e-14  # added to A Aᵀ, whose entries are near 1: it is lost in rounding, except in a singular pose
_ZERO = 1e-11  # an eigenvalue of A Aᵀ below this is rounding
_TAKES_PART = 1e-6  # a share of a vector of length 1
_MOST_ENTRIES = 4_000_000  # of A at one time
_FEW_BLOCKS = 10  # so many blocks are not worth a progress bar


class Response(NamedTuple):
    intensities: np.ndarray  # (designs, frames, unknowns, cases)
    leverage: np.ndarray  # (designs, frames): the size of λ for a load of 1 that has a part in every direction


class _Entry(NamedTuple):
    """One wrench in a matrix."""

    row: int  # the first of its six
    column: int
    force: np.ndarray
    moment: np.ndarray


class Equilibrium:
    def __init__(self, placement: Placement, unknowns: Sequence[Action]) -> None:
        self._placement = placement
        links = [link for link in placement.mechanism.links.values() if link.name != GROUND]
        self._rows = {link.name: 6 * index for index, link in enumerate(links)}
        middles = {link.name: np.mean(np.broadcast_arrays(*link.points.values()), axis=0) for link in links}
        self._middles = {link: placement.place(link, middle * placement.metres) for link, middle in middles.items()}
        self._columns = len(unknowns)
        self._entries = self._entries_of(unknowns)

    def response(self, cases: Sequence[Action]) -> Response:
        """What balances each case by itself."""
        shape = self._placement.shape
        rows = 6 * len(self._rows)
        probe = np.cos(np.arange(rows) ** 2) / np.sqrt(rows / 2)  # a load of about 1, with a part in every direction
        of_cases = self._entries_of(cases)
        found = np.empty((*shape, self._columns, len(cases)))
        leverage = np.empty(shape)
        for block in self._blocks():
            matrix = self._matrix(self._entries, self._columns, block)
            loads = self._matrix(of_cases, len(cases) + 1, block)
            loads[..., -1] = probe
            transposed = matrix.swapaxes(-1, -2)
            solved = np.linalg.solve(matrix @ transposed + _DAMPING * np.eye(rows), loads)
            found[block] = -transposed @ solved[..., :-1]
            # |λ|² = wᵀ (A Aᵀ)⁻¹ w. Unlike λ itself, the right side stays large exactly in a singular pose.
            leverage[block] = np.sqrt(np.abs(solved[..., -1] @ probe))
        return Response(found, leverage)

    def self_stresses(self, frame: int) -> np.ndarray:
        """(unknowns, unknowns), of one design: the projection onto the λ that balance each other with no load."""
        matrix = self._matrix(self._entries, self._columns, (slice(1), slice(frame, frame + 1)))[0, 0]
        squares, vectors = np.linalg.eigh(matrix.T @ matrix)
        free = vectors[:, squares < _ZERO]
        return np.asarray(free @ free.T)

    def idle_lines(self, links: Sequence[str]) -> dict[str, Line]:
        """For those of the links that nothing keeps from spinning in the first frame, the line that they spin about.

        Such a motion t of all the links does no work on any unknown: Aᵀ t = 0. Each link's part of t is its velocity
        v and its ω times the size, and its line passes its middle at ω × v / |ω|².
        """
        placement = self._placement
        matrix = self._matrix(self._entries, self._columns, (slice(None), slice(1)))[:, 0]
        squares, vectors = np.linalg.eigh(matrix @ matrix.swapaxes(-1, -2))
        motions = vectors * (squares < _ZERO)[:, None]
        sound = np.atleast_1d(placement.motion.assembled)
        lines = {}
        for link in links:
            own = motions[:, self._rows[link] : self._rows[link] + 6]
            shares, twists = np.linalg.eigh(own @ own.swapaxes(-1, -2))  # the last is the link's freest motion
            velocity = twists[:, :3, -1]
            turning = twists[:, 3:, -1]
            squared = np.maximum(dot(turning, turning), _TAKES_PART**2)
            spins = shares[:, -1] * squared[:, 0] > _TAKES_PART  # (designs,)
            if sound.any() and spins[sound].all():
                point = self._middles[link][:, 0] + cross(turning, velocity) * placement.size / squared
                in_world = Line(point - placement.origin(link)[:, 0], turning / np.sqrt(squared))
                rotation = placement.rotation(link)[:, 0]
                lines[link] = Line._make(np.einsum("dji,dj->di", rotation, each) for each in in_world)
        return lines

    def _entries_of(self, actions: Sequence[Action]) -> list[_Entry]:
        entries = []
        for column, action in enumerate(actions):
            for wrench in (wrench for wrench in action if wrench.link != GROUND):
                moment = wrench.torque if wrench.force is NONE else wrench.moment_about(self._middles[wrench.link])
                entries.append(_Entry(self._rows[wrench.link], column, wrench.force, moment / self._placement.size))
        return entries

    def _blocks(self) -> Iterator[tuple[slice, slice]]:
        """Of designs and frames."""
        designs, frames = self._placement.shape
        at_once = max(1, _MOST_ENTRIES // (6 * len(self._rows) * self._columns))
        designs_at_once = max(1, at_once // frames)
        blocks = [
            (slice(design, design + designs_at_once), slice(frame, frame + at_once))
            for design in range(0, designs, designs_at_once)
            for frame in range(0, frames, at_once)
        ]
        if len(blocks) <= _FEW_BLOCKS:
            yield from blocks
            return
        with progress.task("Finding forces", len(blocks)) as advance:
            for block in blocks:
                yield block
                advance()

    def _matrix(self, entries: Sequence[_Entry], columns: int, block: tuple[slice, slice]) -> np.ndarray:
        """(designs, frames, rows, columns)"""
        shape = [len(range(count)[part]) for count, part in zip(self._placement.shape, block, strict=True)]
        matrix = np.zeros((*shape, columns, 6 * len(self._rows)))
        for row, column, force, moment in entries:
            matrix[..., column, row : row + 3] += _within(force, block)
            matrix[..., column, row + 3 : row + 6] += _within(moment, block)
        return matrix.swapaxes(-1, -2)


def _within(vectors: np.ndarray, block: tuple[slice, slice]) -> np.ndarray:
    """An axis of length 1 stands for all."""
    designs, frames = block
    return vectors[designs if vectors.shape[0] > 1 else slice(None), frames if vectors.shape[1] > 1 else slice(None)]
