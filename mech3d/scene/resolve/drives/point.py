"""Reading a drive on a point or a pose. It gives a drive for each of the world's coordinates that it names."""

from dataclasses import replace
from functools import partial

import numpy as np

from mech3d.errors import unknown
from mech3d.model import GROUND, FreeCoordinate
from mech3d.model.batch import Number
from mech3d.model.courses import Course, FormulaCourse
from mech3d.model.drives import ProgrammedDrive
from mech3d.scene.expressions import ExpressionError
from mech3d.scene.resolve.drives.coordinate import Structure
from mech3d.scene.resolve.drives.path import path_courses
from mech3d.scene.resolve.drives.statement import NEGLIGIBLE, DriveReading, TableStatement
from mech3d.scene.tables import refuse_idle_keys

_TRAVELS = ("x", "y", "z")
_ANGLES = ("rx", "ry", "rz")
_FREEDOMS = (*_TRAVELS, *_ANGLES)
POINT_KEYS = (*_FREEDOMS, "path", "motors")

_USUAL_TIME = 1.0  # seconds, as for a turn at the usual 60 rpm
_TRIAL_TIMES = np.linspace(0, 1, 1001)[None]  # the values of k at which a formula is seen to be finite
_POLE = 1e12  # a value past this is a division by nearly 0


def read_point_drive(statement: TableStatement, structure: Structure) -> list[DriveReading]:
    """Those that move come first, so that the input is one of them."""
    cause = "a drive on a point takes x, y, z, rx, ry, rz or path, and time; remove this"
    statement.refuse("joint", "relative_to", "start", "stop", "rpm", "speed", "back", "dwell", "moves", cause=cause)
    link = _carrier(statement, structure)
    time = statement.number("time", default=_USUAL_TIME)
    statement.require(time > NEGLIGIBLE, "time", "it must be more than 0")
    courses = _courses(statement, structure, np.maximum(time, NEGLIGIBLE))
    if structure.planar:
        _need_in_plane(statement, courses)
    still = {name: _is_still(course) for name, course in courses.items()}
    if statement.is_input and all(still.values()):
        cause = "nothing moves: write a coordinate as an expression of k, which goes from 0 to 1, or give a path"
        raise statement.values.source.error(statement.key, cause)
    point = statement.table.point or ""
    readings = []
    for name in sorted(courses, key=still.__getitem__):
        coordinate = FreeCoordinate(point, GROUND, link, rotary=name in _ANGLES, axis="xyz".index(name[-1]))
        drive = ProgrammedDrive(f"{statement.name}.{name}", coordinate, courses[name], statement.wait())
        readings.append(DriveReading(drive))
    return readings


def _need_in_plane(statement: TableStatement, courses: dict[str, Course]) -> None:
    cause = "this mechanism moves in the xy plane, so only x, y and rz can be set"
    for name in ("z", "rx", "ry"):
        set_by = "path" if getattr(statement.table, name) is None else name
        statement.require(name not in courses, set_by, cause)


def _is_still(course: Course) -> bool:
    """In every design."""
    return not np.ptp(course.at_knots.displacement, axis=1).max() > NEGLIGIBLE


def _carrier(statement: TableStatement, structure: Structure) -> str:
    """The link whose point is driven, and whose frame the turns are of."""
    table = statement.table
    point = table.point or ""
    links = [link.name for link in structure.links.values() if point in link.points]
    if not links:
        points = dict.fromkeys(name for link in structure.links.values() for name in link.points)
        raise statement.values.source.error((*statement.key, "point"), unknown("point", point, points))
    joint = structure.joints.get(point)
    if joint and not joint.centred:
        links = [link for link in joint.links if link != joint.own_base]
    statement.require(GROUND not in links, "point", f"{point} is fixed to the ground; name a point that moves")
    if table.link is not None:
        statement.require(table.link in links, "link", unknown(f"moving link at {point}", table.link, links))
        return table.link
    turned = [name for name in _ANGLES if getattr(table, name) is not None]
    for name in turned:
        cause = f'several links meet at {point}; say which one turns, such as link = "{links[-1]}"'
        statement.require(len(links) == 1, name, cause)
    return links[0]


def _courses(statement: TableStatement, structure: Structure, time: Number) -> dict[str, Course]:
    table = statement.table
    courses: dict[str, Course] = {}
    if table.path is None:
        statement.refuse("law", cause="a law goes with a path. For x, y or z, write it into the expression")
        refuse_idle_keys(statement.values, statement.key, table)
    else:
        courses |= path_courses(statement, structure.planar, time)
    for name in _FREEDOMS:
        if getattr(table, name) is not None:
            statement.require(name not in courses, name, "the path sets this already; remove one of them")
            courses[name] = _formula(statement, name, time)
    if not courses:
        raise statement.values.source.error(statement.key, "say where the point goes: give x, y or z, or a path")
    return courses


def _formula(statement: TableStatement, name: str, time: Number) -> FormulaCourse:
    key = (*statement.key, name)
    values = statement.values
    given = getattr(statement.table, name)
    expression = values.expression(given if isinstance(given, str) else repr(values.number(given, key)), key)
    used = [each for each in expression.names if each in values.parameters and each != "k"]
    constants = {each: values.parameters[each] for each in used}
    course = FormulaCourse(partial(expression.of, "k"), constants, time)
    try:
        trial = replace(course, length=1.0).at(_TRIAL_TIMES)
    except ExpressionError as error:
        raise values.source.error(key, str(error)) from None
    finite = np.abs(trial).max(axis=(0, 2)) < _POLE  # over the three derivatives and all k, for each design
    values.require_in_rows(finite, key, "it or its derivatives are not finite for k from 0 to 1")
    return course
