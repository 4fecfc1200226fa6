"""The flow is one-way, imports are late, joint types stay in the model, and the public surface is what was promised."""

import ast
import inspect
import re
import subprocess
import sys
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import mech3d
from mech3d.model.joints import JOINT_TYPES

PACKAGE = Path(mech3d.__file__).parent
FLOW = [
    "laws",
    "model",
    "scene",
    "kinematics",
    "solids",
    "clearance",
    "ordering",
    "layout",
    "dynamics",
    "analysis",
    "synthesis",
    "formats",
    "render",
    "jobs",
    "freecad",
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
    "forces": "model",
    "sweep": "scene ranges figures curves steps",
    "tolerance": "scene tolerances figures samples seed",
    "export": "model path kind at tolerance points decimal_comma duration",
    "animate": "model path beside options",
    "plot": "model path quantities points links against lanes",
    "view": "scene parameters",
    "build": "scene folder parameters steps film",
    "bundled": "",
}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def package_of(module):
    """Its place in FLOW; "" for the modules that serve all, and for the top."""
    package = f"{module}.".split(".")[1]
    return package if package in FLOW else ""


FILES = {module_name(path): path for path in PACKAGE.rglob("*.py")}
TOP = ("mech3d", "mech3d.__main__")
ANYWHERE = "mech3d.cli"  # what an import counts as if its package is not spelt out, since it could be the last


@cache
def syntax(module):
    return ast.parse(FILES[module].read_text(encoding="utf-8"))


def names_imported(tree, package):
    """Dotted names, by statement or by string: late imports and those for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{origin}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Constant) and re.fullmatch(r"mech3d(\.\w+)+(:\w+)?", str(node.value)):
            if package_of(node.value) and node.value != package:  # a module names its own package to find data files
                yield node.value.partition(":")[0]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            yield name_loaded(node.args[0], package)


def name_loaded(argument, package):
    """For a name that is computed, a module that stands for all in the package that it begins with."""
    if isinstance(argument, ast.Constant):
        return resolve_name(argument.value, package)
    text = ast.unparse(argument).replace("{__package__}", package).replace("{__name__}", package)
    spelt_out = re.match(r"f?'(mech3d\.\w+)\.", text)
    return f"{spelt_out[1]}.*" if spelt_out else ANYWHERE


def imports_of(module):
    package = module_name(FILES[module].with_name("__init__.py"))
    return {name for name in names_imported(syntax(module), package) if name.partition(".")[0] == "mech3d"}


def module_holding(name):
    while name not in FILES:
        name = name.rpartition(".")[0]
    return name


@pytest.mark.parametrize(
    ("code", "package"),
    [
        ("def late():\n    from mech3d import jobs", "jobs"),
        ("from ..jobs.check import check", "jobs"),
        ("import_module('mech3d.jobs.present').notebook_page(self)", "jobs"),
        ("importlib.import_module(f'mech3d.render.{name}')", "render"),
        ("import_module('..jobs', __package__)", "jobs"),
        ("WRITERS = {'.stl': 'mech3d.formats.stl'}", "formats"),
        ("__import__('mech3d.' + name)", "cli"),
    ],
)
def test_an_import_is_seen_however_it_is_written(code, package):
    assert package in map(package_of, names_imported(ast.parse(code), "mech3d.scene"))


def test_a_package_imports_only_from_those_before_it():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(FLOW)
    rank = ["", *FLOW].index
    against_the_flow = [
        (module, name)
        for module in FILES.keys() - TOP
        for name in imports_of(module)
        if rank(package_of(name)) > rank(package_of(module))
    ]
    assert against_the_flow == []


def test_only_the_command_uses_the_public_calls():
    """They are imported when first used, so `mech3d.check` would bring in `jobs` unseen."""
    calls = {f"mech3d.{name}" for name in mech3d.__all__}
    for module in FILES.keys() - TOP:
        attributes = {ast.unparse(node) for node in ast.walk(syntax(module)) if isinstance(node, ast.Attribute)}
        assert package_of(module) == "cli" or not calls & (attributes | imports_of(module)), module


@pytest.mark.parametrize("package", ["", *FLOW])
def test_the_modules_of_a_package_have_no_import_cycle(package):
    members = {module for module in FILES.keys() - TOP if package_of(module) == package}
    graph = {}
    for module in members:
        imported = {module_holding(name) for name in imports_of(module) if not name.endswith("*")}
        graph[module] = imported & members - {module}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def joint_types_named(tree):
    """The lines that compare a `type` with a string, or that test for a joint type's name or collect it."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare | ast.MatchValue | ast.Tuple | ast.List | ast.Set | ast.Dict):
            children = list(ast.iter_child_nodes(node))
            strings = {each.value for each in children if isinstance(each, ast.Constant) and type(each.value) is str}
            of_a_type = any(isinstance(each, ast.Attribute) and each.attr == "type" for each in children)
            if strings & JOINT_TYPES.keys() or (strings and of_a_type and isinstance(node, ast.Compare)):
                yield node.lineno


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("joint.type == 'screw'", True),
        ("kind != 'slot'", True),
        ("joint.type in ('revolute', 'cylindrical')", True),
        ("FREEDOMS = {'spherical': 3}", True),
        ("match joint.type:\n    case 'universal': pass", True),
        ("joint.is_hinge and table.type == 2", False),
        ("f'a {joint.type} joint'", False),
    ],
)
def test_a_branch_on_a_joint_type_is_seen_however_it_is_written(code, named):
    assert any(joint_types_named(ast.parse(code))) == named


@pytest.mark.parametrize("package", [package for package in ("", *FLOW) if package != "model"])
def test_only_the_model_knows_joint_types_by_name(package):
    # The table of design methods has one that is called "spherical", like the joint. Its keys have a test of their own.
    modules = [module for module in FILES if package_of(module) == package and module != "mech3d.synthesis.registry"]
    assert [(module, line) for module in modules for line in joint_types_named(syntax(module))] == []


def test_simulate_loads_nothing_heavy():
    script = "import sys, mech3d.cli; mech3d.cli.run(['simulate', 'looper']); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert "mech3d.kinematics" in loaded
    assert not {"vtkmodules", "pyvista", "trimesh", "matplotlib", "scipy", "manifold3d"} & set(loaded)


def test_the_help_loads_no_numpy():
    script = "import sys, mech3d.cli; mech3d.cli.run(['--help']); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 0


def test_the_public_calls_keep_their_arguments():
    public = {name: getattr(mech3d, name) for name in mech3d.__all__}
    functions = {name: " ".join(inspect.signature(f).parameters) for name, f in public.items() if inspect.isfunction(f)}
    assert functions == PROMISED


def test_every_public_name_is_documented():
    manual = (Path(__file__).parent.parent / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in mech3d.__all__ if f"`{name}" not in manual] == []
    assert all(getattr(mech3d, name).__doc__ for name in mech3d.__all__)
