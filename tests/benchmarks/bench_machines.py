"""How soon `check` answers, and how many linkages get parts: python -m tests.benchmarks.bench_machines"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mech3d
from tests.layout.chains import random_chain

MACHINES = Path(__file__).parents[1] / "machines"
CHECK = [sys.executable, "-m", "mech3d", "check"]
CHAINS = 40  # of each size
SCENES = mech3d.bundled() | {path.stem: path for path in MACHINES.glob("*.toml")}
# Scenes, with lines for their [solids].
FAR_TOO_STOUT = (
    ("walker", ["pin = 20"]),
    ("delta", ["pin = 70"]),
    ("stewart", ["pin = 150"]),
    ("wishbone", ["pin = 150"]),
)
STOCK_HARDWARE = (  # the first two are refused, with advice
    ("walker", ['hardware = "M3"']),
    ("bennett", ['hardware = "M3"', "bearings = true"]),
    ("stewart", ['hardware = "M8"', "rod_ends = true"]),
)


def timed_check(scene):
    start = time.perf_counter()
    status = subprocess.run([*CHECK, scene], capture_output=True).returncode
    return time.perf_counter() - start, status


def bench_checks():
    for scene in (*mech3d.bundled(), *sorted(MACHINES.glob("*.toml"))):
        seconds, status = timed_check(scene)
        print(f"check {Path(scene).stem}: {seconds:.1f} s (budget 30 s), exit status {status}", flush=True)


def bench_with_solids(folder, cases):
    for name, keys in cases:
        text = SCENES[name].read_text("utf-8")
        before, _, after = text.partition("[solids]\n")
        file = folder / f"{name}.toml"
        file.write_text("\n".join((before, "[solids]", *keys, after)), "utf-8")
        seconds, status = timed_check(file)
        print(f"check {name} with {', '.join(keys)}: {seconds:.1f} s (budget 30 s), exit status {status}", flush=True)


def bench_interrupts():
    for name in ("walker", "stewart"):
        waits = []
        for after in (2, 4, 6, 8):
            process = subprocess.Popen([*CHECK, SCENES[name]], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            time.sleep(after)
            start = time.perf_counter()
            process.send_signal(signal.SIGINT)
            process.wait()
            waits.append(time.perf_counter() - start)
        print(f"Ctrl-C in check {name}: obeyed within {max(waits):.2f} s (budget 2 s)", flush=True)


def bench_chains():
    for dyads in (2, 3):
        reports = [mech3d.check(random_chain(seed, dyads)) for seed in range(CHAINS)]
        passed = [report for report in reports if report["ok"]]
        thinned = sum(any("thinned" in note for note in report["notes"]) for report in passed)
        print(f"random {2 + 2 * dyads}-bars: {len(passed)} of {CHAINS} pass the check; {thinned} with thinned parts")


if __name__ == "__main__":
    bench_checks()
    with tempfile.TemporaryDirectory() as scratch:
        bench_with_solids(Path(scratch), FAR_TOO_STOUT + STOCK_HARDWARE)
    bench_interrupts()
    bench_chains()
