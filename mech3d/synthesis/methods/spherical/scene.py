"""A spherical four-bar as a scene. Its parameters are places on the sphere, so that a change keeps the axes meeting."""

from itertools import product

import numpy as np

from mech3d.model.joints.revolute import Revolute
from mech3d.synthesis.builder import Commented, SceneBuilder
from mech3d.synthesis.methods.spherical.four_bar import Pose
from mech3d.synthesis.methods.spherical.search import Found
from mech3d.synthesis.methods.spherical.sphere import Sphere

_LINKS = {"ground": "OQ", "crank": "OA", "coupler": "ABP", "rocker": "BQ"}
_BARS = ("OQ", "OA", "AB", "BQ", "AP", "BP")


def spherical_scene(found: Found, sphere: Sphere, backward: bool) -> SceneBuilder:
    """The crank's angle is 0 at the first target, and rises from there; or it falls, if the timing is `backward`."""
    pose = _most_compact(found.pose)
    scene = SceneBuilder(trace=["P"])
    scene.parameter("radius", sphere.radius, "of the sphere")
    for axis, coordinate in zip("xyz", sphere.centre, strict=True):
        scene.parameter(f"{axis}0", coordinate, "its centre" if axis == "x" else "")
    sense = -1 if backward else 1
    for name, (x, y, z) in pose._asdict().items():
        first = name == "O"
        scene.parameter(f"lon{name}", np.degrees(np.arctan2(y, x)), "longitude, from x toward y" if first else "")
        scene.parameter(f"lat{name}", np.degrees(np.arctan2(z, np.hypot(x, y))), "latitude, toward z" if first else "")
        direction = (f"cos(lat{name}) * cos(lon{name})", f"cos(lat{name}) * sin(lon{name})", f"sin(lat{name})")
        scene.sketch(name, [f"{axis}0 + radius * {each}" for axis, each in zip("xyz", direction, strict=True)])
        inward = first and sense * found.crank_axis @ pose.O < 0
        if name != "P":
            scene.joint(name, Revolute, [f"-{each}" if inward else each for each in direction])
    for link, points in _LINKS.items():
        scene.sketched_link(link, list(points))

    start = Commented(0, "at the first target")
    if found.stop is None:
        scene.drive("crank", rpm=60 * sense, start=start)
    else:
        scene.drive("crank", start=start, stop=sense * np.degrees(found.stop))
    scene.settings("film", up=_nearest_axis(pose.O + pose.B + pose.P))  # so that the base is under what moves
    return scene


def _most_compact(pose: Pose) -> Pose:
    """A hinge may sit at either end of its axis, and the motion is the same. These ends give the shortest links."""

    def length(candidate: Pose) -> float:
        points = candidate._asdict()
        return sum(np.arccos(np.clip(points[first] @ points[second], -1, 1)) for first, second in map(tuple, _BARS))

    candidates = [Pose._make(np.array([*signs, 1])[:, None] * pose) for signs in product((1, -1), repeat=4)]
    return min(candidates, key=length)


def _nearest_axis(direction: np.ndarray) -> str:
    index = int(np.abs(direction).argmax())
    return ("-" if direction[index] < 0 else "") + "xyz"[index]
