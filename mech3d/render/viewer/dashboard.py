"""What the user can do and read: the keys, the messages at the top of the window, and three rows at its foot."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mech3d.render.camera import STANDARD_VIEWS
from mech3d.render.style.lettering import one_line
from mech3d.render.style.theme import MARKED, Theme
from mech3d.render.style.wording import verdict
from mech3d.render.viewer.live import LiveModel
from mech3d.render.viewer.widgets import Place, Widgets, set_text

HOME = "home"  # the view that the scene's [film] table asks for
_VIEWS = (HOME, *STANDARD_VIEWS)
_KEY_HELP = "Space play · ← → step · 0–7 views · T traces · C closest pose · R reset · Q quit"

# In shares of the window.
_LEFT = 0.015
_STATUS_ROW = 0.98
_ERROR_ROW = 0.915
_VIEWS_ROW = 0.108
_PLAY_ROW = 0.064
_HELP_ROW = 0.026
_VIEW_PITCH = 0.058
_SCRUBBER_START = Place(0.12, 0.054)
_SCRUBBER_LENGTH = 0.545

# In letters, as many as fit beside the sliders.
_LONGEST_STATUS = 110
_ERROR_WIDTH = 105
_MOST_ERROR_LINES = 6


class Actions(NamedTuple):
    toggle_play: Callable[[], None]
    step: Callable[[int], None]  # by so many frames
    seek: Callable[[float], None]  # to a share of the run
    look: Callable[[str], None]  # from the view of this name
    toggle_traces: Callable[[], None]
    go_to_closest: Callable[[], None]
    reset_sliders: Callable[[], None]
    quit: Callable[[], None]


def key_bindings(actions: Actions) -> dict[str, Callable[[], None]]:
    """By VTK's name for the key, in lower case."""
    views = {str(digit): partial(actions.look, name) for digit, name in enumerate(_VIEWS)}
    return {
        "space": actions.toggle_play,
        "left": partial(actions.step, -1),
        "right": partial(actions.step, 1),
        "t": actions.toggle_traces,
        "c": actions.go_to_closest,
        "r": actions.reset_sliders,
        "q": actions.quit,
        "escape": actions.quit,
        **views,
    }


class Dashboard:
    def __init__(self, widgets: Widgets, theme: Theme, actions: Actions) -> None:
        self.status = widgets.text(Place(_LEFT, _STATUS_ROW))
        self.error = widgets.text(Place(_LEFT, _ERROR_ROW), colour=MARKED)

        for index, name in enumerate(_VIEWS):
            place = Place(_LEFT + _VIEW_PITCH * index, _VIEWS_ROW)
            widgets.button(name.capitalize(), place, partial(actions.look, name))
        widgets.button("Traces", Place(0.52, _VIEWS_ROW), actions.toggle_traces)

        self.play_button = widgets.button("Pause", Place(_LEFT, _PLAY_ROW), actions.toggle_play)
        widgets.button("◀", Place(0.068, _PLAY_ROW), partial(actions.step, -1))
        widgets.button("▶", Place(0.092, _PLAY_ROW), partial(actions.step, 1))
        self.scrubber = widgets.slider(_SCRUBBER_START, _SCRUBBER_LENGTH, actions.seek)
        self.reading = widgets.text(Place(0.68, _PLAY_ROW))

        set_text(widgets.text(Place(_LEFT, _HELP_ROW), size=12, colour=theme.muted), _KEY_HELP)

    def show_state(self, live: LiveModel, playing: bool) -> None:
        name = one_line(live.assembly.motion.scene.name)
        set_text(self.status, f"{name}\n{one_line(_status_text(live), _LONGEST_STATUS)}")
        set_text(self.error, warning_text(live.error, live.drawable.stated.omissions))
        set_text(self.play_button, "Pause" if playing else "Play")

    def show_instant(self, share: float, input_text: str) -> None:
        self.scrubber.GetRepresentation().SetValue(share)
        set_text(self.reading, f"input {input_text}")


def _status_text(live: LiveModel) -> str:
    if live.solving:
        return "Solving…"
    if live.checking:
        return "Checking clearance…"
    return verdict(live.clearance, live.assembly.motion) if live.clearance else ""


def warning_text(error: str, omissions: Sequence[str]) -> str:
    """Why there is no newer model; or else what the picture of this one leaves out."""
    lines = textwrap.wrap(error or " ".join(omissions), _ERROR_WIDTH, max_lines=_MOST_ERROR_LINES)
    if error:
        lines.append("This is the last model that worked.")
    return "\n".join(lines)
