"""What the sketch says: where points should be, roughly how links lie, and the joints' coordinates."""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import rotated
from mech3d.jet import Real
from mech3d.kinematics.geometry import FIXED, Pose, Poses, Rotation, SpatialPose, Vector
from mech3d.kinematics.geometry.vectors import ORIGIN, ZERO, Z
from mech3d.kinematics.linkage import Linkage
from mech3d.model import GROUND, Coordinate, FreeCoordinate
from mech3d.model.batch import per_design
from mech3d.model.constraints import Aligned, Coincident

_HINT = 1e-4  # the weight of a point that only fixes a guide's line, and so can merely break a tie
_UPRIGHT = 10.0  # the weight that keeps a planar link from being fitted upside down
_UNTURNED = 1e-7  # the weight of a link's own orientation, which settles what nothing else does


class Target(NamedTuple):
    """A point or a direction of a link, and where in the world it should be."""

    local: Vector
    world: Vector
    weight: float


def targets(linkage: Linkage, link: str) -> dict[str, Target]:
    """The sketched points that `link` should be near."""
    mechanism = linkage.mechanism
    if link not in mechanism.links:
        return {}
    found = {}
    for name in (name for name in mechanism.links[link].points if name in mechanism.sketch):
        joint = mechanism.joints.get(name)
        weight = 1.0
        if joint and not joint.centred and not mechanism.links[link].sketched:
            # A slide has its point in two places. If the guide takes it from the sketch, the slider need not be there.
            on_guide = any(mechanism.links[other].sketched or other == GROUND for other in joint.links)
            weight = _HINT if on_guide else float(link == joint.links[-1])
        if weight:
            found[name] = Target(linkage.point(link, name), linkage.vector(mechanism.sketch[name]), weight)
    return found


def squared_distance(linkage: Linkage, poses: Poses) -> Real:
    """Of these links' points from the sketch, summed, in sizes of the mechanism. A pin counts once."""
    total = ZERO
    for link, pose in poses.items():
        for name, target in targets(linkage, link).items():
            joint = linkage.joints.get(name)
            sharing = len(joint.links) if joint and joint.centred else 1
            total = total + (pose.point(target.local) - target.world).squared * (target.weight / sharing)
    return total / linkage.size**2


def fitted_pose(linkage: Linkage, link: str, known: Poses) -> SpatialPose:
    """The pose that best matches the sketch, and the joints with the links that are already placed."""
    points = list(targets(linkage, link).values())
    directions = [Target(Z, Z, _UPRIGHT)] if linkage.planar else []
    for support in linkage.supports(link, dict.fromkeys(known, 0)):
        constraints = linkage.constraints(support.joint, support.base, link)
        pinned = any(isinstance(each, Coincident) for each in constraints)
        local = linkage.point(link, support.joint.name)
        points.append(Target(local, support.centre(linkage, known), 1.0 if pinned else _HINT))
        for aligned in (each for each in constraints if isinstance(each, Aligned)):
            on_base, own = sorted(aligned, key=lambda marker: link in marker.links)
            directions.append(Target(linkage.in_world(own, {link: FIXED}), linkage.in_world(on_base, known), 1.0))
    total = sum(point.weight for point in points) or 1.0
    local_centre = sum((point.local * point.weight for point in points), ORIGIN) / total
    world_centre = sum((point.world * point.weight for point in points), ORIGIN) / total
    size = linkage.size
    arms = [
        Target((each.local - local_centre) / size, (each.world - world_centre) / size, each.weight) for each in points
    ]
    return SpatialPose(world_centre, _best_rotation(arms + directions), local_centre)


def _best_rotation(pairs: list[Target]) -> Rotation:
    """The rotation that takes the local vectors nearest to the world's, by Kabsch's method (1976).

    With U S Vᵀ the singular value decomposition of Σ weight · local ⊗ world, it is U Vᵀ, made right-handed.
    """
    covariance = np.zeros((1, 1, 3, 3))
    for local, world, weight in pairs:
        covariance = covariance + weight * local.array()[..., :, None] * world.array()[..., None, :]
    covariance = np.nan_to_num(covariance, posinf=0, neginf=0)  # from a group that did not close
    prior = _UNTURNED * np.abs(covariance).max(axis=(-2, -1), keepdims=True) + 1e-300
    left, _, right = np.linalg.svd(covariance + prior * np.diag([1.0, 1.1, 1.2]))  # unequal, so that it is unique
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return Rotation.of_array(left @ right)


def guessed_poses(linkage: Linkage, links: tuple[str, ...], known: Poses) -> Poses:
    """Rough poses for `links`, placing first those that the sketch and their neighbours say most about."""
    placed = dict(known)

    def clues(link: str) -> int:
        held = (joint.name for joint in linkage.joints_of[link] if any(each in placed for each in joint.links))
        return len({*targets(linkage, link), *held})

    left = list(links)
    while left:
        link = max(left, key=clues)
        placed[link] = fitted_pose(linkage, link, placed)
        left.remove(link)
    return {link: placed[link] for link in links}


def is_sketched(linkage: Linkage, link: str) -> bool:
    """Ground's own points need no sketch to be known, and nor do those that an include adds to the link."""
    mechanism = linkage.mechanism
    lent = (point for each in mechanism.subassemblies for receiver, point in each.lent if receiver == link)
    return not set(mechanism.links[link].points).difference(mechanism.sketch, mechanism.links[GROUND].points, lent)


def is_drawn(linkage: Linkage, coordinate: Coordinate) -> bool:
    """Whether the sketch shows its value."""
    if isinstance(coordinate, FreeCoordinate) and not coordinate.rotary:
        return coordinate.joint in linkage.mechanism.sketch
    return is_sketched(linkage, coordinate.link)


def sketched_value(linkage: Linkage, coordinate: Coordinate, otherwise: np.ndarray) -> np.ndarray:
    """A joint's angle in radians or its travel in the sketch, (designs or 1, 1); `otherwise` where that is open."""
    if isinstance(coordinate, FreeCoordinate):
        return _free_value(linkage, coordinate) if is_drawn(linkage, coordinate) else otherwise
    if coordinate.link == GROUND:
        return -sketched_value(linkage, coordinate.reversed(), -otherwise)
    if not is_sketched(linkage, coordinate.link):
        return otherwise
    elementary = linkage.elementary(coordinate)
    if {elementary.base, elementary.link} != {coordinate.base, coordinate.link}:
        return _travel_in_slot(linkage, coordinate)
    axis, arms = _arms_at_zero(linkage, elementary)
    if not coordinate.rotary:
        total = sum(arm.weight for arm in arms)
        travel = sum((arm.world - arm.local).dot(axis) * arm.weight for arm in arms)
        return np.atleast_2d(travel / total) if total else otherwise
    # The angle that best turns the arms onto the sketch is that of the sum of these complex numbers.
    turn = np.zeros((1, 1), complex)
    for local, world, weight in arms:
        turn = turn + weight * (local.across(axis).dot(world) + 1j * local.cross(world).dot(axis))
    # A shaft whose points are all on its axis shows no angle; as a list, its frame is the world's.
    shows = np.abs(turn) > 1e-12 * linkage.size**2
    return np.where(shows, np.angle(turn), 0.0 if linkage.mechanism.links[coordinate.link].sketched else otherwise)


def _drawn_pose(linkage: Linkage, link: str) -> Pose:
    if link == GROUND or linkage.mechanism.links[link].sketched:
        return FIXED
    return fitted_pose(linkage, link, {GROUND: FIXED})


def _free_value(linkage: Linkage, coordinate: FreeCoordinate) -> np.ndarray:
    """A place along an axis; or one of the three turns, from R = Rz Ry Rx, whose columns are the link's axes."""
    if not coordinate.rotary:
        return per_design(linkage.mechanism.sketch[coordinate.joint][..., coordinate.axis])
    base_axes = _drawn_pose(linkage, coordinate.base).rotation
    x, y, z = (Vector(*(own.dot(axis) for axis in base_axes)) for own in _drawn_pose(linkage, coordinate.link).rotation)
    turns = (np.arctan2(y.z, z.z), np.arctan2(-x.z, np.hypot(x.x, x.y)), np.arctan2(x.y, x.x))
    return np.atleast_2d(turns[coordinate.axis])


def _travel_in_slot(linkage: Linkage, coordinate: Coordinate) -> np.ndarray:
    joint = linkage.mechanism.joints[coordinate.joint]
    near, far = (
        _drawn_pose(linkage, link).point(linkage.vector(linkage.mechanism.links[link].points[joint.name]))
        for link in (coordinate.base, coordinate.link)
    )
    along_the_slot = _drawn_pose(linkage, joint.own_base).vector(linkage.axis(joint, joint.own_base))
    return np.atleast_2d((far - near).dot(along_the_slot))


def _arms_at_zero(linkage: Linkage, coordinate: Coordinate) -> tuple[Vector, list[Target]]:
    """The joint's axis in the sketch; and from the joint to each sketched point, at a coordinate of 0 and as drawn."""
    joint = linkage.joints[coordinate.joint]
    base = _drawn_pose(linkage, coordinate.base)
    centre = base.point(linkage.point(coordinate.base, joint.name))
    alignment = joint.alignment(coordinate.base, coordinate.link)
    shape = linkage.shapes[coordinate.link]
    arms = []
    for name, target in targets(linkage, coordinate.link).items():
        at_zero = base.vector(linkage.vector(rotated(shape[name] - shape[joint.name], alignment)))
        arms.append(Target(at_zero, target.world - centre, target.weight))
    return base.vector(linkage.axis(joint, coordinate.base)), arms
