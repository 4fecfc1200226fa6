"""Copying the add-on to where FreeCAD looks for its user's add-ons."""

import json
import os
import re
import sys
from pathlib import Path

from mech3d.errors import InputError
from mech3d.files import together, write_bytes, write_text
from mech3d.freecad.addon.mech3d_addon import protocol

_SOURCE = Path(__file__).with_name("addon")
_NAME = "Mech3d"  # of its folder
_COMMAND = Path("mech3d_addon", protocol.COMMAND)
_OF_A_VERSION = re.compile(r"v\d+-\d+")  # since 1.1, each version of FreeCAD may have a folder of its own


def install(mod_folder: Path | None = None) -> list[Path]:
    """Install it, or replace an earlier copy, and give the folders that now hold it."""
    folders = [each / _NAME for each in ([mod_folder] if mod_folder else mod_folders())]
    for folder in folders:
        if folder.exists() and not (folder / _COMMAND).is_file():
            raise InputError(f"{folder} exists, and `mech3d freecad` did not make it. Move it away")
    sources = [file for pattern in ("*.py", "*.svg") for file in _SOURCE.rglob(pattern)]
    with together():
        for folder in folders:
            for source in sources:
                write_bytes(folder / source.relative_to(_SOURCE), source.read_bytes())
            # -P keeps whatever lies in FreeCAD's working folder from being imported.
            write_text(folder / _COMMAND, json.dumps([sys.executable, "-P", "-m", "mech3d"]))
    return folders


def mod_folders() -> list[Path]:
    """The `Mod` folder of each version of FreeCAD that this user has run, and the one that all others share."""
    for variable in ("FREECAD_USER_DATA", "FREECAD_USER_HOME"):
        if os.path.isdir(os.environ.get(variable, "")):
            return [Path(os.environ[variable], "Mod")]
    data = _application_data() / "FreeCAD"
    versions = sorted(each for each in data.glob("v*") if _OF_A_VERSION.fullmatch(each.name))
    return [each / "Mod" for each in (data, *versions)]


def _application_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
