"""Six-bar function generators and spherical four-bars: python -m tests.benchmarks.bench_methods [six-bars|spherical]

The times are of one core, and include laying out and checking the parts.
"""

import os
import sys
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

import numpy as np

from tests.synthesis.specs import achieved, design
from tests.synthesis.spherical_truth import coupler_curve

RANGES = {"input": [30, 120], "output": [60, 150]}
FUNCTIONS = {
    "cubic law, 16.5°": {},
    "cycloidal law, 30°": {"law": "cycloidal", "swing": 30},
    "1 / x": {"function": "1 / x", "x": [1, 2], **RANGES},
    "log x": {"function": "log(x)", "x": [1, 2], **RANGES},
    "x²": {"function": "x^2", "x": [0, 1], **RANGES},
}
SEEDS = range(20, 28)  # of random spherical crank-rockers


def timed(method, **keys):
    began = time.process_time()
    result = design(method, **keys)
    built = "FAILS the check" if any("mech3d check" in note for note in result.notes) else "can be built"
    return result, f"{built}; {time.process_time() - began:.1f} s"


def bench_six_bars():
    for name, keys in FUNCTIONS.items():
        result, outcome = timed("function", links=6, **keys)
        six, four = (achieved(each)["deviation"] for each in (result, *result.alternatives))
        print(f"{name}: {six:.2g} %, against the four-bar's {four:.2g} % (target a fifth); {outcome} (target 30)")


def bench_spherical():
    for seed in SEEDS:
        result, outcome = timed("spherical", points=coupler_curve(seed, np.arange(0, 360, 5)))
        figures = achieved(result)
        errors = f"{figures['RMS miss']:.1g} %, and {figures['RMS stray of the path']:.1g} % back"
        print(f"The coupler curve of seed {seed}: {errors}; {outcome} (target 10)")


if __name__ == "__main__":
    benches = {"six-bars": bench_six_bars, "spherical": bench_spherical}
    for name in sys.argv[1:] or benches:
        benches[name]()
