"""What a shaft in space ends in, beyond its bearing: a hand crank, a motor, or a plain tail with a flat.

    bearing | collar | tail
    bearing | collar | hand crank | cap                   `cranks`
    bearing, neck, flange | collar | coupling | motor     `motors`

The collar is the shaft's head or its cap. `layout.spatial.driving` says which shafts get a drive. A line here points
out along the tail.
"""

from mech3d.layout.drive_request import wanted_drive
from mech3d.layout.hardware.revolute.spatial.collars import shoulder_beyond
from mech3d.layout.hardware.revolute.spatial.drives.cranks import add_crank
from mech3d.layout.hardware.revolute.spatial.drives.endings import PLAIN_FLAT, Tail
from mech3d.layout.hardware.revolute.spatial.drives.motors import add_flange, add_motor
from mech3d.layout.spatial.driving import pivots_to_drive
from mech3d.layout.spatial.site import JointSite


def extend_bearing(site: JointSite, sign: int, face: float) -> float:
    """For a motor, out from the bearing's `face` to a flange. Returns where the face is then."""
    return add_flange(site, sign, face) if _drive(site) == "nema17" else face


def add_tail(site: JointSite, link: str, sign: int, face: float) -> Tail:
    """With the drive of `link`, beyond the bearing's `face`. The shaft and its collar are left to the caller."""
    if _drive(site) == "crank":
        return add_crank(site, link, sign, face)
    if _drive(site) == "nema17":
        return add_motor(site, link, sign, face)
    shoulder = shoulder_beyond(site, face)
    return Tail(shoulder, shoulder + PLAIN_FLAT * site.sizes.pin)


def wants_motor(site: JointSite) -> bool:
    """Whether or not this trial has it yet."""
    scene = site.run.scene
    return wanted_drive(scene) == "nema17" and site.joint.name in pivots_to_drive(scene, site.run.mechanism)


def _drive(site: JointSite) -> str:
    return wanted_drive(site.run.scene) if site.joint.name in site.trial.driven else "shaft"
