"""Text, buttons and sliders over a VTK window."""

from collections.abc import Callable
from typing import NamedTuple

import pyvista
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkInteractionWidgets import vtkSliderRepresentation2D, vtkSliderWidget
from vtkmodules.vtkRenderingCore import vtkCoordinate, vtkTextActor, vtkTextRenderer

from mech3d.render.style.lettering import font_file
from mech3d.render.style.theme import Theme

_FONT_SIZE = 15
_CLICK_SLACK = 6  # pixels round a button's text that still count as the button


class Place(NamedTuple):
    """In shares of the window's width and height, from its bottom left."""

    x: float
    y: float


class _Button(NamedTuple):
    text: vtkTextActor
    action: Callable[[], None]


class Widgets:
    """Makes the widgets of one window, and hands each click to its button."""

    def __init__(self, plotter: pyvista.Plotter, theme: Theme) -> None:
        self._renderer = plotter.renderer
        self._interactor = plotter.iren.interactor
        self._theme = theme
        self._accent, self._held_accent = theme.series[:2]
        self._buttons: list[_Button] = []
        # Else a name with two dollar signs, or a bar, is handed to matplotlib as a formula.
        self._typesetter = vtkTextRenderer()
        self._typesetter.SetDefaultBackend(vtkTextRenderer.FreeType)
        self._interactor.AddObserver("LeftButtonPressEvent", self._on_click)

    def text(self, place: Place, size: int = _FONT_SIZE, colour: str | None = None) -> vtkTextActor:
        """An empty text that hangs down and to the right from `place`; fill it with `set_text`."""
        actor = vtkTextActor()
        actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        actor.SetPosition(*place)
        font = actor.GetTextProperty()
        font.SetFontFamily(VTK_FONT_FILE)
        font.SetFontFile(font_file())
        font.SetFontSize(size)
        font.SetLineSpacing(1.25)
        font.SetVerticalJustificationToTop()
        font.SetColor(_rgb(colour or self._theme.ink))
        font.SetBackgroundColor(_rgb(self._theme.background))
        font.SetBackgroundOpacity(0.8)
        self._renderer.AddViewProp(actor)
        return actor

    def button(self, label: str, place: Place, action: Callable[[], None]) -> vtkTextActor:
        text = self.text(place, colour=self._accent)
        set_text(text, label)
        self._buttons.append(_Button(text, action))
        return text

    def slider(self, start: Place, length: float, on_move: Callable[[float], None]) -> vtkSliderWidget:
        """A level slider from 0 to 1."""
        representation = self._slider_representation()
        _pin(representation.GetPoint1Coordinate(), start)
        _pin(representation.GetPoint2Coordinate(), Place(start.x + length, start.y))
        widget = vtkSliderWidget()
        widget.SetInteractor(self._interactor)
        widget.SetRepresentation(representation)
        widget.SetAnimationModeToJump()
        widget.KeyPressActivationOff()
        widget.AddObserver("InteractionEvent", lambda *_: on_move(representation.GetValue()))
        widget.EnabledOn()
        return widget

    def _slider_representation(self) -> vtkSliderRepresentation2D:
        """A thin grey track, VTK's "tube", with a small handle, its "slider"."""
        representation = vtkSliderRepresentation2D()
        representation.SetMinimumValue(0)
        representation.SetMaximumValue(1)
        representation.ShowSliderLabelOff()
        representation.SetEndCapLength(0)
        representation.GetCapProperty().SetOpacity(0)
        representation.SetTubeWidth(0.008)
        representation.GetTubeProperty().SetColor(_rgb(self._theme.muted))
        representation.GetTubeProperty().SetOpacity(0.35)
        representation.SetSliderLength(0.009)
        representation.SetSliderWidth(0.024)
        representation.GetSliderProperty().SetColor(_rgb(self._accent))
        representation.GetSelectedProperty().SetColor(_rgb(self._held_accent))
        return representation

    def _on_click(self, *_: object) -> None:
        x, y = self._interactor.GetEventPosition()
        for button in self._buttons:
            if button.text.GetVisibility() and self._covers(button.text, x, y):
                button.action()
                return

    def _covers(self, text: vtkTextActor, x: int, y: int) -> bool:
        """x and y are pixels from the bottom left."""
        left, top = text.GetPositionCoordinate().GetComputedDisplayValue(self._renderer)
        size = [0.0, 0.0]
        text.GetSize(self._renderer, size)
        width, height = size
        is_across = left - _CLICK_SLACK <= x <= left + width + _CLICK_SLACK
        is_level = top - height - _CLICK_SLACK <= y <= top + _CLICK_SLACK
        return is_across and is_level


def set_text(actor: vtkTextActor, text: str) -> None:
    if text != actor.GetInput():
        actor.GetTextProperty().SetFontFile(font_file(text))
        actor.SetInput(text)


def _pin(coordinate: vtkCoordinate, place: Place) -> None:
    coordinate.SetCoordinateSystemToNormalizedDisplay()
    coordinate.SetValue(*place)


def _rgb(colour: str) -> tuple[float, float, float]:
    return pyvista.Color(colour).float_rgb
