"""A user's program, written for the first release, 78ac9ab. It makes each of that release's public calls.

`scenes/` holds the release's scenes, and `recorded.json` what this program printed when the release ran it. Never edit
those, and never change a call here: they stand for what users have saved and written.
"""

import json
from pathlib import Path

import numpy as np

import mech3d

SCENES = Path(__file__).with_name("scenes")
KINDS = {
    "stl": ("assembly", "parts"),
    "obj": ("assembly", "parts"),
    "3mf": ("assembly", "plate"),
    "step": ("assembly",),
    "stp": (None,),
    "glb": ("animation",),
    "dxf": ("sheet", "parts", "paths"),
    "svg": ("sheet", "parts", "paths"),
    "csv": ("trajectory", "poses", "parts", "drive", "fusion"),
    "sldcrv": ("curve",),
    "ibl": ("curve",),
    "npz": ("arrays",),
    "html": (None,),
}
FILM = {"size": [96, 64], "duration": 0.2, "fps": 10, "quality": "draft", "camera": [30, 20], "up": "y", "zoom": 1.2}
FILM |= {"orbit": 20, "theme": "dark", "transparent": False, "traces": True, "labels": True, "arrows": ["velocity"]}
FILM |= {"ghosts": 2, "explode": 0.5, "points": ["P"]}
QUANTITIES = ["P.x", "P.vy", "P.ax", "P.speed", "P.acceleration", "P", "rocker", "rocker.angle", "rocker.omega"]
QUANTITIES += ["rocker.alpha", "B.transmission", "B.pressure", "P.S", "P.V", "P.W", "rocker.S", "rocker.V", "rocker.W"]
FIGURES = ["min(P.x)", "max(P.x)", "peak(P.vx)", "stroke(rocker)", "time_ratio(rocker)", "dwell(rocker)"]
FIGURES += ["dwell(rocker, 0.02)", "wobble(rocker, 25)", "straightness(P)", "straight(P, 0.1)"]


def brief(values):
    """Its shape, and a sum that any wrong entry would change."""
    array = np.ma.filled(np.ma.asarray(values, float), 0)
    return [*array.shape, float(np.abs(array).ravel() @ np.linspace(1, 2, array.size))]


def names(files, folder):
    return sorted(Path(file).resolve().relative_to(Path(folder).resolve()).as_posix() for file in files)


def scene_facts(file):
    """The dimensions that a synthesis finds may be bettered, so only their names are noted."""
    scene = mech3d.load(file)
    motion = mech3d.simulate(scene, steps=7)
    facts = {"units": scene.units, "traced": list(scene.traced), "parameters": list(scene.parameters)}
    facts |= {"points": list(motion.points), "links": list(motion.links), "input_unit": motion.input_unit}
    if not any(table in Path(file).read_text(encoding="utf-8") for table in ("[synthesis]", "[optimize]")):
        facts |= {"name": scene.name, "values": dict(scene.parameters), "periodic": bool(motion.periodic)}
        facts["positions"] = {point: brief(motion.position(point)) for point in motion.points}
    return facts


def motion_facts():
    scene = mech3d.load(SCENES / "four-bar.toml", parameters={"crank": "70 / 2"}).with_parameters({"rocker": 85})
    motion = mech3d.simulate(scene, steps=12)
    facts = {"scene": motion.scene.name, "notes": list(motion.notes), "change_points": list(motion.change_points)}
    facts |= {name: brief(getattr(motion, name)) for name in ("time", "input", "duration")}
    facts |= {name: brief(getattr(motion, name)("P")) for name in ("position", "velocity", "acceleration")}
    for name in ("pose", "angular_velocity", "angular_acceleration", "angle", "omega", "alpha"):
        facts[name] = brief(getattr(motion, name)("coupler"))
    facts["at"] = brief(motion.at([0.1, 0.2]).position("P"))
    facts["resampled"] = brief(motion.resampled(5).position("P"))
    facts["travel"] = brief(mech3d.simulate(SCENES / "slider-crank.toml", 12).travel("S"))
    facts["curves"] = {name: brief(mech3d.curve(motion, name)) for name in QUANTITIES}
    facts["figures"] = {name: float(mech3d.measure(motion, name)) for name in FIGURES}
    batch = mech3d.simulate(scene, steps=12, parameters={"crank": np.array([30, 35, 95])})
    facts["batch"] = {"assembled": brief(batch.assembled), "position": brief(batch.position("P")[batch.assembled])}
    return facts


def study_facts():
    scene = mech3d.load(SCENES / "four-bar.toml")
    sweep = mech3d.sweep(scene, ranges={"crank": [30, 35]}, figures=["stroke(rocker)"], curves=["P.x"], steps=12)
    facts = {name: {key: brief(row) for key, row in getattr(sweep, name).items()} for name in ("figures", "curves")}
    facts |= {
        "crank": brief(sweep.parameters["crank"]),
        "assembled": brief(sweep.assembled),
        "units": dict(sweep.units),
    }
    study = mech3d.tolerance(scene, tolerances={"crank": 0.1}, figures=["stroke(rocker)"], samples=20, seed=1)
    spread = study.figures["stroke(rocker)"]
    facts["spread"] = {name: float(getattr(spread, name)) for name in ("nominal", "low", "high", "deviation")}
    facts["tolerance"] = {"unit": spread.unit, "effects": list(spread.effects), "strays": list(study.strays)}
    facts["tolerance"] |= {"input": brief(study.input), "samples": study.samples, "failed": study.failed}
    return facts


def design_facts():
    design = mech3d.synthesize(requirements=SCENES / "function.toml", parameters=None)
    design.save("design.toml")
    members = ("name", "unit", "required", "published", "achieved", "met")
    return {
        "saved": dict(mech3d.load("design.toml").parameters) == dict(design.scene.parameters),
        "figures": [name for name in members if all(hasattr(figure, name) for figure in design.figures)],
        "members": [name for name in ("text", "notes", "published", "alternatives") if hasattr(design, name)],
    }


def part_facts():
    """Parts may be bettered too, and so may the forces that their masses give."""
    assembly = mech3d.assemble(model=SCENES / "four-bar.toml")
    main = [part for part in assembly.parts if part.name == part.link]
    report = mech3d.check(model=assembly)
    facts = {"links": list(assembly.motion.links), "ok": report["ok"], "report": list(report)}
    facts["parts"] = {
        part.name: [part.material, part.colour[0], part.mesh.vertices.shape[1], part.mesh.faces.shape[1]]
        for part in main
    }
    facts["effort"] = {drive: len(values) for drive, values in mech3d.effort(model=assembly).items()}
    written = []
    for suffix, kinds in KINDS.items():
        for kind in kinds:
            files = mech3d.export(model=assembly, path=f"out/{kind}.{suffix}", kind=kind)
            written += [file for file in files if file.parent.name == "out" or file.stem == "coupler"]
    written += mech3d.export(assembly, "out/posed.stl", at=90, tolerance=0.05)
    written += mech3d.export(assembly, "out/comma.csv", points=["P"], decimal_comma=True)
    written += mech3d.animate(assembly, "out/film.gif", beside=assembly, **FILM)
    written += mech3d.animate(assembly, "out/still.png", size=[320, 180], quality="draft", at=70, plot=["position"])
    written.append(mech3d.plot(assembly, "out/plot.svg", ["position", "angle"], points=["P"], links=["rocker"]))
    facts["files"] = names((file for file in written if file.stat().st_size), "out")
    return facts


def build_facts():
    build = mech3d.build(SCENES / "four-bar.toml", folder="built", parameters={"crank": 40}, steps=12, film=False)
    files = [name for name in names(build.files, build.folder) if not name.startswith("parts/") or "coupler" in name]
    return {"ok": build.ok, "report": list(build.report), "files": files}


def other_facts():
    from typer.main import get_command

    from mech3d.cli import app

    facts = {"bundled": list(mech3d.bundled()), "names": list(mech3d.__all__), "errors": {}}
    facts["flags"] = {
        name: [flag for option in command.params for flag in (*option.opts, *option.secondary_opts) if flag[0] == "-"]
        for name, command in get_command(app).commands.items()
    }
    for settings in ({"nothing": 1}, {"crank": 95}):
        try:
            mech3d.simulate(mech3d.load(SCENES / "four-bar.toml", settings))
        except mech3d.Mech3dError as error:
            kinds = (mech3d.InputError, mech3d.SetupError, mech3d.MechanismError)
            facts["errors"][next(iter(settings))] = [kind.__name__ for kind in kinds if isinstance(error, kind)]
    return facts


CALLS = (motion_facts, study_facts, design_facts, part_facts, build_facts, other_facts)

if __name__ == "__main__":
    found = {call.__name__: call() for call in CALLS}
    found |= {file.stem: scene_facts(file) for file in sorted(SCENES.glob("*.toml"))}
    print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items()) + "\n}")
