"""From a Motion to its diagram."""

from collections.abc import Sequence

import numpy as np

from mech3d.charts import Series
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.plots.diagram.dimensions import named_dimensions
from mech3d.render.plots.diagram.joints import draw_drive, draw_joint, draw_support
from mech3d.render.plots.diagram.links import draw_link
from mech3d.render.plots.diagram.sheet import Diagram, Pen, Role, Sheet, finite, projected
from mech3d.render.plots.diagram.stance import Stance, clearest_stance
from mech3d.render.plots.diagram.wheels import Outline, coupling_outlines

_EMS_ACROSS = 40  # the mechanism's extent, if it has few points
_FEW_POINTS = 14  # with more, the sheet's area grows in proportion
_DOT = 0.2  # ems
_SAME_SPOT = 0.05  # ems
_AXIS_LENGTH = 2.5  # ems
_AXES_GAP = 4.0  # ems, which leaves room for names beside the mechanism
_PATH_NOISE = 1e-9  # of the mechanism's size


def diagram_panel(motion: Motion, traced: Sequence[str]) -> Diagram:
    stance = clearest_stance(motion)
    mechanism = motion.mechanism
    sphere = stance.sphere
    wheels = [outline for coupling in mechanism.couplings for outline in coupling_outlines(stance, coupling)]
    paths = {point: projected(motion.position(point), stance.view) for point in traced}
    sheet = Sheet(stance.view, _em(stance, [outline.places for outline in wheels], traced))

    if sphere:
        sheet.circle(sheet.spot(sphere.centre), sphere.radius / sheet.em, Pen.GUIDE)
        for joint in mechanism.joints:
            sheet.draw(sheet.flat(np.array([sphere.centre, stance.now.position(joint)[0]])), Pen.GUIDE)
    _draw_wheels(sheet, wheels)
    for link, dimensions in named_dimensions(motion.scene).items():
        draw_link(sheet, stance, link, dimensions, wheels)
    for each in mechanism.joints.values():
        draw_joint(sheet, stance, each)
    _draw_points(sheet, stance)
    for coordinate in mechanism.driven_joints:
        draw_drive(sheet, stance, coordinate)
    _draw_axes(sheet, stance, [path / sheet.em for path in paths.values()])

    # A film's cursor follows the first series, so there is always one.
    shown = paths or {"": np.full(len(motion.time), np.nan, complex)}
    series = [Series(point, path.real, path.imag) for point, path in shown.items()]
    moving = tuple(link for link in mechanism.links if link != GROUND)
    return Diagram("", "", series, _title(stance), equal=True, sheet=sheet, links=moving)


def _em(stance: Stance, wheels: list[np.ndarray], traced: Sequence[str]) -> float:
    """All that a slide or a traced point passes through is on the sheet too."""
    run = stance.run
    sliding = [joint.name for joint in stance.mechanism.joints.values() if joint.slides]
    curves = [*wheels, *map(stance.now.position, run.points), *map(run.position, (*traced, *sliding))]
    places = projected(np.concatenate(curves), stance.view)
    extent = max(np.ptp(places.real), np.ptp(places.imag), 2 * stance.sphere.radius if stance.sphere else 0)
    if extent < _PATH_NOISE * stance.mechanism.size:
        extent = stance.mechanism.size
    return float(extent / _EMS_ACROSS / np.sqrt(max(1, len(run.points) / _FEW_POINTS)))


def _draw_wheels(sheet: Sheet, wheels: list[Outline]) -> None:
    """A wheel that meshes with several others is drawn once, and a fixed one has no tint."""
    drawn = set()
    for outline in wheels:
        places = sheet.flat(outline.places)
        middle = places[:-1].mean()
        identity = (outline.link, outline.pen, *np.round([middle, np.abs(places - middle).mean()], 2))
        if identity not in drawn and (outline.link, outline.pen) != (GROUND, Pen.PLATE):
            sheet.draw(places, outline.pen, outline.link)
        drawn.add(identity)
        if outline.text:
            sheet.label(outline.text, Role.DIMENSION, [places.mean()], outline.link)


def _draw_points(sheet: Sheet, stance: Stance) -> None:
    """Points in one place share a label. A point that is no joint gets a dot, and a fixed one its support."""
    mechanism = stance.mechanism
    names: dict[complex, list[str]] = {}
    for point, owner in mechanism.owners.items():
        joint = mechanism.joints.get(point)
        spot = sheet.spot(stance.place(joint.travel.link if joint and joint.slides else owner, point))
        names.setdefault(next((other for other in names if abs(other - spot) < _SAME_SPOT), spot), []).append(point)
        if joint is None:
            sheet.circle(spot, _DOT, Pen.SOLID)
        if owner == GROUND and (joint is None or joint.centred):
            draw_support(sheet, spot)
    for spot, together in names.items():
        together.sort(key=lambda point: point in mechanism.joints and mechanism.joints[point].slides)
        sheet.label(", ".join(together), Role.POINT, [spot])


def _draw_axes(sheet: Sheet, stance: Stance, paths: list[np.ndarray]) -> None:
    """The world's directions, to the left of everything else."""
    places = finite([*sheet.outlines(), *paths])
    arrows = {
        name: _AXIS_LENGTH * complex(projected(axis, stance.view)) for name, axis in zip("xyz", np.eye(3), strict=True)
    }
    tips = np.array([0, *arrows.values()])
    origin = complex(places.real.min() - tips.real.max() - _AXES_GAP, places.imag.min() - tips.imag.min())
    for name, arrow in arrows.items():
        if abs(arrow) > _SAME_SPOT:
            sheet.arrow([origin, origin + arrow], GROUND)
            sheet.label(name, Role.AXIS, [origin + arrow])


def _title(stance: Stance) -> str:
    if stance.run.scene.is_timed:
        return f"Kinematic diagram at {stance.time:.4g} s"
    unit = "°" if stance.run.input_unit == "deg" else f" {stance.run.input_unit}"
    return f"Kinematic diagram at input {stance.now.input[0]:.4g}{unit}"
