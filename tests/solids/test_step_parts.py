"""A valid solid comes out closed, and no face goes missing unsaid."""

import numpy as np
import pytest

from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.solids.shapes import Box, Contour, Cut, Cylinder, Plate, Sphere
from mech3d.solids.user_parts.reading import read_mesh
from tests.solids.mesh_samples import SCENE, measured, volume
from tests.solids.rigs import crank, part, rig
from tests.support import need_module


@pytest.fixture
def brep():
    need_module("OCP")
    from mech3d.solids.shapes import brep

    return brep


@pytest.fixture
def saved(tmp_path, brep):
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    def save(shape):
        with brep.silenced():
            writer = STEPControl_Writer()
            writer.Transfer(shape, STEPControl_AsIs)
            writer.Write(str(tmp_path / "part.step"))
        return tmp_path / "part.step"

    return save


@pytest.mark.parametrize(("radius", "wall"), [(1, 0), (3, 0), (3, 1e-4)])
def test_a_hole_that_grazes_the_rim(brep, saved, radius, wall):
    x, y = np.array([0.6, 0.8]) * (10 - radius - wall)
    disc = Cut(Cylinder((0, 0, 0), (0, 0, 5), 10), (Cylinder((x, y, -1), (x, y, 6), radius),))
    contents = read_mesh(saved(brep.to_brep(disc, 1)), SCENE)
    assert (contents.surfaces, contents.notes) == (None, ())
    assert measured(contents.solid).volume == pytest.approx(5 * np.pi * (100 - radius**2), rel=1e-3)
    area = 2 * np.pi * (100 - radius**2 + 5 * (10 + radius))
    assert measured(contents.solid).area == pytest.approx(area, rel=1e-2)


@pytest.mark.parametrize("radius", [1, 5])
def test_a_fillet_that_runs_out_across_its_neighbour_within_the_files_tolerance(brep, saved, radius):
    from OCP.ShapeFix import ShapeFix_ShapeTolerance

    dip = 0.004
    lead = np.sqrt(2 * radius * dip)
    bulge = -np.tan((np.pi / 2 + np.arcsin(lead / radius)) / 4)
    outline = Contour(((0, 0, 0), (50, 0, 0), (50, radius - dip, 0), (lead + radius, radius - dip, bulge)))
    solid = brep.to_brep(Plate(outline, (), 0, 10), 1)
    ShapeFix_ShapeTolerance().SetTolerance(solid, 2 * dip)
    contents = read_mesh(saved(solid), SCENE)
    assert contents.surfaces is None
    assert measured(contents.solid).volume == pytest.approx(brep.volume(solid), rel=1e-3)


@pytest.mark.parametrize("kept", [0, 0.5, 0.98])
@pytest.mark.parametrize(
    ("shape", "true_volume"),
    [
        (Sphere((50, 0, 0), 10), 4000 / 3 * np.pi),
        (Cylinder((0, 0, 0), (0, 0, 30), 2, 1), 70 * np.pi),
        (Cut(Box((-9, -9, 0), (9, 9, 5)), (Cylinder((0, 0, -1), (0, 0, 6), 4),)), 5 * (324 - 16 * np.pi)),
    ],
    ids=["ball", "cone", "nut"],
)
def test_what_the_kernel_leaves_out_of_a_face_is_meshed_again(brep, saved, monkeypatch, shape, true_volume, kept):
    facets = brep.facets
    monkeypatch.setattr(brep, "facets", lambda face: facets(face)[: int(kept * len(facets(face)))])
    monkeypatch.setattr("mech3d.solids.user_parts.step._size", lambda shape: 30.0)
    assert volume(read_mesh(saved(brep.to_brep(shape, 1)), SCENE)) == pytest.approx(true_volume, rel=5e-3)


def test_a_face_that_will_not_mesh_at_all_is_named_though_the_rest_is_closed(brep, saved, monkeypatch):
    path = saved(brep.compound(brep.to_brep(each, 1) for each in (Sphere((50, 0, 0), 10), Box((0, 0, 0), (10, 20, 5)))))
    facets = brep.facets
    monkeypatch.setattr(brep, "facets", lambda face: facets(face)[: 0 if brep.centre(face)[0] > 30 else None])
    monkeypatch.setattr("mech3d.solids.user_parts.step_faces._MOST_HALVINGS", 0)
    with pytest.raises(InputError, match=r"a face at \(50, 0, 0\) mm that cannot be meshed"):
        read_mesh(path, SCENE)


def test_solids_that_touch_and_a_hollow(brep, saved):
    hollow = Cut(Box((0, 0, 0), (10, 10, 10)), (Box((2, 2, 2), (8, 8, 8)),))
    path = saved(brep.compound(brep.to_brep(each, 1) for each in (hollow, Box((10, 0, 0), (20, 10, 10)))))
    assert volume(read_mesh(path, SCENE)) == pytest.approx(1784)


def test_a_loose_face_is_a_surface_and_goes_back_exact(brep, saved, tmp_path):
    tube = brep.members(brep.to_brep(Cylinder((30, 0, 0), (30, 0, 10), 5), 1), "FACE")[0]
    contents = read_mesh(saved(brep.compound([brep.to_brep(Box((0, 0, 0), (10, 10, 10)), 1), tube])), SCENE)
    assert measured(contents.solid).volume == pytest.approx(1000)
    assert measured(contents.surfaces).area == pytest.approx(100 * np.pi, rel=2e-3)
    both = rig(crank(), part("block", "ground", contents.solid), part("tube", "ground", contents.surfaces))
    notes = []
    text = write(both, tmp_path / "out.step", notes=notes)[0].read_text()
    assert (text.count("ADVANCED_FACE"), text.count("CYLINDRICAL_SURFACE")) == (7, 1)
    assert [note.text for note in notes] == ["tube is written as an open surface, not as a solid."]
    write(both, tmp_path / "out.stl", tolerance=1e-4, notes=notes)
    assert "block keeps the facets that its STEP file was read with" in notes[1].text


def test_a_face_that_the_file_has_lost_is_noted(brep, saved):
    path = saved(brep.to_brep(Box((0, 0, 0), (10, 10, 10)), 1))
    path.write_text(path.read_text().replace("= PLANE(", "= PLAIN(", 1))
    contents = read_mesh(path, SCENE)
    assert (contents.solid, measured(contents.surfaces).area) == (None, pytest.approx(500))
    assert "may be missing" in contents.notes[0]
