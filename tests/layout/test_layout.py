"""Generated parts can be built: each is one watertight solid, they never overlap, and the joints hold."""

import io

import manifold3d
import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.scene import parse_scene
from tests.kinematics.linkages import bar, dyad_chain, four_bar, scene
from tests.support import assembled

FOUR_BAR = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")
SLIDE_X, SLIDE_Y = ({"type": "prismatic", "axis": axis} for axis in ([1, 0], [0, 1]))


def reread(part):
    """The part as a user gets it: through a binary STL, read by another library."""
    stl = trimesh.Trimesh(part.mesh.vertices, part.mesh.faces, process=False).export(file_type="stl")
    mesh = trimesh.load(io.BytesIO(stl), file_type="stl")
    assert mesh.is_volume, part.name
    assert mesh.body_count == 1, part.name
    return manifold3d.Manifold(manifold3d.Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32)))


def overlap(a, b):
    boxes = np.array([a.bounding_box(), b.bounding_box()])
    return (boxes[:, :3].max(axis=0) < boxes[:, 3:].min(axis=0)).all() and (a ^ b).volume() > 1e-7 * min(
        a.volume(), b.volume()
    )


def assert_buildable(assembly, poses=24):
    solids, motion = [reread(part) for part in assembly.parts], assembly.motion.resampled(poses)
    matrices = [motion.pose(part.link) for part in assembly.parts]
    for frame in range(poses):
        placed = [solid.transform(pose[frame, :3]) for solid, pose in zip(solids, matrices, strict=True)]
        lows, highs = np.hsplit(np.array([solid.bounding_box() for solid in placed]), 2)
        boxes_meet = ((lows[:, None] < highs) & (lows < highs[:, None])).all(axis=2)
        for first, second in np.argwhere(np.triu(boxes_meet, 1)):
            a, b = assembly.parts[first], assembly.parts[second]
            if a.link != b.link or frame == 0:
                assert not overlap(placed[first], placed[second]), (a.name, b.name, motion.input[frame])


@pytest.mark.parametrize("name", ["slider-crank", "hooke"])
def test_an_assembly_is_animated_and_shown_in_a_notebook(name, tmp_path):
    assembly = assembled(name)
    (path,) = mech3d.export(assembly, tmp_path / "model.glb")
    assert {part.name for part in assembly.parts} <= set(trimesh.load(path).graph.nodes)
    assert assembly._repr_html_().startswith("<div><iframe")


@pytest.mark.parametrize("name", ["slider-crank", "stepper", "looper", "hooke"])
def test_every_moving_link_is_held_by_its_neighbours(name):
    assembly = assembled(name)
    solids = {part: reread(part).transform(assembly.poses(part)[40, :3]) for part in assembly.parts}
    nudge = 0.02 * assembly.motion.mechanism.size
    for part in (part for part in solids if part.role == "link"):
        free = []
        for way in (*np.eye(3), *-np.eye(3)):
            moved = solids[part].translate(nudge * way)
            if not any(overlap(moved, solid) for other, solid in solids.items() if other is not part):
                free.append(tuple(way))
        assert free == [], part.name


def random_linkage(seed):
    """A four-bar with a coupler point or, with a second dyad on its coupler or its rocker, a six-bar."""
    rng = np.random.default_rng(seed)
    points = {name: complex(*rng.uniform(-100, 100, 2)) for name in "OQBPRC"}
    points["A"] = points["O"] + complex(*rng.uniform(-45, 45, 2))
    links = {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["Q", "B"]}
    links["coupler" if seed % 4 else "rocker"].append("P")
    if seed % 2 == 0:
        links |= {"ground": ["O", "Q", "R"], "tie": ["P", "C"], "output": ["R", "C"]}
    used = {point: points[point] for own in links.values() for point in own}
    return scene(points=used, links=links, drives={"crank": {}})


@pytest.mark.parametrize("first", [0, 1], ids=["six-bars", "four-bars"])
def test_nearly_all_random_linkages_that_rotate_are_laid_out_clear(first):
    built, refused = 0, []
    for seed in range(first, 10_000, 2):
        try:
            motion = mech3d.simulate(random_linkage(seed))
        except mech3d.MechanismError:
            continue
        try:
            assert_buildable(mech3d.assemble(motion), 10)
            built += 1
        except mech3d.MechanismError as error:
            refused.append(str(error))
        if built + len(refused) == 20:
            break
    assert built >= 19, refused
    assert all(" meets " in reason for reason in refused)


def spatial_slider_crank(wrist):
    return scene(
        points={"B": [100, 40, 0]},
        links={
            "ground": {"O": [0, 0], "S": [0, 40]},
            "crank": {"O": [0, 0], "A": [0, 20]},
            "rod": bar("A", "B", 100),
            "slider": bar("B", "S", 0),
        },
        joints={"O": {"axis": [1, 0, 0]}, "A": {"type": "spherical"}, "B": wrist, "S": SLIDE_X},
        drives={"crank": {}},
    )


MECHANISMS = {
    "drag link": four_bar(20, 60, 70, 65),
    "a metre long": four_bar(1000, 400, 1200, 800),
    "scotch yoke": scene(
        links={
            "ground": bar("O", "S", 70),
            "crank": bar("O", "A", 30),
            "block": bar("A", "T", 0),
            "yoke": bar("T", "S", 0),
        },
        joints={"S": SLIDE_X, "T": SLIDE_Y},
        drives={"crank": {}},
    ),
    "pin in a slot": scene(
        links={"ground": {"O": [0, 0], "Q": [0, -70]}, "lever": bar("Q", "A", 70), "crank": bar("O", "A", 30)},
        joints={"A": {"type": "slot", "axis": [1, 0]}},
        drives={"crank": {}},
    ),
    "gears and rack": scene(
        units="in",
        links={
            "ground": {"O": [0, 0], "Q": [3, 0], "S": [3, -2.6]},
            "small": bar("O", "A", 1.5),
            "big": bar("Q", "B", 1),
            "rack": {"S": [0, 0]},
        },
        joints={"S": SLIDE_X},
        gears={"pair": {"joints": ["O", "Q"], "ratio": -0.5}},
        racks={"feed": {"joints": ["Q", "S"], "radius": 1}},
        drives={"small": {"stop": 200}},
    ),
    "ring gear": scene(
        links={"ground": {"O": [0, 0]}, "crank": bar("O", "A", 20), "planet": bar("A", "P", 20)},
        gears={"ring": {"joints": ["O", "A"], "ratio": 2}},
        drives={"crank": {}},
    ),
    "boom on a cylinder": scene(
        points={"B": [90, 120]},
        links={
            "ground": {"O": [0, 150], "P": [0, 0]},
            "boom": {"O": [0, 0], "B": [100, 0], "T": [250, 0]},
            "barrel": bar("P", "S", 0),
            "rod": bar("B", "S", 0),
        },
        joints={"S": SLIDE_X},
        drives={"rod": {"relative_to": "barrel", "start": 150, "stop": 200}},
    ),
    "push rod with a cross on its line": spatial_slider_crank(
        {"type": "universal", "axis": {"rod": [0, 1, 0], "slider": [0, 0, 1]}}
    ),
    "spherical four-bar drawn at its centre": scene(
        points={name: [0, 0, 0] for name in "OABQ"},
        links={"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["B", "Q"]},
        joints={"A": {"axis": [0.3, 0, 1]}, "B": {"axis": [0.6, 0.9, 0.7]}, "Q": {"axis": [-0.4, 0.9, 0.6]}},
        drives={"crank": {}},
    ),
    "spatial slider-crank": spatial_slider_crank({"type": "spherical"}),
}


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_kind_of_joint(name):
    assert_buildable(mech3d.assemble(MECHANISMS[name]), 31)


def test_a_slide_between_two_pivots_is_a_rod_that_stays_in_its_barrel():
    assembly = mech3d.assemble(MECHANISMS["boom on a cylinder"])
    parts = {part.name: part for part in assembly.parts}
    for frame in (0, -1):
        barrel, rod = (
            reread(parts[name]).transform(assembly.poses(parts[name])[frame, :3]) for name in ("barrel", "rod")
        )
        assert not overlap(barrel, rod)
        assert overlap(barrel, rod.translate((0, 0, 1)))
        assert overlap(barrel, rod.translate((0, 0, -1)))


def test_teeth_really_mesh():
    assembly = mech3d.assemble(MECHANISMS["gears and rack"])
    parts = {part.name: part for part in assembly.parts}
    for driver, driven in (("small", "big"), ("big", "rack")):
        first, second = (reread(parts[name]) for name in (driver, driven))
        held = second.transform(assembly.poses(parts[driven])[0, :3])
        assert overlap(first.transform(assembly.poses(parts[driver])[10, :3]), held)


def test_solids_table_sets_sizes_layers_and_looks():
    text = "[solids]\npin = 6\nthickness = 3\nclearance = 0.3\n"
    text += "[solids.links.rocker]\nlayer = 4\ncolour = '#112233'\nmaterial = 'steel'"
    parts = {part.name: part for part in mech3d.assemble(parse_scene(FOUR_BAR + text)).parts}
    rocker = parts["rocker"]
    assert (rocker.colour, rocker.density, parts["crank"].density) == ("#112233", 7850, 1240)
    assert (rocker.flat.top - rocker.flat.bottom, rocker.flat.holes[0].radius) == pytest.approx((3, 3.3))
    assert rocker.flat.bottom > max(parts[link].flat.top for link in ("crank", "coupler"))


def test_the_four_bar_takes_two_layers_whatever_the_steps():
    for steps in (2, 500):
        parts = mech3d.assemble(mech3d.simulate("four-bar", steps)).parts
        assert len({part.flat.bottom for part in parts if part.role == "link"}) == 2


def test_too_many_links_for_solids_are_refused():
    with pytest.raises(mech3d.MechanismError, match="at most 250 links"):
        mech3d.assemble(dyad_chain(130))


def test_where_no_layout_exists_the_conflict_is_named():
    layers = "[solids.links]\ncrank = {layer = 2}\ncoupler = {layer = 2}"
    with pytest.raises(mech3d.MechanismError, match=r"crank meets coupler.*free a layer"):
        mech3d.assemble(parse_scene(FOUR_BAR + layers))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[solids]\nthickness = -1", "solids.thickness: it must be from"),
        ("[solids]\nmaterial = 'stel'", "Did you mean 'steel'"),
        ("[solids.links.roker]", "Did you mean 'rocker'"),
        ("[parts.guard]\nmesh = 'none.stl'", "parts.guard.mesh"),
        ("[parts.guard]\nbox = [1, 2]", "three sizes"),
        ("[parts.guard]", "exactly one"),
        ("[parts.crank]\nbox = [1, 1, 1]", "a link has this name"),
        ("[parts.pen]\nlink = 'crank'\nmode = 'join'\nbox = [1, 1, 1]\nat = [0, 99]", "does not touch crank"),
    ],
)
def test_a_wrong_table_is_explained(text, words):
    with pytest.raises(mech3d.InputError, match=words):
        mech3d.assemble(parse_scene(FOUR_BAR + text))


def test_a_part_can_replace_a_links_shape():
    text = "[parts.rocker]\nlink = 'rocker'\nmode = 'replace'\nbox = [10, 2, 3]\nrotate = [0, 0, 90]\nat = [40, 0, 0]"
    rocker = next(part for part in mech3d.assemble(parse_scene(FOUR_BAR + text)).parts if part.name == "rocker")
    np.testing.assert_allclose(
        [rocker.mesh.vertices.min(axis=0), rocker.mesh.vertices.max(axis=0)], [[39, -5, -1.5], [41, 5, 1.5]]
    )
