"""Bundled mechanisms, set up for pylinkage and SolveSpace in each form that might be the peer's fastest.

Dimensions are those of the bundled scenes, in mm.
"""

import math

import numpy as np
import slvs

FIXED, SOLVED = 1, 2  # SolveSpace's groups
FREE = slvs.E_FREE_IN_3D
YZ = (0, 1, 0, 0, 0, 1)  # a plane's two axes

# How pylinkage may carry the third point of a rigid link.
RIGID_POINTS = ("FixedDyad", "RRRDyad")
# How SolveSpace may keep a point on a circle.
CIRCLES = ("by two distances", "by a distance and a plane", "by a distance in a workplane")


def pylinkage_four_bar(steps, rigid_point):
    """Imports for itself, so that its text is a whole program."""
    from math import cos, pi, sqrt

    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import FixedDyad, RRRDyad
    from pylinkage.simulation import Linkage

    pivot = Ground(0, 0)
    other = Ground(100, 0)
    crank = Crank(anchor=pivot, radius=40, angular_velocity=2 * pi / steps)
    pin = RRRDyad(anchor1=crank.output, anchor2=other, distance1=120, distance2=80, x=137, y=71)
    if rigid_point == "FixedDyad":
        tracer = FixedDyad(anchor1=crank.output, anchor2=pin, distance=50, angle=pi / 6)
    else:
        to_pin = sqrt(50**2 + 120**2 - 2 * 50 * 120 * cos(pi / 6))
        tracer = RRRDyad(anchor1=crank.output, anchor2=pin, distance1=50, distance2=to_pin, x=60, y=46)
    return Linkage([pivot, other, crank, pin, tracer])


def pylinkage_four_bars(cranks, rigid_point):
    from pylinkage.population import Ensemble

    template = pylinkage_four_bar(360, rigid_point)
    dimensions = np.tile(template.get_constraints(), (len(cranks), 1))
    dimensions[:, 0] = cranks
    starts = np.tile(np.array(template.get_coords(), float), (len(cranks), 1, 1))
    return Ensemble(template, dimensions, starts)


def pylinkage_jansen(steps, rigid_point, start):
    """`start` has each point as a complex number, in a pose with the crank along +x. The foot comes last."""
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import FixedDyad, RRRDyad
    from pylinkage.simulation import Linkage

    anchors = {name: Ground(start[name].real, start[name].imag) for name in ("P0", "P2")}
    crank = Crank(anchor=anchors["P0"], radius=abs(start["P1"]), angular_velocity=2 * math.pi / steps)
    components = [*anchors.values(), crank]
    anchors["P1"] = crank.output
    for name, first, second, is_rigid in (
        ("P3", "P1", "P2", False),
        ("P5", "P1", "P2", False),
        ("P4", "P2", "P3", True),
        ("P6", "P4", "P5", False),
        ("P7", "P5", "P6", True),
    ):
        point = start[name]
        arm = point - start[first]
        if is_rigid and rigid_point == "FixedDyad":
            angle = np.angle(arm / (start[second] - start[first]))
            anchors[name] = FixedDyad(anchor1=anchors[first], anchor2=anchors[second], distance=abs(arm), angle=angle)
        else:
            lengths = {"distance1": abs(arm), "distance2": abs(point - start[second])}
            anchors[name] = RRRDyad(anchors[first], anchors[second], **lengths, x=point.real, y=point.imag)
        components.append(anchors[name])
    return Linkage(components)


def solvespace_rssr(steps, circle, extrapolate):
    """(frames, 3): the rocker's ball, which is the one free point."""
    slvs.clear_sketch()
    pin = slvs.add_point_3d(FIXED, 25, 0, 0)
    ball, to_world = _on_circle(circle, (20, 110, 15), (20, 100, 70), YZ, 55)
    slvs.distance(SOLVED, ball, pin, 110, FREE)
    return to_world(_turn(pin, 25, steps, _unknowns(ball), extrapolate))


def solvespace_looper(steps, circle, extrapolate, rocker=32):
    """(frames, 3): the tip. Only the coupler's two balls are solved for, since the tip follows from one of them."""
    slvs.clear_sketch()
    pin = slvs.add_point_3d(FIXED, 6, 0, 0)
    pivot = (35.4 * math.cos(math.pi / 4), 35.4 * math.sin(math.pi / 4), 0)
    first, _ = _on_circle(circle, (-7, 21, 0), pivot, (1, 0, 0, 0, 1, 0), rocker)
    slvs.distance(SOLVED, first, pin, 25, FREE)
    second = slvs.add_point_3d(SOLVED, 10, 33, 0)
    slvs.distance(SOLVED, second, pin, 33, FREE)
    slvs.distance(SOLVED, second, first, math.sqrt(33**2 + 25**2 - 2 * 33 * 25 * math.cos(math.radians(323))), FREE)
    axis = slvs.add_line_3d(FIXED, *(slvs.add_point_3d(FIXED, x, 30.5, 12.4) for x in (0, 1)))
    slvs.distance(SOLVED, second, axis, 13.3, FREE)
    ball = _turn(pin, 6, steps, _unknowns(second) + _unknowns(first), extrapolate)[:, :3]
    foot = ball * [1, 0, 0] + [0, 30.5, 12.4]  # on the axis
    return foot + (foot - ball) * 39.9 / 13.3


def _on_circle(circle, guess, centre, plane_axes, radius):
    """A point held on a circle in one of the CIRCLES ways, and the function from its unknowns to the world."""
    middle = slvs.add_point_3d(FIXED, *centre)
    axes = np.reshape(plane_axes, (2, 3))
    if circle == "by two distances":
        point = slvs.add_point_3d(SOLVED, *guess)
        apex = slvs.add_point_3d(FIXED, *(centre + radius * np.cross(*axes)))
        slvs.distance(SOLVED, point, middle, radius, FREE)
        slvs.distance(SOLVED, point, apex, radius * math.sqrt(2), FREE)
        return point, np.asarray
    plane = slvs.add_workplane(FIXED, middle, slvs.add_normal_3d(FIXED, *slvs.make_quaternion(*plane_axes)))
    if circle == "by a distance and a plane":
        point = slvs.add_point_3d(SOLVED, *guess)
        slvs.coincident(SOLVED, point, plane)
        slvs.distance(SOLVED, point, middle, radius, FREE)
        return point, np.asarray
    point = slvs.add_point_2d(SOLVED, *(axes @ np.subtract(guess, centre)), plane)
    slvs.distance(SOLVED, point, middle, radius, FREE)
    return point, lambda in_plane: in_plane @ axes + centre


def _unknowns(point):
    return [handle for handle in point["param"] if handle]


def _turn(pin, radius, steps, unknowns, extrapolate):
    """(frames, unknowns) for a turn of the crank's pin about z. Newton starts from the last pose, or a parabola."""
    x, y = pin["param"][:2]
    rows = []
    for step in range(steps + 1):
        angle = 2 * math.pi * step / steps
        slvs.set_param_value(x, radius * math.cos(angle))
        slvs.set_param_value(y, radius * math.sin(angle))
        if extrapolate and step >= 3:
            for handle, third, second, last in zip(unknowns, *rows[-3:], strict=True):
                slvs.set_param_value(handle, 3 * (last - second) + third)
        slvs.solve_sketch(SOLVED, False)
        rows.append([slvs.get_param_value(handle) for handle in unknowns])
    return np.array(rows)
