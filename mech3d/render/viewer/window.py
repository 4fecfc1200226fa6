"""The Window: a live model on a stage, at the playhead's instant, under the user's controls."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from mech3d.render.camera import Size, choose_viewpoint, framed
from mech3d.render.options import film_table
from mech3d.render.stage import Stage, aim, new_plotter
from mech3d.render.style.lettering import one_line
from mech3d.render.style.theme import THEMES
from mech3d.render.style.wording import input_text
from mech3d.render.viewer.dashboard import HOME, Actions, Dashboard, key_bindings
from mech3d.render.viewer.live import LiveModel
from mech3d.render.viewer.playhead import Playhead
from mech3d.render.viewer.sliders import COLUMN_LEFT, Sliders
from mech3d.render.viewer.widgets import Widgets

_SIZE = Size(1280, 800)
_MULTISAMPLES = 4
# The shares of the window that the controls leave to the model.
_FREE_WIDTH = COLUMN_LEFT
_FREE_HEIGHT = 0.82
_LIFT = 0.02  # of half the height, since the controls take more at the foot than at the top
_TRACE_RADIUS = 0.002  # of the drawable's diagonal
_LONGEST_TICK = 0.25  # seconds; after a longer stall the motion goes on, and does not jump
_REFRAMING_RATIO = 2  # a model that grows or shrinks this much is framed anew; else the user's view is kept


class Window:
    """Call `tick` over and over while it is `open`."""

    def __init__(self, live: LiveModel) -> None:
        film = film_table(live.as_saved)
        self.live = live
        self.open = True
        self.playhead = Playhead()
        self._theme = THEMES[film.theme]
        self._shows_traces = film.traces
        self._last_tick = time.monotonic()
        self._outdated = True  # something has changed since it was last drawn

        self.plotter = new_plotter(_SIZE, self._theme.background, off_screen=False)
        self.plotter.render_window.SetMultiSamples(_MULTISAMPLES)
        self.plotter.render_window.SetWindowName(f"mech3d: {one_line(live.as_saved.name)}")
        self._stage = self._new_stage()
        self._look(HOME)

        self._interactor = self.plotter.iren.interactor
        self._interactor.Initialize()
        self._interactor.AddObserver("ExitEvent", lambda *_: self._quit())
        widgets = Widgets(self.plotter, self._theme)
        self.sliders = Sliders(widgets, live, on_change=self._invalidate)
        actions = self._actions()
        self.dashboard = Dashboard(widgets, self._theme, actions)
        self._bind_keys(key_bindings(actions))

    def tick(self) -> None:
        """Handle the user's input, take in any new model, and draw if anything changed."""
        self._interactor.ProcessEvents()
        if self._interactor.GetDone():  # on macOS the close button sets this, and sends no ExitEvent
            self._quit()
        if not self.open:
            return
        now = time.monotonic()
        elapsed = min(now - self._last_tick, _LONGEST_TICK)
        self._last_tick = now
        self._outdated |= self.live.poll()
        if self.playhead.playing:
            self.playhead.advance(elapsed, self.live.drawable.motion)
        if self._outdated:
            self._refresh()
        if self._outdated or self.playhead.playing:
            self._outdated = False
            self._draw()

    def close(self) -> None:
        self.plotter.close()

    # What the user can do.

    def _actions(self) -> Actions:
        return Actions(
            toggle_play=self._toggle_play,
            step=self._step,
            seek=self._seek,
            look=self._look,
            toggle_traces=self._toggle_traces,
            go_to_closest=self._go_to_closest,
            reset_sliders=self.sliders.reset,
            quit=self._quit,
        )

    def _bind_keys(self, bindings: Mapping[str, Callable[[], None]]) -> None:
        def on_key(*_: object) -> None:
            key = self._interactor.GetKeySym() or ""
            if action := bindings.get(key.lower()):
                action()

        # VTK's and pyvista's own keys would switch to wireframe or stereo.
        self._interactor.RemoveObservers("CharEvent")
        self._interactor.RemoveObservers("KeyPressEvent")
        self._interactor.AddObserver("KeyPressEvent", on_key)

    def _toggle_play(self) -> None:
        self.playhead.playing = not self.playhead.playing
        self._invalidate()

    def _step(self, frames: int) -> None:
        self.playhead.step(frames, self.live.drawable.motion)
        self._invalidate()

    def _seek(self, share: float) -> None:
        self.playhead.seek(share)
        self._invalidate()

    def _look(self, view: str) -> None:
        """Frame the whole motion in the space that the controls leave."""
        drawable = self.live.drawable
        film = film_table(self.live.as_saved)
        viewpoint = choose_viewpoint(drawable, film.camera if view == HOME else view, film.up)
        width, height = self.plotter.window_size
        camera = framed(drawable.envelope, viewpoint, aspect=_FREE_WIDTH * width / (_FREE_HEIGHT * height))
        aim(self.plotter, replace(camera, half_height=camera.half_height / _FREE_HEIGHT))
        # This is where the window's middle lies from the focus, in halves of its width and height.
        self.plotter.camera.SetWindowCenter(1 - _FREE_WIDTH, -_LIFT)
        self._invalidate()

    def _toggle_traces(self) -> None:
        self._shows_traces = not self._shows_traces
        self._invalidate()

    def _go_to_closest(self) -> None:
        clearance = self.live.clearance
        if clearance and clearance.worst:
            self._seek(clearance.worst.time / self.live.drawable.motion.duration)

    def _quit(self) -> None:
        self.open = False

    # Drawing.

    def _invalidate(self) -> None:
        self._outdated = True

    def _new_stage(self) -> Stage:
        stage = Stage(self.plotter, self.live.drawable, edge_width=1)
        stage.add_traces(self._theme, _TRACE_RADIUS * self.live.drawable.diagonal)
        return stage

    def _replace_stage(self) -> None:
        growth = self.live.drawable.diagonal / self._stage.drawable.diagonal
        self._stage.remove()
        self._stage = self._new_stage()
        if not 1 / _REFRAMING_RATIO < growth < _REFRAMING_RATIO:
            self._look(HOME)

    def _refresh(self) -> None:
        """Bring all but the pose up to date."""
        if self._stage.drawable is not self.live.drawable:
            self._replace_stage()
        collisions = self.live.clearance.collisions if self.live.clearance else ()
        self._stage.mark({name for pair in collisions for name in pair.parts})
        self._stage.show_traces(self._shows_traces)
        self.dashboard.show_state(self.live, self.playhead.playing)
        self.sliders.refresh()

    def _draw(self) -> None:
        motion = self.live.drawable.motion
        if self.playhead.playing:
            frame = self.playhead.nearest_frame(motion)
        else:  # exactly there: a collision may fall between two frames
            motion = motion.at(np.array([self.playhead.time_in(motion)]))
            frame = 0
        self._stage.set_motion(motion)
        self._stage.show_frame(frame)
        self.dashboard.show_instant(self.playhead.share, input_text(motion.input[frame], motion))
        self.plotter.renderer.ResetCameraClippingRange()
        self.plotter.render_window.Render()
