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
from mech3d.solids.shapes import Shape, Union

# In pins.
_OUTER_RADIUS = 3.0
_WIRE_RADIUS = 0.16
_DRUM_RADIUS = 1.7
_HALF_HEIGHT = 0.45

_TURNS = 4
_ARCS = 24
_MOST_WINDING = 2 * np.pi  # radians each way; past it the arcs would part, so a longer swing is drawn to this scale
_ARC_OVERLAP = 0.05  # of an arc, beyond what the winding takes


def torsion_pieces(mounts: Mounts, name: str, spring: Spring, elastic: bool) -> list[SpringPiece]:
    arbor = _Arbor(mounts, spring)
    half_height = _HALF_HEIGHT * mounts.pin
    pieces = mounts.post(f"{name} arbor", spring.link, arbor.seat, arbor.up, half_height)
    if arbor.anchor is not None:
        pieces += mounts.post(f"{name} post", GROUND, arbor.anchor, arbor.up, half_height)
    if not elastic:
        return [*pieces, mounts.piece(f"{name} drum", spring.link, _drum(mounts.pin), BARREL, arbor.turning_by(0))]
    for index, share in enumerate(np.linspace(1, 0, _ARCS)):
        arc = _arc(index, arbor.swing, mounts.pin)
        pieces.append(mounts.piece(f"{name} spiral {index + 1}", spring.link, arc, COIL, arbor.turning_by(share)))
    return pieces


class _Arbor:
    """Where the spring sits on its link, and how that turns."""

    def __init__(self, mounts: Mounts, spring: Spring) -> None:
        self._mounts = mounts
        self._link = link = spring.link
        run = mounts.motion
        angles = np.radians(spring.x(run)[0])  # this refuses a link that turns about no one axis
        axis = run.axis(link)
        assert axis is not None
        self.up = axis if mounts.normal is None else mounts.normal
        self._rest = (angles.min() + angles.max()) / 2
        self.swing = float(np.ptp(angles)) / 2  # radians each way
        self._winding = float(axis @ self.up) * min(1.0, _MOST_WINDING / self.swing if self.swing else 1.0)

        pivot = self._pivot()
        self.seat = mounts.raised(link, pivot, self.up, self._level())  # in the link's frame
        self._outward = self._free_side()
        self.anchor = None  # of the outer end, in the ground's frame, if the pivot stands still
        if run.mechanism.fixed_place(link, pivot) is not None:
            outer_end = mounts.path(link, self.seat, run)[0] + _OUTER_RADIUS * mounts.pin * self._outward
            self.anchor = outer_end - mounts.path(GROUND, np.zeros(3), run)[0]

    def turning_by(self, share: float) -> Poses:
        """For a piece that turns by this share of the link's angle."""

        def poses(motion: Motion) -> np.ndarray:
            turn = share * self._winding * (np.radians(motion.angle(self._link)) - self._rest)[:, None]
            x_axis = np.cos(turn) * self._outward + np.sin(turn) * np.cross(self.up, self._outward)
            return poses_from(x_axis, self.up, self._mounts.path(self._link, self.seat, motion))

        return poses

    def _pivot(self) -> np.ndarray:
        """Its joint on the ground, or else its first."""
        mechanism = self._mounts.motion.mechanism
        joints = mechanism.joints_of(self._link)
        joint = next((joint for joint in joints if joint.centred and GROUND in joint.links), joints[0])
        return mechanism.links[self._link].points[joint.name]

    def _level(self) -> float:
        half_height = _HALF_HEIGHT * self._mounts.pin
        if self._mounts.normal is None:
            return self._mounts.level_beyond(self._link, self.up, half_height)
        return self._mounts.next_level(half_height)

    def _free_side(self) -> np.ndarray:
        """The direction from the seat that the link keeps away from."""
        mounts = self._mounts
        run = mounts.motion
        middle = np.mean(list(run.mechanism.links[self._link].points.values()), axis=0)
        away = (mounts.path(self._link, self.seat, run) - mounts.path(self._link, middle, run)).mean(axis=0)
        away -= (away @ self.up) * self.up
        return unit(away) if np.linalg.norm(away) > POST_RADIUS * mounts.pin else square_to(self.up)


def _drum(pin: float) -> Shape:
    """With an arm along x, to the post."""
    half_height = _HALF_HEIGHT * pin * Z
    arm = cylinder(0 * X, _OUTER_RADIUS * pin * X, POST_RADIUS * pin)
    return Union((cylinder(-half_height, half_height, _DRUM_RADIUS * pin), arm))


def _arc(index: int, swing: float, pin: float) -> Shape:
    """One of the spiral's, counted from the arbor."""
    whole = 2 * np.pi * _TURNS
    overlap = (min(swing, _MOST_WINDING) / whole + _ARC_OVERLAP) / _ARCS  # as a share of the spiral
    span = np.clip([index / _ARCS - overlap, (index + 1) / _ARCS + overlap], 0, 1)
    inner, outer = np.interp(span, [0, 1], [POST_RADIUS * pin, _OUTER_RADIUS * pin])
    start, end = whole * span
    return wound((start, end), (inner, outer), 0.0, _WIRE_RADIUS * pin)
