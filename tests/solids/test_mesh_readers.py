"""Each reader, against its format."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from mech3d.errors import InputError
from tests.solids.mesh_samples import (
    CORNERS,
    QUADS,
    cube,
    measured,
    mesh_xml,
    model_xml,
    obj,
    package,
    read,
    stl,
    text_stl,
    volume,
)

CUBE = obj(10 * CORNERS, QUADS)
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]


def prism(outline, height=10):
    count = len(outline)
    vertices = np.array([(x, y, z) for z in (0, height) for x, y in outline], float)
    sides = [(i, (i + 1) % count, (i + 1) % count + count, i + count) for i in range(count)]
    return vertices, [range(count)[::-1], range(count, 2 * count), *sides]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(1, 30), min_size=4, max_size=14), st.integers(0, 99))
def test_concave_faces_cover_their_polygon_and_no_more(tmp_path_factory, radii, seed):
    radii = np.array(radii)
    step = 2 * np.pi / len(radii)
    outline = radii * np.exp(1j * step * np.arange(len(radii)))
    vertices, faces = prism(np.column_stack([outline.real, outline.imag]))
    turned = Rotation.random(random_state=seed).apply(vertices)
    contents = read(tmp_path_factory.getbasetemp(), "a.obj", obj(turned, faces))
    base = radii @ np.roll(radii, 1) * np.sin(step) / 2
    perimeter = np.abs(outline - np.roll(outline, 1)).sum()
    assert volume(contents) == pytest.approx(10 * base)
    assert measured(contents.solid).area == pytest.approx(2 * base + 10 * perimeter)
    assert contents.notes == ()


def test_a_face_with_a_bridge_to_its_hole(tmp_path):
    outline = [(0, 0), (30, 0), (30, 30), (0, 30), (0, 0), (10, 10), (10, 20), (20, 20), (20, 10), (10, 10)]
    contents = read(tmp_path, "a.obj", obj(*prism(outline)))
    assert (volume(contents), measured(contents.solid).area) == pytest.approx((8000, 3200))


def test_a_warped_face_is_read_and_noted(tmp_path):
    vertices = 10.0 * CORNERS
    vertices[6, 2] = 13
    contents = read(tmp_path, "a.obj", obj(vertices, QUADS))
    assert volume(contents) in (pytest.approx(1050), pytest.approx(1100))
    assert "1 face out of flat" in contents.notes[0]


def test_a_negative_index_counts_back_from_its_own_line(tmp_path):
    text = obj(10 * CORNERS, QUADS, first=-8) + obj(20 * CORNERS + [20, 0, 0], QUADS, first=-8)
    assert volume(read(tmp_path, "a.obj", text)) == pytest.approx(9000)


@pytest.mark.parametrize(
    "text",
    [
        CUBE.replace(" ", "\t"),
        CUBE.replace("\n", " # f 1 2 3\n  "),
        CUBE.replace("\n", "\r"),
        CUBE.replace(" ", " \\\r\n"),
        "# C:\\models\\\nmtllib C:\\models\\\n" + CUBE.replace("\nv", "\no folder\\\nv"),
        CUBE.replace("0\n", "0 0.5 0.25 1\n"),
        CUBE.replace("0\n", "0 1.0\n"),
        "vt 0 0\nvn 0 0 1\ns off\n" + CUBE.replace("f 1 4 3 2", "f 1/1 4//1 3/1/1 -7/-1/-1"),
        CUBE[CUBE.index("f") :] + CUBE[: CUBE.index("f")],
    ],
    ids=["tabs", "comments", "returns", "continued", "folders", "colours", "weights", "slashes", "faces first"],
)
def test_the_spellings_of_obj(tmp_path, text):
    contents = read(tmp_path, "a.obj", text)
    assert (volume(contents), contents.notes) == (pytest.approx(1000), ())


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_text_in_any_encoding(tmp_path, encoding):
    assert volume(read(tmp_path, "a.obj", (CUBE + "g Корпус\n").encode(encoding))) == pytest.approx(1000)
    assert volume(read(tmp_path, "a.stl", text_stl(cube(), "Корпус").encode(encoding))) == pytest.approx(1000)


def test_what_an_obj_holds_besides_polygons_is_named(tmp_path):
    patch = "cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 4 3\nparm u 0 1\nparm v 0 1\nend\n"
    assert "1 free-form surface, which cannot be read" in read(tmp_path, "a.obj", CUBE + patch).notes[0]
    assert "from line 15" in read(tmp_path, "a.obj", CUBE + "face 1 2 3\n").notes[0]
    with pytest.raises(InputError, match=r"only 1 free-form surface.*Export it as triangles"):
        read(tmp_path, "a.obj", obj(CORNERS, []) + patch)


@pytest.mark.parametrize("line", ["v 1 2", "v 1,5 2,0 3,0", "f 0 1 2", "f -9 1 2", "f 1 2 x", f"f 1 2 {10**30}"])
def test_a_wrong_line_of_an_obj_is_named(tmp_path, line):
    with pytest.raises(InputError, match="line 15 needs"):
        read(tmp_path, "a.obj", f"{CUBE}{line}\n")


@pytest.mark.parametrize("name", ["", "vertex holder", "normal bracket", "vertex 1 2 3", "endsolid endfacet", "a\0\0"])
def test_a_solid_may_have_any_name_and_others_after_it(tmp_path, name):
    text = text_stl(cube(), name) + text_stl(cube(20, 30), name).upper()
    assert volume(read(tmp_path, "a.stl", text)) == pytest.approx(9000)


def test_a_text_stl_on_one_line(tmp_path):
    assert volume(read(tmp_path, "a.stl", text_stl(cube()).replace("\n", " "))) == pytest.approx(1000)


def test_a_text_stl_that_lost_a_piece_is_not_taken_for_an_open_surface(tmp_path):
    text = text_stl(cube())
    for damaged in (text + text[:400], text.replace("  vertex 0.0 0.0 0.0\n", "", 1), text.replace(" 10.0", "", 1)):
        with pytest.raises(InputError, match="corrupt"):
            read(tmp_path, "a.stl", damaged)


@pytest.mark.parametrize("count", [0, 12, 25, 2**32 - 1])
def test_a_binary_stl_with_a_wrong_count_loses_no_body(tmp_path, count):
    data = b"solid part\n".ljust(80) + count.to_bytes(4, "little") + stl(cube(), cube(20, 30))[84:]
    contents = read(tmp_path, "a.stl", data)
    assert volume(contents) == pytest.approx(9000)
    assert "holds 24" in contents.notes[0]


def test_a_binary_stl_may_be_padded_but_not_cut_short(tmp_path):
    assert read(tmp_path, "a.stl", stl(cube()) + bytes(340)).notes == ()
    assert volume(read(tmp_path, "a.stl", stl(cube()) + b"written by some program " * 9)) == pytest.approx(1000)
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, "a.stl", stl(cube())[:-100])


def thing(number, *pieces, more=""):
    return f'<object id="{number}" {more}>{mesh_xml(*pieces)}</object>'


def group(number, *components):
    inner = "".join(f"<component {each}/>" for each in components)
    return f'<object id="{number}"><components>{inner}</components></object>'


def items(*numbers):
    return "".join(f'<item objectid="{number}"/>' for number in numbers)


@pytest.mark.parametrize(("unit", "mm"), [("micron", 1e-3), ("centimeter", 10), ("inch", 25.4), ("foot", 304.8)])
def test_3mf_components_in_other_files_are_turned_mirrored_and_moved_in_order(tmp_path, unit, mm):
    turned = 'p:path="/3D/Objects/My%20Part.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0"'
    root = model_xml(group(1, turned), '<item objectid="1" transform="-2 0 0 0 1 0 0 0 1 0 0 7"/>', unit)
    part = model_xml(thing(1, cube((1, 2, 3))), unit=unit)
    contents = read(tmp_path, "a.3mf", package(root, {"3D/objects/my part.model": part}, root="3D/main.model"))
    assert volume(contents) == pytest.approx(12 * mm**3)
    np.testing.assert_allclose(measured(contents.solid).bounds / mm, [[-10, 0, 7], [-6, 1, 10]], atol=1e-9)


def test_3mf_supports_and_unplaced_objects_are_left_out_with_a_note(tmp_path):
    cura = '<metadatagroup><metadata name="cura:infill_mesh">True</metadata></metadatagroup><mesh>'
    objects = thing(1, cube()) + thing(2, cube(at=20), more='type="support"') + thing(3, cube(at=40))
    objects += thing(4, cube(at=60)).replace("<mesh>", cura)
    contents = read(tmp_path, "a.3mf", package(model_xml(objects, items(1, 2, 4))))
    assert volume(contents) == pytest.approx(1000)
    assert "2 printing aids" in contents.notes[0]
    assert "1 object that its build does not place" in contents.notes[1]


def test_a_slicers_negative_volume_is_cut_from_its_own_object_and_a_modifier_is_no_body(tmp_path):
    pieces = cube(), cube(4, 8), cube(50, -20)
    other = thing(9, cube(2, 10))  # which lies in the negative volume
    runs = "".join(
        f'<volume firstid="{12 * i}" lastid="{12 * i + 11}"><metadata key="volume_type" value="{kind}"/></volume>'
        for i, kind in enumerate(["ModelPart", "NegativeVolume", "ParameterModifier"])
    )
    settings = {"Metadata/Slic3r_PE_model.config": f'<config><object id="1">{runs}</object></config>'}
    prusa = package(model_xml(thing(1, *pieces) + other, items(1, 9)), settings)
    kinds = enumerate(["normal_part", "negative_part", "modifier_part"], 1)
    parts = "".join(f'<part id="{i}" subtype="{kind}"/>' for i, kind in kinds)
    objects = "".join(thing(i, piece) for i, piece in enumerate(pieces, 1))
    objects += group(4, *(f'objectid="{i}"' for i in (1, 2, 3)))
    settings = {"Metadata/model_settings.config": f'<config><object id="4">{parts}</object></config>'}
    bambu = package(model_xml(objects + other, items(4, 9)), settings)
    for data in (prusa, bambu):
        assert volume(read(tmp_path, "a.3mf", data)) == pytest.approx(1000 - 8 + 8)
        assert measured(read(tmp_path, "a.3mf", data).solid).area == pytest.approx(600 + 24)


def test_a_3mf_beam_lattice_is_named(tmp_path):
    beams = '<b:beamlattice xmlns:b="b"><b:beams><b:beam v1="0" v2="7"/></b:beams></b:beamlattice></mesh>'
    contents = read(tmp_path, "a.3mf", package(model_xml(thing(1, cube()).replace("</mesh>", beams), items(1))))
    assert "1 beam lattice, which cannot be read" in contents.notes[0]


DOUBLINGS = thing(1, cube()) + "".join(group(i + 1, *[f'objectid="{i}"'] * 2) for i in range(1, 40))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (model_xml(thing(1, cube()), items(1, 2)), "object 2 is missing"),
        (model_xml(group(1, 'objectid="1" p:path="/3D/gone.model"'), items(1)), r"gone\.model is missing"),
        (model_xml(group(1, 'objectid="1"'), items(1)), "component of itself"),
        (model_xml(thing(1, cube()) * 2, items(1)), "<object>.* wrong value"),
        (model_xml(thing(1, cube()), items(1), unit="furlong"), "<model>.* wrong value"),
        (model_xml(thing(1, cube()).replace('v1="0"', 'v1="-1"'), items(1)), "vertex that its object lacks"),
        (model_xml(thing(1, cube()), '<item objectid="1" transform="1 0 0"/>'), "<item>.* wrong value"),
        (model_xml(thing(1, cube()), items(1))[:-30], "cannot be read as 3MF"),
        (model_xml(DOUBLINGS, items(40)), "the limit"),
        ("<!DOCTYPE model []><model/>", "document type"),
    ],
    ids=range(10),
)
def test_a_broken_3mf_is_refused_with_its_cause(tmp_path, model, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.3mf", package(model))
