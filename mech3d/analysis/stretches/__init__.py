"""Stretches of a run in which a quantity holds still (`stillness`) or a path runs `straight`.

Each is a search among all the windows of one design's `samples`, which `windows` makes cost n log n for n samples.
"""

from mech3d.analysis.stretches.stillness import USUAL_DWELL_TOLERANCE, dwell, wobble
from mech3d.analysis.stretches.straight import straight_length, straightness

__all__ = ["USUAL_DWELL_TOLERANCE", "dwell", "straight_length", "straightness", "wobble"]
