"""Finding out whether OpenGL works. VTK crashes where it does not, so the trial runs in a process of its own."""

import subprocess
import sys
from functools import cache

from mech3d.errors import SetupError

# A window that could not make its context reports so here, and may then crash on its way out.
_TRIAL = """
import os, sys
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.Initialize()
if window.GetInitialized():
    print("works", window.GetClassName(), flush=True)
os._exit(0)
"""
_TRIAL_SECONDS = 120  # the first import of VTK can be very slow on a cold or busy disk
# With no X server to talk to, VTK falls back on one of these kinds of window, which are never shown.
_OFF_SCREEN_ONLY = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")
_INSTEAD = "`mech3d export SCENE -o report.html` needs neither, and shows the moving model in a browser"


def need_opengl() -> None:
    if _window_class() is None:
        raise SetupError(
            "cannot draw: OpenGL 3.2 does not load on this machine. On Debian or Ubuntu, run "
            "`sudo apt install libosmesa6`; on Fedora, `sudo dnf install mesa-libOSMesa`; on Windows, update the "
            "graphics driver or install Mesa. The HTML report shows the moving model without it"
        )


def need_display() -> None:
    if _window_class() in (None, *_OFF_SCREEN_ONLY):
        raise SetupError(f"cannot open a window: there is no display with OpenGL. {_INSTEAD}")


@cache
def _window_class() -> str | None:
    """The kind of window that VTK chooses here, or None if it cannot draw in it."""
    # -P: a script in the user's folder that is named like a module must not be run.
    command = [sys.executable, "-P", "-c", _TRIAL]
    try:
        trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TRIAL_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return None
    _, works, name = trial.stdout.decode(errors="replace").rpartition("works ")
    return name.strip() if works else None
