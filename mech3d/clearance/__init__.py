"""The least gap between every two parts, proved through the whole run."""

from mech3d.clearance.check import Clearance, Pair, clearance

__all__ = ["Clearance", "Pair", "clearance"]
