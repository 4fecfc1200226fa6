"""A spring that turns a link against the frame. Each piece has its z along the link's axis.

It lies on an arbor at the link's pivot, and its outer end is on a post of the frame. One that is elastic is a spiral,
and any other is a drum, as a rotary damper is. The spiral is made of short arcs that overlap. Each turns by its own
share of the link's angle, from all of it at the arbor to none at the post, and so the whole winds up.
"""

import numpy as np

from mech3d.dynamics.springs import Spring
from mech3d.formats.contents.springs.mounts import BARREL, COIL, POST_RADIUS, Mounts, Poses, SpringPiece, poses_from
from mech3d.formats.contents.springs.wire import wound
from mech3d.geometry import X, Z, square_to, unit
from mech3d.kinematics import Motion
from mech3d.layout.primitives import cylinder
from mech3d.model import GROUND
from mech3d.solids.shapes import Union

# In pins.
_OUTER_RADIUS = 3.0
_WIRE_RADIUS = 0.16
_DRUM_RADIUS = 1.7
_HALF_HEIGHT = 0.45

_TURNS = 4
_ARCS = 24
_MOST_WINDING = 2 * np.pi  # radians each way; past it the arcs would part, so a longer swing is drawn to this scale


def torsion_pieces(mounts: Mounts, name: str, spring: Spring, elastic: bool) -> list[SpringPiece]:
    link = spring.link
    run = mounts.motion
    mechanism = run.mechanism
    pin = mounts.pin
    angles = np.radians(spring.x(run)[0])  # this refuses a link that turns about no one axis
    axis = run.axis(link)
    assert axis is not None
    half_height = _HALF_HEIGHT * pin
    if mounts.normal is None:
        up = axis
        level = mounts.level_beyond(link, up, half_height)
    else:
        up = mounts.normal
        level = mounts.next_level(half_height)
    points = mechanism.links[link].points
    joints = mechanism.joints_of(link)
    pivot = next((joint for joint in joints if joint.centred and GROUND in joint.links), joints[0])
    seat = mounts.raised(link, points[pivot.name], up, level)
    pieces = mounts.post(f"{name} arbor", link, seat, up, half_height)

    # The outer end is on the side that the link keeps away from.
    middle = np.mean(list(points.values()), axis=0)
    centres = mounts.path(link, seat, run)
    away = (centres - mounts.path(link, middle, run)).mean(axis=0)
    away -= (away @ up) * up
    outward = unit(away) if np.linalg.norm(away) > POST_RADIUS * pin else square_to(up)
    outer = _OUTER_RADIUS * pin
    if mechanism.fixed_place(link, points[pivot.name]) is not None:
        anchor = centres[0] + outer * outward - mounts.path(GROUND, np.zeros(3), run)[0]
        pieces += mounts.post(f"{name} post", GROUND, anchor, up, half_height)

    rest = (angles.min() + angles.max()) / 2
    swing = float(np.ptp(angles)) / 2
    winding = float(axis @ up) * min(1.0, _MOST_WINDING / swing if swing else 1.0)

    def turning_by(share: float) -> Poses:
        def poses(motion: Motion) -> np.ndarray:
            turn = share * winding * (np.radians(motion.angle(link)) - rest)[:, None]
            x_axis = np.cos(turn) * outward + np.sin(turn) * np.cross(up, outward)
            return poses_from(x_axis, up, mounts.path(link, seat, motion))

        return poses

    if not elastic:
        drum = cylinder(-half_height * Z, half_height * Z, _DRUM_RADIUS * pin)
        arm = cylinder(0 * X, outer * X, POST_RADIUS * pin)
        return [*pieces, mounts.piece(f"{name} drum", link, Union((drum, arm)), BARREL, turning_by(0))]
    whole = 2 * np.pi * _TURNS
    overlap = (min(swing, _MOST_WINDING) / whole + 0.05) / _ARCS  # as a share of the spiral
    for index, share in enumerate(np.linspace(1, 0, _ARCS)):
        span = np.clip([index / _ARCS - overlap, (index + 1) / _ARCS + overlap], 0, 1)
        radii = np.interp(span, [0, 1], [POST_RADIUS * pin, outer])
        arc = wound((whole * span[0], whole * span[1]), (radii[0], radii[1]), 0.0, _WIRE_RADIUS * pin)
        pieces.append(mounts.piece(f"{name} spiral {index + 1}", link, arc, COIL, turning_by(share)))
    return pieces
