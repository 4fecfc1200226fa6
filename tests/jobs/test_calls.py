"""Every public call, with every documented form of its arguments, and with wrong ones."""

import inspect
import pickle
import shutil

import numpy as np
import pytest
from PIL import Image

import mech3d
from tests.support import assembled, need_opengl

SCENE_FORMS = ["bundled name", "text path", "Path", "Scene", "requirements"]
MODEL_FORMS = [*SCENE_FORMS, "Motion", "Assembly"]
scenes = pytest.mark.parametrize("given", SCENE_FORMS, indirect=True)
models = pytest.mark.parametrize("given", MODEL_FORMS, indirect=True)

# The crank that makes A's stroke 80 is that of the bundled four-bar, so that all forms give one mechanism.
REQUIREMENTS = """
[optimize]
vary = { crank = [30, 45] }
goals = [{ figure = "stroke(A.x)", target = 80 }]
"""


def assembly():
    return assembled("four-bar")


@pytest.fixture
def given(request, tmp_path, monkeypatch):
    """The four-bar, whose crank is 40 long, in the form that the test's parameter names."""
    monkeypatch.chdir(tmp_path)
    file = shutil.copyfile(mech3d.bundled()["four-bar"], tmp_path / "mine.toml")
    if request.param == "requirements":
        file.write_text(file.read_text("utf-8").replace("crank = 40", "crank = 33") + REQUIREMENTS, "utf-8")
    return {
        "bundled name": lambda: "four-bar",
        "text path": lambda: "mine.toml",
        "Path": lambda: file,
        "requirements": lambda: file,
        "Scene": lambda: mech3d.load(file),
        "Motion": lambda: assembly().motion,
        "Assembly": assembly,
    }[request.param]()


@scenes
def test_load(given):
    scene = mech3d.load(given, {"rocker": "80 + 1"})
    assert (scene.parameters["crank"], scene.parameters["rocker"]) == pytest.approx((40, 81))


@scenes
def test_simulate_curve_and_measure(given):
    motion = mech3d.simulate(given, 4)
    assert mech3d.curve(motion, "A.x") == pytest.approx([40, 0, -40, 0, 40], abs=1e-4)
    batch = mech3d.simulate(given, np.int64(4), {"crank": [30, 35]})
    assert mech3d.measure(batch, "stroke(A.x)") == pytest.approx([60, 70])


@scenes
def test_sweep(given):
    study = mech3d.sweep(given, {"rocker": [80, 85]}, ["stroke(A.x)"], ["A.x"], 4)
    assert study.figures["stroke(A.x)"] == pytest.approx([80, 80])
    assert study.curves["A.x"].shape == (2, 5)


@scenes
def test_tolerance(given):
    spread = mech3d.tolerance(given, {"crank": 0.5}, ["stroke(A.x)"], 10, 1).figures["stroke(A.x)"]
    assert (spread.low, spread.nominal, spread.high) == pytest.approx((79, 80, 81))


@scenes
def test_view(given, monkeypatch):
    from mech3d.render import viewer

    monkeypatch.setattr(viewer, "view", lambda reload, watch: reload({"rocker": 82}).motion.scene.parameters)
    shown = mech3d.view(given, {"coupler": 118})
    assert [shown[name] for name in ("crank", "coupler", "rocker")] == pytest.approx([40, 118, 82])


@scenes
def test_build(given, tmp_path, bare_build, no_gaps):
    built = mech3d.build(given, "out", {"rocker": 82}, 4, film=False)
    assert built.ok and built.folder / "report.html" in built.files
    table = np.genfromtxt(tmp_path / "out" / "trajectory.csv", delimiter=",", names=True)
    assert table["Ax_mm"] == pytest.approx([40, 0, -40, 0, 40], abs=1e-4)


@pytest.mark.parametrize("form", [str, lambda name: mech3d.bundled()[name], lambda name: str(mech3d.bundled()[name])])
def test_synthesize(form, tmp_path):
    design = mech3d.synthesize(form("unloader"), {"mass": 3})
    assert mech3d.load(design.save(str(tmp_path / "out.toml"))).parameters["mass"] == 3


def test_a_study_of_bundled_requirements():
    assert mech3d.sweep("unloader", {"stroke": [100]}, "stroke(M.x)").figures["stroke(M.x)"] == pytest.approx([100])


@models
def test_assemble_check_and_effort(given):
    assert [part.name for part in mech3d.assemble(given).parts] == [part.name for part in assembly().parts]
    assert mech3d.check(given)["ok"]
    assert mech3d.effort(given)["crank"] == pytest.approx(mech3d.effort(assembly())["crank"], rel=1e-3, abs=1e-6)


@models
def test_export_and_plot(given, tmp_path):
    (table,) = mech3d.export(given, "a.csv", points=["A"])
    assert np.genfromtxt(table, delimiter=",", names=True)["Ax_mm"].max() == pytest.approx(40)
    assert len(mech3d.export(given, tmp_path / "part.stl", "parts")) > 3
    assert "A.x" in mech3d.plot(given, "a.svg", ["position"], points=["A"]).read_text("utf-8")


@models
def test_animate(given):
    need_opengl()
    (still,) = mech3d.animate(given, "a.png", beside=given, size=[320, 120], quality="draft")
    assert Image.open(still).size == (320, 120)


def test_one_name_stands_for_a_list_of_one(tmp_path):
    assert list(mech3d.sweep("four-bar", {"crank": [30]}, "stroke(P.x)", "P.y").curves) == ["P.y", "input"]
    assert "coupler" in mech3d.plot("four-bar", tmp_path / "a.svg", "angle", links="coupler").read_text("utf-8")


CALLS = [name for name in mech3d.__all__ if inspect.isfunction(getattr(mech3d, name))]
ARGUMENTS = [
    (call, name)
    for call in CALLS
    for name, argument in inspect.signature(getattr(mech3d, call)).parameters.items()
    if argument.kind is not argument.VAR_KEYWORD
]


@pytest.mark.parametrize(("call", "name"), ARGUMENTS)
@pytest.mark.parametrize("wrong", [object(), [1.5], {1: 2}, b"bytes"], ids=lambda wrong: type(wrong).__name__)
def test_a_wrong_type_is_refused_by_name(call, name, wrong, tmp_path):
    sound = dict.fromkeys(("scene", "model", "requirements"), "four-bar")
    sound |= {"motion": assembly().motion, "name": "P.x", "path": tmp_path / "a.png"}
    sound |= {"ranges": {"crank": [30]}, "tolerances": {"crank": 0.1}}
    function = getattr(mech3d, call)
    arguments = {key: value for key, value in sound.items() if key in inspect.signature(function).parameters}
    with pytest.raises(mech3d.InputError, match=rf"{call}\(\): `{name}` must be .*, not "):
        function(**arguments | {name: wrong})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mech3d.measure("four-bar", "stroke(P.x)"), "a Motion, as `simulate` gives, not 'four-bar'"),
        (lambda: mech3d.simulate(assembly()), "not an Assembly"),
        (lambda: mech3d.check(None), "not None"),
        (lambda: mech3d.simulate("four-bar", {"crank": 35}), "`steps` must be a whole number"),
        (lambda: mech3d.tolerance("four-bar", {"crank": "0.1"}), "a dictionary of numbers"),
        (lambda: mech3d.tolerance("four-bar", {"crank": 0.1}, seed=-1), "0 or more"),
        (lambda: mech3d.load("four-bar", {"crank": None}), "crank"),
        (lambda: mech3d.load("four-bar", {"crank": [30, 35]}), "crank"),
        (lambda: mech3d.load("four-bar", {"crank": np.array([30, 35])}), "crank"),
        (lambda: mech3d.simulate("four-bar", parameters={"crank": {}}), "crank"),
        (lambda: mech3d.sweep("four-bar", {"crank": "wide"}), "crank"),
        (lambda: mech3d.animate(assembly(), "a.png", size="large"), "size"),
    ],
)
def test_likely_slips_are_explained(call, message):
    with pytest.raises(mech3d.InputError, match=message):
        call()


def test_a_call_can_be_sent_to_a_worker_process():
    assert all(pickle.loads(pickle.dumps(getattr(mech3d, name))) is getattr(mech3d, name) for name in CALLS)
