"""A command that writes several files replaces all of them, or none."""

import pytest

from tests.windows import hold_open, snapshot


@pytest.mark.parametrize(
    ("arguments", "change"),
    [
        (["export", "four-bar", "-o", "a.stl", "--kind", "parts"], "crank=35"),
        (["export", "four-bar", "-o", "a.obj"], "crank=35"),
        (["synth", "unloader", "-o", "a.toml"], "mass=3"),
    ],
)
def test_one_file_held_open_keeps_them_all(command, tmp_path, monkeypatch, arguments, change):
    assert command(*arguments).status == 0
    before = snapshot(tmp_path)
    files = [path for path in before if path.is_file()]
    for held in (min(files), max(files)):
        with monkeypatch.context() as patch:
            hold_open(patch, held)
            outcome = command(*arguments, "--set", change)
        assert outcome.status == 2 and held.name in outcome.err
        assert snapshot(tmp_path) == before
