"""The JSON file of all that the tree leaves open: closing joints, couplings and drives."""

import json
import re

import numpy as np

from mech3d.formats.contents.multibody.model import Multibody, Tie
from mech3d.formats.contents.multibody.pairs import Kind, coordinate_key
from mech3d.formats.contents.multibody.tree import Closure
from mech3d.formats.encoding.markup import numbers
from mech3d.formats.urdf.robot import Mark, Robot, origin
from mech3d.model import Coordinate, FreeCoordinate

_COURSE_ROWS = 720
_LIST_OF_NUMBERS = re.compile(r"\[\n[-+.,e\d\s]*\]")  # no string holds a bare line break
_ABOUT = (
    "In metres and radians. Each closing joint has a frame in two links of the URDF. Keep their origins together; "
    "for a revolute joint their z axes too, and for a fixed one all their axes. In a coupling, follower = ratio * "
    "leader + course(leader), where each side is a sum of joints times these factors."
)


def loops_text(robot: Robot, urdf_file: str, notes: list[str]) -> str:
    multibody = robot.multibody
    mechanism = multibody.mechanism
    closures = zip(multibody.tree.closures, robot.closures, strict=True)
    content = {
        "about": _ABOUT,
        "urdf": urdf_file,
        "closing_joints": [_closing_joint(closure, marks) for closure, marks in closures],
        "couplings": [_coupling(multibody, tie) for tie in robot.ties],
        "drives": {drive.name: _coordinate(robot, drive.coordinate) for drive in mechanism.drives},
        "motors": {name: _coordinate(robot, coordinate) for name, coordinate in mechanism.motors.items()},
        "points": {point: mark.frame for point, mark in robot.points.items()},
        "notes": notes,
    }
    text = json.dumps(content, indent=2, ensure_ascii=False)
    return _LIST_OF_NUMBERS.sub(lambda found: json.dumps(json.loads(found[0])), text) + "\n"


def _rounded(values: np.ndarray) -> list[float]:
    """As the URDF has them."""
    return [float(each) for each in numbers(values).split()]


def _closing_joint(closure: Closure, marks: list[Mark]) -> dict[str, object]:
    of_a_joint = "spherical" if closure.freedom.kind is Kind.BALL else "revolute"
    ends = [
        {"link": mark.link, "frame": mark.frame} | {key: _rounded(value) for key, value in origin(mark.pose).items()}
        for mark in marks
    ]
    return {"name": closure.joint, "type": "fixed" if closure.is_weld else of_a_joint, "ends": ends}


def _coupling(multibody: Multibody, tie: Tie) -> dict[str, object]:
    entry: dict[str, object] = {"name": tie.name, "leader": tie.leader, "follower": tie.follower, "ratio": tie.ratio}
    if tie.periodic:
        angles = np.linspace(0, 2 * np.pi, _COURSE_ROWS + 1)
        values = np.append(multibody.course(tie.periodic, _COURSE_ROWS), 0)
        entry["course"] = [_rounded(row) for row in np.column_stack([angles, values])]
    return entry


def _coordinate(robot: Robot, coordinate: Coordinate) -> dict[str, object]:
    tree = robot.multibody.tree
    if not isinstance(coordinate, FreeCoordinate):
        return {"joints": tree.terms(coordinate)}
    return {
        "point": robot.points[coordinate.joint].frame,
        "link": tree.names[coordinate.link],
        "base": tree.names[coordinate.base],
        "coordinate": coordinate_key(coordinate),
    }
