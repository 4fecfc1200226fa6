"""Text, buttons and sliders over a VTK window. Places are shares of its width and height, from the bottom left."""

from collections.abc import Callable
from typing import Any

import pyvista
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkInteractionWidgets import vtkSliderRepresentation2D, vtkSliderWidget
from vtkmodules.vtkRenderingCore import vtkTextActor, vtkTextRenderer

from mech3d.render.lettering import font_file
from mech3d.render.theme import Theme

Place = tuple[float, float]


class Controls:
    def __init__(self, plotter: Any, theme: Theme) -> None:
        self._renderer, self._interactor, self._theme = plotter.renderer, plotter.iren.interactor, theme
        self._buttons: list[tuple[Any, Callable[[], None]]] = []
        # Else a name with two dollar signs, or a bar, is handed to matplotlib as a formula.
        self._typesetter = vtkTextRenderer()
        self._typesetter.SetDefaultBackend(vtkTextRenderer.FreeType)
        self._interactor.AddObserver("LeftButtonPressEvent", self._click)

    def text(self, place: Place, size: int = 14, colour: str | None = None) -> Any:
        """An empty text that hangs down and to the right from `place`; fill it with `write`."""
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

    def button(self, label: str, place: Place, action: Callable[[], None]) -> Any:
        actor = self.text(place, 15, self._theme.series[0])
        write(actor, label)
        self._buttons.append((actor, action))
        return actor

    def slider(self, start: Place, length: float, moved: Callable[[float], None]) -> Any:
        """A level slider from 0 to 1."""
        look = vtkSliderRepresentation2D()
        for end, x in ((look.GetPoint1Coordinate(), start[0]), (look.GetPoint2Coordinate(), start[0] + length)):
            end.SetCoordinateSystemToNormalizedDisplay()
            end.SetValue(x, start[1])
        look.SetMinimumValue(0)
        look.SetMaximumValue(1)
        look.ShowSliderLabelOff()
        look.SetEndCapLength(0)
        look.SetTubeWidth(0.008)
        look.SetSliderLength(0.009)
        look.SetSliderWidth(0.024)
        look.GetCapProperty().SetOpacity(0)
        look.GetTubeProperty().SetColor(_rgb(self._theme.muted))
        look.GetTubeProperty().SetOpacity(0.35)
        look.GetSliderProperty().SetColor(_rgb(self._theme.series[0]))
        look.GetSelectedProperty().SetColor(_rgb(self._theme.series[1]))
        widget = vtkSliderWidget()
        widget.SetInteractor(self._interactor)
        widget.SetRepresentation(look)
        widget.SetAnimationModeToJump()
        widget.KeyPressActivationOff()
        widget.AddObserver("InteractionEvent", lambda *_: moved(look.GetValue()))
        widget.EnabledOn()
        return widget

    def _click(self, *_: Any) -> None:
        x, y = self._interactor.GetEventPosition()
        for actor, action in self._buttons:
            left, top = actor.GetPositionCoordinate().GetComputedDisplayValue(self._renderer)
            size = [0.0, 0.0]
            actor.GetSize(self._renderer, size)
            if actor.GetVisibility() and -6 <= x - left <= size[0] + 6 and -6 <= top - y <= size[1] + 6:
                action()
                return


def write(actor: Any, text: str) -> None:
    if text != actor.GetInput():
        actor.GetTextProperty().SetFontFile(font_file(text))
        actor.SetInput(text)


def _rgb(colour: str) -> tuple[float, float, float]:
    return pyvista.Color(colour).float_rgb
