"""Reading [cams]. Whether a profile can be cut is for `kinematics.diagnosis.undercut`."""

from collections.abc import Mapping

import numpy as np

from mech3d.errors import unknown
from mech3d.geometry import cross, dot, rotated, square_to
from mech3d.laws import Law
from mech3d.model import Coordinate, Joint, Link
from mech3d.model.batch import per_design
from mech3d.model.couplings.cam import Cam, MovesInATurn, Plane
from mech3d.model.couplings.followers import FlatFollower, Follower, Guide, RollerFollower, along, direction_of
from mech3d.model.courses import Moves
from mech3d.model.joints.base import ElementaryJoint
from mech3d.scene.moves import read_moves
from mech3d.scene.resolve.links import SHORTEST
from mech3d.scene.schema.cams import CamTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

_ROUNDING = 1e-9  # of a turn, of the stroke, or of a right angle
# In strokes for the time of a move. The spline through a table seldom starts quite at rest, and a kink this slight
# is smaller than a cutter's marks.
_MOST_JUMP_IN_SPEED = 5e-3


def read_cam(
    values: Values,
    links: Mapping[str, Link],
    joints: Mapping[str, Joint],
    name: str,
    table: CamTable,
    turning: Coordinate,
    following: Coordinate,
) -> Cam:
    key = (Cam.table, name)
    pivot = joints[turning.joint]
    guiding = joints[following.joint]
    moves = _moves_in_a_turn(values, table, key)

    axis = pivot.axes[turning.base]
    x = square_to(axis)
    on_carrier = Plane(links[turning.base].points[pivot.name], x, cross(axis, x))
    on_follower = _carried_over(on_carrier, links, guiding, following)
    guide = _guide(values, on_carrier, links[following.base], guiding, key)
    points = links[following.link].points
    if table.point not in points:
        raise values.source.error((*key, "point"), unknown(f"point of {following.link}", table.point, points))
    place = on_follower.flat_point(points[table.point])
    if table.face is None:
        follower: Follower = _roller(values, table, guide, place, key)
    else:
        follower = _flat(values, table, guide, place, on_follower, moves, key)
    return Cam(
        name,
        turning,
        following,
        ratio=0.0,
        phase=0.0,
        course=MovesInATurn(moves),
        point=table.point,
        follower=follower,
        on_cam=_carried_over(on_carrier, links, pivot, turning),
        on_follower=on_follower,
    )


def _moves_in_a_turn(values: Values, table: CamTable, key: Key) -> Moves:
    moves = read_moves(values, table.moves, table.law, key, "cam's angle")
    cause = "the moves take more than one turn; the last angle must be at most 360 after the first"
    values.require_in_rows(np.ptp(moves.xs, axis=1) <= 360 * (1 + _ROUNDING), (*key, "moves"), cause)
    closes = np.abs(moves.values[:, -1] - moves.values[:, 0]) <= _ROUNDING * np.ptp(moves.values, axis=1)
    cause = "the follower must come back; give the last row the value of the first"
    values.require_in_rows(closes, (*key, "moves"), cause)
    cause = "its speed jumps, so the cam would be undercut at a corner; use one that starts and ends at rest, smoothly"
    values.require(_jump_in_speed(moves.law) <= _MOST_JUMP_IN_SPEED, (*key, "law"), cause)
    return moves


def _jump_in_speed(law: Law) -> float:
    """The greatest: from rest, to rest, or between two knots by more than the acceleration there accounts for."""
    _, speed, acceleration = law.at_knots
    steepest = np.maximum(np.abs(acceleration[:-1]), np.abs(acceleration[1:]))
    within = np.abs(np.diff(speed)) - steepest * np.diff(law.knots)
    return float(np.max([abs(speed[0]), abs(speed[-1]), within.max()]))


def _carried_over(plane: Plane, links: Mapping[str, Link], joint: Joint, coordinate: Coordinate) -> Plane:
    """From the carrier's frame into that of the coordinate's link, when the coordinate is 0."""
    assert isinstance(joint, ElementaryJoint)
    into_link = joint.alignment(coordinate.base, coordinate.link).swapaxes(-1, -2)
    from_joint = plane.origin - links[coordinate.base].points[joint.name]
    origin = links[coordinate.link].points[joint.name] + rotated(from_joint, into_link)
    return Plane(origin, rotated(plane.x, into_link), rotated(plane.y, into_link))


def _guide(values: Values, plane: Plane, carrier: Link, joint: Joint, key: Key) -> Guide:
    axis = joint.axes[carrier.name]
    in_plane = plane.flat_vector(axis)
    out_of_plane = per_design(dot(axis, cross(plane.x, plane.y)))
    none = per_design(0)
    if joint.slides:
        cause = f"a disc cam's follower slides perpendicular to the cam's axis, but {joint.name} does not"
        values.require_in_rows(np.abs(out_of_plane) < _ROUNDING, (*key, "joints"), cause)
        return Guide(axis=in_plane, pivot=none, spin=none)
    cause = f"a disc cam's follower swings on an axis parallel to the cam's, but that of {joint.name} is not"
    values.require_in_rows(np.abs(in_plane) < _ROUNDING, (*key, "joints"), cause)
    pivot = plane.flat_point(carrier.points[joint.name])
    cause = f"{joint.name} is on the cam's own axis, where the cam cannot swing it; move it aside"
    values.require_in_rows(np.abs(pivot) > SHORTEST, (*key, "joints"), cause)
    return Guide(axis=none, pivot=pivot, spin=np.radians(np.sign(out_of_plane)))


def _roller(values: Values, table: CamTable, guide: Guide, place: np.ndarray, key: Key) -> RollerFollower:
    if table.roller is None:
        raise values.source.error(key, "give the roller's radius, such as roller = 8; or a flat face = [1, 0]")
    radius = values.number(table.roller, (*key, "roller"))
    values.require(radius > SHORTEST, (*key, "roller"), "the radius must be more than 0")
    cause = f"{table.point} is on the follower's pivot, so it does not move; name the roller's centre"
    values.require_in_rows(np.abs(guide.velocity(place)) > SHORTEST, (*key, "point"), cause)
    return RollerFollower(guide, place, per_design(radius), table.groove)


def _flat(
    values: Values, table: CamTable, guide: Guide, place: np.ndarray, plane: Plane, moves: Moves, key: Key
) -> FlatFollower:
    """The cam is on the side of the face where its pivot is, when the face is farthest from that."""
    values.require(table.roller is None, (*key, "face"), "a follower has a roller or a flat face; remove one")
    values.require(not table.groove, (*key, "groove"), "a groove needs a roller, in place of the face")
    face = plane.flat_vector(values.vector(table.face or (), (*key, "face")))
    cause = "it has no length in the cam's plane; give the direction along the face, such as [1, 0]"
    values.require_in_rows(np.abs(face) > SHORTEST, (*key, "face"), cause)
    normal = 1j * direction_of(face)
    if guide.axis.any():
        cause = "it lies along the slide, so the cam cannot push it; give the direction along the face"
        values.require_in_rows(np.abs(along(normal, guide.axis)) > _ROUNDING, (*key, "face"), cause)
    distances = along(normal * guide.turn(moves.values), guide.moved(place, moves.values))
    farthest = np.take_along_axis(distances, np.abs(distances).argmax(axis=1, keepdims=True), axis=1)
    return FlatFollower(guide, place, np.where(farthest < 0, -normal, normal))
