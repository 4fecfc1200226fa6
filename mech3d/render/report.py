"""The HTML report: one file that needs no network to read, and no OpenGL to write."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from mech3d import __version__
from mech3d.charts import Curves
from mech3d.clearance import Clearance
from mech3d.dynamics.weighing import link_masses
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render import tables
from mech3d.render.model import prepare
from mech3d.render.options import merge
from mech3d.render.packing import model_data, pack, panel_data
from mech3d.render.quantities import OF_LINKS, OF_POINTS, motion_panels, turning_links
from mech3d.render.theme import THEMES, Theme
from mech3d.render.timing import usual_seconds
from mech3d.render.wording import input_unit, verdict
from mech3d.solids.assembly import Assembly

_SCRIPTS = ("data.js", "model.js", "chart.js", "page.js")
# These two keep the poses and the plots to about a megabyte each, however long the run or large the mechanism.
_MOST_POSES = 50_000
_MOST_PLOTTED_FRAMES = 30_000
_MOST_EXACT_POSES = 60  # rows of the clearance table whose own instant is a frame; the rest fall between frames


def report_html(
    assembly: Assembly,
    clearance: Clearance | None = None,
    figures: Sequence[Any] = (),
    panels: Sequence[Curves] = (),
    notes: Iterable[str] = (),
) -> str:
    """The whole page. `figures` (required against achieved) and `panels` (further plots) come from a synthesis."""
    scene, model = assembly.motion.scene, prepare(assembly)
    film = merge(scene, {}).table
    steps = min(len(model.motion.time) - 1, max(120, _MOST_POSES // len(model.motion.links)))
    motion = _frames(model.motion, steps, clearance)
    common = motion_panels(motion, ["transmission"])
    if scene.document.dynamics is not None:
        common += motion_panels(motion, ["effort"], masses=link_masses(assembly))
    data, block = pack(
        {
            "times": motion.time,
            "inputs": motion.input,
            "inputUnit": input_unit(motion),
            "inputStep": 0.1 if motion.input_unit == "deg" else float(np.ptp(motion.input)) / 1000 or 1,
            "steps": steps,
            "seconds": usual_seconds(motion),
            "periodic": motion.periodic,
            "model": model_data(model, motion, film),
            "subjects": _subjects(motion),
            "common": [panel_data(panel, tied=True) for panel in common],
            "design": [panel_data(panel, tied=False) for panel in panels],
        }
    )
    script = "\n".join(['"use strict";', *map(_asset, _SCRIPTS)])
    return Template(_asset("page.html")).substitute(
        title=escape(scene.name),
        description=escape(scene.document.description or ""),
        verdicts=_verdicts(motion, clearance, figures),
        requirements=tables.requirements(figures),
        tables=(tables.clearances(clearance, motion) if clearance else "")
        + tables.dimensions(motion)
        + tables.notes([*notes, *motion.notes, *assembly.notes]),
        style=_colours(THEMES[film.theme]) + _asset("page.css"),
        data=data,
        block=block,
        script=script,
        # The page's policy lets this one script run, and nothing be fetched.
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
    )


def notebook_html(assembly: Assembly, *more: Any, **named: Any) -> str:
    """The page in a frame of its own, for `_repr_html_`. It takes what `report_html` takes."""
    page = escape(report_html(assembly, *more, **named))
    style = "width:100%;height:600px;border:1px solid #8884;border-radius:6px"
    return f'<div><iframe title="mech3d" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe></div>'


def _asset(name: str) -> str:
    return (files("mech3d.render") / "web" / name).read_text(encoding="utf-8")


def _frames(motion: Motion, steps: int, clearance: Clearance | None) -> Motion:
    exact = [pair.time for pair in clearance.pairs if pair.status != "fit"] if clearance else []
    return motion.at(np.union1d(motion.sampled(most=steps).time, exact[:_MOST_EXACT_POSES]))


def _subjects(motion: Motion) -> list[dict[str, Any]]:
    """What the reader may choose to plot: the traced points first."""
    moving = [point for point, link in motion.mechanism.owners.items() if link != GROUND]
    most = max(2, _MOST_PLOTTED_FRAMES // len(motion.time))
    panels = {
        f"point {point}": motion_panels(motion, [*OF_POINTS, "path"], [point], [])
        for point in list(dict.fromkeys([*motion.traced, *moving]))[:most]
    } | {f"link {link}": motion_panels(motion, OF_LINKS, [], [link]) for link in turning_links(motion)[:most]}
    return [{"name": name, "panels": [panel_data(one, tied=True) for one in each]} for name, each in panels.items()]


def _verdicts(motion: Motion, clearance: Clearance | None, figures: Sequence[Any]) -> str:
    lines = [(verdict(clearance, motion), clearance.ok)] if clearance else []
    if judged := [bool(figure.met) for figure in figures if figure.met is not None]:
        lines.append((f"Requirements met: {sum(judged)} of {len(judged)}", all(judged)))
    return "".join(f'<span class="verdict{"" if ok else " fails"}">{escape(text)}</span>' for text, ok in lines)


def _colours(theme: Theme) -> str:
    named = {name: getattr(theme, name) for name in ("background", "ink", "muted", "grid")}
    named |= {f"series{index}": colour for index, colour in enumerate(theme.series)}
    rules = [f".series{index} {{ --line: var(--series{index}); }}" for index in range(len(theme.series))]
    return "\n".join([f":root {{ {' '.join(f'--{name}: {colour};' for name, colour in named.items())} }}", *rules, ""])
