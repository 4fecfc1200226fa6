"""The general solver's unknowns: where each link of a group is, and how that changes in a small step.

Lengths are in sizes of the mechanism, and each link is placed by a centre in the middle of its joints. So the
conditioning depends neither on the scene's scale nor on where its origin is.

A placement is a link's three axes in the world and then its centre, as the rows of a (4, 3) array.
A twist is a small move of the centre and then a small turn about the world's axes, in radians: six numbers.
A state has a position and a quaternion for each link, seven numbers, and then the group's joint coordinates.
A step has a twist for each link, or in a plane only its three parts that can vary, and then the coordinates' changes.
"""

from dataclasses import dataclass

import numpy as np

from mech3d.geometry import cross_matrix

_STATE_WIDTH = 7  # of one link
_IN_PLANE = (0, 1, 5)  # of a twist: along x, along y, about z
_IN_SPACE = (0, 1, 2, 3, 4, 5)


@dataclass(frozen=True)
class Bodies:
    """How a state and a step are laid out."""

    links: tuple[str, ...]
    planar: bool
    coordinates: int

    @property
    def freedoms(self) -> list[int]:
        """The parts of a twist that are unknown."""
        return list(_IN_PLANE if self.planar else _IN_SPACE)

    @property
    def link_unknowns(self) -> int:
        return len(self.links) * len(self.freedoms)

    @property
    def unknowns(self) -> int:
        """The length of a step."""
        return self.link_unknowns + self.coordinates

    def columns(self, link: str) -> slice:
        """One link's part of a step."""
        index = self.links.index(link)
        return slice(index * len(self.freedoms), (index + 1) * len(self.freedoms))

    def state(self, placements: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
        """From placements (cases, links, 4, 3) and coordinates (cases, coordinates)."""
        quaternions = _quaternion_of(placements[:, :, :3])
        if self.planar:
            quaternions = quaternions * [1, 0, 0, 1] + [1e-30, 0, 0, 0]  # about z alone, and never all zeros
        return self._joined(placements[:, :, 3], quaternions, coordinates)

    def placements(self, state: np.ndarray) -> np.ndarray:
        """(cases, links, 4, 3)"""
        positions, quaternions = self._split(state)
        return placement(_rotation_of(quaternions), positions)

    def coordinates_in(self, state_or_step: np.ndarray) -> np.ndarray:
        return state_or_step[:, state_or_step.shape[1] - self.coordinates :]

    def twists(self, step: np.ndarray) -> np.ndarray:
        """(cases, links, 6)"""
        own = step[:, : self.link_unknowns].reshape(len(step), len(self.links), len(self.freedoms))
        if not self.planar:
            return own
        twists = np.zeros((len(step), len(self.links), 6))
        twists[..., self.freedoms] = own
        return twists

    def stepped(self, state: np.ndarray, step: np.ndarray) -> np.ndarray:
        positions, quaternions = self._split(state)
        twists = self.twists(step)
        coordinates = self.coordinates_in(state) + self.coordinates_in(step)
        return self._joined(positions + twists[..., :3], _turned(quaternions, twists[..., 3:]), coordinates)

    def placement_rates(self, placements: np.ndarray, step: np.ndarray) -> np.ndarray:
        """How fast placements change when the state changes at the rate `step`: ω × each axis, and the centre's v."""
        twists = self.twists(step)
        return placement(placements[:, :, :3] @ cross_matrix(twists[..., 3:]), twists[..., :3])

    def point_rates(self, link: str, arm: np.ndarray) -> np.ndarray:
        """(cases, 3, unknowns): the Jacobian of the point at `arm` (cases, 3) from a link's centre, δp + δθ × arm."""
        by_twist = np.concatenate((np.broadcast_to(np.eye(3), (len(arm), 3, 3)), cross_matrix(arm)), axis=2)
        rates = np.zeros((len(arm), 3, self.unknowns))
        rates[..., self.columns(link)] = by_twist[..., self.freedoms]
        return rates

    def _split(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Positions (cases, links, 3) and quaternions (cases, links, 4)."""
        links = state[:, : _STATE_WIDTH * len(self.links)].reshape(len(state), len(self.links), _STATE_WIDTH)
        return links[..., :3], links[..., 3:]

    def _joined(self, positions: np.ndarray, quaternions: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
        links = np.concatenate((positions, quaternions), axis=2).reshape(len(positions), _STATE_WIDTH * len(self.links))
        return np.concatenate((links, coordinates), axis=1)


def placement(axes: np.ndarray, centres: np.ndarray) -> np.ndarray:
    return np.concatenate((axes, centres[..., None, :]), axis=-2)


def _quaternion_tables() -> tuple[np.ndarray, np.ndarray]:
    """Quaternion products as matrices, so that each is one matrix product for all cases. The scalar part is first.

    The first takes the 12 products ωᵢ qⱼ to ½ ω q. The second takes the 16 products qᵢ qⱼ to the axes q eₐ q*.
    """
    product = np.zeros((4, 4, 4))  # (p q)ₖ = product[i, j, k] pᵢ qⱼ
    product[0] = np.eye(4)
    product[:, 0] = np.eye(4)
    product[1:, 1:, 0] = -np.eye(3)
    product[1:, 1:, 1:] = cross_matrix(np.eye(3))
    conjugate = [1, -1, -1, -1]
    axes = np.einsum("iam,mjk,j->ijak", product[:, 1:], product, conjugate)[..., 1:]
    return product[1:].reshape(12, 4) / 2, axes.reshape(16, 9)


_HALF_PRODUCT, _AXES = _quaternion_tables()


def _rotation_of(q: np.ndarray) -> np.ndarray:
    """(…, 3, 3), for quaternions of any length, as interpolation leaves them."""
    products = (q[..., :, None] * q[..., None, :]).reshape(-1, 16)
    squared_length = products[:, ::5].sum(axis=1, keepdims=True)  # the diagonal
    return (products @ _AXES / squared_length).reshape(*q.shape[:-1], 3, 3)


def _quaternion_of(rotation: np.ndarray) -> np.ndarray:
    """That of the nearest true rotation: the leading eigenvector of a quadratic form (Bar-Itzhack, 2000)."""
    leading = rotation.shape[:-2]
    form = (rotation.reshape(*leading, 9) @ _AXES.T).reshape(*leading, 4, 4)
    return np.linalg.eigh(form + form.swapaxes(-1, -2)).eigenvectors[..., -1]


def _turned(q: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """q + ½ turn · q, at unit length: `q` after a small turn about the world's axes."""
    q = q + ((turn[..., :, None] * q[..., None, :]).reshape(-1, 12) @ _HALF_PRODUCT).reshape(q.shape)
    return q / np.sqrt((q * q).sum(axis=-1, keepdims=True))
