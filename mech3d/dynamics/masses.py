"""The mass of each link: what [dynamics] states, and else what its solids weigh; and its counterweights."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mech3d import kinematics
from mech3d.dynamics.mass import NOTHING, Mass, outer, together
from mech3d.dynamics.reading import Reader, dynamics_table
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.scene import Scene
from mech3d.scene.counterweights import read_counterweights
from mech3d.scene.schema.dynamics import MassTable
from mech3d.scene.source import Key

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

_ROUNDING = 1e-6  # of a tensor's largest entry: one copied from a CAD program is symmetric to its printed digits
_AS_WRITTEN = (
    "in every design, the links whose mass is not stated weigh what their parts do in the scene as it is written. To "
    "let a mass vary, state it in [dynamics.links] as an expression"
)


def needs_solids(scene: Scene) -> bool:
    """Whether the mass of any moving link is left to its parts."""
    stated = dynamics_table(scene).links
    return any(link != GROUND and link not in stated for link in scene.mechanism.links)


def keep_parts(scene: Scene, make: "Callable[[], Assembly]") -> None:
    """Let these be the parts that are weighed for this scene, unless it has some already."""
    scene.derived(keep_parts, make)


def weighed_parts(scene: Scene) -> "Assembly":
    """They are laid out now, if they have not been. Parts that fail the check can still be weighed."""

    def laid_out() -> "Assembly":
        from mech3d.layout import assemble

        return assemble(kinematics.simulate(scene), draft=True)

    return scene.derived(keep_parts, laid_out)


def parts_of_free_run(motion: Motion) -> "Assembly | None":
    """Those that were weighed to find it, if they clear each other through a whole cycle, and so through any run."""
    scene = motion.scene
    if not (scene.document.runs_freely and needs_solids(scene)):
        return None
    parts = weighed_parts(scene)
    trial = parts.motion
    is_a_cycle = trial.mechanism.drives[0].steady and trial.mechanism.drives[0].coordinate.rotary
    return replace(parts, motion=motion) if is_a_cycle and parts.conflict is None else None


def solid_masses(motion: Motion, assembly: "Assembly | None" = None) -> Mapping[str, Mass]:
    """What the parts weigh, by link; nothing if [dynamics] states every mass."""
    scene = motion.scene
    if not needs_solids(scene):
        return {}
    from mech3d.dynamics.weighing import link_masses

    if motion.time.ndim > 1:
        note_batch_masses(scene)
    return link_masses(assembly or weighed_parts(scene))


def note_batch_masses(scene: Scene) -> None:
    scene.values.note(("dynamics",), _AS_WRITTEN)


def read_masses(reader: Reader, weighed: Mapping[str, Mass]) -> dict[str, Mass]:
    """For every moving link. One that is neither stated nor `weighed` has none."""
    mechanism = reader.mechanism
    masses = {link: weighed.get(link, NOTHING) for link in mechanism.links}
    for body, joint in mechanism.inner_bodies.items():
        if body in weighed:  # such as a universal joint's cross, which is too small for its own turning to count
            link = joint.links[0]
            centre = mechanism.links[link].points[joint.name] * reader.metres
            masses[link] = together([masses[link], Mass.of_a_point(weighed[body].mass, centre)])
    for link, stated in reader.table.links.items():
        key = ("dynamics", "links", link)
        masses[reader.link(link, key)] = _stated_mass(reader, stated, key)
    _add_counterweights(reader, masses, [link for link in weighed if link not in reader.table.links])
    if "flywheel" in reader.table.model_fields_set:
        link, axis = flywheel_seat(reader, ("dynamics", "flywheel"))
        inertia = reader.not_negative(reader.table.flywheel, ("dynamics", "flywheel"))[..., None] * outer(axis)
        masses[link] = together([masses[link], Mass(0.0, np.zeros(3), inertia if len(inertia) > 1 else inertia[0])])
    del masses[GROUND]
    return masses


def _add_counterweights(reader: Reader, masses: dict[str, Mass], weighed: Collection[str]) -> None:
    """Each counts once. One that is built on a `weighed` link is in that link's mass, as the scene has it written."""
    as_written = read_counterweights(reader.scene)
    is_batch = reader.values is not reader.scene.values
    in_each_design = read_counterweights(reader.scene, reader.values) if is_batch else as_written
    for written, weight in zip(as_written, in_each_design, strict=True):
        pieces = [masses[weight.link], Mass.of_a_point(weight.mass, weight.place * reader.metres)]
        if weight.is_built and weight.link in weighed:
            pieces.append(Mass.of_a_point(-written.mass, written.place * reader.metres))
        masses[weight.link] = together(pieces)


def flywheel_seat(reader: Reader, key: Key) -> tuple[str, np.ndarray]:
    """The link that a flywheel is fixed to, and its axis there."""
    motor = next(iter(reader.mechanism.motors.values()))
    is_shaft = motor.rotary and motor.at_a_joint and motor.base == GROUND
    reader.values.require(is_shaft, key, "a flywheel needs an input that turns in a bearing of the frame")
    return motor.link, reader.mechanism.joints[motor.joint].axes[motor.link]


def _stated_mass(reader: Reader, table: MassTable, key: Key) -> Mass:
    values = reader.values
    kilograms = values.number(table.mass, (*key, "mass"))
    inertia = _tensor(reader, table, (*key, "inertia"))
    slack = _ROUNDING * np.abs(inertia).max(axis=(-2, -1))
    transposed = inertia.swapaxes(-1, -2)
    cause = "the tensor must be symmetric, so that xy is yx, and so on"
    values.require(np.abs(inertia - transposed).max(axis=(-2, -1)) <= slack, (*key, "inertia"), cause)
    least = np.linalg.eigvalsh(inertia)[..., 0]
    values.require((kilograms >= 0) & (least >= -slack), key, "a mass or an inertia cannot be negative")
    return Mass(kilograms, values.vector(table.centre, key) * reader.metres, (inertia + transposed) / 2)


def _tensor(reader: Reader, table: MassTable, key: Key) -> np.ndarray:
    given = table.inertia if isinstance(table.inertia, list) else [table.inertia] * 3
    rows = [row if isinstance(row, list) else [row if i == j else 0.0 for j in range(3)] for i, row in enumerate(given)]
    return np.stack(np.broadcast_arrays(*(reader.values.vector(row, key) for row in rows)), axis=-2)
