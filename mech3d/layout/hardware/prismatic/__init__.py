"""The hardware of a prismatic joint: in the plane two pins in a slot, or a `ram`; in space a sleeve on a square bar."""

from mech3d.layout.hardware.entry import JointHardware
from mech3d.layout.hardware.prismatic.planar import TwoPinsInSlot
from mech3d.layout.hardware.prismatic.spatial import SquareSlide

HARDWARE = JointHardware(planar=TwoPinsInSlot, spatial=SquareSlide)
