"""Small mechanisms with every kind of joint, coupling and drive, for the files of robot simulators."""

from functools import cache

import numpy as np

import mech3d
from mech3d.units import METRES
from tests.dynamics.machines import tables_of
from tests.dynamics.test_reactions import BEVELS, RACK, SLOTTED
from tests.kinematics.linkages import bar, scene
from tests.kinematics.test_belts import BELTED, ORBIT
from tests.kinematics.test_drives import LEAD_SCREW
from tests.solids.rigs import rig

SLIDE_X = {"type": "prismatic", "axis": [1, 0, 0]}
SLIDE_Y = {"type": "prismatic", "axis": [0, 1, 0]}
BALL = {"type": "spherical"}

# Only slides are in its loop, so one of them must close it.
WEDGE = {
    "points": {"S": [0, 0], "W": [30, 10], "T": [30, 60]},
    "links": {"ground": ["S", "T"], "wedge": ["S", "W"], "lifter": ["W", "T"]},
    "joints": {"S": SLIDE_X, "T": SLIDE_Y, "W": {"type": "prismatic", "axis": [2, 1]}},
    "drives": {"wedge": {"law": "harmonic", "stop": 20}},
}
# The pin runs in the slot of a link that comes after it, and a second link hangs on that pin.
SHARED_SLOT = {
    "points": {"O": [0, 0], "A": [20, 0], "Q": [0, -80], "B": [90, 40], "R": [100, -20], "E": [30, 40]},
    "links": {
        "ground": ["O", "Q", "R"],
        "crank": ["O", "A"],
        "rod": ["A", "B"],
        "lever": ["Q", "A", "E"],
        "rocker": ["R", "B"],
    },
    "joints": {"A": {"type": "slot", "axis": {"lever": [1, 4]}}},
    "drives": {"crank": {}},
}
# The driven link is the nearer to the ground, and the drive's joint is shared by three.
BACKWARDS = {
    "points": {"O": [0, 0], "A": [0, 40], "B": [110, 80], "Q": [100, 0], "C": [-50, 70], "R": [-70, 10]},
    "links": {
        "ground": ["O", "Q", "R"],
        "stay": ["A", "C"],
        "coupler": ["A", "B"],
        "crank": ["O", "A"],
        "rocker": ["Q", "B"],
        "prop": ["R", "C"],
    },
    "drives": {"crank": {"relative_to": "coupler", "law": "harmonic", "start": 0, "stop": 25}},
}
PLOTTER = {
    "points": {"O": [0, 0], "Q": [60, 0], "A": [-30, 50], "B": [90, 50], "T": [30, 110]},
    "links": {"ground": ["O", "Q"], "a": ["O", "A"], "b": ["A", "T"], "c": ["Q", "B"], "d": ["B", "T"]},
    "drives": {"pen": {"point": "T", "x": "30 + 15 * sin(360 * k)", "y": "100 + 10 * cos(360 * k)"}},
}
POSE = {
    "links": {"ground": {"O": [0, 0, 0]}, "wrist": {"O": [0, 0, 0], "T": [40, 10, 20], "U": [0, 30, -10]}},
    "joints": {"O": BALL},
    "drives": {"turn": {"point": "T", "rx": "20 + 30 * k", "ry": "-25 + 50 * k", "rz": "40 + 100 * k"}},
}
FLAP = {
    "points": {"A": [0, 0, 0], "B": [10, 20, -50], "T": [40, 0, 0]},
    "links": {"ground": ["A", "B"], "flap": ["A", "B", "T"]},
    "joints": {"A": BALL, "B": BALL},
    "drives": {"flap": {}},
}
TWO_BEARINGS = {
    "points": {"A": [0, 0, 0], "B": [10, 20, 30], "T": [40, 0, 0]},
    "links": {"ground": ["A", "B"], "shaft": ["A", "B", "T"]},
    "joints": {"A": {"axis": [1, 2, 3]}, "B": {"axis": [1, 2, 3]}},
    "drives": {"shaft": {}},
}
DIFFERENTIAL = {
    "points": {"O": [0, 0], "P": [42, 0], "M": [50, 10], "N": [10, 5]},
    "links": {"ground": ["O"], "sun": ["O", "N"], "carrier": ["O", "P"], "planet": ["P", "M"]},
    "gears": {
        "sun": {"joints": ["O", "P"], "links": ["sun", "planet"], "ratio": -0.75},
        "ring": {"joints": ["O", "P"], "links": ["ground", "planet"], "ratio": 2.75},
    },
    "drives": {"sun": {}},
}
COUPLER_ANGLE = {
    "points": {"O": [0, 0], "A": [0, 40], "B": [110, 80], "Q": [100, 0]},
    "links": {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["Q", "B"]},
    "drives": {"coupler": {"law": "harmonic", "start": 0, "stop": 12}},
}
ODD_NAMES = {
    "name": "a -- b <&>",
    "units": "in",
    "links": {"ground": {"world": [0, 0], "a--b": [3, 0]}, "world": bar("world", "шар/палец", 2)},
    "drives": {"it's <a> & b": {"joint": "world"}},
}

OF_EACH_KIND = {
    "slot": SLOTTED,
    "shared slot": SHARED_SLOT,
    "screw": LEAD_SCREW + "[drives.shaft]\nlaw = 'harmonic'\nstop = 720",
    "sleeve and balls": "looper",
    "cross": "hooke",
    "overconstrained": "bennett",
    "two bearings": TWO_BEARINGS,
    "closing slide": WEDGE,
    "belt": BELTED,
    "carried belt": ORBIT + "radii = [20, 10]",
    "bevels": BEVELS,
    "rack": RACK,
    "planet": DIFFERENTIAL,
    "cam": "cam",
    "geneva": "geneva",
    "relative drive": BACKWARDS,
    "point drive": PLOTTER,
    "pose drive": POSE,
    "swing": FLAP,
    "link's angle": COUPLER_ANGLE,
    "odd names": ODD_NAMES,
}


def with_masses(tables, **dynamics):
    """Each link is a lump amid its points, so no parts need be laid out."""
    tables = tables if isinstance(tables, dict) else tables_of(tables)
    bare = scene(**tables)
    size = bare.mechanism.size
    masses = {}
    for link in bare.mechanism.links.values():
        centre = np.mean(list(link.points.values()), axis=0)
        moment = 0.1 * (0.2 * size * METRES[bare.units]) ** 2
        masses[link.name] = {"mass": 0.1, "centre": centre, "inertia": [moment, 1.2 * moment, 1.5 * moment]}
    del masses["ground"]
    return rig(mech3d.simulate(scene(**tables | {"dynamics": {"links": masses} | dynamics})))


@cache
def of_kind(kind):
    return with_masses(OF_EACH_KIND[kind], gravity=[1, -9, -3])


def displacements(motion, times):
    """(times, drives), in radians or metres."""
    columns = []
    for drive in motion.mechanism.drives:
        values = drive.value(np.append(0, times)[None])[0]
        columns.append(
            (values[1:] - values[0]) * (np.pi / 180 if drive.coordinate.rotary else METRES[motion.scene.units])
        )
    return np.column_stack(columns)


def miss(motion, times, places):
    """The farthest that `places`, (times, points, 3) in metres, are from ours, in sizes of the mechanism."""
    frames = motion.at(times)
    ours = np.stack([frames.position(point) for point in motion.points], axis=1)
    return np.linalg.norm(np.array(places) / METRES[motion.scene.units] - ours, axis=-1).max() / motion.mechanism.size
