"""Figures over many designs: a `sweep` of a grid of parameters, and a `tolerance` study. Both run in `batches`."""

from mech3d.analysis.studies.sweep import Sweep, sweep
from mech3d.analysis.studies.tolerance import Tolerance, tolerance

__all__ = ["Sweep", "Tolerance", "sweep", "tolerance"]
