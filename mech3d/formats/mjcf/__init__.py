"""MJCF, the format of the MuJoCo simulator: one file with the loops closed, the masses, the meshes and the drives.

It is written in these stages:

    draft       the file's sections and names, while it is written
    tuning      the time step and the servos' gains
    bodies      the tree, with its sites and meshes
    closures    what closes its loops
    epicycles   cams and Geneva wheels
    forces      the drives, springs and loads
"""

from pathlib import Path

from mech3d.files import write_text
from mech3d.formats.contents.multibody.model import Multibody
from mech3d.formats.encoding.markup import document
from mech3d.formats.mjcf import bodies, forces
from mech3d.formats.mjcf.closures import add_closures
from mech3d.formats.mjcf.draft import Draft
from mech3d.formats.mjcf.epicycles import add_epicycles
from mech3d.formats.mjcf.tuning import tune
from mech3d.formats.request import ExportRequest

_NEAR_DEAD_CENTRE = 3.0  # degrees of transmission angle
_HEAD = (
    "Written by mech3d, in SI units. Every joint is 0 at the run's first pose. Each point is a site, and each drive is "
    "a position actuator, whose control is its displacement from there. The gains and the loops' solref suit this "
    "timestep: with a longer one the model is unstable."
)


def model(request: ExportRequest, path: Path) -> list[Path]:
    multibody = Multibody(request, forces.wanted_coordinates(request.motion), every_stage=True)
    tuning = tune(request, multibody)
    draft = Draft(request, multibody, tuning.step)
    bodies.add_bodies(draft)
    add_closures(draft)
    bodies.damp_idle_spins(draft, tuning)
    for tie in multibody.ties():
        if tie.periodic is None:
            draft.hold_at_zero(tie.name, tie.balance)
        else:
            add_epicycles(draft, tie, tuning)
    forces.add_servos(draft, tuning)
    forces.add_forces(draft)
    angles = multibody.machine.motion.transmission_angles().values()
    if request.motion.change_points or any(each.min() < _NEAR_DEAD_CENTRE for each in angles):
        text = "The run comes to a dead centre or a change point, where a simulator may go on along the other branch."
        request.note(text, routine=True)
    return [write_text(path, document(draft.finished(), [_HEAD, *(note.text for note in request.notes)]))]
