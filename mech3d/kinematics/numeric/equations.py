"""Any joints, drives and couplings as one system of equations r(state) = 0, with its Jacobian J = ∂r/∂step.

The rows of r, and of J, come in this order. m, a and b are markers, and q the joint coordinates.

    rows                          residual                 by the links' twists       by q
    3 for each vanishing marker   m                        δm                         0
    1 for each product            a · b                    b · δa + a · δb            0
    1 for each measure            a · b − expected(q)      b · δa + a · δb            −∂expected/∂q
    1 for each drive or coupling  factors · q − goal       0                          factors

`markers` gives m and δm, `coordinates` the last two kinds of row, and `bodies` the order of the columns. Rows may be
redundant, as in Bennett's linkage, since the system is solved by least squares.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real, linear, plain
from mech3d.kinematics.gearing import Gearing
from mech3d.kinematics.geometry import PlanarPose, Poses, Rotation, SpatialPose, Vector
from mech3d.kinematics.group import SpinHold
from mech3d.kinematics.linkage import Known, Linkage, Support
from mech3d.kinematics.numeric.base import Shape
from mech3d.kinematics.numeric.bodies import Bodies, placement
from mech3d.kinematics.numeric.coordinates import CoordinateTable, Product
from mech3d.kinematics.numeric.markers import MarkerTable
from mech3d.model import GROUND
from mech3d.model.constraints import Aligned, Constraint, Marker, Perpendicular


class BasesAndGoals(NamedTuple):
    """The boundary of a system of Equations."""

    designs: np.ndarray  # (cases,)
    placements: Real  # (cases, bases, 4, 3)
    goals: Real  # (cases, drives and couplings)

    def map(self, function: Callable[[Real], Real]) -> "BasesAndGoals":
        return BasesAndGoals(*map(function, self))


class Linearised(NamedTuple):
    residual: np.ndarray  # (cases, rows)
    jacobian: np.ndarray  # (cases, rows, unknowns)


class _Markers(NamedTuple):
    """Values (cases, markers, 3) or rates (cases, markers, 3, columns), by their part in the equations."""

    vanishing: Real
    first: Real  # the a of each product, and then of each measure
    second: Real  # their b


class Equations:
    """The joints of `links` with each other and with `known` links."""

    def __init__(
        self,
        linkage: Linkage,
        links: tuple[str, ...],
        known: Known,
        gearing: Gearing,
        spin_holds: Sequence[SpinHold] = (),
    ) -> None:
        self.linkage = linkage
        self.links = links
        self.known = known
        self.pairs = _jointed_pairs(linkage, links, known)
        self.coordinates = CoordinateTable(linkage, gearing)
        self.bodies = Bodies(links, linkage.planar, len(self.coordinates.names))

        labelled = [(pair.joint.name, each) for pair in self.pairs for each in _constraints(linkage, pair)]
        labelled += [("", _held_square(hold)) for hold in spin_holds]
        vanishing = [(label, each) for label, each in labelled if not isinstance(each, Perpendicular)]
        products = [(label, Product(*each)) for label, each in labelled if isinstance(each, Perpendicular)]
        products += [("", measure) for measure in self.coordinates.products]
        markers = [each.second - each.first for _, each in vanishing]
        markers += [each.first for _, each in products] + [each.second for _, each in products]
        self.markers = MarkerTable(linkage, self.bodies, markers)

        # The joint or coupling that each row belongs to; "" for spin holds, measures and drives.
        self.labels = [label for label, _ in vanishing for _ in "xyz"] + [label for label, _ in products]
        self.labels += [""] * len(gearing.imposed) + [relation.name for relation in gearing.relations]
        self._vanishing = len(vanishing)
        self._products = len(products)
        end = 3 * len(vanishing) + len(products)
        self._vanishing_rows = slice(0, 3 * len(vanishing))
        self._product_rows = slice(3 * len(vanishing), end)
        self._measure_rows = slice(end - len(self.coordinates.products), end)  # the last of the products
        self._linear_rows = slice(end, None)

    def with_spin_holds(self, spin_holds: Sequence[SpinHold]) -> "Equations":
        return Equations(self.linkage, self.links, self.known, self.coordinates.gearing, spin_holds)

    def residual(self, placements: Real, coordinates: Real, boundary: BasesAndGoals) -> Real:
        """(cases, rows). Anything may be a Jet."""
        markers = self._sorted(self.markers.values(boundary.designs, placements, boundary.placements))
        return self._residual(markers, coordinates, boundary)

    def linearised(self, state: np.ndarray, boundary: BasesAndGoals) -> Linearised:
        placements = self.bodies.placements(state)
        coordinates = self.bodies.coordinates_in(state)
        markers = self._sorted(self.markers.values(boundary.designs, placements, boundary.placements))
        rates = self._sorted(self.markers.rates(boundary.designs, placements))

        twists = self.bodies.link_unknowns
        jacobian = np.zeros((len(state), len(self.labels), self.bodies.unknowns))
        jacobian[:, self._vanishing_rows, :twists] = rates.vanishing.reshape(len(state), 3 * self._vanishing, twists)
        if self._products:
            by_twists = markers.second[:, :, None] @ rates.first + markers.first[:, :, None] @ rates.second
            jacobian[:, self._product_rows, :twists] = by_twists[:, :, 0]
        if self.bodies.coordinates:
            jacobian[:, self._measure_rows, twists:] = -self.coordinates.expected_slopes(coordinates)
            jacobian[:, self._linear_rows, twists:] = self.coordinates.slopes(coordinates, boundary.designs)
        return Linearised(self._residual(markers, coordinates, boundary), jacobian)

    def _sorted(self, markers: Real) -> _Markers:
        middle = self._vanishing + self._products
        return _Markers(markers[:, : self._vanishing], markers[:, self._vanishing : middle], markers[:, middle:])

    def _residual(self, markers: _Markers, coordinates: Real, boundary: BasesAndGoals) -> Real:
        cases = len(boundary.designs)
        parts = [linear(lambda each: each.reshape(cases, 3 * self._vanishing), markers.vanishing)]
        if self._products:
            products = (markers.first * markers.second) @ np.ones(3)
            plain_products = self._products - len(self.coordinates.products)
            parts.append(products[:, :plain_products])
        if self.bodies.coordinates:
            parts.append(products[:, plain_products:] - self.coordinates.expected_products(coordinates))
            parts.append(self.coordinates.misses(coordinates, boundary.designs, boundary.goals))
        return linear(lambda *each: np.concatenate(each, axis=1), *parts)

    # Between the solver's poses, which are over (designs, frames), and this system's arrays of cases.

    def boundary(self, linkage: Linkage, poses: Poses, drives: list[Real], shape: Shape) -> BasesAndGoals:
        designs = np.repeat(linkage.rows, shape[1])
        goals = self.coordinates.goals(linkage, drives)
        stacked_goals = _by_case(goals, shape) if goals else np.zeros((len(designs), 0))
        return BasesAndGoals(designs, self._placements(linkage, poses, self.markers.bases, shape), stacked_goals)

    def state(self, linkage: Linkage, poses: Poses, boundary: BasesAndGoals, shape: Shape) -> np.ndarray:
        """For these poses of the group's links, which need not close its joints."""
        cases = len(boundary.designs)
        placements = self._placements(linkage, poses, self.links, shape) if self.links else np.zeros((cases, 0, 4, 3))
        if linkage.planar and self.links:  # no step changes a height, so each must be right from the start
            heights = [(linkage.height(link) + self.centre(linkage, link).z) / linkage.size for link in self.links]
            placements[:, :, 3, 2] = _by_case([np.atleast_2d(height) for height in heights], shape)
        state = self.bodies.state(placements, np.zeros((cases, self.bodies.coordinates)))
        if self.bodies.coordinates:
            placements = self.bodies.placements(state)
            markers = self._sorted(self.markers.values(boundary.designs, placements, boundary.placements))
            measures = (markers.first * markers.second).sum(axis=-1)[:, -len(self.coordinates.products) :]
            measured = self.coordinates.measured(measures, boundary.designs, plain(boundary.goals), self.known)
            self.bodies.coordinates_in(state)[:] = measured
        return state

    def poses(self, linkage: Linkage, placements: Real, shape: Shape) -> Poses:
        placements = linear(lambda each: each.reshape(*shape, *each.shape[1:]), placements)
        poses: Poses = {}
        for index, link in enumerate(self.links):
            centre = self.centre(linkage, link)
            place = Vector.of_array(placements[:, :, index, 3]) * linkage.size
            if linkage.planar:
                x_axis = Vector.of_array(placements[:, :, index, 0])
                poses[link] = PlanarPose(place.xy, x_axis.xy, centre.xy, linkage.height(link))
            else:
                poses[link] = SpatialPose(place, Rotation.of_array(placements[:, :, index, :3]), centre)
        return poses

    def centre(self, linkage: Linkage, link: str) -> Vector:
        """The point of a link that its placement locates."""
        return linkage.vector(self.markers.centres[link])

    def arm(self, linkage: Linkage, placements: np.ndarray, link: str, local: Vector) -> np.ndarray:
        """(cases, 3): from a link's centre to one of its points, in the world. `linkage` has a design for each case."""
        own = ((local - self.centre(linkage, link)) / linkage.size).array()
        return (own @ placements[:, self.links.index(link), :3])[:, 0]

    def _placements(self, linkage: Linkage, poses: Poses, links: Sequence[str], shape: Shape) -> Real:
        axes = _by_case([poses[link].rotation.array() for link in links], shape)
        centres = [(poses[link].point(self.centre(linkage, link)) / linkage.size).array() for link in links]
        return linear(placement, axes, _by_case(centres, shape))


def _by_case(numbers: Sequence[Real], shape: Shape) -> Real:
    """(cases, len(numbers), …), from arrays or Jets that are each (designs or 1, frames or 1, …)."""

    def stacked(*arrays: np.ndarray) -> np.ndarray:
        whole = np.empty((*shape, len(arrays), *arrays[0].shape[2:]))
        for index, array in enumerate(arrays):
            whole[:, :, index] = array
        return whole.reshape(shape[0] * shape[1], *whole.shape[2:])

    return linear(stacked, *numbers)


def _jointed_pairs(linkage: Linkage, links: tuple[str, ...], known: Known) -> list[Support]:
    """Each of `links` against one other link at each of its joints: a known one if there is one, else the first."""
    pairs = []
    for joint in dict.fromkeys(joint for link in links for joint in linkage.joints_of[link]):
        own = [link for link in joint.links if link in links]
        base = min((link for link in joint.links if link in known), key=known.__getitem__, default=own[0])
        pairs += [Support(link, joint, base) for link in own if link != base]
    return pairs


def _constraints(linkage: Linkage, pair: Support) -> list[Constraint]:
    """In a plane, directions along z agree of themselves."""

    def idle(constraint: Constraint) -> bool:
        if not (linkage.planar and isinstance(constraint, Aligned)):
            return False
        return not any(term.vector[..., :2].any() for term in constraint.first.terms)

    return [each for each in linkage.constraints(pair.joint, pair.base, pair.link) if not idle(each)]


def _held_square(hold: SpinHold) -> Perpendicular:
    across = Marker.direction(hold.link, hold.across.array()[:, 0])
    return Perpendicular(across, Marker.direction(GROUND, hold.upright.array()[:, 0]))
