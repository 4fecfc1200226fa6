"""The revolute joint in space. Its bosses lie in a row along the axis, a pitch apart:

collar | bearing | bearing … | cap

The link with the collar owns the shaft. The others turn on it, and a pressed cap holds them.
"""

import numpy as np

from mech3d.layout.hardware.elements.bosses import add_boss, boss_length, choose_side, stud_level
from mech3d.layout.primitives import cylinder
from mech3d.layout.sizes import PRESS_FIT
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import JointSite
from mech3d.model import GROUND
from mech3d.solids.shapes import Cut

# In pitches, along the axis.
_SHIFTS = (0, 0.5, -0.5, 1, -1, 2, -2, 3.5, -3.5, 5)
_SPHERICAL_RADIUS = 9  # how far out the joints go, of a spherical linkage that is drawn with all at its centre

# In pins.
_CAP_THICKNESS = 0.4
_CAP_RADIUS = 0.8
_CAP_CAPSULE_RADIUS = 0.92  # a ball about the middle of the cap's inner face


class ShaftInBearings(SpatialJoint):
    def build(self, site: JointSite) -> None:
        sizes = site.sizes
        length = boss_length(site)
        pitch = length + sizes.clearance
        links = self._links_in_row(site)
        sign, collar_offset = self._place_row(site, links, pitch)
        for index, link in enumerate(links):
            axis = sign * self.joint.axes[link]
            centre = site.point(link) + axis * (collar_offset + index * pitch)
            add_boss(site, link, centre, axis, length, collar=index == 0)
            if index > 0:
                bore_radius = sizes.pin / 2 + sizes.clearance
                site.add_bore(link, cylinder(centre - axis * pitch, centre + axis * pitch, bore_radius))

        owner = links[0]
        axis = sign * self.joint.axes[owner]
        collar = site.point(owner) + axis * collar_offset
        cap_face = collar + axis * ((len(links) - 0.5) * pitch + sizes.clearance / 2)
        _add_shaft_and_cap(site, owner, axis, collar, cap_face)

    def _links_in_row(self, site: JointSite) -> list[str]:
        """From the one that reaches least far from the axis, which is most like a shaft. The frame is always last."""
        reaches = {link: choose_side(site, link, self.joint.axes[link]).reach for link in self.joint.links}
        links = sorted(reaches, key=lambda link: (link == GROUND, reaches[link]))
        if GROUND not in links and site.choose("reversed", (False, True)):
            links.reverse()
        return links

    def _place_row(self, site: JointSite, links: list[str], pitch: float) -> tuple[int, float]:
        """The sign of the row's direction along the axis, and how far the collar is from the joint's point that way."""
        owner = links[0]
        axis = self.joint.axes[owner]
        level = stud_level(site, owner)
        # The row points away from the owner's studs; or else from its other joints; or else from the whole mechanism.
        away = level.lean or np.round(-site.inward(owner) @ axis / site.sizes.pin) or site.outward(owner) @ axis
        sign = (1 if away >= 0 else -1) * site.choose("sign", (1, -1))
        shift = site.choose("shift", _SHIFTS)
        if not any(site.inward(link).any() for link in links):
            sign = 1
            shift += _SPHERICAL_RADIUS
        if GROUND not in links and not level.offset:
            shift -= 0.5  # so that two moving links lie on either side of the joint's point
        return sign, sign * level.offset + shift * pitch


def _add_shaft_and_cap(site: JointSite, owner: str, axis: np.ndarray, start: np.ndarray, cap_face: np.ndarray) -> None:
    pin = site.sizes.pin
    clearance = site.sizes.clearance
    end = cap_face + axis * _CAP_THICKNESS * pin
    site.add_solid(owner, cylinder(start, end, pin / 2))
    bore = cylinder(start, end + axis * clearance, pin / 2 + PRESS_FIT * clearance)
    site.add_part("cap", owner, Cut(cylinder(cap_face, end, _CAP_RADIUS * pin), (bore,)))
    site.add_capsule(owner, cap_face, cap_face, _CAP_CAPSULE_RADIUS * pin)
