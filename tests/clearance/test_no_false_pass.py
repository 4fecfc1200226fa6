"""A pass means clear: away from a joint's own surfaces, at any speed, and whatever is planted in the way."""

import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from manifold3d import Manifold, Mesh
from scipy.spatial.transform import Rotation

import mech3d
from mech3d.clearance import clearance
from mech3d.scene import parse_scene
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Box, Placed
from tests.kinematics.linkages import bar, scene

FOUR_BAR = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")


def part_of(assembly, name):
    return next(part for part in assembly.parts if part.name == name)


def rows(report, *parts):
    return {row["status"]: row["gap"] for row in report["clearances"] if set(row["parts"]) == set(parts)}


@pytest.mark.parametrize(("solids", "gap"), [("limit = 2", 0.05), ("limit = 2", 1.5), ("", 0.05)])
def test_a_finger_that_nearly_touches_the_frame_fails_although_the_two_share_a_joint(solids, gap):
    text = f"{FOUR_BAR}\n[solids]\n{solids}\n"
    top = part_of(mech3d.assemble(parse_scene(text)), "ground").flat.top
    text += (
        f'[parts.finger]\nlink = "crank"\nmode = "join"\ncylinder = [[25, 0, 0], [25, 0, {top + gap}]]\ndiameter = 3'
    )
    report = mech3d.check(parse_scene(text))
    assert not report["ok"]
    assert report["min_clearance"] == pytest.approx(gap, rel=1e-3)
    assert rows(report, "ground", "crank") == {"tight": pytest.approx(gap, rel=1e-3)}


def test_and_so_does_one_beside_the_hardware_of_its_own_joint():
    text = f"{FOUR_BAR}\n[solids]\nlimit = 2\n"
    radius = part_of(mech3d.assemble(parse_scene(text)), "O spacer").shape.outline.radius
    x = radius + 0.5 + 0.5
    text += f'[parts.finger]\nlink = "crank"\nmode = "join"\ncylinder = [[{x}, 0, 0], [{x}, 0, -5]]\ndiameter = 1'
    found = rows(mech3d.check(parse_scene(text)), "crank", "O spacer")
    assert found == {"fit": pytest.approx(0.2, abs=0.03), "tight": pytest.approx(0.5, abs=0.03)}


@pytest.mark.parametrize("name", ["four-bar", "whitworth", "unloader", "rssr", "hooke"])
def test_a_wide_limit_does_not_fail_the_joints_themselves(name):
    text = mech3d.bundled()[name].read_text(encoding="utf-8")
    report = mech3d.check(mech3d.load(name) if "[synthesis]" in text else parse_scene(f"{text}\n[solids]\nlimit = 0.6"))
    assert report["ok"], report["faults"]
    assert report["min_clearance"] >= report["clearance_limit"]


def test_a_shape_of_your_own_is_a_fit_only_at_its_joints(tmp_path):
    """The crank's own plate, with a finger that a mesh brings."""
    text = f"{FOUR_BAR}\n[solids]\nlimit = 2\n"
    assembly = mech3d.assemble(parse_scene(text))
    top, crank = part_of(assembly, "ground").flat.top, part_of(assembly, "crank").mesh
    text += '[parts.crank]\nlink = "crank"\nmode = "replace"\nmesh = "crank.stl"'
    for gap, passes in ((2.5, True), (1, False)):
        finger = Manifold.cylinder(-top - gap, 1.5).translate((25, 0, top + gap))
        both = (solid(crank) + finger).to_mesh()
        trimesh.Trimesh(both.vert_properties, both.tri_verts).export(tmp_path / "crank.stl")
        report = mech3d.check(parse_scene(text, folder=tmp_path))
        assert (report["ok"], *rows(report, "ground", "crank").values()) == (passes, pytest.approx(gap, rel=1e-3))


def geared_arm(ratio, **more):
    links = {"ground": {"O": [0, 0, 0], "Q": [0, 0, 200]}}
    links |= {"slow": {"O": [0, 0, 0], "A": [0, 30, 0]}, "fast": {"Q": [0, 0, 0], "P": [0, 40, 0]}}
    joints = {name: {"axis": [1, 0, 0]} for name in "OQ"}
    gears = {"pair": {"joints": ["O", "Q"], "ratio": ratio, "phase": 0}}
    return scene(links=links, joints=joints, gears=gears, drives={"slow": {"rpm": 1}}, **more)


def test_a_geared_arm_cannot_pass_through_a_wall():
    assembly = mech3d.assemble(geared_arm(512, parts={"wall": {"box": [60, 6, 6], "at": [0, -30, 200]}}))
    # Following the joints' own hardware through 512 turns would take most of the time.
    report = mech3d.check(replace(assembly, parts=tuple(part_of(assembly, name) for name in ("fast", "wall"))))
    assert {"fast", "wall"} in [set(each["parts"]) for each in report["collisions"]]


def test_two_parts_of_your_own_that_overlap_on_one_link_are_told_how_to_be_one():
    parts = "".join(f"[parts.{name}]\nbox = [10, 10, 10]\nat = [{x}, -80, 0]\n" for name, x in (("a", 0), ("b", 5)))
    (fault,) = mech3d.check(parse_scene(f"{FOUR_BAR}\n{parts}"))["faults"]
    assert 'mode = "join"' in fault


def test_a_part_cannot_be_written_to_even_after_pickling():
    assembly = mech3d.assemble("four-bar")
    before = assembly.parts[0].mesh.vertices
    for each in (assembly, pickle.loads(pickle.dumps(assembly))):
        assert np.array_equal(each.parts[0].mesh.vertices, before)
        for array in (each.parts[0].mesh.vertices, each.parts[0].mesh.faces):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0


def solid(mesh):
    return Manifold(Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32)))


def random_machine(random):
    """Tables of a scene, the link that the obstacle is planted beside, and times that show all that it does."""
    kind = random.choice(["geared", "geared to a rocker", "narrow law", "spatial"])
    times = np.linspace(0, 1, 1441)
    links = {
        "ground": {"O": [0, 0], "Q": [random.uniform(90, 110), 0]},
        "crank": bar("O", "A", random.uniform(20, 40)),
        "coupler": bar("A", "B", random.uniform(100, 120)) | {"P": list(random.uniform(30, 70, 2))},
        "rocker": bar("Q", "B", random.uniform(70, 90)),
    }
    tables = {"points": {"B": [100, 80]}, "links": links, "drives": {"crank": {}}}
    if kind == "narrow law":
        middle, width = random.uniform(0.2, 0.8), 10 ** random.uniform(-5, -3)
        law = f"k + {random.uniform(3, 9)} * exp(-((k - {middle}) / {width})^2)"
        tables["drives"] = {"crank": {"law": law, "start": 20, "stop": 50}}
        return tables, "coupler", np.union1d(times[::4], (middle + width * np.linspace(-3, 3, 1001)) / 2)
    if kind == "geared to a rocker":
        links["ground"]["G"] = [links["ground"]["Q"][0] + 300, 0]
        links["arm"] = bar("G", "T", 40)
        tables["gears"] = {"sector": {"joints": ["Q", "G"], "ratio": -int(random.integers(4, 12))}}
        return tables, "arm", times
    ratio = int(random.choice([16, 32, 45]))
    tables = geared_arm(ratio).document.model_dump(exclude_unset=True, warnings=False)
    if kind == "geared":
        return tables, "fast", np.union1d(times[::4], times / ratio)
    rssr = mech3d.load("rssr").document.model_dump(exclude_unset=True, warnings=False)
    rssr["drives"] = {"crank": {"law": "cycloidal", "stop": random.uniform(400, 900)}}
    return {key: rssr[key] for key in ("parameters", "points", "links", "joints", "drives")}, "rod", times


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.integers(0, 10**6))
def test_every_obstacle_and_near_miss_that_dense_booleans_find_is_found(seed):
    random = np.random.default_rng(seed)
    tables, link, times = random_machine(random)
    bare = mech3d.assemble(scene(**tables))
    # Tiny cubes, each within about a limit of where some corner of the link is at some moment.
    limit, corners = bare.clearance_limit, part_of(bare, link).mesh.vertices
    cubes = {}
    for n, pose in enumerate(bare.motion.at(random.choice(times, 4) * bare.motion.duration).pose(link)):
        way = random.normal(size=3)
        way /= np.linalg.norm(way)
        world = corners @ pose[:3, :3].T + pose[:3, 3]
        at = world[np.argmax(world @ way)] + way * limit * random.uniform(0, 2.5)
        cubes[f"cube{n}"] = np.eye(4)
        cubes[f"cube{n}"][:3] = np.column_stack([Rotation.from_rotvec(random.normal(size=3)).as_matrix(), at])
    # They are planted after the layout, which would steer round them.
    block = Box((-limit / 2,) * 3, (limit / 2,) * 3)
    planted = [
        Part(name, "ground", Placed(block, pose), "user", "#000000", "pla", 1.0, limit / 100)
        for name, pose in cubes.items()
    ]
    # Following hundreds of teeth through their mesh would take most of the time, so the large wheel is taken off.
    wheels = {coupling.first.link for coupling in bare.motion.mechanism.couplings}
    assembly = replace(bare, parts=(*(part for part in bare.parts if part.link not in wheels), *planted))
    result = clearance(assembly)

    dense = assembly.motion.at(times * assembly.motion.duration)
    for pair in combinations(assembly.parts, 2):
        moving, cube = sorted(pair, key=lambda part: part.name in cubes)
        if cube.name not in cubes or moving.link == "ground":
            continue
        body, block, backward = solid(moving.mesh), solid(cube.mesh), np.linalg.inv(dense.pose(moving.link))
        # Only poses in which the cube is near the part's box can matter.
        seen = backward[:, :3] @ cubes[cube.name][:, 3]
        box = np.reshape(body.bounding_box(), (2, 3))
        near = ((seen > box[0] - 3 * limit) & (seen < box[1] + 3 * limit)).all(axis=1)
        placed = [block.transform(pose[:3]) for pose in backward[near]]
        overlaps = any((body ^ each).volume() > 1e-6 * limit**3 for each in placed)
        least = 0 if overlaps else min((body.min_gap(each, 2 * limit) for each in placed), default=2 * limit)
        ((status, gap),) = (
            (each.status, each.gap) for each in result.pairs if {*each.parts} == {moving.name, cube.name}
        )
        assert status == "collision" or not overlaps
        assert status in ("collision", "tight") or least >= 0.99 * limit
        assert gap <= 1.02 * least + 1e-4 * limit or least >= 2 * limit
        assert result.ok <= (status == "clear")
