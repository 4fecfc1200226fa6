"""The window's column of sliders, one for each parameter that is a plain number."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from vtkmodules.vtkInteractionWidgets import vtkSliderWidget
from vtkmodules.vtkRenderingCore import vtkTextActor

from mech3d.render.style.lettering import one_line
from mech3d.render.viewer.live import LiveModel
from mech3d.render.viewer.widgets import Place, Widgets, set_text

# In shares of the window.
COLUMN_LEFT = 0.81
_LENGTH = 0.17
_TOP = 0.965
_ROW_PITCH = 0.058
_LABEL_HEIGHT = 0.034
_MORE_INDENT = 0.1

_ROWS = 14  # on a page
_FONT_SIZE = 13
_LONGEST_NAME = 18  # letters that leave room for the value
_SPAN_ABOUT_ZERO = 0.25  # of the mechanism's size, for a parameter that is saved as 0
_SPAN_FIGURES = 3  # a value moves in steps of the span's third figure


class _Row(NamedTuple):
    label: vtkTextActor
    slider: vtkSliderWidget


class _Range(NamedTuple):
    """A slider's position runs from 0 to 1, with the saved value in the middle."""

    saved: float
    span: float

    def position_of(self, value: float) -> float:
        return 0.5 + (value - self.saved) / self.span

    def value_at(self, position: float) -> float:
        """In round steps, so that the number on the screen can be typed into the file."""
        decimals = _SPAN_FIGURES - 1 - math.floor(math.log10(self.span))
        return round(self.saved + (position - 0.5) * self.span, decimals)


class Sliders:
    """Each runs from half to one and a half times its saved value."""

    def __init__(self, widgets: Widgets, live: LiveModel, on_change: Callable[[], None]) -> None:
        self._live = live
        self._on_change = on_change
        self._pages_turned = 0
        self.rows = [self._new_row(widgets, index) for index in range(_ROWS)]
        foot = _TOP - _ROW_PITCH * _ROWS
        self._reset_button = widgets.button("Reset", Place(COLUMN_LEFT, foot), self.reset)
        self._more_button = widgets.button("More ›", Place(COLUMN_LEFT + _MORE_INDENT, foot), self._turn_page)

    @property
    def names(self) -> list[str]:
        """The parameters on the page that shows."""
        names = self._adjustable()
        pages = max(1, math.ceil(len(names) / _ROWS))
        first = self._pages_turned % pages * _ROWS
        return names[first : first + _ROWS]

    def refresh(self) -> None:
        names = self.names
        for index, row in enumerate(self.rows):
            is_used = index < len(names)
            row.label.SetVisibility(is_used)
            row.slider.SetEnabled(is_used)
            if is_used:
                self._show(names[index], row)
        self._reset_button.SetVisibility(bool(self._live.overrides))
        self._more_button.SetVisibility(len(self._adjustable()) > _ROWS)

    def reset(self) -> None:
        self._live.override({})
        self._on_change()

    def _new_row(self, widgets: Widgets, index: int) -> _Row:
        top = _TOP - _ROW_PITCH * index
        return _Row(
            label=widgets.text(Place(COLUMN_LEFT, top), _FONT_SIZE),
            slider=widgets.slider(Place(COLUMN_LEFT, top - _LABEL_HEIGHT), _LENGTH, partial(self._on_move, index)),
        )

    def _show(self, name: str, row: _Row) -> None:
        value = self._value(name)
        set_text(row.label, f"{one_line(name, _LONGEST_NAME)} = {value:.6g}")
        row.slider.GetRepresentation().SetValue(self._range(name).position_of(value))

    def _adjustable(self) -> list[str]:
        """A parameter that is worked out from others follows them, and gets no slider."""
        return [name for name, given in self._live.as_saved.document.parameters.items() if not isinstance(given, str)]

    def _value(self, name: str) -> float:
        return self._live.overrides.get(name, self._live.as_saved.parameters[name])

    def _range(self, name: str) -> _Range:
        scene = self._live.as_saved
        saved = scene.parameters[name]
        return _Range(saved, span=abs(saved) or _SPAN_ABOUT_ZERO * scene.mechanism.size)

    def _on_move(self, index: int, position: float) -> None:
        name = self.names[index]
        value = self._range(name).value_at(position)
        if value != self._value(name):
            self._live.override({**self._live.overrides, name: value})
            self._on_change()

    def _turn_page(self) -> None:
        self._pages_turned += 1
        self._on_change()
