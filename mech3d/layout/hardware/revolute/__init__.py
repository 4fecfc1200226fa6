"""The hardware of a revolute joint. Its `planar` and `spatial` forms share nothing but the machine `elements`."""

from mech3d.layout.hardware.entry import JointHardware
from mech3d.layout.hardware.revolute.planar import Pivot
from mech3d.layout.hardware.revolute.spatial import ShaftInBearings

HARDWARE = JointHardware(planar=Pivot, spatial=ShaftInBearings)
