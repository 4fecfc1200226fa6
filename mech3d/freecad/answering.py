"""One question of the add-on, and its answer."""

import json
from pathlib import Path

from mech3d.errors import InputError, SetupError
from mech3d.files import write_text
from mech3d.freecad.addon.mech3d_addon import protocol
from mech3d.jobs.models import assemble, prepare


def answer(folder: Path) -> None:
    """The parts are laid out anew for each question. So a clearance is always that of the model which is then shown."""
    question = _question(folder / protocol.QUESTION)
    scene, design = prepare(question["scene"], question["settings"])
    assembly = assemble(scene)
    # Late, so that a scene that fails need not wait for the CAD kernel to load.
    from mech3d.freecad.checking import check_with_bodies
    from mech3d.freecad.describing import describe_model, fingerprint

    found = protocol.Answer(model=None, clearance=None)
    if (current := fingerprint(assembly)) != question["shown"]:
        notes = [*(design.notes if design else ()), *scene.values.notes, *assembly.motion.notes, *assembly.notes]
        found["model"] = describe_model(assembly, current, notes)
    if question["bodies"] is not None:
        found["clearance"] = check_with_bodies(assembly, question["bodies"])
    write_text(folder / protocol.ANSWER, json.dumps(found))


def _question(path: Path) -> protocol.Question:
    try:
        question: protocol.Question = json.loads(path.read_bytes())
        version = question["version"]
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(f"{path} is no question of the add-on. To install the add-on, run `mech3d freecad`") from None
    if version != protocol.VERSION:
        raise SetupError("the add-on is from another version of mech3d. Run `mech3d freecad`, and start FreeCAD again")
    return question
