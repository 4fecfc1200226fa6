"""Straight shafts, hinges in line, and spherical linkages. Parts are read from STL."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mech3d
from mech3d.clearance import is_clear
from mech3d.ordering import assembly_order
from tests.kinematics.linkages import scene
from tests.layout.test_spatial_joints import Exported, meets, slides, unit, without

X = np.array([1.0, 0, 0])
ACROSS = [np.array(way) for way in ((0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))]


def test_a_lead_screw_is_straight_and_runs_through_its_nut_and_two_bearings():
    model = scene(
        points={"O": [0, 0, 0], "E": [200, 0, 0], "S": [50, 0, -25], "N": [50, 0, 0]},
        links={"ground": ["O", "S"], "screw": ["O", "E"], "nut": ["S", "N"]},
        joints={"O": {"axis": [1, 0, 0]}, "S": {"type": "prismatic", "axis": [1, 0, 0]}},
        racks={"thread": {"joints": ["O", "S"], "radius": 15}},
        drives={"screw": {"stop": 360}},
        film={"up": "z"},
        solids={"pin": 8},
    )
    parts = Exported(model)
    vertices = parts.meshes["screw"].vertices
    assert np.linalg.norm(vertices[:, 1:], axis=1).max() == pytest.approx(4, abs=1e-3)
    assert vertices[:, 0].max() >= 200 - 1e-3
    for frame in (0, -1):
        solids = parts.seen_from("ground", frame)
        screw = solids["screw"]
        assert not meets(screw, without(solids, "screw"))
        for way in ACROSS:
            nudged = screw.translate(0.5 * way)
            assert meets(nudged, [solids["nut"]])
            assert meets(nudged.trim_by_plane(X, 150), [solids["ground"]])
            assert meets(nudged.trim_by_plane(-X, -20), [solids["ground"]])
    assert slides(screw, 250 * X, without(solids, "screw"))
    assert slides(solids["S rail"], 250 * X, without(solids, "S rail"))


@pytest.mark.parametrize("span", [80, 12])
def test_a_link_with_two_hinges_in_line_goes_in_between_their_bearings(span):
    parts = Exported(
        scene(
            points={"I": [0, 0, 0], "J": [span, 0, 0], "T": [span / 2, 90, 0]},
            links={"ground": ["I", "J"], "flap": ["I", "J", "T"]},
            joints={name: {"axis": [1, 0, 0]} for name in "IJ"},
            drives={"flap": {"stop": 40}},
            film={"up": "z"},
        )
    )
    solids = parts.seen_from("ground", 0)
    assert not any(meets(solid, without(solids, name)) for name, solid in solids.items())
    assert slides(solids["flap"], np.array([0, 0, 30]), [solids["ground"]])
    assert all(meets(solids["flap"].translate(0.5 * way), [solids["ground"]]) for way in (X, -X))


def spherical_four_bar(turn=(0, 0, 0), centre=(0, 0, 0), **tables):
    rotation = Rotation.from_euler("xyz", turn, degrees=True)
    ways = {"O": [0, 0, 1], "A": [0, 0.4, 0.9], "B": [0.45, 0.85, 0.3], "Q": [0.95, 0, 0.35], "P": [0.05, 0.8, 0.6]}
    ways = {name: rotation.apply(unit(np.array(way))) for name, way in ways.items()}
    return scene(
        points={name: (centre + 70 * way).tolist() for name, way in ways.items()},
        links={"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B", "P"], "rocker": ["B", "Q"]},
        joints={
            name: {"axis": (sign * ways[name]).tolist()} for name, sign in zip("OABQ", (1, -1, 1, -1), strict=True)
        },
        drives={"crank": {}},
        film={"up": "z"},
        **tables,
    )


@pytest.mark.parametrize(("turn", "centre"), [((0, 0, 0), (0, 0, 0)), ((100, 20, 30), (15, -40, 25))])
def test_a_spherical_linkage_is_arcs_on_nested_shells(turn, centre):
    assembly = mech3d.assemble(spherical_four_bar(turn, centre, solids={"pin": 4}))
    parts = {part.name: part for part in assembly.parts}
    middles = {}
    for link in ("crank", "coupler", "rocker"):
        radii = np.linalg.norm(parts[link].mesh.vertices - centre, axis=1)
        assert np.ptp(radii) < 3.5 * 4  # a band, and a boss that reaches to the next shell
        middles[link] = np.median(radii)
    assert middles["coupler"] == pytest.approx(70, abs=4)  # through its traced point
    assert min(abs(middles[link] - middles["coupler"]) for link in ("crank", "rocker")) > 4
    traced = assembly.motion.mechanism.links["coupler"].points["P"]
    assert np.linalg.norm(parts["coupler"].mesh.vertices - traced, axis=1).min() < 4
    assert assembly.notes == ()
    assert is_clear(assembly)
    assert assembly_order(assembly).ok
