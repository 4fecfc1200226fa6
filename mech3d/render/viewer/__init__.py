"""The interactive window.

1. `loop` has the call, which checks for a display and only then loads VTK.
2. `live` keeps the model up to date with the sliders and the file, in the background.
3. `playhead` is the instant that shows, and moves it.
4. `window` draws the model at that instant, and ties the keys and controls to all of these.
5. `dashboard` and `sliders` lay the controls out, from the `widgets`.
"""

from mech3d.render.viewer.loop import view

__all__ = ["view"]
