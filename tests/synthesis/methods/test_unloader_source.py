from pathlib import Path

import pytest
import tomlkit

import mech3d
from mech3d.scene import parse_scene
from mech3d.synthesis import measure


def test_the_manual_tells_the_sources_law_from_our_run_of_its_method():
    """The source's coefficients are put into the scene that we write, and measured as our own are."""
    ours = mech3d.synthesize("unloader")
    document = tomlkit.parse(ours.text)
    document["parameters"]["Y"] = 10.9149
    document["drives"]["mass"]["law"] = {
        "sine": [6.439037, -4.698628, 1.732029, -0.594222, 0.115],
        "cosine": [1.367908],
    }
    source = measure(parse_scene(tomlkit.dumps(document)))[0].achieved
    assert source == pytest.approx(0.0732, abs=1e-4)

    figures = (Path(__file__).parents[3] / "docs" / "figures.md").read_text(encoding="utf-8")
    (row,) = (row for row in figures.splitlines() if row.startswith("| [Unloader]"))
    *_, published, refined, _seconds, _ = row.split("|")
    imbalance = ours.figures[0]
    for cell, value in ((published, imbalance.published), (refined, imbalance.achieved)):
        stated = [float(each) for each in cell.split(" to ")]
        assert min(stated) * 0.998 <= value <= max(stated) * 1.002
    assert f"gives Δ = {source:.3f}" in figures
