import math

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import mech3d.clearance as checks
from mech3d.clearance.triangles import shortest_between_triangles
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from mech3d.solids.shapes import Box, Cut, Cylinder, Placed, Sphere, Union
from mech3d.solids.shapes.meshing import to_manifold
from tests.solids.rigs import CRANK, bar, crank, part, rig

ARM = Box((0, -1, 0), (50, 1, 2))


def clearance(assembly):
    """Every case here also holds the quick verdict against the full one."""
    result = checks.clearance(assembly)
    assert checks.is_clear(assembly) == result.ok
    return result


def at_angle(shape, degrees):
    return Placed(shape, trimesh.transformations.rotation_matrix(math.radians(degrees), (0, 0, 1)))


@pytest.mark.parametrize("steps", [1, 3, 360])
@pytest.mark.parametrize("scale", [1e-3, 1, 40])
def test_the_least_gap_and_its_input_at_any_steps_and_scale(steps, scale):
    spike = Cylinder((40 * scale, 0, 0), (50 * scale, 0, 0), scale, 0)
    wall = at_angle(Box((53 * scale, -9 * scale, -scale), (60 * scale, 9 * scale, scale)), 123.456)
    parts = part("spike", "crank", spike, 0.01 * scale), part("wall", "ground", wall)
    result = clearance(rig(crank(steps, length=50 * scale), *parts, limit=0.2 * scale))
    (pair,) = result.pairs
    assert (result.ok, pair.status) == (True, "clear")
    assert pair.gap == result.minimum == pytest.approx(3 * scale, rel=1e-4)
    assert pair.input == pytest.approx(123.456, abs=0.02)
    assert 0.985 * pair.gap < pair.proved <= 3 * scale


@pytest.mark.parametrize("steps", [1, 4, 360])
def test_one_thin_wire_cannot_slip_through_another(steps):
    hair = Cylinder((0, 0, 1), (50, 0, 1), 0.002)
    wire = at_angle(Cylinder((45, 0, -5), (45, 0, 5), 0.002), 200.377)
    result = clearance(rig(crank(steps), part("hair", "crank", hair), part("wire", "ground", wire)))
    (pair,) = result.collisions
    assert (result.ok, result.minimum, pair.parts) == (False, 0, ("hair", "wire"))
    assert pair.input == pytest.approx(200.377, abs=0.01)


def test_a_collision_is_given_where_the_overlap_is_largest():
    block = at_angle(Sphere((44, 0, 1), 4), 77)
    (pair,) = clearance(rig(crank(), part("arm", "crank", ARM), part("ball", "ground", block))).collisions
    assert pair.input == pytest.approx(77, abs=0.5)
    assert pair.overlap == pytest.approx(2 * 2 * 7.83, rel=0.01)


@pytest.mark.parametrize("flip", [1, -1])
def test_a_part_wholly_inside_another_collides_but_not_one_in_its_hollow(flip):
    block = Box((-70, -70, -10), (70, 70, 10))
    solid = [part("arm", "crank", ARM), part("block", "ground", block)][::flip]
    assert clearance(rig(crank(), *solid)).collisions[0].overlap == pytest.approx(200)
    case = part("case", "ground", Cut(block, (Box((-60, -60, -3), (60, 60, 6)),)))
    assert clearance(rig(crank(), *[part("arm", "crank", ARM), case][::flip])).minimum == pytest.approx(3)


@pytest.mark.parametrize(
    ("radius", "designed", "status"),
    [(1.9, 0.1, "fit"), (1.9, None, "tight"), (1.96, 0.1, "tight"), (2.05, 0.1, "collision"), (2.05, 0, "collision")],
)
def test_a_fit_is_exempt_from_the_limit_but_not_from_its_own_gap(radius, designed, status):
    parts = part("arm", "crank", bar(50, 5, 2)), part("pin", "ground", Cylinder((0, 0, -1), (0, 0, 6), radius))
    result = clearance(rig(crank(), *parts, fits={} if designed is None else {("arm", "pin"): designed}))
    assert (result.pairs[0].status, result.ok) == (status, status == "fit")
    assert result.pairs[0].gap == pytest.approx(max(2 - radius, 0), abs=0.02)


def test_jointed_neighbours_collide_away_from_their_joint():
    frame = Union(
        (Cylinder((0, 0, -2), (0, 0, 6), 1.9), Box((-30, -1, -3), (0, 1, -1)), Box((-30, -1, -2), (-28, 1, 1)))
    )
    parts = part("arm", "crank", bar(50, 5, 2)), part("frame", "ground", frame)
    (pair,) = clearance(rig(crank(), *parts, fits={("arm", "frame"): 0.1})).collisions
    assert pair.input == pytest.approx(180, abs=10)


def test_parts_of_one_link_may_touch_but_not_overlap():
    arm = part("arm", "crank", bar(50, 5, 2))
    pressed, oversize = (part("pin", "crank", Cylinder((50, 0, 0), (50, 0, 9), radius)) for radius in (2, 2.1))
    result = clearance(rig(crank(), arm, pressed, part("washer", "crank", Box((9, 0, 5), (12, 3, 6)))))
    assert (result.ok, result.pairs, result.minimum) == (True, (), None)
    assert clearance(rig(crank(), arm, oversize)).collisions[0].overlap == pytest.approx(5 * math.pi * 0.41, rel=0.15)


def test_moving_parts_that_touch_collide_unless_designed_to():
    parts = part("arm", "crank", ARM), part("table", "ground", Box((-60, -60, -1), (60, 60, 0)))
    assert clearance(rig(crank(), *parts)).collisions
    assert clearance(rig(crank(), *parts, fits={("arm", "table"): 0})).ok


def test_a_stack_exactly_at_the_limit_passes():
    parts = part("arm", "crank", ARM), part("table", "ground", Box((-60, -60, -1), (60, 60, -0.2)))
    assert clearance(rig(crank(), *parts, limit=0.2)).ok
    assert clearance(rig(crank(), *parts, limit=0.201)).tight


def test_a_ball_in_its_socket_keeps_its_gap():
    motion = simulate(read_scene("looper"))
    ball, socket = (motion.mechanism.links[link].points["C"] for link in ("coupler", "looper"))
    cup = Cut(Sphere(tuple(socket), 4), (Sphere(tuple(socket), 3.1),))
    parts = part("ball", "coupler", Sphere(tuple(ball), 3)), part("cup", "looper", cup)
    (pair,) = clearance(rig(motion, *parts, fits={("ball", "cup"): 0.1})).pairs
    assert pair.status == "fit"
    assert 0.099 < pair.proved <= pair.gap < 0.12


def test_a_late_turn_of_a_long_run_is_checked():
    screw = CRANK.format(units="mm", length=50).replace(
        "O = [0, 0] }", "S = [0, 0, 0] }\nnut = { S = [0, 0], O = [0, 0] }"
    )
    screw += 'relative_to = "nut"\nstop = 7200\n[drives.nut]\nspeed = 1\n'
    motion = simulate(parse_scene(screw + '[joints]\nS = { type = "prismatic", axis = [0, 0, 1] }'), 20)
    wire = Cylinder((-40, 0, 21.4), (-40, 0, 30), 0.05)
    (pair,) = clearance(rig(motion, part("arm", "crank", ARM), part("wire", "ground", wire))).collisions
    assert pair.input == pytest.approx(19.5 * 360, abs=2)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.sampled_from(["four-bar", "looper", "bennett", "rssr", "whitworth"]), st.integers(0, 10**6))
def test_no_sampled_pose_is_nearer_than_what_is_proved(name, seed):
    random = np.random.default_rng(seed)
    motion = simulate(read_scene(name), 240)
    size = motion.mechanism.size
    parts = []
    for link in random.choice(motion.links, 2, replace=False).tolist():
        a, b, c = (tuple(point) for point in random.uniform(-0.5, 0.5, (3, 3)) * size)
        shape = Union((Cylinder(a, b, 0.02 * size), Cylinder(b, c, 0.04 * size, 0.01 * size)))
        parts.append(part(link, link, shape, 0.01 * size))
    (pair,) = clearance(rig(motion, *parts)).pairs

    def gaps(frames):
        poses = zip(*(frames.pose(each.link) for each in parts), strict=True)
        first, second = (to_manifold(each.mesh, 0) for each in parts)
        return [first.transform(a[:3]).min_gap(second.transform(b[:3]), 1.1 * pair.gap + 1e-3) for a, b in poses]

    assert pair.proved == 0 or pair.proved <= min(gaps(motion)) + 1e-9 * size
    assert gaps(motion.at(pair.time))[0] <= pair.gap + 2e-5 * size
    assert pair.proved >= 0.98 * pair.gap - 1e-5 * size


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.integers(-2, 2), min_size=18, max_size=18))
def test_triangle_distances_on_a_lattice_full_of_parallel_and_flat_cases(numbers):
    first, second = np.reshape(numbers, (2, 3, 3)).astype(float)

    def squared(weights):
        way = second @ weights[3:] - first @ weights[:3]
        return way @ way

    sums = {"type": "eq", "fun": lambda weights: weights.reshape(2, 3).sum(axis=1) - 1}
    truth = minimize(squared, np.full(6, 1 / 3), bounds=[(0, 1)] * 6, constraints=sums, tol=1e-13).fun
    assert (shortest_between_triangles(first[..., None], second[..., None]) ** 2).sum() == pytest.approx(
        truth, abs=1e-6
    )


def test_many_collisions_share_a_bound_on_intersections_and_are_all_found(monkeypatch):
    monkeypatch.setattr("mech3d.clearance.overlap._MOST_PAIRS", 2)
    angles = [20, 110, 200, 290]
    posts = [part(f"post {angle}", "ground", at_angle(Box((40, -1, -3), (44, 1, 5)), angle)) for angle in angles]
    collisions = clearance(rig(crank(), part("arm", "crank", ARM), *posts)).collisions
    assert sorted(pair.input for pair in collisions) == pytest.approx(angles, abs=3)
