"""The window's column of sliders, one for each parameter that is a plain number."""

import math
from collections.abc import Callable
from functools import partial

from mech3d.render.controls import Controls, write
from mech3d.render.lettering import plain
from mech3d.render.live import Live

LEFT, _LENGTH = 0.81, 0.17
_TOP, _PITCH = 0.965, 0.058
_A_PAGE = 14


class Sliders:
    """Each runs from half to one and a half times its saved value; one saved as 0, over a quarter of the model."""

    def __init__(self, controls: Controls, live: Live, changed: Callable[[], None]) -> None:
        self._live, self._changed, self._page = live, changed, 0
        tops = [_TOP - _PITCH * row for row in range(_A_PAGE)]
        self._labels = [controls.text((LEFT, top), 13) for top in tops]
        self.widgets = [
            controls.slider((LEFT, top - 0.034), _LENGTH, partial(self._moved, row)) for row, top in enumerate(tops)
        ]
        foot = _TOP - _PITCH * _A_PAGE
        self._reset = controls.button("Reset", (LEFT, foot), self.reset)
        self._more = controls.button("More ›", (LEFT + 0.1, foot), self._turn_page)

    @property
    def names(self) -> list[str]:
        """Those on the page that shows."""
        names = self._free()
        return names[self._page % max(1, math.ceil(len(names) / _A_PAGE)) * _A_PAGE :][:_A_PAGE]

    def refresh(self) -> None:
        names = self.names
        for row, (label, widget) in enumerate(zip(self._labels, self.widgets, strict=True)):
            label.SetVisibility(row < len(names))
            widget.SetEnabled(row < len(names))
            if row < len(names):
                saved, span = self._range(names[row])
                value = self._live.overrides.get(names[row], saved)
                write(label, f"{plain(names[row], 18)} = {value:.6g}")
                widget.GetRepresentation().SetValue(0.5 + (value - saved) / span)
        self._reset.SetVisibility(bool(self._live.overrides))
        self._more.SetVisibility(len(self._free()) > _A_PAGE)

    def reset(self) -> None:
        self._live.set({})
        self._changed()

    def _free(self) -> list[str]:
        """A parameter that is worked out from others follows them, and gets no slider."""
        return [name for name, given in self._live.as_saved.document.parameters.items() if not isinstance(given, str)]

    def _range(self, name: str) -> tuple[float, float]:
        scene = self._live.as_saved
        return scene.parameters[name], abs(scene.parameters[name]) or scene.mechanism.size / 4

    def _moved(self, row: int, share: float) -> None:
        name = self.names[row]
        saved, span = self._range(name)
        # In round steps, so that the number on the screen can be typed into the file.
        value = round(saved + (share - 0.5) * span, 2 - math.floor(math.log10(span)))
        if value != self._live.overrides.get(name, saved):
            self._live.set({**self._live.overrides, name: value})
            self._changed()

    def _turn_page(self) -> None:
        self._page += 1
        self._changed()
