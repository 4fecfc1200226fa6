"""A spring, damper or cylinder between two points. Each piece has its z along the line from the first to the second.

It has an eye at each end. One that is elastic has a coil between two caps. One that damps, or whose push is constant,
has a barrel and a rod, within the coil if it has both.
"""

import numpy as np

from mech3d.dynamics.springs import Spring
from mech3d.formats.contents.springs.mounts import (
    BARREL,
    COIL,
    POST_RADIUS,
    STEEL,
    Mounts,
    Poses,
    SpringPiece,
    poses_from,
)
from mech3d.formats.contents.springs.wire import wound
from mech3d.geometry import X, Z, dot, square_to, unit
from mech3d.kinematics import Motion
from mech3d.layout.primitives import cylinder
from mech3d.solids.shapes import Cut, Shape, Union

# In pins.
_COIL_RADIUS = 1.2
_COIL_RADIUS_ON_RAM = 1.9  # in space, where it goes round the ram's barrel
_EYE_RADIUS = 0.65
_EYE_WIDTH = 0.5
_NECK = 1.3  # from the middle of an eye to the coil or the barrel
_CAP_THICKNESS = 0.6  # so that the end of the wire lies within it
_CAP_RIM = 0.05  # beyond the coil or the barrel, whose faces would flicker in its own
# Of the coil's radius.
_WIRE_RADIUS = 0.15
_BARREL_RADIUS = 0.72
_ROD_RADIUS = 0.28

_LONGEST_NECK = 0.2  # of the shortest length
_BARREL_LENGTH = 0.85  # of the shortest room between the necks
_LONGEST_STROKE = 2.5  # the most room between the necks, over the least
_LEAST_PITCH = 2.6  # radii of the wire, when the coil is shortest
_TURNS = (3, 14)  # the fewest and the most
_SHORTEST_DRAWN = 0.05  # of the longest length: its points may meet, and a piece cannot be flat


def straight_pieces(mounts: Mounts, name: str, spring: Spring, elastic: bool, on_a_ram: bool) -> list[SpringPiece]:
    """One `on_a_ram` has the ram for its barrel and rod."""
    assert spring.ends is not None
    first, second = (end.link for end in spring.ends)
    pin = mounts.pin
    radius = pin * (_COIL_RADIUS_ON_RAM if on_a_ram and mounts.normal is None else _COIL_RADIUS)
    wire = _WIRE_RADIUS * radius
    seats, pieces = _seats(mounts, name, spring, half_height=radius + wire)
    line = _Line(mounts, [first, second], seats)

    cap = (radius + wire if elastic else _BARREL_RADIUS * radius) + _CAP_RIM * pin
    for index, (end, way) in enumerate(zip(spring.ends, (Z, -Z), strict=True)):
        eye = _eye(pin, way, line.neck, cap if elastic or index == 0 else 0.0)
        pieces.append(mounts.piece(f"{name} eye {end.point}", end.link, eye, STEEL, line.at_end(index)))

    # What stretches is made at the geometric mean of its lengths, so that it is as little out of round as can be.
    length = float(np.sqrt(line.least_room * line.most_room))
    if elastic:
        turns = np.clip(line.least_room // (_LEAST_PITCH * wire), *_TURNS)
        coil = wound((0, 2 * np.pi * turns), (radius, radius), length, wire)
        pieces.append(mounts.piece(f"{name} coil", first, coil, COIL, line.stretched(length)))
    if not on_a_ram and (spring.damping.any() or not elastic):
        barrel, barrel_poses = _barrel(line, radius)
        rod = cylinder(0 * Z, length * Z, _ROD_RADIUS * radius)
        pieces.append(mounts.piece(f"{name} barrel", first, barrel, BARREL, barrel_poses))
        pieces.append(mounts.piece(f"{name} rod", second, rod, STEEL, line.stretched(length)))
    return pieces


def _seats(mounts: Mounts, name: str, spring: Spring, half_height: float) -> tuple[list[np.ndarray], list[SpringPiece]]:
    """Where each eye is in its link's frame, and what it hooks on: a ball in space, and a post among plates."""
    assert spring.ends is not None
    level = 0.0 if mounts.normal is None else mounts.next_level(half_height)
    seats = []
    pieces = []
    for point, link in spring.ends:
        seat = mounts.motion.mechanism.links[link].points[point]
        if mounts.normal is None:
            pieces += mounts.ball(f"{name} ball {point}", link, seat)
        else:
            seat = mounts.raised(link, seat, mounts.normal, level)
            pieces += mounts.post(f"{name} post {point}", link, seat, mounts.normal, _EYE_WIDTH * mounts.pin / 2)
        seats.append(seat)
    return seats, pieces


def _barrel(line: "_Line", coil_radius: float) -> tuple[Shape, Poses]:
    """No real barrel could hold the rod of a very long stroke. It then stretches too, and fills half of the room."""
    length = _BARREL_LENGTH * line.least_room
    is_rigid = line.most_room <= _LONGEST_STROKE * line.least_room
    return cylinder(0 * Z, length * Z, _BARREL_RADIUS * coil_radius), line.stretched(None if is_rigid else 2 * length)


def _eye(pin: float, way: np.ndarray, neck: float, cap_radius: float) -> Shape:
    """A ring about x, and a stem that leads this way to the cap, if there is one."""
    half_width = _EYE_WIDTH * pin / 2 * X
    solids = [cylinder(-half_width, half_width, _EYE_RADIUS * pin), cylinder(0 * way, neck * way, 0.9 * half_width[0])]
    if cap_radius:
        half = _CAP_THICKNESS * pin / 2
        solids.append(cylinder((neck - half) * way, (neck + half) * way, cap_radius))
    return Cut(Union(tuple(solids)), (cylinder(-2 * half_width, 2 * half_width, POST_RADIUS * pin),))


class _Line:
    """Between a seat on each of two links."""

    def __init__(self, mounts: Mounts, links: list[str], seats: list[np.ndarray]) -> None:
        self._mounts = mounts
        self._ends = list(zip(links, seats, strict=True))
        start, end = self._paths(mounts.motion)
        lengths = np.linalg.norm(end - start, axis=1)
        longest = max(float(lengths.max()), mounts.pin)
        shortest = max(float(lengths.min()), _SHORTEST_DRAWN * longest)
        self.neck = min(_NECK * mounts.pin, _LONGEST_NECK * shortest)
        self.least_room = shortest - 2 * self.neck  # between the necks
        self.most_room = longest - 2 * self.neck
        # The eyes' axis keeps near the direction that the line is farthest from, so that they do not spin.
        ways = unit(end - start)
        self._guide = np.linalg.eigh(ways.T @ ways).eigenvectors[:, 0] if mounts.normal is None else mounts.normal

    def at_end(self, index: int) -> Poses:
        def poses(motion: Motion) -> np.ndarray:
            paths = self._paths(motion)
            along = unit(paths[1] - paths[0])
            along[np.linalg.norm(along, axis=1) < 0.5] = square_to(self._guide)  # where the points meet
            across = unit(self._guide - dot(self._guide, along) * along)
            across = np.where(np.abs(along @ self._guide)[:, None] < 1 - 1e-9, across, square_to(along))
            return poses_from(across, along, paths[index])

        return poses

    def stretched(self, length: float | None) -> Poses:
        """For a piece from z = 0 to `length`, which fills the room between the necks. With None it keeps its length."""

        def poses(motion: Motion) -> np.ndarray:
            start, end = self._paths(motion)
            room = np.maximum(np.linalg.norm(end - start, axis=1) - 2 * self.neck, self.least_room)
            moved = self.at_end(0)(motion)
            moved[:, :3, 3] += self.neck * moved[:, :3, 2]
            if length is not None:
                moved[:, :3, 2] *= (room / length)[:, None]
            return moved

        return poses

    def _paths(self, motion: Motion) -> list[np.ndarray]:
        return [self._mounts.path(link, seat, motion) for link, seat in self._ends]
