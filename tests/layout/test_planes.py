"""A mechanism in any plane is built as plates, and hinges that coincide share a pin."""

import ezdxf
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mech3d
from mech3d.clearance import is_clear
from tests.kinematics.linkages import scene
from tests.layout.test_layout import assert_buildable, overlap, reread

FOUR_BAR = {
    "points": {"O": [0, 0, 0], "A": [20, 20, 0], "B": [110, 70, 0], "Q": [100, 0, 0]},
    "links": {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["Q", "B"]},
    "joints": {
        "O": {"axis": [0, 0, 1]},
        "A": {"axis": [0, 0, -1]},
        "B": {"axis": [0, 0, 1]},
        "Q": {"axis": [0, 0, -1]},
    },
    "drives": {"crank": {}},
}
GEARED_SLIDER = {
    "points": {"O": [0, 0, 0], "Q": [60, 0, 0], "A": [60, 20, 0], "B": [160, 0, 0], "S": [160, 0, 0]},
    "links": {"ground": ["O", "Q", "S"], "pinion": ["O"], "wheel": ["Q", "A"], "rod": ["A", "B"], "block": ["B", "S"]},
    "joints": {
        "O": {"axis": [0, 0, -1]},
        **{name: {"axis": [0, 0, 1]} for name in "QAB"},
        "S": {"type": "prismatic", "axis": [1, 0, 0]},
    },
    "gears": {"pair": {"joints": ["O", "Q"], "ratio": 0.5}},
    "drives": {"pinion": {"stop": 720}},
}
TURNS = {
    "yz": Rotation.from_matrix([[0, 0, 1], [1, 0, 0], [0, 1, 0]]),
    "xz": Rotation.from_matrix([[1, 0, 0], [0, 0, -1], [0, 1, 0]]),
    "oblique": Rotation.from_rotvec([0.5, -0.9, 0.3]),
}


def turned(tables, turn, **more):
    points = {name: (turn.apply(place) + np.array([7, 11, 13])).tolist() for name, place in tables["points"].items()}
    joints = {name: joint | {"axis": turn.apply(joint["axis"]).tolist()} for name, joint in tables["joints"].items()}
    return scene(**tables | {"points": points, "joints": joints} | more)


def kinds(assembly):
    return {part.name: part.kind for part in assembly.parts}


@pytest.mark.parametrize("plane", TURNS)
def test_a_turned_four_bar_is_plates_along_its_normal(plane, tmp_path):
    assembly = mech3d.assemble(turned(FOUR_BAR, TURNS[plane]))
    assert_buildable(assembly, 6)
    normal = TURNS[plane].apply([0, 0, 1])
    heights = {}
    for part in assembly.parts[:4]:
        heights[part.name] = (part.mesh.vertices - [7, 11, 13]) @ normal
        assert np.ptp(heights[part.name]) == pytest.approx(part.flat.top - part.flat.bottom)
    assert heights["crank"].max() == pytest.approx(-heights["crank"].min())
    (path,) = mech3d.export(assembly, tmp_path / "cut.dxf")
    assert len(ezdxf.readfile(path).modelspace().query("LWPOLYLINE")) >= 4


def test_turned_gears_and_slides_get_the_same_parts():
    assembly = mech3d.assemble(turned(GEARED_SLIDER, TURNS["oblique"]))
    assert kinds(assembly) == kinds(mech3d.assemble(scene(**GEARED_SLIDER)))
    assert_buildable(assembly, 7)


def test_hinges_at_different_heights_stay_rods():
    points = FOUR_BAR["points"] | {"A": [20, 20, 20], "B": [110, 70, 40]}
    assembly = mech3d.assemble(turned(FOUR_BAR | {"points": points}, TURNS["yz"]))
    assert kinds(assembly)["coupler"] != "plate"
    assert is_clear(assembly)


def two_dyads(**places):
    """Two couplers on one crank, whose rockers hang on one point of the frame."""
    points = {"O": 0j, "A": 20j, "Q": 100 + 0j, "B": 90 + 70j, "C": 80 - 60j, "A2": 20j, "Q2": 100 + 0j} | places
    links = {"ground": ["O", "Q", "Q2"], "crank": ["O", "A", "A2"]}
    links |= {"upper": ["A", "B"], "left": ["Q", "B"], "lower": ["A2", "C"], "right": ["Q2", "C"]}
    return scene(points=points, links=links, drives={"crank": {}})


def test_hinges_at_one_place_share_one_pin():
    assembly = mech3d.assemble(two_dyads())
    assert_buildable(assembly, 6)
    assert not assembly.notes
    solids = {part.name: reread(part).transform(assembly.poses(part)[0, :3]) for part in assembly.parts}
    assert not [name for name in solids if name.startswith(("A2", "Q2"))]
    for pin, links in (("A pin", ("crank", "upper", "lower")), ("Q pin", ("ground", "left", "right"))):
        assert all(overlap(solids[pin].translate((1, 0, 0)), solids[link]) for link in links)


def test_gears_on_a_shared_pin_keep_their_sense():
    tables = GEARED_SLIDER | {
        "points": GEARED_SLIDER["points"] | {"R": [60, 0, 0], "T": [60, -45, 0]},
        "links": {"ground": ["R", "O", "Q", "S"], "arm": ["R", "T"]},
        "joints": {"R": {"axis": [0, 0, -1]}} | GEARED_SLIDER["joints"],
        "drives": GEARED_SLIDER["drives"] | {"arm": {}},
    }
    tables["links"] |= {name: own for name, own in GEARED_SLIDER["links"].items() if name != "ground"}
    assembly = mech3d.assemble(scene(**tables))
    wheel = next(part for part in assembly.parts if part.name == "wheel")
    assert np.ptp(wheel.mesh.vertices[:, 0]) == pytest.approx(80, abs=5)  # an external gear of two thirds of 60
    assert_buildable(assembly, 5)
