"""Safety factors against hand calculations. Sizes are stated, or measured on the parts' meshes. Units are N and mm."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from mech3d.dynamics.peaks import whole_run
from mech3d.dynamics.strength import Strength
from mech3d.dynamics.strength.beams import Beams
from mech3d.dynamics.strength.sections import buckling_stress
from mech3d.errors import InputError
from mech3d.jobs.loads import add_loads
from mech3d.solids.members import Bar, Framework, Section
from tests.dynamics.machines import slider_crank, tables_of
from tests.kinematics.linkages import bar, scene

SIZES = {"pin": 6, "thickness": 4, "width": 14, "clearance": 0.2, "drive": "shaft"}
HOLE = 6.4


def rated(model, steps=None):
    assembly = mech3d.assemble(mech3d.simulate(model, steps))
    strength = Strength(assembly, whole_run(assembly.motion))
    return assembly, {(each.part, each.mode): each for each in strength.ratings()}, strength.unrated()


def heights(assembly, name):
    (part,) = (part for part in assembly.parts if part.name == name)
    return part.mesh.vertices[:, 2].min(), part.mesh.vertices[:, 2].max()


def overhang(assembly, one, other):
    """From the face of one plate to the middle of another of the same thickness."""
    return abs(heights(assembly, one)[0] - heights(assembly, other)[0]) - 2


def press(**solids):
    """At 90° the rod leans by asin(1 / 3), and carries most."""
    load = {"point": "B", "link": "slider", "force": [-100, 0]}
    return slider_crank({"crank": {"start": 20.3, "stop": 160}}, {"loads": {"work": load}}, solids=SIZES | solids)


def lever(newtons=10, solids=SIZES, metres=0.001, units="mm", **dynamics):
    links = {"ground": {"O": [0, 0]}, "lever": bar("O", "W", 0.1 / metres)}
    dynamics = {"loads": {"weight": {"point": "W", "force": [0, -newtons]}}, "links": {"lever": {"mass": 0}}} | dynamics
    drives = {"lever": {"start": -10.4, "stop": 30}}
    return scene(units=units, links=links, drives=drives, solids=solids, dynamics=dynamics)


def megapascals(rating):
    return rating.stress / 1e6


def report_of(model):
    report = {"notes": [], "faults": []}
    assembly = mech3d.assemble(model)
    add_loads(report, assembly.motion, assembly)
    return report


def test_the_pins_and_the_rod_of_a_press_at_any_steps():
    assembly, ratings, unrated = rated(press(), steps=2)
    thrust = 100 / math.sqrt(1 - 1 / 9)
    moment = thrust * overhang(assembly, "crank", "rod")
    expected = {
        ("A pin", "shear"): (thrust / (math.pi * 9), 50 / math.sqrt(3)),
        ("A pin", "bending"): (32 * moment / (math.pi * 6**3), 50),
        ("A pin", "pressure"): (thrust / (6 * 4), 50),
        ("rod", "stress"): (thrust / ((14 - HOLE) * 4), 50),
        ("rod", "buckling"): (thrust / (14 * 4), math.pi**2 * 3000 * (14 * 4**3 / 12) / 120**2 / (14 * 4)),
        ("S pin", "shear"): (thrust / 3 / 2 / (math.pi * 9), 50 / math.sqrt(3)),
    }
    for key, (stress, limit) in expected.items():
        assert (megapascals(ratings[key]), ratings[key].limit / 1e6) == pytest.approx((stress, limit), rel=1e-5), key
        assert assembly.motion.at(ratings[key].time).input[0] == pytest.approx(90, abs=0.05)
    assert unrated == ["the frame"]


def test_a_screw_is_rated_at_the_root_of_its_thread_and_presses_on_the_plate():
    _, ratings, _ = rated(press(hardware="M4"))
    thrust = 100 / math.sqrt(1 - 1 / 9)
    assert ratings["A bolt", "shear"].factor == pytest.approx(
        640 / math.sqrt(3) * 7.75 / thrust, rel=1e-3
    )  # ISO's area
    assert ratings["A bolt", "pressure"].factor == pytest.approx(50 * 4 * 4 / thrust, rel=1e-5)


@pytest.mark.parametrize(("units", "metres"), [("mm", 0.001), ("in", 0.0254)])
def test_a_lever_bends_at_its_hole_and_twists_its_shaft(units, metres):
    sizes = {key: value if key == "drive" else value / 1000 / metres for key, value in SIZES.items()}
    _, ratings, _ = rated(lever(10, sizes | {"material": "aluminium"}, metres, units))
    # The moment and the pull along it vary as the cosine and the sine of its angle.
    at_hole = math.hypot(1000 * 7 / (4 * (14**3 - HOLE**3) / 12), 10 / ((14 - HOLE) * 4))
    beside_hole = 1000 * 11 / 12 * 6 / (4 * (14 - 4.2 / 12) ** 2)  # it tapers to 0.7 of its width
    assert megapascals(ratings["lever", "stress"]) == pytest.approx(max(at_hole, beside_hole), rel=1e-5)
    core = 6 * 0.85
    bending = 32 * 10 * (3.2 * 0.2 + 3 + 2) / (math.pi * core**3)  # the layers are two heads and some gaps apart
    torsion = 16 * 1000 / (math.pi * core**3)
    assert ratings["O shaft", "bending and torsion"].factor == pytest.approx(
        255 / math.hypot(bending, 3**0.5 * torsion)
    )


def test_a_rod_is_bent_by_its_own_weight_and_a_flywheel_does_not_relieve_a_crank():
    kilograms = 1240e-9 * 14 * 4 * 120
    masses = {"rod": {"mass": kilograms, "centre": [60, 0]}}
    drives = {"crank": {"start": -0.01, "stop": 0.01, "rpm": 0.001}}
    _, ratings, _ = rated(slider_crank(drives, {"gravity": [0, -10], "links": masses}, solids=SIZES))
    assert megapascals(ratings["rod", "stress"]) == pytest.approx(10 * kilograms * 120 / 8 * 6 / (4 * 14**2), rel=1e-3)

    links = {"ground": {"O": [0, 0]}, "lever": bar("O", "W", 100)}
    dynamics = {"flywheel": 1, "links": {"lever": {"mass": 0, "centre": [50, 0]}}}
    dynamics["loads"] = {"push": {"point": "W", "force": [0, 10], "turns_with_link": True}}
    _, ratings, _ = rated(
        scene(links=links, drives={"lever": {"torque": 0, "time": 1}}, solids=SIZES, dynamics=dynamics)
    )
    assert megapascals(ratings["lever", "stress"]) == pytest.approx(1000 * 7 / (4 * (14**3 - HOLE**3) / 12), rel=1e-5)


def test_a_strut_between_two_balls_buckles_and_bends_its_stud():
    masses = {link: {"mass": 0} for link in ("crank", "rod", "rocker")}
    load = {"link": "rocker", "torque": [0.3, 0.3, 0.3], "factor": "sin(5 * x)"}
    model = scene(**tables_of("rssr"), dynamics={"links": masses, "loads": {"work": load}})
    assembly, ratings, unrated = rated(model)
    motion = assembly.motion.resampled(7200)
    force = mech3d.forces(motion).force("rod", "A")
    span = motion.position("B") - motion.position("A")
    length = np.linalg.norm(span[0])
    diameter = 2 * 0.23 * 2.4 * assembly.pin
    euler = math.pi**2 * 3000 * math.pi * diameter**4 / 64 / length**2
    assert ratings["rod", "buckling"].factor == pytest.approx(
        euler / (force * span / length).sum(axis=1).max(), rel=0.01
    )

    (stud,) = (axle for axle in assembly.axles if axle.joint == "A")
    along = np.abs((force * (motion.pose("crank")[:, :3, :3] @ stud.direction)).sum(axis=1))
    across = np.sqrt((force**2).sum(axis=1) - along**2)
    ball, boss = stud.seats
    sections = ((ball.end, ball.core.width), (boss.start, boss.core.width))
    stresses = [4 * along / (math.pi * d**2) + 32 * across * arm / (math.pi * d**3) for arm, d in sections]
    assert megapascals(ratings["A stud", "bending"]) == pytest.approx(np.max(stresses), rel=1e-3)
    assert unrated == ["the frame", "the socket or rod end of the balls A, B"]


def test_johnsons_parabola_meets_eulers_curve():
    meeting = math.sqrt(2 * math.pi**2 * 200e9 / 250e6)
    assert buckling_stress(meeting * 0.99999, 250e6, 200e9) == pytest.approx(125e6, rel=1e-4)
    assert buckling_stress(50, 250e6, 200e9) == pytest.approx(250e6 - (250e6 * 50 / 2 / math.pi) ** 2 / 200e9)
    assert buckling_stress(200, 250e6, 200e9) == pytest.approx(49.35e6, rel=1e-3)


def ring_of(corners):
    corners = np.array(corners, float)
    bars = [
        Bar(start, end, Section(0.1), 0.1) for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    return Beams.of(Framework(bars), 1.0)


def test_a_square_frame_that_is_pulled_apart_has_the_moments_of_the_handbook():
    beams = ring_of([[0, 0, 0], [5, 0, 0], [10, 0, 0], [10, 10, 0], [5, 10, 0], [0, 10, 0]])
    loads = np.zeros((1, len(beams.nodes), 6))
    loads[0, beams.nearest(np.array([[5, 0, 0], [5, 10, 0]])), 1] = -1, 1
    moments = [np.linalg.norm(moment) for carried in beams.carried(loads) for moment in carried.moments]
    assert max(moments) == pytest.approx(3 * 10 / 16, rel=1e-3)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_every_node_of_a_framework_is_in_balance(seed):
    random = np.random.default_rng(seed)
    beams = ring_of(random.uniform(-10, 10, (4, 3)))
    loads = random.normal(size=(1, len(beams.nodes), 6))
    loads[0, 0, :3] -= loads[0, :, :3].sum(axis=0)
    loads[0, 0, 3:] -= (loads[0, :, 3:] + np.cross(beams.nodes, loads[0, :, :3])).sum(axis=0)
    left = loads[0].copy()
    for element, carried in zip(beams.elements, beams.carried(loads), strict=True):
        for node, sign, moment in zip(element.ends, (1, -1), carried.moments, strict=True):
            left[node] += sign * np.append(carried.force, moment)
    assert np.abs(left).max() < 1e-5


@pytest.mark.parametrize(("newtons", "keys"), [(10, {"pin"}), (200, {"material", "pin"})])
def test_the_suggested_pin_does(newtons, keys):
    report = report_of(lever(newtons, {}))
    suggestion = report["strength"]["suggestion"]
    assert report["faults"] == [] and report["notes"][0].startswith("TOO WEAK: by a hand calculation, O shaft")
    assert set(suggestion["solids"]) == keys and f"pin = {suggestion['solids']['pin']:g}" in report["notes"][0]
    stouter = report_of(lever(newtons, suggestion["solids"], safety=2))
    assert stouter["strength"]["factor"] == pytest.approx(suggestion["factor"]) and suggestion["factor"] >= 2
    assert stouter["faults"] == stouter["notes"] == []


def test_a_required_factor_is_a_fault_and_a_pin_with_no_room_is_only_an_estimate():
    report = report_of(lever(1e5, {}, safety=1.5))
    (fault,) = report["faults"]
    assert "under the 1.5 that is required" in fault and "no layout was found" in fault
    assert report["strength"]["suggestion"]["factor"] is None


def test_a_material_of_your_own_is_rated_only_by_its_figures():
    own = SIZES | {"material": "acetal", "density": 1410}
    _, ratings, unrated = rated(lever(1, own, gravity=[0, 0, -9.81]))
    assert not ratings and unrated[1:] == [
        "since [solids] gives no `strength`, the link lever",
        "the joint O",
        "what acts across the plane of the plates",
    ]
    _, ratings, unrated = rated(lever(1, own | {"strength": 65, "links": {"lever": {"material": "abs"}}}))
    limits = [
        ratings[key].limit for key in (("O shaft", "bending and torsion"), ("O shaft", "pressure"), ("lever", "stress"))
    ]
    assert limits == [65e6, 35e6, 35e6]
    with pytest.raises(InputError, match=r"solids\.strength.*MPa"):
        rated(lever(1, own | {"strength": 65e6}))
