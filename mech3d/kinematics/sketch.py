"""What the sketch says: where points should be, roughly how links lie, and the joints' coordinates."""

from typing import Any

import numpy as np

from mech3d.kinematics.geometry import Z, best_rotation, cross, dot, turned
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.poses import FIXED, Pose, Poses, Spatial
from mech3d.model import GROUND, Coordinate

Target = tuple[np.ndarray, np.ndarray, float]  # in the link's frame, in the world, weight
_HINT = 1e-4  # the weight of a sketched point that only fixes a guide's line, and so can merely break a tie


def targets(linkage: Linkage, link: str) -> dict[str, Target]:
    """The sketched points that `link` should be near."""
    mechanism, found = linkage.mechanism, {}
    for name in linkage.points[link]:
        if name not in mechanism.sketch or link not in mechanism.links:
            continue
        joint, weight = mechanism.joints.get(name), 1.0
        if joint and joint.slides and not mechanism.links[link].sketched:
            on_guide = any(mechanism.links[other].sketched or other == GROUND for other in joint.links)
            weight = _HINT if on_guide else float(link == joint.links[-1])
        if weight:
            found[name] = (linkage.xyz(link, name), linkage.pick(mechanism.sketch[name].reshape(-1, 1, 3)), weight)
    return found


def distance(linkage: Linkage, poses: Poses) -> Any:
    """The sum of squared distances from the sketch, in sizes of the mechanism."""
    total: Any = np.zeros((1, 1))
    for link, pose in poses.items():
        for name, (local, world, weight) in targets(linkage, link).items():
            joint = linkage.joints.get(name)
            miss = pose.point(local) - world
            total = total + weight / (len(joint.links) if joint and not joint.slides else 1) * dot(miss, miss)[..., 0]
    return total / linkage.size**2


def fitted(linkage: Linkage, link: str, known: Poses) -> Spatial:
    """The pose that best matches the sketch and the joints with links already placed."""
    points = list(targets(linkage, link).values())
    directions = [(Z, Z, 10.0)] if linkage.planar else []
    for joint, base in linkage.holds(link, known):
        place = known[base].point(linkage.xyz(base, joint.name))
        points.append((linkage.xyz(link, joint.name), place, _HINT if joint.slides else 1.0))
        if joint.axes and joint.type != "universal":
            directions.append((linkage.axis(joint, link), known[base].vector(linkage.axis(joint, base)), 1.0))
        if joint.type == "prismatic":
            aligned = linkage.alignment(joint, base, link) @ known[base].rotation
            directions += [(axis, aligned[..., index, :], 1.0) for index, axis in enumerate(np.eye(3))]
    total = sum(weight for *_, weight in points) or 1.0
    local, world = (sum((each[side] * each[2] for each in points), np.zeros((1, 1, 3))) / total for side in (0, 1))
    size = linkage.size[..., None]
    pairs = [((a - local) / size, (b - world) / size, weight) for a, b, weight in points] + directions
    covariance = sum((weight * a[..., :, None] * b[..., None, :] for a, b, weight in pairs), np.zeros((1, 1, 3, 3)))
    rotation = best_rotation(covariance)
    return Spatial(world - turned(local, rotation), rotation)


def guessed(linkage: Linkage, links: tuple[str, ...], known: Poses) -> Poses:
    """Rough poses for `links`, placing first those that the sketch and their neighbours say most about."""
    placed, left = dict(known), list(links)
    while left:
        link = max(
            left, key=lambda each: len({*targets(linkage, each), *(j.name for j, _ in linkage.holds(each, placed))})
        )
        placed[link] = fitted(linkage, link, placed)
        left.remove(link)
    return {link: placed[link] for link in links}


def is_sketched(linkage: Linkage, link: str) -> bool:
    """Ground's own points need no sketch to be known."""
    links = linkage.mechanism.links
    return all(point in linkage.mechanism.sketch or point in links[GROUND].points for point in links[link].points)


def sketched_value(linkage: Linkage, coordinate: Coordinate, otherwise: Any) -> np.ndarray:
    """A joint's angle in radians or its travel in the sketch, (designs, 1); `otherwise` where that leaves it open."""
    links, joint = linkage.mechanism.links, linkage.joints[coordinate.joint]
    name, link = coordinate.base, coordinate.link
    if link == GROUND:
        return -sketched_value(linkage, Coordinate(joint.name, link, name, coordinate.rotary), -otherwise)
    if not is_sketched(linkage, link):
        return otherwise + np.zeros((1, 1))
    base: Pose = FIXED if name == GROUND or links[name].sketched else fitted(linkage, name, {GROUND: FIXED})
    axis, pivot = base.vector(linkage.axis(joint, name)), base.point(linkage.xyz(name, joint.name))
    aligned = linkage.alignment(joint, name, link) @ base.rotation
    total: Any = np.zeros((1, 1, 1))
    weights = 0.0
    for local, world, weight in targets(linkage, link).values():
        arm, sketch = turned(local - linkage.xyz(link, joint.name), aligned), world - pivot
        if coordinate.rotary:
            turn = dot(arm, sketch) - dot(arm, axis) * dot(sketch, axis) + 1j * dot(cross(arm, sketch), axis)
            total = total + weight * turn
        else:
            total, weights = total + weight * dot(sketch - arm, axis), weights + weight
    if not coordinate.rotary:
        return total[..., 0] / weights if weights else otherwise + np.zeros((1, 1))
    # A shaft whose points are all on its axis shows no angle; as a list, its frame is the world's.
    shown = np.abs(total[..., 0]) > 1e-12 * linkage.size**2
    return np.where(shown, np.angle(total[..., 0]), 0.0 if links[link].sketched else otherwise)
