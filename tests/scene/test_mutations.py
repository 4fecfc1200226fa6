"""Damaged scenes and tables give results or our own errors: never a traceback or NaN."""

import json
import re
from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.analysis.summary import behaviour
from mech3d.errors import InputError, Mech3dError
from mech3d.kinematics import simulate
from mech3d.scene import bundled, parse_scene
from mech3d.scene.tables import read_table
from mech3d.synthesis import synthesize
from tests.kinematics.linkages import everything, worst_gap
from tests.kinematics.test_belts import BELTED, ORBIT
from tests.kinematics.test_drives import LEAD_SCREW

TEXTS = [re.sub(r"\s*#[^\"\n]*$", "", path.read_text(encoding="utf-8"), flags=re.M) for path in bundled().values()]
SCENES = [text for text in TEXTS if "[links]" in text or "[includes" in text]
SCENES += [BELTED + "phase = 30", ORBIT + "radii = [10, 20]\ncrossed = true"]
SCENES += [LEAD_SCREW + "[drives.shaft]\nstop = 720"]
TOKEN = re.compile(r'"[^"\n]*"|-?\d+\.?\d*|\w+')
NUMBERS = ["0", "-1", "1", "3", "90", "180", "1e-9", "1e9", "0.001", "1e12", "-360", "250"]
JUNK = [
    "nan",
    "inf",
    "true",
    "[]",
    "{}",
    '""',
    '"1/0"',
    '"ground"',
    '"slot"',
    '"prismatic"',
    '"spherical"',
    "[0, 0]",
    "é",
]


def mutated(text, rng):
    for _ in range(rng.integers(1, 4)):
        lines, tokens = text.split("\n"), list(TOKEN.finditer(text))
        numbers = [token for token in tokens if token[0][-1].isdigit()] or tokens
        action = rng.random()
        if action < 0.15:
            del lines[rng.integers(len(lines))]
            text = "\n".join(lines)
            continue
        pool, words = (numbers, NUMBERS) if action < 0.7 else (tokens, JUNK if action < 0.8 else [t[0] for t in tokens])
        token = pool[rng.integers(len(pool))]
        text = text[: token.start()] + words[rng.integers(len(words))] + text[token.end() :]
    return text


def try_scene(seed):
    rng = np.random.default_rng(seed)
    with suppress(Mech3dError):
        motion = simulate(parse_scene(mutated(SCENES[rng.integers(len(SCENES))], rng)), 8)
        assert np.isfinite(everything(motion)).all()
        assert worst_gap(motion) < 1e-9
        json.dumps(behaviour(motion), allow_nan=False)
        return motion
    return None


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, 10**9))
def test_mutated_scenes(seed):
    try_scene(seed)


QUICK = [
    'method = "function"\nrefine = false\nswing = 20\ntheta = 1\nrocker = 50\nlaw = { polynomial = [0, 0, 3, -2] }',
    'method = "function"\nfunction = "1 / x"\nx = [1, 2]\ninput = [30, 120]\noutput = [60, 150]\nnodes = 3',
    'method = "stepper"\nrefine = false\nsteps = 6\ndwell = 150\nmin_transmission = 40\nsize = 10',
    'method = "looper"\nrefine = false\na = 6\nb = 25\nk = 33\nx0 = 12.87\nwindow = [110, 260]\nswing = 60',
    'method = "unloader"\ncharacteristic = { points = [[0, 5], [1, 2], [2, -2], [3, -6]] }\nwindow = [0.1, 0.5]',
    'method = "path"\npoints = [[0, 0], [5, 1], [9, 4], [4, 7]]\ntiming = [0, 60, 150, 270]',
]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 10**9))
def test_mutated_requirements(seed):
    rng = np.random.default_rng(seed)
    with suppress(Mech3dError):
        design = synthesize(parse_scene("[synthesis]\n" + mutated(QUICK[rng.integers(len(QUICK))], rng)))
        assert np.isfinite([figure.achieved for figure in design.figures]).all()


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 60), st.sampled_from([*b',;\t\n\r".-e0 (\0\xb0\xff\xe4'])), max_size=6))
def test_mutated_tables(tmp_path_factory, edits):
    data = bytearray(b"Points\nx [mm];y [mm];angle\n1,5;20;0\n-3;25,25;90\n1200;3e1;180\n")
    for at, byte in edits:
        data[at] = byte
    path = tmp_path_factory.getbasetemp() / "mutated.csv"
    path.write_bytes(data)
    with suppress(InputError):
        assert np.isfinite(read_table(path, {"x": "length", "y": "length", "timing": "angle"}, "mm", 2)).all()
