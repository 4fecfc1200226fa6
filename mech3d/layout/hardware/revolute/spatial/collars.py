"""What locates an axle in space along its line: a head that is one piece with it, or a cap that is pressed on."""

from mech3d.layout.hardware.elements.bosses import printable_wall
from mech3d.layout.hardware.revolute.spatial.races import side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.solids.shapes import Cut, Shape

# In pins.
CAP_LENGTH = 0.5  # and a head's
_CAP_WALL = 0.3
_CAP_CAPSULE_MARGIN = 0.12  # beyond its radius: a ball about the middle of its inner face


def cap_radius(site: JointSite) -> float:
    return site.sizes.pin / 2 + printable_wall(site, _CAP_WALL)


def shoulder_beyond(site: JointSite, face: float) -> float:
    """Where a collar ends that runs against this face of a bearing."""
    return face + side_gap(site) + CAP_LENGTH * site.sizes.pin


def add_cap(site: JointSite, link: str, axis: Line, faces: Span) -> None:
    """A ring that is pressed on. Its inner face is the first."""
    sizes = site.sizes
    bore = axis.round(min(faces) - sizes.pin, max(faces) + sizes.pin, sizes.pin / 2 + sizes.press_gap)
    site.add_part("cap", link, Cut(head_shape(site, link, axis, faces), (bore,)))


def head_shape(site: JointSite, link: str, axis: Line, faces: Span) -> Shape:
    """A disc of a cap's size, whose capsule is added."""
    radius = cap_radius(site)
    site.add_capsule(link, axis.at(faces.start), axis.at(faces.start), radius + _CAP_CAPSULE_MARGIN * site.sizes.pin)
    return axis.round(*faces, radius)
