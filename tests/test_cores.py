"""Work on a second core gives what it would on the first."""

import json
import os
import subprocess
import sys
import time

import pytest

import mech3d
from mech3d import cores


@pytest.fixture
def forking():
    with cores.forking():
        if not cores.has_second():
            pytest.skip("needs Linux and two cores")
        yield


def test_the_library_stays_in_its_process():
    with cores.meanwhile(os.getpid) as result:
        assert result() == os.getpid()


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_job_runs_elsewhere_fails_here_and_is_stopped_with_its_block(forking):
    with cores.meanwhile(os.getpid) as result:
        assert result() != os.getpid()
    with cores.meanwhile(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()
    with pytest.raises(KeyboardInterrupt), cores.meanwhile(lambda: time.sleep(10**6)):
        raise KeyboardInterrupt


@pytest.mark.afresh
def test_the_command_reports_what_the_library_does():
    done = subprocess.run([sys.executable, "-m", "mech3d", "check", "slider-crank", "--json"], capture_output=True)
    assert json.loads(done.stdout) == json.loads(json.dumps(mech3d.check("slider-crank")))
    assert b"leaked" not in done.stderr  # manifold3d lists every solid that outlives Python's last collection
