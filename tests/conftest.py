import os
from dataclasses import dataclass

import pytest

# The suite runs a process a core; threads within each would only contend.
os.environ.setdefault("OMP_NUM_THREADS", "1")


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
