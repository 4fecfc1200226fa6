"""Plates are bars between their features, and the frame has screw holes or feet that clear what moves."""

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from manifold3d import CrossSection, Manifold, OpType
from scipy.spatial import ConvexHull

import mech3d
from mech3d.layout.planar.discs import Disc, hull
from mech3d.layout.planar.skeleton import skeleton_of
from mech3d.solids.shapes import Circle
from mech3d.solids.shapes.outlines import polygon
from tests.kinematics.linkages import scene
from tests.layout.test_drives import DRAG_LINK, built
from tests.layout.test_layout import SLIDE_X, SLIDE_Y, assert_buildable, overlap, reread
from tests.layout.test_planes import FOUR_BAR, TURNS, turned
from tests.layout.test_steering import SLIDER_CRANK, by_name
from tests.ordering.test_from_exported_meshes import exported
from tests.support import assembled

YOKE = {
    "points": {"O": 0j, "A": 40 + 0j, "S": 160 + 0j},
    "links": {"ground": ["O", "S"], "crank": ["O", "A"], "yoke": ["A", "S"]},
    "joints": {"A": {"type": "slot", "axis": {"yoke": [0, 1]}}, "S": SLIDE_X},
    "drives": {"crank": {}},
}
TRAMMEL = {
    "points": {"A": 60 + 0j, "B": 0j, "X": 60 + 0j, "Y": 0j, "P": 140 + 0j},
    "links": {"ground": ["X", "Y"], "sx": ["X", "A"], "sy": ["Y", "B"], "bar": ["B", "A", "P"]},
    "joints": {"X": SLIDE_X, "Y": SLIDE_Y},
    "drives": {"bar": {"relative_to": "sx"}},
}


def is_inside(part, x, y):
    speck = CrossSection.circle(0.1).translate((x, y))
    return not (CrossSection([polygon(part.flat.outline, 0.01)]) ^ speck).is_empty()


def test_a_yoke_is_a_t_of_lines_and_arcs():
    yoke = by_name(mech3d.assemble(scene(**YOKE)))["yoke"]
    assert [is_inside(yoke, *place) for place in ((40, 38), (40, -38), (100, 0))] == [True] * 3
    assert [is_inside(yoke, *place) for place in ((60, 18), (60, -18))] == [False] * 2
    bulges = np.array(yoke.flat.outline.vertices)[:, 2]
    assert len(bulges) < 25
    assert (bulges < -0.3).sum() == 2  # the fillets, each nearly a quarter turn


def test_a_bell_crank_has_two_arms():
    points = FOUR_BAR["points"] | {"T": [170, -10, 0]}
    links = FOUR_BAR["links"] | {"rocker": ["Q", "B", "T"]}
    rocker = by_name(mech3d.assemble(scene(**FOUR_BAR | {"points": points, "links": links})))["rocker"]
    assert [is_inside(rocker, *place) for place in ((105, 35), (135, -5), (140, 30))] == [True, True, False]


def test_a_trammel_is_a_cross_with_the_bar_in_front():
    assembly = mech3d.assemble(scene(**TRAMMEL))
    parts = by_name(assembly)
    assert parts["ground"].flat.top < parts["sx"].flat.bottom < parts["bar"].flat.bottom
    assert not is_inside(parts["ground"], 30, 30)
    assert sum(not isinstance(hole, Circle) for hole in parts["ground"].flat.holes) == 1
    assert_buildable(assembly, 8)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 10**6))
def test_any_skeleton_is_one_piece_that_holds_its_features_and_stays_in_their_hull(seed):
    random = np.random.default_rng(seed)
    features = []
    for _ in range(random.integers(2, 7)):
        radius = random.choice([3.5, 5, 5, 12])
        features.append(
            tuple(Disc(complex(*random.uniform(0, 120, 2)), radius) for _ in range(random.choice([1, 1, 2])))
        )
    outline, windows = skeleton_of(features, 5).outline_and_windows()
    plate = CrossSection([polygon(outline, 0.002)]) - CrossSection([polygon(window, 0.002) for window in windows])
    assert len(plate.decompose()) == 1
    assert (plate - CrossSection([polygon(hull(sum(features, ())), 0.002)]).offset(0.03)).is_empty()
    for feature in features:
        assert (CrossSection([polygon(hull(feature), 0.002)]).offset(-0.03) - plate).is_empty()


@pytest.mark.parametrize("tables", [FOUR_BAR, SLIDER_CRANK], ids=["four-bar", "slider-crank"])
def test_screws_in_the_frames_holes_clear_all_that_moves(tables):
    assembly = mech3d.assemble(scene(**tables, solids={"pin": 5}))
    frame = assembly.parts[0].flat
    holes = [hole for hole in frame.holes if isinstance(hole, Circle) and hole.radius == 4.5 / 2]
    assert 2 <= len(holes) <= 4
    head = Manifold.cylinder(4, 7 / 2).translate((0, 0, frame.top + 0.01))  # of an M4 cap screw
    stand_off = Manifold.cylinder(100, 4).translate((0, 0, frame.bottom - 100.01))
    screws = Manifold.batch_boolean([(head + stand_off).translate((*hole.centre, 0)) for hole in holes], OpType.Add)
    motion = assembly.motion.resampled(36)
    for part in assembly.parts:
        solid = reread(part)
        assert not any(overlap(screws, solid.transform(pose[:3])) for pose in motion.pose(part.link)), part.name


def test_a_frame_with_no_mount_has_only_its_pivots():
    frame = mech3d.assemble(scene(**FOUR_BAR, solids={"mount": "none"})).parts[0].flat
    assert [hole.centre for hole in frame.holes] == [(0, 0), (100, 0)]


def test_ears_keep_clear_of_the_users_parts():
    frame = mech3d.assemble(scene(**FOUR_BAR)).parts[0].flat
    x, y = max((hole.centre for hole in frame.holes), key=lambda centre: centre[0])
    assembly = mech3d.assemble(scene(**FOUR_BAR, parts={"block": {"box": [6, 6, 6], "at": [x + 3, y, frame.top]}}))
    assert not is_inside(assembly.parts[0], x + 3, y)
    assert len(assembly.parts[0].flat.holes) >= 4


@pytest.mark.parametrize(("plane", "up"), [(None, "y"), (None, "-x"), (None, "z"), (None, "-z"), ("yz", "z")])
def test_feet_stand_below_all_that_moves_and_round_its_weight(plane, up):
    more = {"solids": {"mount": "feet"}, "film": {"up": up}}
    assembly = mech3d.assemble(turned(FOUR_BAR, TURNS[plane], **more) if plane else scene(**FOUR_BAR, **more))
    assert_buildable(assembly, 2)
    axis = "xyz".index(up[-1])
    sign = -1 if up[0] == "-" else 1
    feet = np.concatenate([part.mesh.vertices for part in assembly.parts if part.kind == "foot"])
    table = (sign * feet[:, axis]).min()
    soles = ConvexHull(np.delete(feet[sign * feet[:, axis] < table + 1e-6], axis, axis=1))

    motion = assembly.motion.resampled(24)
    moment = 0
    volume = 0
    for part in assembly.parts:
        pose = motion.pose(part.link)
        vertices = part.mesh.vertices @ pose[:, :3, :3].swapaxes(1, 2) + pose[:, None, :3, 3]
        assert part.kind == "foot" or (sign * vertices[..., axis]).min() > table + 1, part.name
        solid = trimesh.Trimesh(part.mesh.vertices, part.mesh.faces)
        moment += solid.volume * (pose[:, :3] @ [*solid.center_mass, 1])
        volume += solid.volume
    centres = moment / volume
    margins = -(np.delete(centres, axis, axis=1) @ soles.equations[:, :2].T + soles.equations[:, 2]).max(axis=1)
    assert np.degrees(np.arctan2(margins, sign * centres[:, axis] - table)).min() > 20


def between_two_gears(throw):
    """The pin A joins a crank and an arm, each of which carries a gear of radius 30 that lies over A."""
    points = {"O": 0j, "G": -60 + 0j, "A": throw * 1j, "B": throw * 1j + 29, "C": throw * 1j + 89}
    links = {"ground": ["O", "G"], "pinion": ["G"], "crank": ["O", "A"], "arm": ["A", "B"]}
    links |= {"lever": ["B", "C"], "planet": ["C"]}
    gears = {"first": {"joints": ["G", "O"], "ratio": -1}, "second": {"joints": ["B", "C"], "ratio": -1}}
    gears["second"]["links"] = ["arm", "planet"]
    drives = {"pinion": {"stop": 5}, "arm": {"relative_to": "crank"}, "lever": {"relative_to": "arm"}}
    return mech3d.assemble(scene(points=points, links=links, gears=gears, drives=drives, solids={"pin": 4}))


def test_a_pin_that_gears_bar_on_both_sides_gets_a_hole_or_a_note():
    assert not [note for note in between_two_gears(15).notes if "no way in" in note]
    assert [note for note in between_two_gears(29).notes if "pin of A has no way in" in note]


@pytest.mark.parametrize("hardware", ["printed", "M3"])
def test_a_bracket_is_fixed_to_the_frame_and_all_comes_apart_by_straight_moves(hardware, tmp_path):
    assembly = built(f'{DRAG_LINK}[solids]\nhardware = "{hardware}"\n')
    parts = by_name(assembly)
    frame, bracket = reread(parts["ground"]), reread(parts["ground bracket"])
    assert parts["ground"].flat
    post = parts["bracket cap" if hardware == "printed" else "bracket nut"].mesh.vertices.mean(axis=0)
    twisted = bracket.translate(-post).rotate((0, 0, 2)).translate(post)
    nudged = [bracket.translate(0.1 * np.array(way)) for way in ((1, 0, 0), (0, 1, 0), (0, 0, -1))]
    assert all(overlap(frame, moved) for moved in (twisted, *nudged))
    bench = exported(assembly, tmp_path)
    assert bench.touching() == []
    assert bench.take_apart(parts, "ground") == []


def test_a_part_may_be_joined_to_the_bracket():
    bracket = by_name(built(DRAG_LINK))["ground bracket"].mesh.vertices
    x, y, z = bracket[bracket[:, 2].argmax()]
    assembly = built(f'{DRAG_LINK}[parts.lug]\nbox = [4, 4, 2]\nat = [{x}, {y}, {z}]\nmode = "join"\n')
    assert "ground bracket" not in by_name(assembly)
    assert_buildable(assembly, 2)


def test_a_large_gear_has_windows_between_a_whole_hub_and_rim():
    gear = max(by_name(between_two_gears(15))["crank"].shape.shapes[1].shapes, key=lambda plate: len(plate.holes))
    disc = CrossSection([polygon(gear.outline, 0.01)])
    wheel = disc - CrossSection([polygon(hole, 0.01) for hole in gear.holes])
    assert len(wheel.decompose()) == 1
    assert 0.4 < wheel.area() / disc.area() < 0.8
    assert (disc - CrossSection.circle(22) - wheel).area() < 1e-6


def test_only_the_walkers_links_that_graze_a_pin_are_narrowed():
    """Its lower rods pass 5.9 from the hips, whose spacers have a radius of 2.5. Bars are 7.2 wide, or 6."""
    assembly = assembled("walker")
    parts = by_name(assembly)
    for link, width in (("left1_lower", 6), ("left1_upper", 7.2)):
        section = CrossSection([polygon(parts[link].flat.outline, 0.001)])
        start, end = (np.array(hole.centre) for hole in parts[link].flat.holes)
        assert section.area() == pytest.approx(width * np.linalg.norm(end - start) + np.pi * width**2 / 4, rel=1e-3)
    assert [
        note for note in assembly.notes if "narrowed" in note and "left1_lower" in note and "left1_upper" not in note
    ]
