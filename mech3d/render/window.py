"""The interactive window."""

import textwrap
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mech3d.render.camera import VIEWS, framing
from mech3d.render.controls import Controls, write
from mech3d.render.lettering import plain
from mech3d.render.live import Live, Reload
from mech3d.render.opengl import need_display
from mech3d.render.options import merge
from mech3d.render.sliders import LEFT, Sliders
from mech3d.render.stage import Stage, aim, new_plotter
from mech3d.render.theme import MARKED, THEMES
from mech3d.render.timing import usual_seconds
from mech3d.render.viewpoint import viewpoint
from mech3d.render.wording import input_text, verdict

_SIZE = (1280, 800)
_FREE_HEIGHT = 0.82  # the share of the window that the controls leave to the model
_TICK = 1 / 60
_KEYS = "Space play · ← → step · 0–7 views · T traces · C closest pose · R reset · Q quit"


def view(reload: Reload, watch: Path | None = None) -> dict[str, float]:
    """Show a mechanism until the window is closed, and return the parameters that the sliders then override.

    `reload(overrides)` assembles the scene afresh, or raises Mech3dError; after the first time, it is called from
    another thread. It is called whenever a slider moves or the file `watch` is saved.
    Raises SetupError where there is no display.
    """
    need_display()
    with closing(Live(reload, watch)) as live, closing(Window(live)) as window:
        while window.open:
            began = time.monotonic()
            window.tick()
            time.sleep(max(0.002, _TICK - (time.monotonic() - began)))
        return live.overrides


class Window:
    """Call `tick` over and over. VTK's own loop is not used, since it swallows exceptions and Ctrl-C."""

    def __init__(self, live: Live) -> None:
        self.live, self.open, self.playing = live, True, True
        self.share = 0.0  # of the run
        self._direction, self._clock, self._news = 1, time.monotonic(), True
        film = merge(live.as_saved, {}).table
        self._theme, self._traces = THEMES[film.theme], film.traces
        self.plotter = new_plotter(_SIZE, self._theme.background, off_screen=False)
        self.plotter.render_window.SetMultiSamples(4)
        self.plotter.render_window.SetWindowName(f"mech3d: {plain(live.as_saved.name)}")
        self.stage = self._new_stage()
        self.look("home")
        self._interactor = self.plotter.iren.interactor
        self._interactor.Initialize()
        self._add_controls()
        self._add_keys()
        self._interactor.AddObserver("ExitEvent", lambda *_: self.quit())

    def tick(self) -> None:
        """Handle the user's input, take in any new model, and draw if anything changed."""
        self._interactor.ProcessEvents()
        if self._interactor.GetDone():  # on macOS the close button sets this, and sends no ExitEvent
            self.quit()
        if not self.open:
            return
        elapsed, self._clock = time.monotonic() - self._clock, time.monotonic()
        self._news |= self.live.poll()
        if self.playing:
            self._advance(min(elapsed, 0.25))
        if self._news:
            self._refresh()
        if self._news or self.playing:
            self._news = False
            self._draw()

    def look(self, name: str) -> None:
        """Go to a standard view, or "home", framed on the whole motion in the space that the controls leave."""
        model, film = self.live.model, merge(self.live.as_saved, {}).table
        angles, parallel = viewpoint(model, film.camera if name == "home" else name, film.up)
        width, height = self.plotter.window_size
        camera = framing(model.sweep, angles, film.up, parallel, LEFT * width / (_FREE_HEIGHT * height))
        aim(self.plotter, replace(camera, half_height=camera.half_height / _FREE_HEIGHT))
        self.plotter.camera.SetWindowCenter(1 - LEFT, -0.02)
        self._touch()

    def seek(self, share: float) -> None:
        self.share, self.playing = share, False
        self._touch()

    def quit(self) -> None:
        self.open = False

    def close(self) -> None:
        self.plotter.close()

    def _add_controls(self) -> None:
        controls = self._controls = Controls(self.plotter, self._theme)
        self.status = controls.text((0.015, 0.98), 15)
        self.error = controls.text((0.015, 0.915), 15, MARKED)
        self.reading = controls.text((0.68, 0.064), 15)
        self.play = controls.button("Pause", (0.015, 0.064), self._toggle)
        controls.button("◀", (0.068, 0.064), partial(self._step, -1))
        controls.button("▶", (0.092, 0.064), partial(self._step, 1))
        self.scrub = controls.slider((0.12, 0.054), 0.545, self.seek)
        for index, name in enumerate(("home", *VIEWS)):
            controls.button(name.capitalize(), (0.015 + 0.058 * index, 0.108), partial(self.look, name))
        controls.button("Traces", (0.52, 0.108), self._toggle_traces)
        write(controls.text((0.015, 0.026), 12, self._theme.muted), _KEYS)
        self.sliders = Sliders(controls, self.live, self._touch)

    def _add_keys(self) -> None:
        keys: dict[str, Callable[[], None]] = {
            "space": self._toggle,
            "left": partial(self._step, -1),
            "right": partial(self._step, 1),
            "t": self._toggle_traces,
            "c": self._go_to_closest,
            "r": self.sliders.reset,
            "q": self.quit,
            "escape": self.quit,
            **{str(index): partial(self.look, name) for index, name in enumerate(("home", *VIEWS))},
        }

        def pressed(*_: Any) -> None:
            if action := keys.get((self._interactor.GetKeySym() or "").lower()):
                action()

        # VTK's and pyvista's own keys would switch to wireframe or stereo.
        self._interactor.RemoveObservers("CharEvent")
        self._interactor.RemoveObservers("KeyPressEvent")
        self._interactor.AddObserver("KeyPressEvent", pressed)

    def _touch(self) -> None:
        self._news = True

    def _toggle(self) -> None:
        self.playing = not self.playing
        self._touch()

    def _toggle_traces(self) -> None:
        self._traces = not self._traces
        self._touch()

    def _step(self, steps: int) -> None:
        motion = self.live.model.motion
        count = len(motion.time) - 1
        frame = self._nearest_frame() + steps
        self.seek(motion.time[frame % count if motion.periodic else min(max(frame, 0), count)] / motion.duration)

    def _nearest_frame(self) -> int:
        """The model's frames are closer together where parts move fast."""
        motion = self.live.model.motion
        return int(np.abs(motion.time - self.share * motion.duration).argmin())

    def _go_to_closest(self) -> None:
        if pair := self.live.clearance and self.live.clearance.worst:
            self.seek(pair.time / self.live.model.motion.duration)

    def _advance(self, seconds: float) -> None:
        motion = self.live.model.motion
        self.share += (1 if motion.periodic else self._direction) * seconds / usual_seconds(motion)
        if motion.periodic:
            self.share %= 1
        elif not 0 <= self.share <= 1:
            self.share, self._direction = float(np.clip(self.share, 0, 1)), -self._direction

    def _new_stage(self) -> Stage:
        stage = Stage(self.plotter, self.live.model, edge_width=1)
        stage.trace(self._theme, 0.002 * self.live.model.extent)
        return stage

    def _refresh(self) -> None:
        live = self.live
        if self.stage.model is not live.model:
            earlier = self.stage.model
            self.stage.strike()
            self.stage = self._new_stage()
            if not 0.5 < live.model.extent / earlier.extent < 2:  # else keep the user's view
                self.look("home")
        self.stage.mark({name for pair in live.clearance.collisions for name in pair.parts} if live.clearance else ())
        self.stage.show_traces(self._traces)
        state = "Solving…" if live.solving else "Checking clearance…" if live.checking else ""
        state = state or (verdict(live.clearance, live.assembly.motion) if live.clearance else "")
        write(self.status, f"{plain(live.assembly.motion.scene.name)}\n{plain(state, 110)}")
        lines = textwrap.wrap(live.error, 105, max_lines=6)
        write(self.error, "\n".join([*lines, "This is the last model that worked."]) if lines else "")
        write(self.play, "Pause" if self.playing else "Play")
        self.sliders.refresh()

    def _draw(self) -> None:
        motion = self.live.model.motion
        if self.playing:
            frame = self._nearest_frame()
        else:  # exactly there: a collision may fall between two frames
            motion, frame = motion.at(np.array([min(self.share, 1) * motion.duration])), 0
        self.stage.rehearse(motion)
        self.stage.pose(frame)
        self.scrub.GetRepresentation().SetValue(self.share)
        write(self.reading, f"input {input_text(motion.input[frame], motion)}")
        self.plotter.renderer.ResetCameraClippingRange()
        self.plotter.render_window.Render()
