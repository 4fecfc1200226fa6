"""Round wire, bent into a helix or a spiral about z."""

import numpy as np

from mech3d.geometry import Z, cross, unit
from mech3d.solids.shapes import Mesh

_SIDES = 12  # so that it is shaded as round
_STEPS_A_TURN = 28


def wound(angles: tuple[float, float], radii: tuple[float, float], length: float, wire_radius: float) -> Mesh:
    """Its angle in radians and its radius go evenly from one value to the other, as z goes from 0 to `length`."""
    count = max(int(np.ceil(abs(angles[1] - angles[0]) / (2 * np.pi) * _STEPS_A_TURN)), 2) + 1
    angle = np.linspace(*angles, count)
    radius = np.linspace(*radii, count)
    path = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), np.linspace(0, length, count)])
    along = unit(np.gradient(path, axis=0, edge_order=2))
    across = unit(cross(along, Z))
    up = cross(along, across)
    round_the_wire = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)[:, None]
    rings = path[:, None] + wire_radius * (
        across[:, None] * np.cos(round_the_wire) + up[:, None] * np.sin(round_the_wire)
    )
    return Mesh(rings.reshape(-1, 3), _faces(count))


def _faces(ring_count: int) -> np.ndarray:
    """Two triangles between each two sides of neighbouring rings, and a fan over each end."""
    numbers = np.arange(ring_count * _SIDES).reshape(ring_count, _SIDES)
    beside = np.roll(numbers, -1, axis=1)
    walls = np.stack([numbers[:-1], beside[:-1], beside[1:], numbers[:-1], beside[1:], numbers[1:]], axis=-1)
    fan = np.array([[0, side, side + 1] for side in range(1, _SIDES - 1)])
    return np.concatenate([walls.reshape(-1, 3), fan[:, ::-1], fan + numbers[-1, 0]])
