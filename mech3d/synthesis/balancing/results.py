"""What a balance gains and what it costs: figures, plots and notes, before and after."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.dynamics.forces import Forces
from mech3d.dynamics.reading import dynamics_table
from mech3d.path_views import path_panels
from mech3d.scene.counterweights import has_generated_shape
from mech3d.synthesis.achievement import Achievement, at_most
from mech3d.synthesis.balancing.rounds import Trial
from mech3d.synthesis.balancing.seats import Seat

_AT_LIMIT = 0.999  # of it


def figures(before: Trial, after: Trial) -> list[Achievement]:
    pairs = zip(_figures_of(before.forces), _figures_of(after.forces), strict=True)
    achievements = [replace(new, before=old.achieved) for old, new in pairs]
    for weight in after.weights:
        seat = weight.seat
        distance = float(np.linalg.norm(weight.place - seat.pivot))
        achievements.append(at_most(f"counterweight on {seat.link}", "kg", weight.mass, seat.max_mass))
        achievements.append(Achievement(f"its reach on {seat.link}", after.scene.units, distance))
    return achievements


def _figures_of(forces: Forces) -> Iterator[Achievement]:
    motion = forces.motion
    for name, unit, vectors in (("force", "N", forces.shaking_force), ("moment", "N·m", forces.shaking_moment)):
        sizes = _sizes(vectors)
        mean_square = np.trapezoid(sizes**2, motion.time) / motion.duration
        yield Achievement(f"peak shaking {name}", unit, float(sizes.max()))
        yield Achievement(f"rms shaking {name}", unit, float(np.sqrt(mean_square)))
    for name, effort in forces.effort.items():
        unit = motion.mechanism.motors[name].effort_unit
        yield Achievement(f"peak effort of {name}", unit, float(np.abs(effort).max()))
    loads = [force for joint in motion.mechanism.joints for force in forces.on_each_link(joint, forces.force)]
    yield Achievement("peak bearing load", "N", float(_sizes(np.array(loads)).max()))


def _sizes(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


def curves(before: Trial, after: Trial) -> list[Curves]:
    """The polar diagram of the shaking force, and the sizes of the force and the moment through the run."""
    runs = {"before": before.forces, "balanced": after.forces}
    polar = {name: forces.shaking_force for name, forces in runs.items()}
    panels = path_panels(polar, "N", "The shaking force", dashed=["before"])
    moments = {name: forces.shaking_moment for name, forces in runs.items()}
    x_label = f"input [{after.forces.motion.input_unit}]"
    for y_label, vectors in (("shaking force [N]", polar), ("shaking moment [N·m]", moments)):
        series = [
            Series(name, forces.motion.input, _sizes(vectors[name]), "dashed" if name == "before" else "line")
            for name, forces in runs.items()
        ]
        panels.append(Curves(x_label, y_label, series))
    return panels


def notes(after: Trial, seats: Sequence[Seat]) -> Iterator[str]:
    """`seats` are as they were asked for."""
    weights = {weight.seat.link: weight for weight in after.weights}
    if empty := [seat.link for seat in seats if seat.link not in weights]:
        yield f"These links get no counterweight, since none was found that helps and can be built: {', '.join(empty)}."
    if weights and after.scene.document.runs_freely:
        yield "The machine runs freely, so the weights change its speed too, and each figure is for its own run."
    stated = dynamics_table(after.scene).links
    for seat in (seat for seat in seats if seat.link in weights):
        link = seat.link
        weight = weights[link]
        if seat.max_mass and weight.mass >= _AT_LIMIT * seat.max_mass:
            yield f"The counterweight on {link} is at its `max_mass`; more mass or more `reach` would balance better."
        if weight.seat.reach < seat.reach:
            yield (
                f"The reach on {link} is cut from {seat.reach:.4g} to {weight.seat.reach:.4g} {after.scene.units}: "
                "farther out, the parts had no layout, or the lobe alone weighed too much."
            )
    if unweighed := [link for link in weights if link in stated and has_generated_shape(after.scene, link)]:
        yield (
            f"The mass of these links is stated, so the lobe or arm that holds each counterweight is not in the "
            f"figures: {', '.join(unweighed)}. Count it in [dynamics.links], or leave the link out of that table."
        )
