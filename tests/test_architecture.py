"""The flow is one-way, imports are late, and the public surface is what was promised."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import mech3d

PACKAGE = Path(mech3d.__file__).parent
FLOW = [
    "laws",
    "model",
    "scene",
    "kinematics",
    "analysis",
    "solids",
    "clearance",
    "layout",
    "dynamics",
    "synthesis",
    "formats",
    "render",
    "jobs",
    "cli",
]

# A later release may add names and optional arguments here, and never remove or reorder one.
PROMISED = {
    "load": "scene parameters",
    "synthesize": "requirements parameters",
    "simulate": "scene steps parameters",
    "assemble": "model",
    "check": "model",
    "curve": "motion name",
    "measure": "motion name",
    "effort": "model",
    "sweep": "scene ranges figures curves steps",
    "tolerance": "scene tolerances figures samples seed",
    "export": "model path kind at tolerance points decimal_comma",
    "animate": "model path beside options",
    "plot": "model path quantities points links",
    "view": "scene parameters",
    "build": "scene folder parameters steps film",
    "bundled": "",
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (name[1] for name in names if name[0] == "mech3d" and name[1:] and name[1] in FLOW)


def test_a_package_imports_only_from_those_before_it():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(FLOW)
    for path in PACKAGE.rglob("*.py"):
        top = path.relative_to(PACKAGE).parts[0]
        if top not in ("__init__.py", "__main__.py"):
            rank = FLOW.index(top) if top in FLOW else -1
            assert [name for name in imported_packages(path) if FLOW.index(name) > rank] == [], path


def test_simulate_loads_nothing_heavy():
    script = "import sys, mech3d.cli; mech3d.cli.run(['simulate', 'looper']); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert "mech3d.kinematics" in loaded
    assert not {"vtkmodules", "pyvista", "trimesh", "matplotlib", "scipy", "manifold3d"} & set(loaded)


def test_the_public_calls_keep_their_arguments():
    public = {name: getattr(mech3d, name) for name in mech3d.__all__}
    functions = {name: " ".join(inspect.signature(f).parameters) for name, f in public.items() if inspect.isfunction(f)}
    assert functions == PROMISED


def test_every_public_name_is_documented():
    manual = (Path(__file__).parent.parent / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in mech3d.__all__ if f"`{name}" not in manual] == []
    assert all(getattr(mech3d, name).__doc__ for name in mech3d.__all__)
