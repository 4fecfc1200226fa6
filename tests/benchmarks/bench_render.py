"""Speed, memory and size of films and the report: python -m tests.benchmarks.bench_render [SCENE]"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mech3d
from mech3d.render.camera import Size, choose_viewpoint, framed
from mech3d.render.drawable import make_drawable, transformed
from mech3d.render.stage import aim, new_plotter

SIZE = Size(1280, 720)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def timed(job):
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def draft_rate(assembly, folder):
    """Frames a second through the public call, with its set-up and the encoding."""
    return 200 / timed(lambda: mech3d.animate(assembly, folder / "draft.mp4", quality="draft", size=SIZE, duration=8))


def rebuilding_rate(assembly, frames=20):
    """The usual way with pyvista: add each part's posed mesh afresh. Same triangles, view and lights; no encoding."""
    import pyvista

    drawable = make_drawable(assembly)
    plotter = new_plotter(SIZE, "white", off_screen=True)
    camera = framed(drawable.envelope, choose_viewpoint(drawable, "auto", "y"), SIZE.aspect)

    def draw(frame):
        plotter.clear_actors()
        for part in assembly.parts:
            vertices = transformed(assembly.poses(part)[frame : frame + 1], part.mesh.vertices)[0]
            mesh = pyvista.PolyData.from_regular_faces(vertices, part.mesh.faces)
            plotter.add_mesh(mesh, color=part.colour, smooth_shading=True, split_sharp_edges=True, render=False)
        aim(plotter, camera)
        plotter.render()
        return plotter.screenshot(return_img=True)

    first = draw(0)
    rate = frames / timed(lambda: [draw(frame * 9) for frame in range(frames)])
    assert not np.array_equal(first, draw(90))
    plotter.close()
    return rate


def whole_process(*arguments):
    """The peak is that of the command or of its ffmpeg."""
    began = time.perf_counter()
    command = [sys.executable, "-c", "from mech3d.cli import main; main()", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return Cost(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def main(scene, folder):
    # These come first: a child's peak memory starts from its parent's.
    for name in ("film.mp4", "film.gif"):
        seconds, cpu, peak = whole_process("animate", scene, "-o", folder / name)
        print(f"default {name}: {seconds:.1f} s ({cpu:.1f} s of CPU), {peak:.0f} MB of memory")
        for duration in (4, 40):
            quick = ("--quality", "draft", "--size", "640x360", "--duration", duration)
            peak = whole_process("animate", scene, "-o", folder / f"long-{name}", *quick).peak_megabytes
            print(f"    a draft of {25 * duration} frames: {peak:.0f} MB of memory")
    whole_process("export", scene, "-o", folder / "report.html")
    for name in ("film.mp4", "film.gif", "report.html"):
        print(f"{name}: {(folder / name).stat().st_size / 1e6:.2f} MB")

    assembly = mech3d.assemble(scene)
    mech3d.animate(assembly, folder / "warm.png", quality="draft")
    draft = draft_rate(assembly, folder)
    rebuilding = rebuilding_rate(assembly)
    print(f"{len(assembly.parts)} parts, {sum(len(part.mesh.faces) for part in assembly.parts):,} triangles")
    print(f"draft at 720p: {draft:.1f} frames a second, {draft / rebuilding:.1f} times rebuilding ({rebuilding:.1f})")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1] if len(sys.argv) > 1 else "looper", Path(scratch))
