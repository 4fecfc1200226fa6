"""A driven pivot in space ends in a hand crank, a motor or a plain shaft, which turns it and hits nothing."""

import numpy as np
import pytest

import mech3d
from tests.kinematics.linkages import scene
from tests.layout.test_spatial_hinges import turned
from tests.layout.test_spatial_joints import Exported, meets, without

X = np.array([1.0, 0, 0])


def wobbler(drive="crank", **solids):
    """A crank about x, with an arm on a skew hinge."""
    return scene(
        points={"O": [0, 0, 0], "A": [20, 0, 40], "T": [60, 0, 70]},
        links={"ground": ["O"], "crank": ["O", "A"], "arm": ["A", "T"]},
        joints={"O": {"axis": [1, 0, 0]}, "A": {"axis": [0, 1, 0]}},
        drives={"crank": {"rpm": 60}, "arm": {"relative_to": "crank", "rpm": 3}},
        film={"up": "z"},
        solids={"pin": 5, **solids, **({} if drive is None else {"drive": drive})},
    )


def ball_four_bar(parts=None, **solids):
    """Its axes are a little out of parallel, so its balls swing by a few degrees."""
    return scene(
        points={"O": [0, 0, 0], "Q": [110, 0, 0], "A": [0, 40, 0], "B": [110, 60, 0]},
        links={"ground": ["O", "Q"], "crank": ["O", "A"], "rod": ["A", "B"], "rocker": ["Q", "B"]},
        joints={"A": {"type": "spherical"}, "B": {"type": "spherical"}, "Q": {"axis": [0.1, 0, 1]}},
        drives={"crank": {"stop": 30}},
        solids=solids,
        parts=parts or {},
    )


def test_a_hand_crank_turns_the_shaft_and_clears_the_base():
    parts = Exported(wobbler(drive=None))
    assert parts.notes == ()
    solids = parts.seen_from("crank", 0)
    assert not any(meets(solid, without(solids, name)) for name, solid in solids.items())
    assert meets(turned(solids["O crank"], [0, 0, 0], X, 10), [solids["O shaft"]])
    assert all(meets(solids["O crank"].translate(way), without(solids, "O crank")) for way in (X / 2, -X / 2))
    reach = np.linalg.norm(parts.meshes["O crank"].vertices[:, 1:], axis=1).max()
    assert reach > 7 * 5
    assert parts.meshes["ground"].bounds[0, 2] < -reach


def test_a_motor_is_coupled_to_the_shaft_and_screwed_to_the_frame():
    model = wobbler(drive="nema17")
    parts = Exported(model)
    assert parts.notes == ("A is no pivot of the frame, so `drive` does not apply to it.",)
    solids = parts.seen_from("ground", 0)
    assert not any(meets(solid, without(solids, name)) for name, solid in solids.items())
    for shaft in ("O shaft", "O motor shaft"):
        assert meets(turned(solids["O coupling"], [0, 0, 0], X, 10), [solids[shaft]])
    screws = [name for name in solids if name.startswith("O screw")]
    places = np.array([parts.meshes[name].bounds.mean(axis=0)[1:] for name in screws])
    np.testing.assert_allclose(np.abs(places), np.full((4, 2), 31 / 2), atol=0.05)
    for name in screws:
        assert meets(solids[name].translate(-X / 2), [solids["ground"]])
        assert meets(solids[name].translate([0, 0.1, 0]), [solids["O motor"]])


def test_the_default_crank_gets_out_of_the_way_of_a_part_on_its_own_link():
    """The check passes over parts of one link, so nothing else would tell."""
    (crank,) = (part for part in mech3d.assemble(ball_four_bar()).parts if part.name == "O crank")
    vertices = crank.mesh.vertices
    on_handle = vertices[np.linalg.norm(vertices[:, :2], axis=1).argmax()].tolist()
    solids = Exported(ball_four_bar({"block": {"link": "crank", "box": [4, 4, 4], "at": on_handle}})).solids
    assert not meets(solids["block"], [solids["O crank"]])


def test_where_there_is_no_room_the_default_crank_gives_way_and_a_motor_is_refused(monkeypatch):
    monkeypatch.setattr("mech3d.layout.spatial.search.MOST_WORK", 1e5)  # the search is hopeless, so keep it short
    # A cage of bars round each place where the shaft's tail may be.
    bars = {
        f"bar{number}": {"box": [1, 1, 400], "at": [x, y, z]}
        for number, (x, y, z) in enumerate((x, y, z) for x in (-6.5, 6.5) for y in (-6.5, 6.5) for z in (-222, 222))
    }
    assembly = mech3d.assemble(ball_four_bar(bars))
    assert "O has a plain shaft with a flat and no hand crank" in assembly.notes[0]
    assert "O crank" not in {part.name for part in assembly.parts}
    with pytest.raises(mech3d.InputError, match="no room for a motor on O"):
        mech3d.assemble(ball_four_bar(bars, drive="nema17"))
