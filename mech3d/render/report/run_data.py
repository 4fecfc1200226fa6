"""All that the page's scripts read: the frames of the run, the model in those frames, and the plots."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.clearance import Clearance
from mech3d.dynamics import has_forces
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.drawable import make_drawable
from mech3d.render.options import film_table
from mech3d.render.playback import playing_seconds
from mech3d.render.plots.abscissa import Abscissa, one_way_abscissa
from mech3d.render.plots.choice import own_panels
from mech3d.render.plots.forces import FORCE_KINDS, ForcePlots, speed_panels
from mech3d.render.plots.kinds import OF_LINKS, OF_POINTS, kind_panels, turning_links
from mech3d.render.plots.timing import timing_panel
from mech3d.render.report.model_data import ModelData, model_data
from mech3d.render.style.wording import input_suffix
from mech3d.solids.assembly import Assembly

# These two keep the poses and the plots to about a megabyte each, however long the run or large the mechanism.
_MOST_POSES = 50_000  # frames × links
_MOST_PLOTTED_FRAMES = 30_000  # frames × the points on offer; and likewise for the links
_LEAST_STEPS = 120
_LEAST_CHOICES = 2  # of points, and of links
_MOST_EXACT_POSES = 60  # rows of the clearance table whose own instant is a frame; the rest fall between frames


class SeriesData(TypedDict):
    name: str
    style: str
    x: np.ndarray  # float32, with NaN in the gaps
    y: np.ndarray
    unit: str  # these two are for a lane
    holds: list[tuple[float, float]]


class PanelData(TypedDict):
    title: str
    xLabel: str
    yLabel: str
    equal: bool
    polar: bool
    lanes: bool
    tied: bool  # each series has a value for each frame, so the panel can show the cursor
    series: list[SeriesData]


class ChoiceData(TypedDict):
    """A point or link that the reader may choose to plot."""

    name: str
    panels: list[PanelData]


class RunData(TypedDict):
    times: np.ndarray  # (frames,), in seconds; they need not be even
    inputs: np.ndarray  # (frames,)
    inputUnit: str
    inputStep: float  # the least change that its reading shows
    steps: int  # presses of an arrow key that go through the run
    seconds: float  # to play it in
    oneWay: bool
    model: ModelData
    subjects: list[ChoiceData]
    common: list[PanelData]  # shown whatever is chosen
    forces: list[PanelData]
    design: list[PanelData]  # from a synthesis


def run_data(assembly: Assembly, clearance: Clearance | None, design_panels: Sequence[Curves]) -> RunData:
    drawable = make_drawable(assembly)
    affordable_steps = max(_LEAST_STEPS, _MOST_POSES // len(drawable.motion.links))
    steps = min(len(drawable.motion.time) - 1, affordable_steps)
    motion = _page_frames(drawable.motion, steps, clearance)
    x = one_way_abscissa(motion, film_table(motion.scene).against)  # so that a drag on a plot finds one moment
    return RunData(
        times=motion.time,
        inputs=motion.input,
        inputUnit=input_suffix(motion),
        inputStep=_input_step(motion),
        steps=steps,
        seconds=playing_seconds(motion),
        oneWay=motion.plays_one_way,
        model=model_data(drawable, motion),
        subjects=_choices(motion, x),
        common=_panels_data(_common_panels(motion, x), tied=True),
        forces=_panels_data(_force_panels(motion, x), tied=True),
        design=_panels_data(design_panels, tied=False),
    )


def _page_frames(motion: Motion, steps: int, clearance: Clearance | None) -> Motion:
    """The run in at most `steps`, and also at the instants when parts come closest."""
    closest = [pair.time for pair in clearance.pairs if pair.status != "fit"] if clearance else []
    return motion.at(np.union1d(motion.sampled(most=steps).time, closest[:_MOST_EXACT_POSES]))


def _input_step(motion: Motion) -> float:
    """A tenth of a degree, or a thousandth of a slide's stroke."""
    if motion.input_unit == "deg":
        return 0.1
    return float(np.ptp(motion.input)) / 1000 or 1


def _choices(motion: Motion, x: Abscissa) -> list[ChoiceData]:
    """The scene's own quantities, the traced points, the other moving ones, and then the links."""
    most = max(_LEAST_CHOICES, _MOST_PLOTTED_FRAMES // len(motion.time))
    moving = [point for point, link in motion.mechanism.owners.items() if link != GROUND]
    points = list(dict.fromkeys([*motion.traced, *moving]))
    choices = []
    if panels := own_panels(motion, x):
        choices.append(ChoiceData(name="your quantities", panels=_panels_data(panels, tied=True)))
    for point in points[:most]:
        panels = kind_panels(motion, [*OF_POINTS, "path"], x, points=[point])
        choices.append(ChoiceData(name=f"point {point}", panels=_panels_data(panels, tied=True)))
    for link in turning_links(motion)[:most]:
        panels = kind_panels(motion, list(OF_LINKS), x, links=[link])
        choices.append(ChoiceData(name=f"link {link}", panels=_panels_data(panels, tied=True)))
    return choices


def _common_panels(motion: Motion, x: Abscissa) -> list[Curves]:
    """The timing diagram is among them if it says more than one plain curve would."""
    film = film_table(motion.scene)
    timing = timing_panel(motion, film.lanes, film.against)
    panels = [timing] if film.lanes or len(timing.series) > 1 or timing.series[0].holds else []
    return speed_panels(motion, x) + panels + kind_panels(motion, ["transmission"], x)


def _force_panels(motion: Motion, x: Abscissa) -> list[Curves]:
    if not has_forces(motion.scene):
        return []
    plots = ForcePlots(motion, x)
    return kind_panels(motion, ["effort"], x) + [panel for kind in FORCE_KINDS for panel in plots.of_kind(kind)]


def _panels_data(panels: Sequence[Curves], tied: bool) -> list[PanelData]:
    return [
        PanelData(
            title=panel.title,
            xLabel=panel.x_label,
            yLabel=panel.y_label,
            equal=panel.equal,
            polar=panel.polar,
            lanes=panel.lanes,
            tied=tied,
            series=list(map(_series_data, panel.series)),
        )
        for panel in panels
    ]


def _series_data(series: Series) -> SeriesData:
    x, y = (np.ma.asarray(values, np.float32).filled(np.nan) for values in (series.x, series.y))
    return SeriesData(name=series.name, style=series.style, x=x, y=y, unit=series.unit, holds=list(series.holds))
