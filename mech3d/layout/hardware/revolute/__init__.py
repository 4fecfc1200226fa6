"""The hardware of a revolute joint.

In the plane it is a headed pin, or `shafts` where it is driven, or a wide `journal` round another pivot; `planar`
chooses. In space it is a shaft in bearings.
"""

from mech3d.layout.hardware.entry import JointHardware
from mech3d.layout.hardware.revolute.planar import Pivot
from mech3d.layout.hardware.revolute.spatial import ShaftInBearings

HARDWARE = JointHardware(planar=Pivot, spatial=ShaftInBearings)
