"""Drawing a diagram on matplotlib's axes, whose data are in the scene's units."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, Polygon
from matplotlib.text import Text

from mech3d.model import GROUND
from mech3d.render.plots.diagram.labels import Placed, font_of, place_labels
from mech3d.render.plots.diagram.sheet import Diagram, Pen, Role, Sheet, finite
from mech3d.render.style.theme import Theme

_Colours = dict[str | None, str]  # by link; None is for what belongs to no link

_MARGIN = 0.6  # ems
_PLATE_OPACITY = 0.13
_LARGEST_EM = 16  # points
_BASELINE = -0.3  # ems, from the middle of a text's box


class _Line(NamedTuple):
    width: float  # points
    style: str = "-"


_LINES = {
    Pen.PLATE: _Line(0),
    Pen.GUIDE: _Line(0.8, "-."),
    Pen.THIN: _Line(1.0),
    Pen.BAR: _Line(2.6),
    Pen.BLOCK: _Line(1.3),
    Pen.PIN: _Line(1.3),
    Pen.DETAIL: _Line(1.1),
    Pen.SOLID: _Line(0),
}


class _ScaledText(Text):
    """Its size is in the data's units, so it keeps to its box however large the layout makes the axes."""

    def __init__(self, placed: Placed, em: float, colour: str) -> None:
        place = em * (placed.centre + 1j * _BASELINE)
        super().__init__(place.real, place.imag, placed.label.text, color=colour, ha="center", zorder=max(Pen) + 1)
        self._role = placed.label.role
        self._em = em
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        (left, _), (right, _) = self.get_transform().transform([(0, 0), (self._em, 0)])
        em = (right - left) / renderer.points_to_pixels(1.0)
        self.set_fontproperties(font_of(self._role, min(em, _LARGEST_EM)))
        super().draw(renderer)


def draw_diagram(axes: Axes, diagram: Diagram, theme: Theme) -> None:
    hues = theme.series[:-1]  # the last is grey, like the ground
    colours: _Colours = {link: hues[index % len(hues)] for index, link in enumerate(diagram.links)}
    colours |= {None: theme.ink, GROUND: theme.muted}

    for index, series in enumerate(diagram.series):
        axes.plot(series.x, series.y, color=theme.trace_colour(index), linewidth=0.9, zorder=Pen.GUIDE)
    _draw_shapes(axes, diagram.sheet, colours, theme)
    labels = place_labels(diagram)
    _draw_labels(axes, labels, diagram.sheet.em, colours, theme)
    if left_out := len(diagram.sheet.labels) - len(labels):
        axes.set_title(f"{diagram.title}; no room for {left_out} of its names")
    _fit_round(axes, diagram, labels)


def _draw_shapes(axes: Axes, sheet: Sheet, colours: _Colours, theme: Theme) -> None:
    for stroke in sheet.strokes:
        places = stroke.places * sheet.em
        colour = colours[stroke.link]
        if stroke.pen in (Pen.GUIDE, Pen.THIN, Pen.BAR, Pen.DETAIL):
            width, style = _LINES[stroke.pen]
            axes.plot(
                places.real, places.imag, style, color=colour, lw=width, zorder=stroke.pen, solid_capstyle="round"
            )
        else:
            axes.add_patch(Polygon(np.column_stack([places.real, places.imag]), **_paint(stroke.pen, colour, theme)))
    for circle in sheet.circles:
        centre = circle.centre * sheet.em
        paint = _paint(circle.pen, colours[circle.link], theme)
        axes.add_patch(Circle((centre.real, centre.imag), circle.radius * sheet.em, **paint))


def _draw_labels(axes: Axes, labels: list[Placed], em: float, colours: _Colours, theme: Theme) -> None:
    for placed in labels:
        colour = theme.muted if placed.label.role == Role.AXIS else colours[placed.label.link]
        axes.add_artist(_ScaledText(placed, em, colour))
        if placed.leader:
            ends = np.array(placed.leader) * em
            axes.plot(ends.real, ends.imag, color=colour, linewidth=0.5, zorder=Pen.THIN)


def _fit_round(axes: Axes, diagram: Diagram, labels: list[Placed]) -> None:
    """Set the limits to all that is drawn, with no visible axes."""
    sheet = diagram.sheet
    corners = [placed.centre + np.array([placed.half, -placed.half]) for placed in labels]
    places = finite([*sheet.outlines(), *diagram.paths(), *corners])
    axes.set_xlim(sheet.em * (places.real.min() - _MARGIN), sheet.em * (places.real.max() + _MARGIN))
    axes.set_ylim(sheet.em * (places.imag.min() - _MARGIN), sheet.em * (places.imag.max() + _MARGIN))
    axes.set_aspect("equal")
    axes.set_axis_off()
    for artist in (*axes.lines, *axes.patches, *axes.texts):
        artist.set_clip_on(False)  # all is within the limits, and a clip for each would lengthen an SVG file


def _paint(pen: Pen, colour: str, theme: Theme) -> dict[str, Any]:
    """The options of a patch."""
    fills = {Pen.PLATE: to_rgba(colour, _PLATE_OPACITY), Pen.SOLID: colour, Pen.GUIDE: "none"}
    width, style = _LINES[pen]
    fill = fills.get(pen, theme.background)
    return {"facecolor": fill, "edgecolor": colour, "linewidth": width, "linestyle": style, "zorder": pen}
