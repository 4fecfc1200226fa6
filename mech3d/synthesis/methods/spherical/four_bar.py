"""Spherical four-bars O-A-B-Q with a tracer P, in batches. A point is a unit vector, and a link's length is an arc.

Angles are in radians. In the linkage's own frame O is on z, Q is in the xz plane, and the crank's angle φ is from Q.
With a the crank and g the ground, the arc d from A to Q and the transmission angle μ at B follow from

    cos d = cos a cos g + sin a sin g cos φ = cos b cos c + sin b sin c cos μ

for the coupler b and the rocker c. So the dyad closes if  |b − c| < d < b + c < 2π − d.  The variables are shares of
the room that this leaves, so every design makes its run, on one branch.
"""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import Z
from mech3d.model.batch import Number
from mech3d.model.drives.pace import TURN

_TINY = 1e-18  # keeps a design finite that is at a dead centre


class Shape(NamedTuple):
    """The variables of a search."""

    log_crank: Number
    log_ground: Number
    difference: Number  # b − c, as a share of the least d
    log_slack: Number  # b + c less the greatest d, as a share of the room for it
    log_reach: Number  # the arc from A to P
    bearing: Number  # of P from B, as seen at A
    side: Number  # positive with B on the side of A × Q
    start: Number  # the crank's angle at the first target
    span: Number  # how far it turns to the last; or round to the first again, if the path is closed


class Pose(NamedTuple):
    """Each is (designs, samples, 3), or for one pose of one design (3,)."""

    O: np.ndarray  # noqa: E741
    A: np.ndarray
    B: np.ndarray
    Q: np.ndarray
    P: np.ndarray


class FourBars:
    """Each number is (designs, 1). A `rocking` crank goes through its span alone, and any other goes round."""

    def __init__(self, shapes: Shape, rocking: bool) -> None:
        self._shape = shape = Shape._make(np.asarray(field)[:, None] for field in shapes)
        self.start = np.asarray(shape.start)
        self.span = np.asarray(shape.span)
        self.crank = np.exp(shape.log_crank)
        self.ground = np.exp(shape.log_ground)
        cosines = _extreme_cosines(self.start, self.span) if rocking else np.array([1, -1])
        # (designs, 2): cos d, with A nearest to Q and farthest from it
        self._apart = np.cos(self.crank) * np.cos(self.ground) + np.sin(self.crank) * np.sin(self.ground) * cosines
        nearest, farthest = np.hsplit(np.arccos(np.clip(self._apart, -1, 1)), 2)
        total = farthest + np.exp(shape.log_slack) * (TURN - 2 * farthest)
        self.coupler = (total + shape.difference * nearest) / 2
        self.rocker = total - self.coupler
        self.reach = np.exp(shape.log_reach)

    @property
    def transmission(self) -> np.ndarray:
        """(designs, 2), in degrees: how near the dyad comes to being folded, and to being stretched."""
        b = self.coupler
        c = self.rocker
        cosines = (self._apart - np.cos(b) * np.cos(c)) / (np.sin(b) * np.sin(c) + _TINY)
        return np.degrees(np.arccos(np.clip(cosines * [1, -1], -1, 1)))

    @property
    def arcs(self) -> np.ndarray:
        """(designs, 4): between the axes of each link. An axis has two ends, so none is over a right angle."""
        arcs = np.hstack((self.ground, self.crank, self.coupler, self.rocker))
        return np.minimum(arcs, np.pi - arcs)

    def at(self, shares: np.ndarray) -> Pose:
        """At these shares of the span, which are (samples,) or (designs, samples).

        B = α A + β Q + γ A × Q, where  B · A = cos b  and  B · Q = cos c  give α and β, and |B| = 1 gives γ.
        """
        angles = self.start + self.span * shares
        sin_a = np.sin(self.crank)
        cos_b = np.cos(self.coupler)
        cos_c = np.cos(self.rocker)
        # Vectors are (3, designs, samples) here, which numpy works through several times faster.
        a = np.stack(np.broadcast_arrays(sin_a * np.cos(angles), sin_a * np.sin(angles), np.cos(self.crank)))
        q = np.stack((np.sin(self.ground), np.zeros_like(self.ground), np.cos(self.ground)))
        cos_d = a[0] * q[0] + a[2] * q[2]
        squared_sin_d = 1 - cos_d * cos_d + _TINY
        alpha = (cos_b - cos_d * cos_c) / squared_sin_d
        beta = (cos_c - cos_d * cos_b) / squared_sin_d
        gamma = np.copysign(np.sqrt(np.maximum(1 - alpha * cos_b - beta * cos_c, 0) / squared_sin_d), self._shape.side)
        normal = _cross(a, q)
        b = alpha * a + beta * q + gamma * normal
        a_cross_b = beta * normal + gamma * (cos_d * a - q)

        # From A, the way to P is turned by the bearing from that to B, which is (B − A cos b) / sin b.
        aside = np.sin(self.reach) / (np.sin(self.coupler) + _TINY)
        along = aside * np.cos(self._shape.bearing)
        p = (np.cos(self.reach) - along * cos_b) * a + along * b + aside * np.sin(self._shape.bearing) * a_cross_b
        points = (Z[:, None, None], a, b, q, p)
        return Pose._make(np.broadcast_to(point, a.shape).transpose(1, 2, 0) for point in points)


def _cross(a: np.ndarray, q: np.ndarray) -> np.ndarray:
    """A × Q, for a Q in the xz plane. The first axis is x, y and z."""
    return np.stack((a[1] * q[2], a[2] * q[0] - a[0] * q[2], -a[1] * q[0]))


def best_placement(points: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """(designs, 3, 3): the M that brings `points @ M` nearest to the targets (n, 3), for points (designs, n, 3).

    If  pointsᵀ targets = U S Vᵀ,  that is M = U Vᵀ. It may be a reflection, since a mirrored linkage is as good.
    """
    factors = np.linalg.svd(np.nan_to_num(points.swapaxes(1, 2) @ targets))
    return np.asarray(factors.U @ factors.Vh)


def _extreme_cosines(start: np.ndarray, span: np.ndarray) -> np.ndarray:
    """(designs, 2): the greatest and the least cosine of the angles that the crank goes through."""
    at_ends = np.cos(start + span * [0, 1])
    greatest = np.where(-start % TURN <= span, 1, at_ends.max(axis=1, keepdims=True))
    least = np.where((np.pi - start) % TURN <= span, -1, at_ends.min(axis=1, keepdims=True))
    return np.hstack((greatest, least))
