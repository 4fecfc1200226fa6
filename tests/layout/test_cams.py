"""A cam's exported profile gives its law back, to a follower that is lowered onto it; and its parts go together."""

import ezdxf
import numpy as np
import pytest

import mech3d
from mech3d.clearance import is_clear
from mech3d.scene import parse_scene
from mech3d.solids.assembly import piece_name
from tests.kinematics.cams import KINDS, lift

ANGLES = np.arange(2.5, 360, 7.5)
# Where the follower's point is for its coordinate q, and the normal of its face; and which way the cam turns.
FOLLOWERS = {
    "sliding roller": lambda q: (6 + 1j * (40 + q), None),
    "groove": lambda q: (1j * (40 + q), None),
    "sliding face": lambda q: (1j * (40 + q), 1j),
    "swinging roller": lambda q: (-70 + 40j + 70 * np.exp(1j * np.radians(q)), None),
    "swinging face": lambda q: (-70 + 45j, 1j * np.exp(1j * np.radians(q))),
    "turned over": lambda q: (70 + 40j - 70 * np.exp(1j * np.radians(q)), None),
}


def rolled(kind, points, outer=False):
    """The follower's coordinate at ANGLES, by halving between where it is in the wall and where it is clear."""
    sense = -1 if kind == "turned over" else 1
    wall = points * np.exp(1j * sense * np.radians(ANGLES))[:, None]
    law = lift(kind, ANGLES)[:, None]
    towards_wall = -3 * sense * (-1 if outer else 1)
    inside, clear = law + towards_wall, law - towards_wall
    for _ in range(22):
        q = (inside + clear) / 2
        place, normal = FOLLOWERS[kind](q)
        gaps = np.abs(wall - place) - 8 if normal is None else ((place - wall) / normal).real
        touches = gaps.min(axis=1, keepdims=True) < 0
        inside, clear = np.where(touches, q, inside), np.where(touches, clear, q)
    return q[:, 0]


def profile_in_drawing(path):
    """The outline with most arcs, about the centre of its D-shaped hole, whose flat faces along x."""
    loops = ezdxf.readfile(path).modelspace().query("LWPOLYLINE")
    outline = max(loops, key=len)
    arcs = [arc.construction_tool() for arc in outline.virtual_entities()]
    counts = [2 + round(np.radians(arc.angle_span) * arc.radius / 0.15) for arc in arcs]
    points = np.array([complex(*p) for arc, n in zip(arcs, counts, strict=True) for p in arc.vertices(arc.angles(n))])
    (hole,) = [loop for loop in loops if len(loop) == 3]
    first, _, last = (complex(*corner) for corner in hole.get_points("xy"))
    centre = complex(*next(hole.virtual_entities()).dxf.center.vec2)
    x_axis = (first + last) / 2 - centre
    return (points - centre) * abs(x_axis) / x_axis


@pytest.mark.parametrize("kind", KINDS)
def test_the_table_of_points_gives_the_law_back(kind, tmp_path):
    (path,) = mech3d.export(parse_scene(KINDS[kind]), tmp_path / "cam.csv", "cam")
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    columns = dict(zip(header.split(","), np.loadtxt(rows, delimiter=",").T, strict=True))
    for wall in ("", "outer.") if kind == "groove" else ("",):
        points = columns[f"{wall}x [mm]"] + 1j * columns[f"{wall}y [mm]"]
        assert rolled(kind, points, outer=bool(wall)) == pytest.approx(lift(kind, ANGLES), abs=2e-3)


@pytest.mark.parametrize("kind", ["sliding roller", "turned over"])
def test_the_drawing_gives_the_law_back(kind, tmp_path):
    (path,) = mech3d.export(parse_scene(KINDS[kind]), tmp_path / "parts.dxf", "parts")
    assert rolled(kind, profile_in_drawing(path)) == pytest.approx(lift(kind, ANGLES), abs=3e-3)


@pytest.mark.parametrize("kind", ["groove", "swinging face"])
def test_the_parts_clear_each_other_and_go_together(kind):
    report = mech3d.check(parse_scene(KINDS[kind] + "start = 40\nstop = 70"))
    assert report["faults"] == []
    touching = {"cam", "lift roller" if kind == "groove" else "follower"}
    (fit,) = [pair for pair in report["clearances"] if set(pair["parts"]) == touching and pair["status"] == "fit"]
    assert fit["gap"] < 0.25


def test_a_cam_that_cannot_be_its_link_s_plate_stands_on_it():
    """A crank pin lies outside the profile, and the roller shares the pin of a rod."""
    text = KINDS["sliding roller"].replace("S = [0, 85] }", "S = [0, 85], Q = [90, 10], U = [0, -160] }")
    more = "rod = { R = [0, 0], B = [75, 0] }\nlever = { Q = [0, 0], B = [60, 0] }\n"
    more += "conrod = { A = [0, 0], C = [150, 0] }\nram = { C = [0, 0], U = [0, 0] }\n[joints]\n"
    text = text.replace("[joints]\n", more + 'U = { type = "prismatic", axis = [0, 1] }\n')
    text = text.replace("cam = { O = [0, 0] }", "cam = { O = [0, 0], A = [70, 0] }")
    assembly = mech3d.assemble(parse_scene(text + "stop = 20\n[points]\nB = [70, 70]\nC = [0, -130]"))
    parts = {part.name: part for part in assembly.parts}
    assert piece_name("cam", "lift cam") in parts["cam"].pieces
    assert frozenset(("lift roller", "R pin")) in assembly.fits and "lift roller pin" not in parts
    assert is_clear(assembly)


def test_a_roller_too_small_for_its_pin_is_refused():
    with pytest.raises(mech3d.MechanismError, match="lift: the roller is too small for its pin"):
        mech3d.assemble(parse_scene(KINDS["sliding roller"].replace("roller = 8", "roller = 2") + "[solids]\npin = 4"))
