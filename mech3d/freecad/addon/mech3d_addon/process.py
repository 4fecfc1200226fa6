"""Asking the installed mech3d, which runs as a process of its own."""

from __future__ import annotations

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import FreeCAD

from . import protocol
from .feedback import Cancelled, Refusal, waiting

_LOOK_EVERY = 0.05  # seconds between looks at the Cancel button
_GRACE = 5.0  # seconds for mech3d to stop by itself
_LINES_OF_A_CRASH = 8
_INSTALL_AGAIN = "Run `mech3d freecad` in a terminal, and start FreeCAD again"


def ask(question: protocol.Question, doing: str) -> protocol.Answer:
    """`doing` is shown while the user waits."""
    with TemporaryDirectory(prefix="mech3d-") as name:
        folder = Path(name)
        (folder / protocol.QUESTION).write_text(json.dumps(question), encoding="utf-8")
        log = folder / "log.txt"
        status = _wait_for(_start(folder, log), doing)
        if status != 0:
            raise Refusal(_cause(log.read_text(encoding="utf-8", errors="replace"), status))
        return json.loads((folder / protocol.ANSWER).read_bytes())


def _start(folder: Path, log: Path) -> subprocess.Popen[bytes]:
    try:
        command = json.loads(Path(__file__).with_name(protocol.COMMAND).read_bytes())
        with log.open("wb") as output:
            return subprocess.Popen(
                [*command, "freecad", "--answer", str(folder)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=_environment(),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except OSError as error:
        raise Refusal(f"mech3d cannot be started: {error.filename}: {error.strerror}. {_INSTALL_AGAIN}") from None


def _environment() -> dict[str, str]:
    """Without what leads to FreeCAD's own Python and libraries, which an AppImage or a bundle sets."""
    variables = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
    bundle = variables.get("APPDIR") or os.path.normpath(FreeCAD.getHomePath())
    for name in ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"):
        if name in variables:
            folders = variables[name].split(os.pathsep)
            variables[name] = os.pathsep.join(each for each in folders if not each.startswith(bundle))
    return {**variables, "PYTHONUTF8": "1"}


def _wait_for(process: subprocess.Popen[bytes], doing: str) -> int:
    try:
        with waiting(doing) as cancelled:
            while not cancelled():
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(_LOOK_EVERY)
        raise Cancelled("Cancelled.")
    finally:
        process.terminate()
        try:
            process.wait(_GRACE)
        except subprocess.TimeoutExpired:
            process.kill()


def _cause(log: str, status: int) -> str:
    """mech3d's own message, which is the last thing that it writes."""
    _, found, message = f"\n{log}".partition("\nerror: ")
    if found:
        return message.strip()
    last = "\n".join(log.splitlines()[-_LINES_OF_A_CRASH:])
    return f"mech3d stopped with status {status}. If it was moved or removed: {_INSTALL_AGAIN}.\n{last}"
