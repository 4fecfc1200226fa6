"""How well and how soon `mech3d synth` traces curves, measured from the scene that it writes.

    python -m tests.benchmarks.bench_curves alphabet [LINKS] [LETTERS]
    python -m tests.benchmarks.bench_curves LINKS FILE…

A file is a CSV of x and y under a header. It is closed if its name has "closed" in it, and may rock if LINKS ends in r.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import mech3d
from tests.synthesis.linkages.curves import ALPHABET, errors, letter

# The least transmission angle, and the longest link in diagonals of the target.
LIMITS = {4: (10, 3.5), 6: (20, 3), 8: (20, 3)}


def bench(name, points, closed, links, rocking=False):
    transmission, longest = LIMITS[links]
    transmission *= not rocking  # the path of a rocking input may run from one dead centre to the other
    keys = {"method": "'path'", "points": points.tolist(), "links": links, "min_transmission": transmission}
    keys |= {"max_link": longest * np.hypot(*np.ptp(points, axis=0))}
    keys |= {"closed": str(closed).lower(), "rocking": str(rocking).lower()}
    with tempfile.TemporaryDirectory() as folder:
        asked, found = Path(folder, "asked.toml"), Path(folder, "found.toml")
        asked.write_text("[synthesis]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items()), "utf-8")
        began = time.perf_counter()
        run = subprocess.run(
            [sys.executable, "-m", "mech3d", "synth", asked, "-o", found], capture_output=True, text=True
        )
        seconds = time.perf_counter() - began
        assert run.returncode == 0, run.stderr
        motion = mech3d.simulate(found, 7200)
        forward, back = errors(motion.position("P")[:, :2], points, closed)
    transmission = min(angles.min() for angles in motion.transmission_angles().values())
    # `synth` has run the check on the result, and says so if that fails.
    verdict = "FAILS the check" if "`mech3d check`" in run.stderr else "passes the check"
    back_text = f", back {back:.3f} %" if closed else ""
    figures = f"{len(motion.links)} links, {forward:.3f} %{back_text}, {transmission:.0f}°, {seconds:.1f} s"
    print(f"{name}: {figures}, {verdict}", flush=True)
    return max(forward, back) if closed else forward


def bench_alphabet(links=8, letters=ALPHABET):
    found = [bench(each, *letter(each), int(links)) for each in letters]
    print(f"Median of {len(found)} letters: {np.median(found):.3f} %")


if __name__ == "__main__":
    first, *rest = sys.argv[1:]
    if first == "alphabet":
        bench_alphabet(*rest)
    else:
        for file in map(Path, rest):
            target = np.loadtxt(file, delimiter=",", skiprows=1)
            bench(file.stem, target, "closed" in file.name, int(first[0]), first.endswith("r"))
