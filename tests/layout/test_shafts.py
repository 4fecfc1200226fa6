"""Crankshafts, eccentrics and shared gears carry their torque by their shape, and their pins have a way in."""

import cmath
import math
import signal
import time
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

import mech3d
from mech3d.layout import assembling
from mech3d.layout.planar import programme, stacking
from mech3d.scene import parse_scene
from tests.kinematics.linkages import bar, four_bar, scene
from tests.layout.test_layout import FOUR_BAR, assert_buildable, overlap, reread


def radial_engine(throws, throw=15.0):
    """A crank with evenly spaced throws, each of which pushes a rocker."""
    points = {"O": 0j}
    links = {"ground": ["O"], "crank": ["O"]}
    for index in range(throws):
        turn = cmath.exp(2j * math.pi * index / throws)
        points |= {f"A{index}": throw * turn, f"B{index}": (60 + 35j) * turn, f"Q{index}": (70 - 10j) * turn}
        links["ground"].append(f"Q{index}")
        links["crank"].append(f"A{index}")
        links |= {f"rod{index}": [f"A{index}", f"B{index}"], f"rocker{index}": [f"Q{index}", f"B{index}"]}
    return scene(points=points, links=links, drives={"crank": {}})


@cache
def engine(throws, throw=15.0):
    return mech3d.assemble(radial_engine(throws, throw))


def solids_at_start(assembly):
    return {part.name: reread(part).transform(assembly.poses(part)[0, :3]) for part in assembly.parts}


def turned(solid, about, degrees):
    x, y, _ = about
    return solid.translate((-x, -y, 0)).rotate((0, 0, degrees)).translate((x, y, 0))


def comes_off(solids, name, direction):
    """Whether a part slides away along z, past all the others. If so it is taken out of `solids`."""
    others = [solid for other, solid in solids.items() if other != name]
    for distance in np.geomspace(0.2, 60, 25):
        moved = solids[name].translate((0, 0, direction * distance))
        if any(overlap(moved, other) for other in others):
            return False
    del solids[name]
    return True


@pytest.mark.parametrize("throws", [2, 3])
def test_a_crank_with_several_throws_is_built_up_from_webs(throws):
    assembly = engine(throws)
    assert sum(part.kind == "web" for part in assembly.parts) == throws - 1
    assert assembly.notes == ()
    assert_buildable(assembly, 12)


@pytest.mark.parametrize(
    ("throw", "joint", "inner", "outer"),
    [
        (15.0, "O", "O shaft", "crank"),
        (15.0, "A0", "A0 pin", "crank"),
        (15.0, "A0", "A0 pin", "crank web 1"),
        (1.0, "O", "O shaft", "crank"),
        (1.0, "O", "O shaft", "A0 pin"),
        (1.0, "O", "O shaft", "A1 pin"),
    ],
)
def test_torque_goes_through_a_flat(throw, joint, inner, outer):
    assembly = engine(2, throw)
    solids = solids_at_start(assembly)
    axis = assembly.motion.position(joint)[0]
    assert not overlap(solids[inner], solids[outer])
    for degrees in (-5, 5):
        assert overlap(turned(solids[inner], axis, degrees), solids[outer])


@pytest.mark.parametrize("throw", [15.0, 1.0], ids=["crankshaft", "eccentrics"])
def test_it_comes_apart_along_its_axes(throw):
    solids = solids_at_start(engine(2, throw))
    while len(solids) > 1:
        before = len(solids)
        for name in sorted(solids, key=lambda name: -solids[name].bounding_box()[5]):
            if name != "ground" and not comes_off(solids, name, 1):
                comes_off(solids, name, -1)
        assert len(solids) < before, list(solids)


def test_a_throw_smaller_than_its_pin_is_an_eccentric_on_a_stout_shaft():
    assembly = engine(2, 1.0)
    assert_buildable(assembly, 12)
    rod = next(part for part in assembly.parts if part.name == "rod0")
    small_end, strap = sorted(hole.radius for hole in rod.flat.holes)
    assert small_end > 1
    assert strap > 1 + small_end


def test_many_plates_are_stacked_without_the_programme(monkeypatch):
    monkeypatch.setattr(stacking, "_MOST_SHEETS_FOR_PROGRAMME", 0)
    monkeypatch.delattr(programme.IntegerProgramme, "solve")
    assert_buildable(mech3d.assemble(radial_engine(4, 20.0)), 8)


def test_thinning_is_noted_and_stops_at_a_millimetre(monkeypatch):
    pins = []

    def only_the_third(builder, *arguments):
        pins.append(builder.sizing.common.pin)
        return len(pins) == 3 and lay_out(builder, *arguments)

    lay_out = assembling.planar.lay_out
    monkeypatch.setattr(assembling.planar, "lay_out", only_the_third)
    (note,) = mech3d.assemble("four-bar").notes
    assert f"thinned: pins are {pins[2]:g} mm" in note
    assert f"usual {pins[0]:g} mm" in note

    pins.clear()
    monkeypatch.setattr(assembling.planar, "lay_out", lambda builder, *_: pins.append(builder.sizing.common.pin))
    mech3d.assemble(four_bar(40, 16, 48, 32))
    assert min(pins) == 1


def test_a_search_that_runs_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(assembling, "_PLANAR_SECONDS", -1)
    layers = "[solids.links]\ncrank = {layer = 2}\ncoupler = {layer = 2}"
    with pytest.raises(mech3d.MechanismError, match=r"crank meets coupler.*Move those joints.*a layout may exist"):
        mech3d.assemble(parse_scene(FOUR_BAR + layers))


def test_ctrl_c_does_not_wait_for_the_solver(monkeypatch):
    finished = []

    def slow_solver(*_, **__):
        with suppress(KeyboardInterrupt):  # as compiled code does
            signal.raise_signal(signal.SIGINT)
        time.sleep(5)
        finished.append(True)

    monkeypatch.setattr("scipy.optimize.milp", slow_solver)
    with pytest.raises(KeyboardInterrupt):
        mech3d.assemble(radial_engine(1))
    assert not finished


def geared_five_bar(throw):
    links = {"ground": bar("O", "Q", 60), "crank": bar("O", "A", throw), "wheel": bar("Q", "B", 20)}
    links |= {"left": bar("A", "P", 85), "right": bar("B", "P", 85)}
    gears = {"pair": {"joints": ["O", "Q"], "ratio": -0.5}}
    return scene(points={"P": [30, 75]}, links=links, gears=gears, drives={"crank": {"stop": 720}})


@pytest.mark.parametrize("throw", [12, 18], ids=["through the gear", "over its teeth"])
def test_a_pin_beside_a_gear_has_a_way_in(throw):
    assembly = mech3d.assemble(geared_five_bar(throw))
    assert_buildable(assembly, 6)
    solids = solids_at_start(assembly)
    for pin, link in (("A pin", "crank"), ("B pin", "wheel")):
        pair = {name: solids[name] for name in (pin, link)}
        assert comes_off(pair, pin, 1) or comes_off(pair, pin, -1)


@pytest.mark.parametrize(("sun", "planet", "planets"), [(18, 24, 3), (20, 20, 4)])
def test_planets_share_one_sun_and_one_ring(sun, planet, planets):
    pivots = {f"P{index}": cmath.rect(sun + planet, math.tau * index / planets) for index in range(planets)}
    links = {"ground": ["O"], "sun": ["O"], "carrier": ["O", *pivots]} | {f"planet {name}": [name] for name in pivots}
    gears = {}
    for name in pivots:
        for wheel, teeth in (("sun", -sun), ("ground", sun + 2 * planet)):
            pair = {"joints": ["O", name], "links": [wheel, f"planet {name}"], "ratio": teeth / planet}
            gears[f"{wheel} {name}"] = pair
    assembly = mech3d.assemble(scene(points={"O": 0j, **pivots}, links=links, gears=gears, drives={"sun": {}}))
    assert assembly.notes == ()
    assert_buildable(assembly, 7)
    assert [len(part.pieces) for part in assembly.parts if part.role != "hardware"].count(2) == planets + 2
    solids = solids_at_start(assembly)
    for index, name in enumerate(pivots):
        slipped = turned(solids[f"planet {name}"], assembly.motion.position(name)[0], 4)
        assert overlap(slipped, solids["sun"]), index
        assert overlap(slipped, solids["ground"]), index
