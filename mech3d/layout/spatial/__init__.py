"""Spatial mechanisms as rods between the joints' hardware, on a base plate. Vectors are (3,), in a link's frame.

1. `run` holds the poses, which no layout changes.
2. A `trial` is one whole layout, for one answer to each of its `decisions`. Each joint, as `forms` has it, adds to the
   `bodies` of its links through a `site`. Then `rods` join each body into one piece, and the frame gets its `base`.
3. `shortfalls` measures a trial by capsules, which are rough envelopes of its solids.
4. `search` changes the decisions until a trial is clear.
"""

from collections.abc import Sequence

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.search import Search
from mech3d.layout.spatial.shortfalls import cramped_joints
from mech3d.layout.spatial.trial import Trial
from mech3d.solids.assembly import piece_name


def lay_out(builder: AssemblyBuilder, joints: Sequence[SpatialJoint], couplings: Sequence[SpatialCoupling]) -> None:
    trial, builder.conflict = Search(Run(builder.motion), builder.sizing, joints).best()
    for link in builder.motion.links:
        body = trial.bodies[link]
        builder.add_link(link, body.shape(), "link", body.pieces())
    for form in joints:
        _add_parts_and_fits(builder, trial, form)
    builder.notes += trial.notes
    for joint in cramped_joints(trial):
        builder.notes.append(f"Joint {joint} may have no room to be put together; in [solids], set a smaller pin.")
    for coupling in couplings:
        coupling.finish(builder)


def _add_parts_and_fits(builder: AssemblyBuilder, trial: Trial, form: SpatialJoint) -> None:
    joint = form.joint
    parts = [builder.add_hardware(joint.name, part.kind, part.link, part.shape) for part in trial.parts[joint.name]]
    seats = [piece_name(link, joint.name) for link in joint.links]
    clearance = builder.sizing.of_joint(joint.links).clearance
    builder.add_fits(parts, seats, clearance)
    if form.links_touch:
        builder.add_fits(seats, seats, clearance)
