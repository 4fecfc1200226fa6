"""[balance], against the closed forms of Berkof and Lowen and of the slider-crank, and against the parts as built."""

import csv

import numpy as np
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import mech3d
from mech3d.clearance import is_clear
from mech3d.dynamics.forces import forces_of
from mech3d.dynamics.weighing import link_masses, part_mass
from mech3d.errors import InputError, MechanismError
from mech3d.ordering import assembly_order
from mech3d.synthesis.balancing.cones import Block, least_squares_in_cones
from tests.dynamics.machines import tables_of

MASSES = {
    "crank": {"mass": 0.3, "centre": [15, 4], "inertia": 1e-4},
    "coupler": {"mass": 0.5, "centre": [55, 12], "inertia": 9e-4},
    "rocker": {"mass": 0.4, "centre": [35, -6], "inertia": 3e-4},
}
ENGINE = {
    "points": {"B": [160, 0]},
    "links": {
        "ground": {"O": [0, 0], "S": [0, 0]},
        "crank": {"O": [0, 0], "A": [40, 0]},
        "rod": {"A": [0, 0], "B": [120, 0]},
        "piston": {"B": [0, 0], "S": [0, 0]},
    },
    "joints": {"S": {"type": "prismatic", "axis": [1, 0]}},
    "drives": {"crank": {"rpm": 600}},
    "dynamics": {
        "links": {
            "crank": {"mass": 0.2, "centre": [20, 0]},
            "rod": {"mass": 0.3, "centre": [40, 0]},
            "piston": {"mass": 0.5},
        }
    },
}
ROTATING = 0.2 / 2 + 0.3 * 2 / 3  # kg at the crank pin
RECIPROCATING = 0.3 / 3 + 0.5


@pytest.fixture
def written(tmp_path):
    def write(tables, name="scene.toml", **more):
        (tmp_path / name).write_text(tomlkit.dumps(tables | more), "utf-8")
        return tmp_path / name

    return write


def four_bar(**dynamics):
    return tables_of("four-bar") | {"dynamics": {"links": MASSES} | dynamics}


def first_moments(design):
    """In kg·mm, as x + iy."""
    weights = design.scene.document.dynamics.counterweights
    return {name: weight.mass * complex(*weight.at[:2]) for name, weight in weights.items()}


def figure(design, name):
    return next(each for each in design.figures if each.name == name)


def rms(vectors):
    return np.sqrt((vectors[:-1] ** 2).sum(axis=1).mean())


def test_a_four_bar_gets_berkof_and_lowens_weights(written):
    """The coupler is two complex masses at its pins, and each is cancelled about its pivot."""
    design = mech3d.synthesize(written(four_bar(), balance={"reach": {"crank": 30}}))
    at_b = 0.5 * (55 + 12j) / 120
    expected = {"crank": -(0.3 * (15 + 4j) + (0.5 - at_b) * 40), "rocker": -(0.4 * (35 - 6j) + at_b * 80)}
    assert first_moments(design) == pytest.approx(expected, rel=2e-5)
    assert [figure(design, f"its reach on {link}").achieved for link in expected] == pytest.approx([30, 80])
    force = figure(design, "peak shaking force")
    assert force.achieved < 1e-4 * force.before
    assert force.before == pytest.approx(np.linalg.norm(mech3d.forces(written(four_bar())).shaking_force, axis=1).max())
    effort = figure(design, "peak effort of crank")
    assert effort.achieved == pytest.approx(np.abs(mech3d.effort(design.scene)["crank"]).max())
    assert effort.achieved > effort.before
    assert not design.scene.has_requirements


def test_a_crank_takes_the_rotating_mass_and_half_the_reciprocating(written):
    design = mech3d.synthesize(written(ENGINE, balance={}))
    assert first_moments(design) == pytest.approx({"crank": -40 * (ROTATING + RECIPROCATING / 2)}, rel=2e-5)


def test_a_weight_on_the_rod_too_balances_it_fully(written):
    """The rod's weight brings the centre of rod and piston to the crank pin, and the crank's then cancels them all."""
    design = mech3d.synthesize(written(ENGINE, balance={"links": ["crank", "rod"], "reach": 60}))
    on_rod = RECIPROCATING * 120 / 60
    expected = {"rod": -60 * on_rod, "crank": -40 * (ROTATING + RECIPROCATING + on_rod)}
    assert first_moments(design) == pytest.approx(expected, rel=2e-3)


def test_limits_bind(written):
    design = mech3d.synthesize(written(ENGINE, balance={"max_mass": 0.25, "reach": 50}))
    assert first_moments(design) == pytest.approx({"crank": -0.25 * 50}, rel=2e-5)
    assert figure(design, "counterweight on crank").met
    assert any("at its `max_mass`" in note for note in design.notes)


def test_the_moment_is_traded_against_the_force(written):
    """No small change of either weight, at its reach, lessens the measure as `forces` gives it."""
    design = mech3d.synthesize(written(four_bar(), balance={"moment": 2}))
    weights = {name: each.model_dump() for name, each in design.scene.document.dynamics.counterweights.items()}

    def measure(counterweights):
        forces = mech3d.forces(written(four_bar(counterweights=counterweights)))
        return np.hypot(rms(forces.shaking_force), 2 * rms(forces.shaking_moment) / 0.120)

    least = measure(weights)
    assert least < measure({})
    for name, weight in weights.items():
        for change in (1.03, 0.97, np.exp(0.03j), np.exp(-0.03j)):
            place = complex(*weight["at"]) * change / abs(change)
            other = {"mass": weight["mass"] * float(abs(change)), "at": [place.real, place.imag]}
            assert measure(weights | {name: other}) > least
    for_force = mech3d.synthesize(written(four_bar(), balance={}))
    assert figure(design, "rms shaking moment").achieved < figure(for_force, "rms shaking moment").achieved


def test_a_spatial_linkage_is_balanced_fully(written):
    tables = tables_of("rssr")
    links = mech3d.load("rssr").mechanism.links
    middles = {link: np.mean(list(links[link].points.values()), axis=0).tolist() for link in list(links)[1:]}
    masses = {link: {"mass": 0.2, "centre": middle} for link, middle in middles.items()}
    design = mech3d.synthesize(written(tables, dynamics={"links": masses}, balance={}))
    assert rms(mech3d.forces(design.scene).shaking_force) < 1e-4 * figure(design, "rms shaking force").before


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_no_other_solver_finds_better_weights(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(9, 7))
    offset = random.normal(size=9)
    limit = random.uniform(0.05, 1)
    x = least_squares_in_cones(matrix, offset, [Block(slice(0, 3), limit), Block(slice(3, 7), np.inf)])

    def cost(y):
        return ((matrix @ y + offset) ** 2).sum()

    def margins(y):
        return np.array([y[0] - np.linalg.norm(y[1:3]), y[3] - np.linalg.norm(y[4:]), limit - y[0]])

    other = minimize(cost, np.full(7, 0.01), constraints={"type": "ineq", "fun": margins}, tol=1e-10)
    assert margins(x).min() >= 0
    assert cost(x) <= other.fun + 1e-4


def test_the_figures_are_those_of_the_parts_as_built(written, tmp_path):
    design = mech3d.synthesize(written(tables_of("four-bar"), balance={}))
    assembly = mech3d.assemble(design.save(tmp_path / "balanced.toml"))
    parts = {part.name: part for part in assembly.parts}
    motion = assembly.motion
    by_parts = 0
    for part in assembly.parts:
        mass = part_mass(part, "mm")
        by_parts = by_parts - mass.mass * motion.carried(part.link, 1000 * mass.centre, 2) / 1000
    force = figure(design, "rms shaking force")
    assert rms(by_parts) == pytest.approx(force.achieved, rel=1e-6)
    assert force.achieved < 0.006 * force.before
    for name, weight in design.scene.document.dynamics.counterweights.items():
        slug = part_mass(parts[f"{name} counterweight"], "mm")
        assert slug.mass == pytest.approx(weight.mass, rel=0.005)
        assert 1000 * slug.centre[:2] == pytest.approx(weight.at, abs=1e-3)
        assert parts[name].flat is not None
        assert np.ptp(parts[f"{name} counterweight"].mesh.vertices[:, 2]) <= np.ptp(parts[name].mesh.vertices[:, 2])

    assert is_clear(assembly)
    placed = {part for step in assembly_order(assembly).steps for part in step.parts}
    assert {"crank counterweight", "rocker counterweight"} <= placed
    mech3d.export(assembly, tmp_path / "parts.csv", kind="parts")
    rows = {row[0]: row for row in csv.reader((tmp_path / "parts.csv").read_text("utf-8-sig").splitlines())}
    assert rows["crank counterweight"][2].startswith("round bar")


def test_a_long_slug_gets_a_deep_layer(written):
    weights = {"crank": {"mass": 0.3, "at": [-35, 0]}}
    assembly = mech3d.assemble(written(tables_of("four-bar"), dynamics={"counterweights": weights}))
    heights = {part.name: np.ptp(part.mesh.vertices[:, 2]) for part in assembly.parts}
    assert heights["crank counterweight"] > 2 * heights["crank"]
    assert is_clear(assembly)


def test_a_cam_gets_its_lobe_in_the_next_layer(written):
    weights = {"cam": {"mass": 0.01, "at": [-20, 0]}}
    assembly = mech3d.assemble(written(tables_of("cam"), dynamics={"counterweights": weights}))
    parts = {part.name: part for part in assembly.parts}
    cam = parts["cam"].pieces["cam\nplate"]
    heights = parts["cam counterweight"].mesh.vertices[:, 2]
    assert heights.min() > cam.top or heights.max() < cam.bottom


def test_a_slug_in_space_is_cleared_and_goes_in(written):
    gimbal = {
        "links": {
            "ground": {"O": [0, 0, 0]},
            "yoke": {"O": [0, 0, 0], "A": [60, 0, 0]},
            "arm": {"A": [0, 0, 0], "T": [0, 0, -60]},
        },
        "joints": {"A": {"type": "revolute", "axis": [1, 0, 0]}},
        "drives": {"yoke": {"joint": "O", "stop": 40, "rpm": 30}, "arm": {"joint": "A", "rpm": 30}},
        "solids": {"drive": "shaft"},
        "dynamics": {"counterweights": {"arm": {"mass": 0.02, "at": [0, 0, 40]}}},
    }
    assembly = mech3d.assemble(written(gimbal))
    (slug,) = (part_mass(part, "mm") for part in assembly.parts if part.kind == "counterweight")
    assert [slug.mass, *slug.centre] == pytest.approx([0.02, 0, 0, 0.04], abs=1e-4)
    assert is_clear(assembly)
    assert assembly_order(assembly).ok


def test_a_weight_counts_once_in_each_design_of_a_sweep(written):
    tables = tables_of("four-bar")
    tables["parameters"]["slug"] = 0.01
    scene = mech3d.load(written(tables, dynamics={"counterweights": {"crank": {"mass": "slug", "at": [-30, 0]}}}))
    motion = mech3d.simulate(scene, 4, {"slug": [0.01, 0.03]})
    as_written, heavier = forces_of(motion).shaking_force
    masses = link_masses(mech3d.assemble(scene))
    single = mech3d.simulate(scene, 4)
    expected = -sum(mass.mass * single.carried(link, 1000 * mass.centre, 2) / 1000 for link, mass in masses.items())
    assert as_written == pytest.approx(expected, abs=1e-9)
    assert heavier - as_written == pytest.approx(-0.02 * single.carried("crank", [-30, 0, 0], 2) / 1000, abs=1e-9)


def test_an_include_brings_its_weights_and_notes_its_balance(written):
    weights = {"crank": {"mass": 0.4, "at": [-30, 9]}}
    alone = mech3d.forces(written(four_bar(counterweights=weights))).shaking_force
    written(four_bar(counterweights=weights), "inner.toml", balance={})
    outer = {"links": {"ground": {"Z": [0, 0]}}, "includes": {"a": {"scene": "inner.toml", "mirror": "y"}}}
    scene = mech3d.load(written(outer))
    assert mech3d.forces(scene).shaking_force == pytest.approx(alone * [1, -1, 1], abs=1e-9)
    assert any("balance: left out" in note for note in scene.values.notes)


def test_it_follows_an_optimisation(written):
    tables = {
        "parameters": {"arm": 30},
        "links": {"ground": {"O": [0, 0]}, "crank": {"O": [0, 0], "A": ["arm", 0]}},
        "drives": {"crank": {"rpm": 60}},
        "dynamics": {"links": {"crank": {"mass": 2, "centre": ["arm", 0]}}},
        "optimize": {"vary": {"arm": [20, 45]}, "goals": [{"figure": "max(A.x)", "target": 40}]},
    }
    design = mech3d.synthesize(written(tables, balance={}))
    assert design.figures[0].achieved == pytest.approx(40)
    assert first_moments(design) == pytest.approx({"crank": -2 * 40}, rel=2e-5)


@pytest.mark.parametrize(
    ("balance", "words"),
    [
        ({"links": ["crnak"]}, "balance.links.*crnak"),
        ({"links": ["piston"]}, "piston does not turn"),
        ({"reach": {"rod": 5}}, "balance.reach.rod"),
        ({"max_mass": 0}, "more than 0"),
        ({"moment": -1}, "negative"),
    ],
)
def test_bad_requirements_are_refused(written, balance, words):
    with pytest.raises(InputError, match=words):
        mech3d.load(written(ENGINE, balance=balance))


def test_a_weight_on_a_pin_has_no_room(written):
    weights = {"crank": {"mass": 0.01, "at": [40, 0]}}
    with pytest.raises(MechanismError, match="no room for counterweight crank"):
        mech3d.assemble(written(tables_of("four-bar"), dynamics={"counterweights": weights}))
