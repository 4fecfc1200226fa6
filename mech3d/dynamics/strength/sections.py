"""The textbook's formulas for a cross-section, in SI units.

Under the axial force N, the bending moment M and the torque T, with c the half width, von Mises' stress at the edge is

    σ = √((|N| / A + M c / I)² + 3 (T c / 2I)²).

A plate is bent in its own plane only, and so has no T.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from mech3d.geometry import dot
from mech3d.solids.members import Section

Mode = Literal["shear", "bending", "bending and torsion", "pressure", "stress", "buckling"]


class Stress(NamedTuple):
    part: str
    mode: Mode
    values: np.ndarray  # (frames,), not negative
    limit: float


class Properties(NamedTuple):
    area: float
    second_moment: float  # I
    half_width: float  # c
    gyration: float  # the least radius of gyration

    @staticmethod
    def of(section: Section, metres: float) -> "Properties":
        width = section.width * metres
        hole = section.hole * metres
        if section.thickness is None:
            area = math.pi * (width**2 - hole**2) / 4
            second_moment = math.pi * (width**4 - hole**4) / 64
            return Properties(area, second_moment, width / 2, math.sqrt(second_moment / area))
        thickness = section.thickness * metres
        second_moment = thickness * (width**3 - hole**3) / 12
        return Properties(thickness * (width - hole), second_moment, width / 2, min(width, thickness) / math.sqrt(12))

    def stress(self, force: np.ndarray, moment: np.ndarray, axis: np.ndarray) -> np.ndarray:
        """(…,) from vectors (…, 3). `axis` is square to the section."""
        per_moment = self.half_width / self.second_moment
        direct = np.abs(along(force, axis)) / self.area + across(moment, axis) * per_moment
        shear = along(moment, axis) * per_moment / 2
        return np.asarray(np.sqrt(direct**2 + 3 * shear**2))


def along(vectors: np.ndarray, axis: np.ndarray) -> np.ndarray:
    return dot(vectors, axis)[..., 0]


def across(vectors: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """The size of the part that is square to the axis."""
    return np.asarray(np.linalg.norm(vectors - dot(vectors, axis) * axis, axis=-1))


def buckling_stress(slenderness: float, strength: float, modulus: float) -> float:
    """Of a column with pinned ends. With λ its length over its radius of gyration, and S its strength:

    Euler's     σₑ = π² E / λ²             where that is under S / 2,
    Johnson's   σ = S − S² / (4 σₑ)        for a stockier one.
    """
    euler = math.pi**2 * modulus / slenderness**2
    return euler if euler < strength / 2 else strength - strength**2 / (4 * euler)
