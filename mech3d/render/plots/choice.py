"""From the names that a user gives to the panels that show a Motion."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.render.options import film_table
from mech3d.render.plots.abscissa import Abscissa, abscissa, labelled_values
from mech3d.render.plots.diagram import diagram_panel
from mech3d.render.plots.forces import FORCE_KINDS, ForcePlots, speed_panels
from mech3d.render.plots.kinds import kind_panels, output_links
from mech3d.render.plots.timing import timing_panel
from mech3d.scene.quantities import OF_THE_RUN
from mech3d.scene.schema.film import PlotKind

_KINDS = (*get_args(PlotKind), "path", "diagram")
# In two columns, this puts the points on the left and the links on the right.
_USUAL_KINDS = ("position", "angle", "velocity", "omega", "acceleration", "alpha", "path", "transmission")
_MOST_USUAL_OWN = 12  # of the scene's quantities; with the usual kinds, they still fit in one figure


def motion_panels(
    motion: Motion,
    names: Sequence[str] | None = None,
    points: Sequence[str] | None = None,
    links: Sequence[str] | None = None,
    against: str | None = None,
    lanes: Sequence[str] | None = None,
    joints: Sequence[str] = (),
) -> list[Curves]:
    """The panels for `names`, each a kind of plot or a quantity. Every series has a value for each frame of `motion`.

    `points` default to the traced ones, and `links` to the undriven ones that turn on the frame. `against` and
    `lanes` default to those of the scene's [film] table. Forces are shown at the `joints`, or else at all.
    """
    if np.ndim(motion.time) > 1:
        raise InputError("a batch of designs cannot be plotted this way; simulate one design, or use a sweep")
    film = film_table(motion.scene)
    points = motion.traced if points is None else points
    links = output_links(motion) if links is None else links
    against = film.against if against is None else against
    lanes = film.lanes if lanes is None else lanes
    x = abscissa(motion, against)

    def of_kind(kind: str) -> list[Curves]:
        if kind == "timing":
            return [timing_panel(motion, lanes, against)]
        if kind == "diagram":
            return [diagram_panel(motion, points)]
        if kind in FORCE_KINDS:
            return ForcePlots(motion, x).of_kind(kind, joints)
        return kind_panels(motion, [kind], x, points, links)

    if names is None:
        kinds = (*_USUAL_KINDS, "timing") if lanes else _USUAL_KINDS
        first = speed_panels(motion, x) + own_panels(motion, x)[:_MOST_USUAL_OWN]
        return first + [panel for kind in kinds for panel in of_kind(kind)]
    panels = []
    for name in dict.fromkeys(names):
        panels += of_kind(name) if _is_kind(motion, name) else [_quantity_panel(motion, name, x)]
    return panels


def own_panels(motion: Motion, x: Abscissa) -> list[Curves]:
    """One for each of the scene's own quantities, but for the one that `x` is."""
    panels = [_quantity_panel(motion, name, x) for name in motion.scene.document.quantities]
    return [panel for panel in panels if panel.y_label != x.label]


def _is_kind(motion: Motion, name: str) -> bool:
    """A quantity of the scene's own hides the kind of the same name, and a kind hides a point or a link."""
    own = motion.scene.quantities
    known = (*own, *_KINDS, *OF_THE_RUN, *motion.points, *motion.links)
    if name not in known and "." not in name:
        raise InputError(unknown("quantity", name, known))
    return name in _KINDS and name not in own


def _quantity_panel(motion: Motion, name: str, x: Abscissa) -> Curves:
    label, values = labelled_values(motion, name)
    return Curves(x.label, label, [Series("", x.values, values)])
