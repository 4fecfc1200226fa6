"""A link swings about a known line until its ball meets a cylinder.

The cylinder is that of a follower which carries the ball, and turns and slides on a known axis. With the ball at
c + r u on its circle, taken from a point of that axis, and d the part of this that is square to the axis,

    g(u) = (|d|² − f²) / (2 f r) = 0,    ∂g/∂θ = d · t / f,

where f is the cylinder's radius, θ the link's swing and t = n × u the circle's tangent. This is a quartic, with up to
four assemblies and no sign that tells them apart, so one of them is followed by continuation. The state is u.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.geometry import square_to
from mech3d.jet import Real, linear, plain
from mech3d.kinematics.closed_form.swing import Circle, Swing
from mech3d.kinematics.geometry import Poses, Rotation, SpatialPose, Vector
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.kinematics.numeric.base import (
    LAST_STEP,
    ROUNDING,
    SINGULAR,
    Assemblies,
    AssemblySearch,
    Corrected,
    NumericGroup,
    Shape,
    subset,
)
from mech3d.model.joints import ElementaryJoint

_ROOTS = 4
_NEARLY_REAL = 1e-4  # a double root comes out of the eigenvalues with an imaginary part of about the root of rounding
_STEPS_TOGETHER = 3  # nearly all cases need this many Newton steps; the few that need more go on alone
_POLISHING_STEPS = 30  # at a double root convergence is only linear
_CASES_AT_ONCE = 8_000  # so many that the working arrays stay in the processor's cache


class CircleAndCylinder(NamedTuple):
    """Each number is (cases,), or a scalar."""

    designs: np.ndarray  # (cases,)
    centre: Vector  # c
    normal: Vector  # n
    radius: Real  # r
    axis: Vector
    cylinder_radius: Real  # f

    def map(self, function: Callable[[Real], Real]) -> "CircleAndCylinder":
        def apply(number: Real) -> Real:
            return function(number) if np.ndim(plain(number)) else number

        centre, normal, axis = (vector.map(apply) for vector in (self.centre, self.normal, self.axis))
        return CircleAndCylinder(
            apply(self.designs), centre, normal, apply(self.radius), axis, apply(self.cylinder_radius)
        )

    def miss(self, u: Vector) -> tuple[Real, Real, Vector]:
        """g, ∂g/∂θ and the tangent t."""
        f = self.cylinder_radius
        from_axis = (self.centre + u * self.radius).across(self.axis)
        tangent = self.normal.cross(u)
        return (from_axis.squared - f * f) / (2 * f * self.radius), from_axis.dot(tangent) / f, tangent


@dataclass(frozen=True, eq=False)
class SwingToCylinder(NumericGroup[CircleAndCylinder]):
    swing: Swing
    follower: Support
    joint: ElementaryJoint  # the ball between them

    @property
    def links(self) -> tuple[str, ...]:
        return self.swing.link, self.follower.link

    @property
    def bases(self) -> tuple[str, ...]:
        return *self.swing.bases, self.follower.base

    @property
    def closing_joint(self) -> ElementaryJoint:
        return self.joint

    @property
    def cases_at_once(self) -> int:
        return _CASES_AT_ONCE

    def boundary(self, linkage: Linkage, poses: Poses, drives: list[Real], shape: Shape) -> CircleAndCylinder:
        circle = self._circle(linkage, poses)
        whole = CircleAndCylinder(
            linkage.rows[:, None],
            circle.centre - self.follower.centre(linkage, poses),
            circle.normal,
            circle.radius,
            self.follower.axis(linkage, poses),
            self._follower_radial(linkage).length,
        )
        return whole.map(lambda number: linear(lambda part: np.broadcast_to(part, shape).ravel(), number))

    def assemblies(self, search: AssemblySearch, boundary: CircleAndCylinder) -> Assemblies:
        """All the real roots. With τ = tan(θ / 2), (1 + τ²)² · g is a quartic in τ, which five values determine."""
        count = len(boundary.designs)
        normal = np.broadcast_to(boundary.normal.array()[0], (count, 3))
        first = Vector.of_array(square_to(np.nan_to_num(normal)))
        second = boundary.normal.cross(first)

        def direction(angle: np.ndarray) -> Vector:
            return first * np.cos(angle) + second * np.sin(angle)

        def misses(angles: np.ndarray) -> np.ndarray:
            return np.nan_to_num(boundary.miss(direction(angles + np.zeros(count)))[0], nan=1, posinf=1, neginf=1)

        # τ is infinite opposite θ = 0, so count θ from opposite the largest miss, where there is surely no root.
        spread = 2 * np.pi * (np.arange(_ROOTS + 1) - _ROOTS / 2)[:, None] / (_ROOTS + 1)
        zero = spread[np.abs(misses(spread)).argmax(axis=0), 0] + np.pi
        tau = np.tan(spread / 2)
        quartic = np.linalg.solve(np.vander(tau[:, 0]), (1 + tau**2) ** 2 * misses(zero + spread))
        companion = np.tile(np.eye(_ROOTS, k=-1), (count, 1, 1))
        companion[:, 0] = np.nan_to_num(-quartic[1:] / quartic[0], posinf=0, neginf=0).T
        roots = np.sort_complex(np.linalg.eigvals(companion)).T

        found = [
            self.correct(_state(direction(zero + 2 * np.arctan(root.real))), boundary, _POLISHING_STEPS)
            for root in roots
        ]
        real = np.abs(roots.imag) < _NEARLY_REAL * (1 + np.abs(roots) ** 2)
        closed = np.array([each.closed for each in found]) & real
        return Assemblies(np.stack([each.state for each in found], axis=1), closed.T, np.zeros(count, bool))

    def correct(self, state: np.ndarray, boundary: CircleAndCylinder, most_steps: int) -> Corrected:
        u = Vector(*np.ascontiguousarray(state.T)).across(boundary.normal).unit
        for _ in range(min(most_steps, _STEPS_TOGETHER)):
            miss, slope, tangent = boundary.miss(u)
            # At a singular pose the step is noise.
            step = np.where(np.abs(miss) < ROUNDING, 0.0, -miss / slope)
            u = (u + tangent * step) / np.sqrt(1 + step * step)
        length = np.abs(step)
        found = Corrected(_state(u), length <= LAST_STEP, (slope + np.zeros(len(state)))[:, None, None])
        going = np.flatnonzero((length > LAST_STEP) & (length < 1))
        if len(going) and most_steps > _STEPS_TOGETHER:
            further = self.correct(found.state[going], subset(boundary, going), most_steps - _STEPS_TOGETHER)
            for whole, part in zip(found, further, strict=True):
                whole[going] = part
        return found

    def place(
        self, linkage: Linkage, poses: Poses, state: np.ndarray, boundary: CircleAndCylinder, shape: Shape, moving: bool
    ) -> Poses:
        u = Vector(*np.ascontiguousarray(state.T))
        if moving:
            u = _with_derivatives(u, boundary)
        u = u.map(lambda number: linear(lambda part: part.reshape(shape), number))
        circle = self._circle(linkage, poses)
        ball = circle.centre + u * circle.radius
        axis = self.follower.axis(linkage, poses)
        own_radial = self._follower_radial(linkage)
        radial = (ball - self.follower.centre(linkage, poses)).across(axis) / own_radial.length
        own_axis = linkage.axis(self.follower.joint, self.follower.link)
        rotation = Rotation.matching((own_axis, own_radial.unit), (axis, radial))
        follower = SpatialPose(ball, rotation, linkage.point(self.follower.link, self.joint.name))
        return {self.swing.link: circle.pose(u), self.follower.link: follower}

    def is_loose(self, state: np.ndarray, boundary: CircleAndCylinder) -> np.ndarray:
        return ~(np.abs(self.correct(state, boundary, 1).jacobian[:, 0, 0]) >= SINGULAR)

    @property
    def transmission_joints(self) -> list[str]:
        return [self.joint.name]

    def transmission_sines(self, linkage: Linkage, poses: Poses) -> list[Real]:
        """Loaded alone, the follower takes a force that is square to both its axis and the circle's tangent t.

        The share of that along the ball's way round the axis is the share of t's part across the axis that is radial.
        A hinged link loaded alone takes a radial force, of which a share no larger acts along t.
        """
        circle = self._circle(linkage, poses)
        ball = poses[self.swing.link].point(linkage.point(self.swing.link, self.joint.name))
        tangent = circle.normal.cross(ball - circle.centre).unit
        radial = poses[self.follower.link].vector(self._follower_radial(linkage).unit)
        if not self.swing.hinged:
            tangent = tangent.across(self.follower.axis(linkage, poses)).unit
        return [np.minimum(np.nan_to_num(np.abs(tangent.dot(radial))), 1)]

    def _circle(self, linkage: Linkage, poses: Poses) -> Circle:
        return self.swing.circle(linkage, poses, linkage.point(self.swing.link, self.joint.name))

    def _follower_radial(self, linkage: Linkage) -> Vector:
        """From the follower's axis to its ball, in its own frame."""
        link, sleeve, _ = self.follower
        lever = linkage.point(link, self.joint.name) - linkage.point(link, sleeve.name)
        return lever.across(linkage.axis(sleeve, link))


def _state(u: Vector) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*u), axis=-1)


def _with_derivatives(u: Vector, boundary: CircleAndCylinder) -> Vector:
    """The exact root as Jets, for a boundary of Jets. Each Newton step from it makes one more derivative exact."""
    u = u.across(boundary.normal).unit
    for _ in range(2):
        miss, slope, tangent = boundary.miss(u)
        step = (plain(miss) - miss) / plain(slope)  # its value is 0, so that only the derivatives change
        u = (u + tangent * step).unit
    return u
