"""One small assembly with awkward names, in any unit, and where its parts truly are."""

import math
from functools import cache

import numpy as np

from mech3d.kinematics import simulate
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Box, Circle, Cut, Cylinder, Plate, Sphere, Union
from tests.solids.rigs import CRANK, bar, crank, part, rig

MM = {"mm": 1, "in": 25.4, "m": 1000}
ARM, STUD, SLEEVE, BASE = NAMES = ('=SUM(1;2) "arm"', "шар/палец", "it's <a> & b", "base plate")
COLOURS = dict(zip(NAMES, ("#cc3311", "#0077bb", "#009988", "#808080"), strict=True))
# In mm³ and mm, with the crank at 90°.
VOLUMES = {
    ARM: 4 * (500 + 17 * math.pi),
    STUD: math.pi * (36 + 4 * 10 - 2 / 3 * (27 - 5**1.5)),
    SLEEVE: math.pi * (2.5**2 - 4) * 3,
    BASE: 3 * (600 - 4 * math.pi),
}
BOUNDS = {
    ARM: [[-5, -5, 0], [5, 55, 4]],
    STUD: [[-3, 47, 0], [3, 53, 13]],
    SLEEVE: [[-2.5, -2.5, -3.5], [2.5, 2.5, -0.5]],
    BASE: [[-10, -10, -7], [20, 10, -4]],
}


@cache
def sample(units="mm", steps=None):
    k = 1 / MM[units]
    shapes = {
        ARM: bar(50 * k, 5 * k, 2 * k, top=4 * k),
        STUD: Union((Cylinder((50 * k, 0, 0), (50 * k, 0, 10 * k), 2 * k), Sphere((50 * k, 0, 10 * k), 3 * k))),
        SLEEVE: Plate(Circle((0, 0), 2.5 * k), (Circle((0, 0), 2 * k),), -3.5 * k, -0.5 * k),
        BASE: Cut(Box(*map(tuple, np.multiply(BOUNDS[BASE], k))), (Cylinder((0, 0, -9 * k), (0, 0, 0), 2 * k),)),
    }
    links = {ARM: "crank", STUD: "crank", SLEEVE: "ground", BASE: "ground"}
    parts = [part(name, links[name], shape, 0.02 * k, COLOURS[name]) for name, shape in shapes.items()]
    return rig(crank(steps, units, 50 * k), *parts, limit=0.2 * k)


GEARED_FIVE_BAR = """
trace = ["P"]
[points]
P = [30, 75]
[links]
ground = { O = [0, 0], Q = [60, 0] }
crank = { O = [0, 0], A = [12, 0] }
wheel = { Q = [0, 0], B = [20, 0] }
left = { A = [0, 0], P = [85, 0] }
right = { B = [0, 0], P = [85, 0] }
[gears.pair]
joints = ["O", "Q"]
ratio = -0.5
[drives.crank]
stop = 720
"""


def workshop(shapes, solids="", units="mm"):
    """An assembly of these shapes, by name, in a scene with these lines under [solids]."""
    scene = parse_scene(CRANK.format(units=units, length=50 / MM[units]) + f"[solids]\n{solids}\n")
    parts = (part(name, "crank", shape, 0.01 / MM[units]) for name, shape in shapes.items())
    return rig(simulate(scene, 8), *parts)
