"""Each kind of joint as constraints on markers.

A marker is a sum of points and directions fixed in links, so it is linear in the links' frames. A constraint says that
a marker vanishes, or that the product of two is 0, or is the cosine, sine or value of a joint's coordinate.
"""

from collections.abc import Sequence

import numpy as np

from mech3d.kinematics.geometry import cross, square_to, turned
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.spatial import Gauge
from mech3d.model import GROUND, Coordinate, Joint

Marker = list[tuple[str, np.ndarray, float]]  # link, vector in its frame, and 1, −1 or 0 times its origin


class Constraints:
    """Those on `links`, each labelled with its joint. The products from `measures` on read the `coordinates`."""

    def __init__(
        self,
        linkage: Linkage,
        links: tuple[str, ...],
        known: set[str],
        gauges: Sequence[Gauge],
        coordinates: Sequence[Coordinate],
    ) -> None:
        self.linkage = linkage
        self.pairs = self._pairs(links, known)
        self.vanishing: list[tuple[str, Marker]] = []
        self.products: list[tuple[str, Marker, Marker]] = []
        for joint, base, link in self.pairs:
            self._add_joint(joint, base, link)
        for each in gauges:
            self.products.append(("", [(each.link, each.across, 0)], [(GROUND, each.upright, 0)]))
        self.measures = len(self.products)
        for coordinate in coordinates:
            self._add_coordinate(coordinate)

    def _pairs(self, links: tuple[str, ...], known: set[str]) -> list[tuple[Joint, str, str]]:
        pairs = []
        for joint in dict.fromkeys(joint for link in links for joint in self.linkage.joints_of[link]):
            own = [link for link in joint.links if link in links]
            base = next((link for link in joint.links if link in known), own[0])
            pairs += [(joint, base, link) for link in own if link != base]
        return pairs

    def _apart(self, joint: Joint, base: str, link: str) -> Marker:
        return [(link, self.linkage.xyz(link, joint.name), 1), (base, -self.linkage.xyz(base, joint.name), -1)]

    def _normals(self, joint: Joint, base: str, link: str) -> tuple[Marker, Marker, Marker]:
        """Two directions on the base, square to the axis, and the link's one that is the first at an angle of 0."""
        axis = self.linkage.axis(joint, base)
        normal = square_to(axis)
        own = turned(normal, self.linkage.alignment(joint, base, link).swapaxes(-1, -2))
        return [(base, normal, 0)], [(base, cross(axis, normal), 0)], [(link, own, 0)]

    def _add_joint(self, joint: Joint, base: str, link: str) -> None:
        name, apart = joint.name, self._apart(joint, base, link)
        if not joint.slides:
            self.vanishing.append((name, apart))
        if joint.type == "spherical":
            return
        axis, own = self.linkage.axis(joint, base), self.linkage.axis(joint, link)
        if joint.type == "universal":
            self.products.append((name, [(base, axis, 0)], [(link, own, 0)]))
        elif joint.slides or not self.linkage.planar:
            self.vanishing.append((name, [(link, own, 0), (base, -axis, 0)]))
        if joint.slides:
            first, second, across = self._normals(joint, base, link)
            self.products += [(name, apart, first), (name, apart, second)]
            if joint.type == "prismatic":
                self.vanishing.append((name, [*across, (base, -first[0][1], 0)]))

    def _add_coordinate(self, coordinate: Coordinate) -> None:
        joint, base, link = self.linkage.joints[coordinate.joint], coordinate.base, coordinate.link
        if coordinate.rotary:
            first, second, across = self._normals(joint, base, link)
            self.products += [("", across, first), ("", across, second)]
        else:
            self.products.append(("", self._apart(joint, base, link), [(base, self.linkage.axis(joint, base), 0)]))
