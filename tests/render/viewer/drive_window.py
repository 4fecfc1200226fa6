"""Works the window with the mouse and keys, as a user would. test_window.py runs this under Xvfb.

It has a process of its own because VTK chooses its kind of window once, and the other tests draw off screen.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from mech3d.render.opengl import need_display
from mech3d.render.viewer import view
from mech3d.render.viewer.live import LiveModel
from mech3d.render.viewer.window import Window
from tests.render.rigs import FOUR_BAR, four_bar, post


def main(folder):
    file = folder / "rig.toml"
    file.write_text(FOUR_BAR)

    def reload(overrides):
        text = file.read_text()
        return four_bar(text, overrides, [post()] if "# post" in text else [])

    need_display()
    live = LiveModel(reload, file)
    window = Window(live)
    events = window.plotter.iren.interactor
    seen = {}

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
            "share": window.playhead.share,
            "playing": window.playhead.playing,
            "sliders": window.sliders.names,
            "parameters": dict(live.assembly.motion.scene.parameters),
            **{name: getattr(window.dashboard, name).GetInput() for name in ("status", "error", "reading")},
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
    click(window.dashboard.play_button)
    note("paused")
    drag(window.dashboard.scrubber, 0.25)
    note("quarter")
    drag(window.dashboard.scrubber, 0.75)
    note("three quarters")
    press("Right")
    note("stepped")
    press("1")
    note("front")
    drag(window.sliders.rows[0].slider, 0.25)
    note("slid")
    drag(window.sliders.rows[1].slider, 0.0)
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

    def tick_and_close(window):
        tick(window)
        window.live.override({"crank": 30})
        window.plotter.iren.interactor.ExitCallback()

    Window.tick = tick_and_close
    seen["returned"] = view(reload, file)

    # On macOS that button only marks the interactor as done.
    window = Window(LiveModel(reload, file))
    window.plotter.iren.interactor.SetDone(True)
    tick(window)
    seen["open when done"] = window.open
    window.close()
    window.live.close()
    (folder / "seen.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
