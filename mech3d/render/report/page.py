"""Filling in the page's template."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from mech3d import __version__
from mech3d.analysis.summary.forces import ForceFacts, StrengthFacts
from mech3d.charts import Curves
from mech3d.clearance import Clearance
from mech3d.dynamics import has_forces
from mech3d.kinematics import Motion
from mech3d.ordering import Order
from mech3d.render.drawable.target import stated_target
from mech3d.render.options import film_table
from mech3d.render.report import loads, tables
from mech3d.render.report.packing import pack
from mech3d.render.report.run_data import run_data
from mech3d.render.style.theme import THEMES, Theme
from mech3d.render.style.wording import number_text, verdict
from mech3d.solids.assembly import Assembly
from mech3d.synthesis import Achievement

# They are joined into one script, so each may use what the others define. The last one starts the page.
_SCRIPTS = (
    "dom.js",
    "data.js",
    "vectors.js",
    "camera.js",
    "gestures.js",
    "shaders.js",
    "model.js",
    "scales.js",
    "chart.js",
    "lanes.js",
    "polar.js",
    "playhead.js",
    "step.js",
    "page.js",
)
_NOTEBOOK_STYLE = "width:100%;height:600px;border:1px solid #8884;border-radius:6px"


def report_html(
    assembly: Assembly,
    clearance: Clearance | None = None,
    achievements: Sequence[Achievement] = (),
    panels: Sequence[Curves] = (),
    notes: Iterable[str] = (),
    order: Order | None = None,
    forces: ForceFacts | None = None,
    strength: StrengthFacts | None = None,
) -> str:
    """The whole page. `achievements` and `panels`, which are further plots, come from a synthesis."""
    motion = assembly.motion
    scene = motion.scene
    packed = pack(run_data(assembly, clearance, panels))
    sections = [
        tables.quantities(motion),
        loads.forces(forces, motion) if has_forces(scene) else "",
        loads.strength(strength, motion),
        tables.clearances(clearance, motion) if clearance else "",
        tables.order_of_assembly(order, assembly) if order else "",
        tables.cams(motion),
        tables.dimensions(motion),
        tables.notes([*notes, *motion.notes, *assembly.notes, *stated_target(scene).omissions]),
    ]
    script = "\n".join(['"use strict";', *map(_asset, _SCRIPTS)])
    return Template(_asset("page.html")).substitute(
        title=escape(scene.name),
        description=escape(scene.document.description or ""),
        verdicts=_verdicts(motion, clearance, order, achievements) + _strength_badge(strength),
        requirements=tables.requirements(achievements),
        tables="".join(sections),
        style=_colour_rules(THEMES[film_table(scene).theme]) + _asset("page.css"),
        data=packed.json,
        block=packed.block,
        script=script,
        # The page's policy lets this one script run, and nothing be fetched.
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
    )


def notebook_html(assembly: Assembly) -> str:
    """The page in an iframe of its own, for `_repr_html_`."""
    page = escape(report_html(assembly))
    iframe = f'<iframe title="mech3d" sandbox="allow-scripts" style="{_NOTEBOOK_STYLE}" srcdoc="{page}"></iframe>'
    return f"<div>{iframe}</div>"


def _asset(name: str) -> str:
    return (files("mech3d.render.report") / "web" / name).read_text(encoding="utf-8")


def _verdicts(
    motion: Motion, clearance: Clearance | None, order: Order | None, achievements: Sequence[Achievement]
) -> str:
    badges = ""
    if clearance:
        badges += _badge(verdict(clearance, motion), clearance.ok)
    if order and not order.ok:
        badges += _badge("No order of assembly", ok=False)
    met = [bool(achievement.met) for achievement in achievements if achievement.met is not None]
    if met:
        badges += _badge(f"Requirements met: {sum(met)} of {len(met)}", all(met))
    return badges


def _strength_badge(strength: StrengthFacts | None) -> str:
    if strength is None or strength["factor"] is None:
        return ""
    worst = strength["ratings"][0]
    text = f"Safety factor: {number_text(worst['factor'], 3)}, {worst['part']}, {worst['mode']}"
    return _badge(text, ok=worst["factor"] >= strength["wanted"])


def _badge(text: str, ok: bool) -> str:
    classes = "verdict" if ok else "verdict fails"
    return f'<span class="{classes}">{escape(text)}</span>'


def _colour_rules(theme: Theme) -> str:
    """The CSS variables that page.css uses, and a class that sets `--line` for each series."""
    colours = {"background": theme.background, "ink": theme.ink, "muted": theme.muted, "grid": theme.grid}
    series_rules = ""
    for index, colour in enumerate(theme.series):
        colours[f"series{index}"] = colour
        series_rules += f".series{index} {{ --line: var(--series{index}); }}\n"
    variables = " ".join(f"--{name}: {colour};" for name, colour in colours.items())
    return f":root {{ {variables} }}\n{series_rules}"
