"""All the markers of a group's constraints, and how they move with its links.

A marker is a sum of points and directions that are fixed in links. With link l's placement being its axes eₗ₁, eₗ₂, eₗ₃
and its centre pₗ, the marker is linear in the placements:

    m = Σₗ (aₗ + wₗ pₗ),    aₗ = vₗ₁ eₗ₁ + vₗ₂ eₗ₂ + vₗ₃ eₗ₃.

Here vₗ is the constant vector in the link's frame, from its centre if it is a point, and wₗ is 1 for a point, −1 for a
point that is taken away, and 0 for a direction. When the links move by δpₗ and turn by δθₗ,

    δm = Σₗ (wₗ δpₗ + δθₗ × aₗ).
"""

from collections.abc import Sequence

import numpy as np

from mech3d.geometry import cross_matrix
from mech3d.jet import Real, linear
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric.bodies import Bodies
from mech3d.model import GROUND
from mech3d.model.batch import rows_of
from mech3d.model.constraints import Marker

# (arm's xyz, marker's xyz, turn's xyz): ∂m/∂θ = −[a]× is linear in the arm a. `cross_matrix` is made for row
# vectors, so it is the transpose of the usual [a]×, which is just that.
_BY_TURN = cross_matrix(np.eye(3))


class MarkerTable:
    def __init__(self, linkage: Linkage, bodies: Bodies, markers: Sequence[Marker]) -> None:
        self._bodies = bodies
        terms = [term for marker in markers for term in marker.terms]
        self.bases = tuple(dict.fromkeys([GROUND, *(term.link for term in terms if term.link not in bodies.links)]))
        every_link = (*bodies.links, *self.bases)
        # In each link's frame and the scene's units: (3,), or (designs, 3).
        self.centres = {}
        for link in every_link:
            points = [term.vector * term.origin for term in terms if term.link == link and term.origin]
            self.centres[link] = sum(points, np.zeros(3)) / max(len(points), 1)

        size = np.reshape(linkage.mechanism.sizes, (-1, 1))
        designs = max([len(size), *(len(np.atleast_2d(term.vector)) for term in terms)])
        weights = np.zeros((designs, len(markers), len(every_link), 4))  # v₁, v₂, v₃ and w
        for index, marker in enumerate(markers):
            for link, vector, origin in marker.terms:
                local = (vector - origin * self.centres[link]) / size if origin else vector
                weights[:, index, every_link.index(link), :3] += local
                weights[:, index, every_link.index(link), 3] += origin
        self._weights = weights.reshape(designs, len(markers), 4 * len(every_link))

        own = weights[:, :, : len(bodies.links)]
        moves = [freedom for freedom in bodies.freedoms if freedom < 3]
        turns = [freedom - 3 for freedom in bodies.freedoms if freedom >= 3]
        self._vectors = np.ascontiguousarray(own[..., :3].swapaxes(1, 2))  # (designs, links, markers, 3)
        self._by_move = np.einsum("ml,xf->mxlf", own[0, :, :, 3], np.eye(3)[:, moves])  # (markers, xyz, links, moves)
        self._by_turn = np.ascontiguousarray(_BY_TURN[..., turns].reshape(3, -1))

    def values(self, designs: np.ndarray, placements: Real, base_placements: Real) -> Real:
        """(cases, markers, 3), for these `designs`. Placements are (cases, links, 4, 3), and may be Jets."""

        def stacked(own: np.ndarray, bases: np.ndarray) -> np.ndarray:
            return np.concatenate((own, bases), axis=1).reshape(len(designs), -1, 3)

        return rows_of(self._weights, designs) @ linear(stacked, placements, base_placements)

    def rates(self, designs: np.ndarray, placements: np.ndarray) -> np.ndarray:
        """(cases, markers, 3, link unknowns): each marker's derivative by each link's move and turn."""
        markers, _, links, moves = self._by_move.shape
        freedoms = len(self._bodies.freedoms)
        arms = rows_of(self._vectors, designs) @ placements[:, :, :3]  # (cases, links, markers, 3)
        by_turn = (arms.reshape(-1, 3) @ self._by_turn).reshape(len(designs), links, markers, 3, freedoms - moves)
        rates = np.empty((len(designs), markers, 3, links, freedoms))
        rates[..., :moves] = self._by_move
        rates[..., moves:] = np.moveaxis(by_turn, 1, 3)
        return rates.reshape(len(designs), markers, 3, links * freedoms)
