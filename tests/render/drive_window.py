"""Works the window with the mouse and keys, as a user would. test_window.py runs this under Xvfb.

It has a process of its own because VTK chooses its kind of window once, and the other tests draw off screen.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from mech3d.render.live import Live
from mech3d.render.opengl import need_display
from mech3d.render.window import Window, view
from tests.render.rigs import FOUR_BAR, four_bar, post


def main(folder):
    file = folder / "rig.toml"
    file.write_text(FOUR_BAR)

    def reload(overrides):
        text = file.read_text()
        return four_bar(text, overrides, [post()] if "# post" in text else [])

    need_display()
    live = Live(reload, file)
    window = Window(live)
    events, seen = window.plotter.iren.interactor, {}

    def settle():
        deadline = time.monotonic() + 120
        window.tick()
        while (live.solving or live.checking) and time.monotonic() < deadline:
            time.sleep(0.02)
            window.tick()

    def note(step):
        settle()
        window.plotter.render_window.WaitForCompletion()
        ImageGrab.grab().save(folder / f"{step}.png")
        seen[step] = {
            "share": window.share,
            "playing": window.playing,
            "sliders": window.sliders.names,
            "parameters": dict(live.assembly.motion.scene.parameters),
            **{name: getattr(window, name).GetInput() for name in ("status", "error", "reading")},
        }

    def mouse(event, x, y):
        events.SetEventPosition(*np.round(np.multiply((x, y), window.plotter.window_size)).astype(int))
        events.InvokeEvent(event)

    def drag(widget, share):
        look = widget.GetRepresentation()
        (left, y, _), (right, _, _) = look.GetPoint1Coordinate().GetValue(), look.GetPoint2Coordinate().GetValue()
        mouse("LeftButtonPressEvent", left + look.GetValue() * (right - left), y)
        mouse("MouseMoveEvent", left + share * (right - left), y)
        mouse("LeftButtonReleaseEvent", left + share * (right - left), y)

    def click(actor):
        x, y = actor.GetPosition()
        for event in ("LeftButtonPressEvent", "LeftButtonReleaseEvent"):
            mouse(event, x + 0.01, y - 0.01)

    def press(key):
        events.SetKeySym(key)
        events.InvokeEvent("KeyPressEvent")

    note("opened")
    click(window.play)
    note("paused")
    drag(window.scrub, 0.25)
    note("quarter")
    drag(window.scrub, 0.75)
    note("three quarters")
    press("Right")
    note("stepped")
    press("1")
    note("front")
    drag(window.sliders.widgets[0], 0.25)
    note("slid")
    drag(window.sliders.widgets[1], 0.0)
    note("locked")
    file.write_text(FOUR_BAR.replace("crank = 40", "crank = 35").replace("Rig", "Тест $a$ | b") + "# post")
    settle()
    press("c")
    note("saved")
    file.write_text(FOUR_BAR.replace("rpm", "rmp"))
    note("misspelt")
    file.write_text(FOUR_BAR)
    note("mended")
    press("q")
    seen["open"] = window.open
    window.close()
    live.close()

    # The whole loop, ended as the window's own close button ends it.
    tick = Window.tick
    Window.tick = lambda self: (tick(self), self.live.set({"crank": 30}), self.plotter.iren.interactor.ExitCallback())
    seen["returned"] = view(reload, file)

    # On macOS that button only marks the interactor as done.
    window = Window(Live(reload, file))
    window.plotter.iren.interactor.SetDone(True)
    tick(window)
    seen["open when done"] = window.open
    window.close()
    window.live.close()
    (folder / "seen.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
