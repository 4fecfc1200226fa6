"""The hardware of a disc cam and its follower, which touch in one layer.

    walls       the profile, and a groove's outer wall, as outlines
    disc        the cam's own pieces
    followers   a roller on its pin, or a flat face

The cam has its true profile. The gap that keeps the two solids apart is taken from the follower.
"""

from mech3d.layout.hardware.cam.followers import CamWithFace, CamWithRoller
from mech3d.layout.hardware.elements.left_out import ONLY_PLANAR, LeftOut
from mech3d.layout.hardware.entry import CouplingHardware
from mech3d.layout.planar.forms import PlanarCoupling
from mech3d.layout.spatial.forms import SpatialCoupling
from mech3d.model import Coupling
from mech3d.model.couplings.cam import Cam
from mech3d.model.couplings.followers import RollerFollower


def _planar(cam: Coupling) -> PlanarCoupling:
    assert isinstance(cam, Cam)
    return CamWithRoller(cam) if isinstance(cam.follower, RollerFollower) else CamWithFace(cam)


def _spatial(cam: Coupling) -> SpatialCoupling:
    return LeftOut(cam, "cam or follower", f"{ONLY_PLANAR}. Its profile can be exported as a .csv of the kind cam")


HARDWARE = CouplingHardware(planar=_planar, spatial=_spatial)
