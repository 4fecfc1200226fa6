"""The prismatic joint in space."""

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.hardware.elements.slides import Slide
from mech3d.layout.primitives import on_axes
from mech3d.layout.spatial.site import JointSite
from mech3d.solids.shapes import Box, Shape

# In pins.
_HALF_SIDE = 0.4  # of the bar, which then has most of a round one's section
_OFFSETS = (5, 9)  # of the rail, from the joint's line
_BEYOND_STUD = 1.5  # from a stud's foot, to a rail that runs under it
_CLEAR_OF_LINE = 3  # a runner whose other joints are farther from the line needs no offset


class SquareSlide(Slide):
    """A sleeve on a square bar, so that it cannot turn."""

    def bar(self, site: JointSite, link: str, start: np.ndarray, end: np.ndarray, clearance: float) -> Shape:
        along = unit(end - start)
        flat = square_to(self.joint.axes[link])
        half = _HALF_SIDE * site.sizes.pin + clearance
        box = Box((-half, -half, 0), (half, half, float(np.linalg.norm(end - start))))
        return on_axes(box, (flat, cross(along, flat), along), start)

    def rail_offset(self, site: JointSite, runner: str) -> np.ndarray:
        """A prismatic joint's line may lie anywhere, so it gives way to a ball or a cross that is on it."""
        pin = site.sizes.pin
        axis = self.joint.axes[runner]
        across = np.array([square_to(axis), cross(axis, square_to(axis))])  # (2, 3): two directions square to it
        options = [np.zeros(3)]
        for offset in _OFFSETS:
            options += [offset * pin * direction for direction in (*across, *-across)]
        if studs := site.trial.bodies[runner].studs:
            beyond_stud = studs[0].foot + _BEYOND_STUD * pin * studs[0].direction
            under_stud = across.T @ across @ (beyond_stud - site.point(runner))
            line_is_clear = np.linalg.norm(across @ site.inward(runner)) > _CLEAR_OF_LINE * pin
            options.insert(1 if line_is_clear else 0, under_stud)
        return site.choose("rail offset", options)
