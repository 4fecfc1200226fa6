"""A counterweight on a link of rods: an arm from the nearest port, which ends in an eye that holds a slug."""

import math

import numpy as np

from mech3d.geometry import square_to, unit
from mech3d.layout.primitives import cylinder
from mech3d.layout.slugs import slug_for, weights_on
from mech3d.layout.spatial.bodies import Capsule, Port
from mech3d.layout.spatial.rods import add_tree
from mech3d.layout.spatial.trial import Trial

_FLATTEST = 0.5  # of a slug's diameter: the search clears a ball round the eye, which a flat one would not fill
_BOSS_RADIUS = 1.5  # pins: what a joint's own hardware takes up round its point
_LEAST_EYE_LENGTH = 2.4  # radii of the rod, so that the arm ends within it
_ALONG_ARM = 0.9  # the cosine from which a hinge's axis is no guide to the eye's


def add_counterweights(trial: Trial, link: str) -> None:
    body = trial.bodies[link]
    rod = trial.rod_radius(link)
    for weight in weights_on(trial.run.scene, link):
        place = weight.place
        nearest = min(trial.run.joint_points(link), key=lambda point: math.dist(point, place))
        room = math.dist(nearest, place) - _BOSS_RADIUS * trial.sizing.of_link(link).pin
        for other, _ in trial.slugs[link]:
            room = min(room, math.dist(other.weight.place, place) - math.hypot(other.outer_radius, other.length / 2))
        slug = slug_for(weight, trial.sizing, room, _FLATTEST)
        inward = unit(nearest - place)
        axis = _eye_axis(trial, link, inward)

        half_length = max(slug.length, _LEAST_EYE_LENGTH * rod) / 2
        rim = place + max(slug.outer_radius, slug.hole_radius + rod) * inward
        add_tree(trial, link, [*body.ports, Port(rim)], len(body.ports))
        body.add(cylinder(place - half_length * axis, place + half_length * axis, slug.outer_radius))
        through = (half_length + rod) * axis
        body.bores.append(cylinder(place - through, place + through, slug.hole_radius))
        trial.capsules.append(Capsule(link, place, place, math.hypot(slug.outer_radius, half_length)))
        half = slug.length / 2 * axis
        trial.slugs[link].append((slug, cylinder(place - half, place + half, slug.radius)))


def _eye_axis(trial: Trial, link: str, arm: np.ndarray) -> np.ndarray:
    """Square to the arm, and as near as can be to the axis of one of the link's hinges."""
    hinges = [joint.axes[link] for joint in trial.run.mechanism.joints_of(link) if joint.is_hinge]
    guide = next((axis for axis in hinges if abs(axis @ arm) < _ALONG_ARM), square_to(arm))
    return unit(guide - (guide @ arm) * arm)
