"""What makes a refusal quick must not make it wrong."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from mech3d.jobs import check
from mech3d.layout import planar
from mech3d.layout.glance import met_at_a_glance
from mech3d.layout.planar import clashes
from mech3d.layout.planar.discs import Sweep, corners, gaps
from mech3d.layout.screw_size import with_screw_advice
from mech3d.scene import parse_scene


def bundled_with(name, solids):
    return parse_scene(f"{mech3d.bundled()[name].read_text('utf-8')}\n[solids]\n{solids}\n")


@pytest.fixture(scope="module")
def draft():
    return check.drafted(bundled_with("four-bar", "[solids.links]\ncrank = {layer = 2}\ncoupler = {layer = 2}"))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 10_000), st.integers(1, 4), st.integers(1, 4))
def test_the_gap_between_hulls_is_the_widest_over_all_directions(seed, still_discs, moving_discs):
    random = np.random.default_rng(seed)
    still = Sweep(random.normal(size=(1, still_discs, 2)) @ [1, 1j], random.uniform(0.1, 1, still_discs))
    moving = Sweep(2 + random.normal(size=(3, moving_discs, 2)) @ [1, 1j], random.uniform(0.1, 1, moving_discs))
    directions = np.exp(1j * np.linspace(0, 2 * np.pi, 20_000))[:, None, None]
    ends = ((directions * still.centres).real + still.radii).max(axis=2)
    begins = ((directions * moving.centres).real - moving.radii).min(axis=2)
    assert gaps(still, moving) == pytest.approx((begins - ends).max(axis=0), abs=2e-3)


def test_what_is_learnt_at_one_size_gives_the_clashes_that_every_frame_does_at_another(monkeypatch):
    remembering = clashes._measured_too_near
    verdicts = {}

    def compared(plan, first, second):
        moving = plan.view.sweep(corners(second.discs), second.link, first.link)
        margin = gaps(Sweep.still(first.discs), moving) - clashes._stray(clashes._steps(moving))
        verdict = remembering(plan, first, second)
        assert verdict == (margin.min() < clashes._LEAST_GAP * plan.sizing.safe_gap)
        verdicts.setdefault(plan.sizing.common.pin, set()).add(verdict)
        return verdict

    monkeypatch.setattr(clashes, "_measured_too_near", compared)
    monkeypatch.setattr(planar, "clear_layers", lambda *_: None)  # so that every size is tried
    check.drafted("jansen")
    assert len(verdicts) > 2 and all(each == {True, False} for each in verdicts.values())


def test_a_glance_sees_the_links_that_the_check_finds_to_collide(draft):
    colliding = {frozenset(pair["parts"]) for pair in mech3d.check(draft)["collisions"]}
    links = [part for part in draft.parts if part.role == "link"]
    met = {frozenset((a.name, b.name)) for a, b in combinations(links, 2) if met_at_a_glance(draft.motion, [a], [b])}
    assert met == {frozenset(("crank", "coupler"))} and met <= colliding


def test_a_large_draft_is_refused_without_its_gaps_and_a_note_says_so(draft, monkeypatch):
    monkeypatch.setattr(check, "_MOST_PARTS_OF_DRAFT", len(draft.parts) - 1)
    report = mech3d.check(draft)
    assert not report["ok"] and report["faults"] == [draft.conflict] and "clearances" not in report
    assert any("measured only once there is a layout" in note for note in report["notes"])


def test_advice_that_could_not_be_tried_is_given_as_a_guess():
    scene = bundled_with("bennett", 'hardware = "M5"\nbearings = true')
    advice = with_screw_advice("no layout", scene, SimpleNamespace(is_spent=True))
    assert advice.endswith("leaving out `bearings` or a smaller `hardware` than M5 may help too")


def test_a_spatial_refusal_names_the_largest_screw_that_is_found_to_do():
    scene = bundled_with("bennett", 'hardware = "M8"\nbearings = true')
    probe = SimpleNamespace(is_spent=False, has_layout=lambda sizing: sizing.thread.diameter <= 5)
    assert 'hardware = "M5" would do without `bearings`' in with_screw_advice("no layout", scene, probe)
