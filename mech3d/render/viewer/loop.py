"""The window's main loop. VTK's own is not used, since it swallows exceptions and Ctrl-C."""

import time
from contextlib import closing
from pathlib import Path

from mech3d.render.opengl import need_display
from mech3d.render.viewer.live import LiveModel, Reload

_TICK_SECONDS = 1 / 60
_LEAST_SLEEP_SECONDS = 0.002  # so that the background work gets its turn however slow the drawing is


def view(reload: Reload, watch: Path | None = None) -> dict[str, float]:
    """Show a mechanism until the window is closed, and return the parameters that the sliders then override.

    `reload(overrides)` assembles the scene afresh, or raises Mech3dError; after the first time, it is called from
    another thread. It is called whenever a slider moves or the file `watch` is saved.
    Raises SetupError where there is no display.
    """
    need_display()
    from mech3d.render.viewer.window import Window

    with closing(LiveModel(reload, watch)) as live, closing(Window(live)) as window:
        while window.open:
            began = time.monotonic()
            window.tick()
            spent = time.monotonic() - began
            time.sleep(max(_LEAST_SLEEP_SECONDS, _TICK_SECONDS - spent))
        return live.overrides
