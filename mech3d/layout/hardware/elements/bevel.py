"""Straight bevel gears, each about the z axis with the apex of its cones at the origin. Angles are in radians.

Two axes that meet at the angle Σ roll on pitch cones of the half angles δ₁ + δ₂ = Σ, with

    sin δ₁ / sin δ₂ = z₁ / z₂,    so that    tan δ₁ = sin Σ / (z₂ / z₁ + cos Σ)

At the cone distance R from the apex, the pitch radius is r = R sin δ and the module m = 2 r / z. Every line of a tooth
runs to the apex. Its flanks are spherical involutes of the base cone, sin δ_b = sin δ cos α, which roll on each
other exactly. At the angle θ from the axis, the plane that unwinds from that cone has turned by σ, and

    cos σ = cos θ / cos δ_b
    inv θ = σ / sin δ_b − atan(tan σ / sin δ_b)
    ψ(θ) = π / (2 z) − b / r + inv δ − inv θ

is half the angle that a tooth takes up about the axis, with b the backlash of one flank at R.
"""

import math
from dataclasses import dataclass

import numpy as np

from mech3d.layout.hardware.elements.involute import ADDENDUM, DEDENDUM, PRESSURE_ANGLE, Teeth
from mech3d.solids.shapes import Mesh

_INNER_END = 0.72  # of the cone distance: the teeth are a little under the usual third of it long
_POINTS_ON_FLANK = 5


def pitch_cones(shaft_angle: float, counts: tuple[int, int]) -> tuple[float, float]:
    """δ₁ and δ₂"""
    first = math.atan2(math.sin(shaft_angle), counts[1] / counts[0] + math.cos(shaft_angle))
    return first, shaft_angle - first


@dataclass(frozen=True)
class BevelGear:
    teeth: Teeth  # as they are at their outer ends
    cone: float  # δ, of at most a right angle
    least_thickness: float  # along its axis

    @property
    def cone_distance(self) -> float:
        return self.teeth.pitch_radius / math.sin(self.cone)

    @property
    def faces(self) -> tuple[float, float]:
        """The z of its flat front and back."""
        roots = self.cone_distance * math.cos(self._root)
        front = _INNER_END * roots
        return front, max(roots + self.teeth.module / 2, front + self.least_thickness)

    @property
    def lowest(self) -> float:
        """The least z, which the tips of its teeth have."""
        tips = self.cone_distance * math.cos(self._tip)
        return min(tips, _INNER_END * tips)

    @property
    def outer_radius(self) -> float:
        return self.cone_distance * math.sin(min(self._tip, math.pi / 2))

    def mesh(self) -> Mesh:
        """The facets of a flank are chords, so they only add to the backlash."""
        directions = self._directions()
        teeth, corners, _ = directions.shape
        front, back = self.faces
        outer_points = self.cone_distance * directions
        back_points = outer_points[:, [0, -1]] * [1, 1, 0] + [0, 0, back]
        points = (_INNER_END * outer_points, outer_points, back_points, np.array([[0, 0, front], [0, 0, back]]))
        vertices = np.concatenate([each.reshape(-1, 3) for each in points])

        # The indices of those.
        inner = np.arange(teeth * corners).reshape(teeth, corners)
        outer = inner + inner.size
        back_ring = 2 * inner.size + np.arange(2 * teeth)
        inner_roots, outer_roots = (ends[:, [0, -1]].ravel() for ends in (inner, outer))
        rising = np.arange(corners // 2)  # a tooth's corners up one flank
        falling = corners - 1 - rising  # and those opposite them, on the other
        faces = [
            _band(_closed(inner.ravel()), _closed(outer.ravel())),  # flanks, tips and roots
            _band(inner[:, falling], inner[:, rising]),  # the teeth's two ends
            _band(outer[:, rising], outer[:, falling]),
            _band(_closed(outer_roots), _closed(back_ring)),  # the rim behind them
            _fan(len(vertices) - 2, inner_roots[::-1]),
            _fan(len(vertices) - 1, back_ring),
        ]
        return Mesh(vertices, np.concatenate(faces))

    @property
    def _root(self) -> float:
        return self.cone - DEDENDUM * self.teeth.module / self.cone_distance

    @property
    def _tip(self) -> float:
        return self.cone + ADDENDUM * self.teeth.module / self.cone_distance

    def _directions(self) -> np.ndarray:
        """(teeth, corners, 3): unit vectors from the apex, counter-clockwise up one flank and down the other."""
        teeth = self.teeth
        polar = np.linspace(self._root, self._tip, _POINTS_ON_FLANK)
        half_at_pitch = math.pi / (2 * teeth.count) - teeth.backlash / teeth.pitch_radius
        half_angles = half_at_pitch + self._involute(self.cone) - self._involute(polar)
        middles = teeth.phase + math.tau * np.arange(teeth.count) / teeth.count
        azimuths = np.add.outer(middles, np.concatenate((-half_angles, half_angles[::-1])))
        polar = np.broadcast_to(np.concatenate((polar, polar[::-1])), azimuths.shape)
        return np.stack([np.sin(polar) * np.cos(azimuths), np.sin(polar) * np.sin(azimuths), np.cos(polar)], axis=-1)

    def _involute(self, polar: float | np.ndarray) -> np.ndarray:
        """inv θ, which is 0 within the base cone."""
        base_sine = math.sin(self.cone) * math.cos(PRESSURE_ANGLE)
        unwound = np.arccos(np.minimum(np.cos(polar) / math.sqrt(1 - base_sine**2), 1))
        return np.asarray(unwound / base_sine - np.arctan2(np.sin(unwound), base_sine * np.cos(unwound)))


def _closed(loop: np.ndarray) -> np.ndarray:
    return np.append(loop, loop[0])


def _band(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Triangles between two rows of indices (…, n), which face one who sees them run to the right."""
    first = np.stack([lower[..., :-1], lower[..., 1:], upper[..., 1:]], axis=-1)
    second = np.stack([lower[..., :-1], upper[..., 1:], upper[..., :-1]], axis=-1)
    return np.concatenate([first.reshape(-1, 3), second.reshape(-1, 3)])


def _fan(centre: int, loop: np.ndarray) -> np.ndarray:
    """Triangles that face one who sees the loop run counter-clockwise."""
    return np.column_stack([np.full(len(loop), centre), loop, np.roll(loop, -1)])
