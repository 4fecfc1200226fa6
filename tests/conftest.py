import gc
import inspect
import os
from dataclasses import dataclass

import pytest

# The suite runs a process a core; threads within each would only contend.
os.environ.setdefault("OMP_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command has it


def pytest_configure(config):
    config.addinivalue_line("markers", "afresh: takes no result from an earlier test; see tests/remembering.py")


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no worker is left to run one alone at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_build.py", "test_docs.py"))


@pytest.fixture(scope="session", autouse=True)
def _remembering(tmp_path_factory):
    from tests.remembering import remembering_in

    own = tmp_path_factory.getbasetemp()
    of_the_run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    with remembering_in(of_the_run / "remembered"):
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """A hook and no fixture, so that it also holds for the fixtures of a whole module."""
    from tests.remembering import afresh

    may_patch = "monkeypatch" in inspect.signature(item.function).parameters
    with afresh(may_patch or item.get_closest_marker("afresh") is not None):
        return (yield)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `mech3d …` in this process, in an empty folder."""
    from mech3d.cli import run

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = run([str(each) for each in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def no_gaps(monkeypatch):
    """For a test that looks at the check's verdict, but at no gap: parts that are proved clear have none listed."""
    from mech3d.clearance import Clearance, check

    in_full = check.check_parts

    def check_parts(assembly):
        return Clearance((), assembly.clearance_limit) if check.parts_pass(assembly) else in_full(assembly)

    monkeypatch.setattr(check, "check_parts", check_parts)
    monkeypatch.setattr("mech3d.clearance._kept", {})  # so that no later test is given these


@pytest.fixture
def only_exports(monkeypatch):
    """Has `build` write only these of its files of parts, and no plots of the motion."""
    from mech3d.jobs.build import _EXPORTS_OF_PARTS

    def keep(*names):
        kept = tuple(export for export in _EXPORTS_OF_PARTS if export.name in names)
        assert len(kept) == len(names)
        monkeypatch.setattr("mech3d.jobs.build._EXPORTS_OF_PARTS", kept)
        monkeypatch.setattr("mech3d.jobs.present.plot", lambda *_, **__: ())

    return keep


@pytest.fixture
def no_pictures(monkeypatch):
    """For a test of `build` that looks at none of its pictures."""
    monkeypatch.setattr("mech3d.jobs.build._pictures", lambda *_: ())
    monkeypatch.setattr("mech3d.jobs.present.plot", lambda *_: ())


@pytest.fixture
def bare_build(monkeypatch, no_pictures):
    """For one that looks at no files of parts either."""
    monkeypatch.setattr("mech3d.jobs.build._EXPORTS_OF_PARTS", ())
