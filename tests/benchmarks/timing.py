"""Timing jobs side by side."""

import time

import numpy as np


def best(*jobs, repeats=7, warm=False):
    """Each job's least time. They take turns, so that all meet the same machine. `warm` jobs have run before."""
    times = np.zeros((repeats + (not warm), len(jobs)))
    for index in np.ndindex(times.shape):
        began = time.perf_counter()
        jobs[index[1]]()
        times[index] = time.perf_counter() - began
    return times[-repeats:].min(axis=0)


def beside(label, target, mine, forms, repeats=7):
    """Print our time over that of the fastest of `forms`, which are a peer's jobs by name, and return that name."""
    own, *others = best(mine, *forms.values(), repeats=repeats, warm=repeats == 1)
    times = dict(zip(forms, others, strict=True))
    fastest = min(times, key=times.get)
    ratio = own / times[fastest]
    print(f"{label}: {own * 1e3:.2f} ms, ratio {ratio:.3g} (target {target}{', MISSED' if ratio > target else ''})")
    for name in sorted(times, key=times.get):
        print(f"  {times[name] * 1e3:10.3f} ms  {name}")
    return fastest
