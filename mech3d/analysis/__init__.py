"""Figures from a Motion. None depends on its step count, and each takes a batch as well as one design."""

from mech3d.analysis.extremes import Extremes, extremes
from mech3d.analysis.figures import figure
from mech3d.analysis.grashof import grashof
from mech3d.analysis.quantities import Quantity, pressure_angles, quantity, transmission_angles
from mech3d.analysis.stretches import dwell, straight_length, straightness, wobble

__all__ = [
    "Extremes",
    "Quantity",
    "dwell",
    "extremes",
    "figure",
    "grashof",
    "pressure_angles",
    "quantity",
    "straight_length",
    "straightness",
    "transmission_angles",
    "wobble",
]
