"""FreeCAD 0.20 has Open CASCADE 7.6, which is older than the kernel that writes the file."""

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree

import mech3d
from mech3d.formats import write
from mech3d.solids.accurate_mesh import accurate_mesh
from tests.formats.samples import GEARED_FIVE_BAR
from tests.freecad.program import run_in_freecad
from tests.support import assembled, need_module


@pytest.mark.filterwarnings("error::mech3d.errors.OmissionWarning")  # as of a part that fell back to facets
@pytest.mark.parametrize("name", ["looper", "rssr", "sewing-machine", "geared"])
def test_every_part_arrives_whole_in_its_link_and_its_place(tmp_path, name):
    need_module("OCP")
    if name == "geared":
        (tmp_path / "geared.toml").write_text(GEARED_FIVE_BAR)
        assembly = mech3d.assemble(tmp_path / "geared.toml")
    else:
        assembly = assembled(name)
    value = assembly.motion.input[70]
    write(assembly, tmp_path / "model.step", input=value)
    found = run_in_freecad("read_step.py", tmp_path)
    frame = assembly.motion.at(assembly.motion.time_of(value))

    links = list(dict.fromkeys(part.link for part in assembly.parts))
    for link, member in zip(links, found["links"], strict=True):
        assert member["label"].rstrip("0123456789") == link.rstrip("0123456789")  # FreeCAD numbers equal labels
        solids = member["members"]
        for part in (part for part in assembly.parts if part.link == link):
            mesh = trimesh.Trimesh(accurate_mesh(part).vertices, accurate_mesh(part).faces, process=False)
            mesh.apply_transform(frame.pose(link)[0])
            solid = min(solids, key=lambda solid: np.linalg.norm(solid["centre"] - mesh.center_mass))
            solids.remove(solid)
            assert solid["valid"], part.name
            assert solid["volume"] == pytest.approx(mesh.volume, rel=0.015), part.name
            assert np.linalg.norm(solid["centre"] - mesh.center_mass) < 0.002 * mesh.scale, part.name
        assert solids == []

    fine = assembly.motion.resampled(50_000)
    for point, path in zip(assembly.motion.traced, found["paths"], strict=True):
        assert KDTree(fine.position(point)).query(path)[0].max() < 0.02
        np.testing.assert_allclose(np.ptp(path, axis=0), np.ptp(fine.position(point), axis=0), atol=1)
