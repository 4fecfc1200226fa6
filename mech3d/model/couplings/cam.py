"""A disc cam. Its follower's motion is given, and its profile follows from that; `followers` has the geometry."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.geometry import dot
from mech3d.laws import LawValues
from mech3d.model.batch import ALL, Designs, Number, rows_of
from mech3d.model.couplings.base import Coupling
from mech3d.model.couplings.followers import Contact, Follower, RollerFollower
from mech3d.model.courses import Course, Moves
from mech3d.model.joints import Prismatic, Revolute

_DEGREES_IN_RADIAN = 180 / np.pi
_NARROWINGS = 3  # of an extreme, from the knots on either side of it; each is 16 times closer
_TRIALS = 33  # in each narrowing: 16 steps to each side


@dataclass(frozen=True, eq=False)
class MovesInATurn(Course):
    """Moves that begin at any angle, and take a whole turn at most. The rest of the turn is a dwell."""

    moves: Moves

    @cached_property
    def knots(self) -> np.ndarray:
        first = self.moves.xs[:, :1]
        last = self.moves.xs[:, -1:]
        knots = self.moves.knots
        in_last_dwell = np.broadcast_to((last + first + 360) / 2, (len(knots), 1))
        return np.concatenate([knots, in_last_dwell], axis=1)

    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        first = rows_of(self.moves.xs[:, :1], designs)
        return self.moves.at(first + (x - first) % 360, designs)


class Plane(NamedTuple):
    """The cam's plane in the frame of one link, when that link's coordinate is 0. Each is (3,) or (designs, 3)."""

    origin: np.ndarray  # on the cam's axis
    x: np.ndarray
    y: np.ndarray

    def flat_vector(self, vector: np.ndarray) -> np.ndarray:
        """Complex, (designs or 1, 1)."""
        return np.asarray(dot(vector, self.x) + 1j * dot(vector, self.y)).reshape(-1, 1)

    def flat_point(self, point: np.ndarray) -> np.ndarray:
        return self.flat_vector(point - self.origin)

    def vectors(self, flat: np.ndarray) -> np.ndarray:
        """(…, 3), of one design."""
        return np.asarray(flat.real[..., None] * self.x + flat.imag[..., None] * self.y)

    def points(self, flat: np.ndarray) -> np.ndarray:
        return np.asarray(self.origin + self.vectors(flat))


class Extreme(NamedTuple):
    value: float
    angle: float  # of the cam, from 0 to 360 degrees


@dataclass(frozen=True, eq=False, kw_only=True)
class Cam(Coupling):
    """follower = course(cam's angle), so its ratio and its phase are 0. Angles are the cam's, in degrees."""

    course: MovesInATurn
    point: str  # of the follower: the roller's centre, or a point of the face
    follower: Follower
    on_cam: Plane
    on_follower: Plane

    table = "cams"
    joint_types = (Revolute, (Revolute, Prismatic))

    @property
    def reach(self) -> Number:
        places = self.follower.guide.moved(self.follower.place, self.course.moves.values)
        reach = np.abs(places).max(axis=1)
        return reach if len(reach) > 1 else float(reach[0])

    @property
    def has_groove(self) -> bool:
        return isinstance(self.follower, RollerFollower) and self.follower.in_groove

    def contacts(self, angles: np.ndarray, designs: Designs = ALL) -> list[Contact]:
        """With each wall, at `angles` (designs or 1, n)."""
        q, rate, acceleration = self.course.at(angles, designs)
        lift = LawValues(q, rate * _DEGREES_IN_RADIAN, acceleration * _DEGREES_IN_RADIAN**2)
        return self.follower.contacts(lift, designs)

    def in_own_frame(self, places: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """(…, 3): the points of the cam's link that are at these places of the carrier's plane, at these angles."""
        return self.on_cam.points(places * np.exp(-1j * np.radians(angles)))

    def least(self, measure: Callable[[Contact], np.ndarray]) -> Extreme:
        """In one design, over all of the turn and of its walls."""
        angles = self.course.knots
        for _ in range(_NARROWINGS + 1):
            values = np.min([measure(contact)[0] for contact in self.contacts(angles)], axis=0)
            best = int(values.argmin())
            found = Extreme(float(values[best]), float(angles[0, best] % 360))
            before = angles[0, max(best - 1, 0)]
            after = angles[0, min(best + 1, len(values) - 1)]
            angles = np.union1d(np.linspace(before, after, _TRIALS), angles[0, best])[None]
        return found

    @property
    def base_radius(self) -> float:
        """Of one design: of the largest circle about the pivot that is within the profile."""
        return self.least(lambda contact: np.abs(contact.place)).value


def cams_among(couplings: Iterable[Coupling]) -> list[Cam]:
    return [coupling for coupling in couplings if isinstance(coupling, Cam)]
