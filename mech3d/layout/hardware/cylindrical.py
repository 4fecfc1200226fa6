"""The hardware of a cylindrical joint."""

import numpy as np

from mech3d.layout.hardware.elements.slides import Slide
from mech3d.layout.hardware.entry import JointHardware, NoForm
from mech3d.layout.primitives import cylinder
from mech3d.layout.spatial.site import JointSite
from mech3d.solids.shapes import Shape


class RoundSlide(Slide):
    """A sleeve on a round bar, so that it can turn as well."""

    def bar(self, site: JointSite, link: str, start: np.ndarray, end: np.ndarray, clearance: float) -> Shape:
        return cylinder(start, end, site.sizes.pin / 2 + clearance)


HARDWARE = JointHardware(planar=NoForm("a cylindrical joint between flat plates"), spatial=RoundSlide)
