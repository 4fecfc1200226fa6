"""Vectors, rotations and poses as the solver computes with them.

Every number here broadcasts to (designs, frames). It is a numpy scalar if it is the same everywhere, (designs, 1) if it
is a dimension that varies in a batch, and a Jet where derivatives are wanted. So each formula is written once, for one
design in one frame, and serves all.
"""

from mech3d.kinematics.geometry.poses import FIXED, PlanarPose, Pose, Poses, SpatialPose
from mech3d.kinematics.geometry.vectors import Rotation, Vector

__all__ = ["FIXED", "PlanarPose", "Pose", "Poses", "Rotation", "SpatialPose", "Vector"]
