"""Running a script in FreeCAD itself, for a user who has nothing but what the test put in a folder."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from tests.support import need

# FreeCAD would begin on its start page, whose browser refuses to run as root. So this user begins in Part.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""
MOST_SECONDS = 600


def home_variables(folder):
    return {"HOME": str(folder)} | {f"XDG_{kind}_HOME": str(folder / kind) for kind in ("DATA", "CONFIG", "CACHE")}


def run_in_freecad(script, folder, window=False):
    """What the script beside this file leaves in found.json. It runs in `folder`, which is also the user's home."""
    command = ["xvfb-run", "-a", "-s", "-screen 0 1440x900x24", "freecad"] if window else ["freecadcmd"]
    for program in (command[0], command[-1]):
        need(shutil.which(program), f"{program} is not installed")
    preferences = folder / "CONFIG" / "FreeCAD" / "user.cfg"
    preferences.parent.mkdir(parents=True, exist_ok=True)
    preferences.write_text(PREFERENCES)
    # FreeCAD takes the first Python on the path for its own.
    own_programs = str(Path(shutil.which(command[-1])).parent)
    variables = os.environ | home_variables(folder) | {"PATH": own_programs + os.pathsep + os.environ["PATH"]}
    run = subprocess.run(
        [*command, Path(__file__).with_name(script)],
        cwd=folder,
        env=variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=MOST_SECONDS,
        check=False,
    )
    found = folder / "found.json"
    assert found.exists(), run.stdout
    assert "Traceback" not in run.stdout, run.stdout
    result = json.loads(found.read_text())
    found.unlink()
    return result
