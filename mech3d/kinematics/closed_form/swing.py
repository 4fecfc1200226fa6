"""A link that swings about a known line: on a hinge, or on two balls. Each of its points then has a circle."""

from collections.abc import Callable
from typing import NamedTuple

from mech3d.jet import Real
from mech3d.kinematics.geometry import Poses, Rotation, SpatialPose, Vector
from mech3d.kinematics.linkage import Linkage, Support


class Line(NamedTuple):
    point: Vector
    direction: Vector  # of unit length


class Circle(NamedTuple):
    """The points  centre + radius · u,  where the unit vector u is square to the normal."""

    centre: Vector
    normal: Vector
    radius: Real
    pose: Callable[[Vector], SpatialPose]  # of the link, when its point is at this u

    def meeting_plane(self, towards: Vector, height: Real) -> tuple[Real, Callable[[Real], Vector]]:
        """Solve  u · towards = height.  Gives the discriminant D, and u as a function of ± √D.

        With o the part of `towards` that lies in the circle's plane, and n the normal,

            D = |o|² − height²,    u = (height · o ± √D · n × o) / |o|².
        """
        in_plane = towards.across(self.normal)
        squared = in_plane.squared

        def direction(root: Real) -> Vector:
            inverse = 1 / squared
            return in_plane * (height * inverse) + self.normal.cross(in_plane) * (root * inverse)

        return squared - height * height, direction


class Swing(NamedTuple):
    """One hinge, or two balls that are known to be as far apart on the bases as on the link."""

    supports: tuple[Support, ...]

    @property
    def link(self) -> str:
        return self.supports[0].link

    @property
    def bases(self) -> tuple[str, ...]:
        return tuple(support.base for support in self.supports)

    @property
    def hinged(self) -> bool:
        return len(self.supports) == 1

    def local_line(self, linkage: Linkage) -> Line:
        first = self.supports[0].joint
        start = linkage.point(self.link, first.name)
        if self.hinged:
            return Line(start, linkage.axis(first, self.link))
        return Line(start, (linkage.point(self.link, self.supports[1].joint.name) - start).unit)

    def world_line(self, linkage: Linkage, poses: Poses) -> Line:
        start = self.supports[0].centre(linkage, poses)
        if self.hinged:
            return Line(start, self.supports[0].axis(linkage, poses))
        return Line(start, (self.supports[1].centre(linkage, poses) - start).unit)

    def circle(self, linkage: Linkage, poses: Poses, point: Vector) -> Circle:
        """That of a point in the link's frame."""
        local = self.local_line(linkage)
        world = self.world_line(linkage, poses)
        lever = point - local.point
        radial = lever.across(local.direction)

        def pose(direction: Vector) -> SpatialPose:
            rotation = Rotation.matching((local.direction, radial.unit), (world.direction, direction))
            return SpatialPose(world.point, rotation, local.point)

        return Circle(world.point + world.direction * lever.dot(local.direction), world.direction, radial.length, pose)
