"""Spatial mechanisms as rods between the joints' hardware, on a base plate. Vectors are (3,), in a link's frame.

1. `run` holds the poses, which no layout changes.
2. A `trial` is one whole layout, for one answer to each of its `decisions`. Each joint, as `forms` has it, adds to the
   `bodies` of its links through a `site`, and a hinge mounts the wheels that the couplings have seated on it. Then
   `links` shapes each body as one piece, of `rods` or as one of the `platforms`, and the frame gets legs to its `base`.
   `studs` suggests which way a ball's stud should lie, and `counterweights` get arms.
3. `shortfalls` measures a trial by capsules, which are rough envelopes of its solids, and `obstacles` holds them
   against the user's parts. `scoring` makes a cost of that, and of the kinks in its `struts`.
4. `descent` changes the decisions until a trial is clear. It takes those that `likeness` finds alike together.
5. `search` runs one descent after another: for the links, the user's parts, the `exits` of the joints' parts, and the
   hand cranks or motors of `driving`.
6. The links get their `soles`, and the base plate is added, with its `mounting`. `bought` notes where stock hardware
   could not be used, and `members` records the rods that carry the loads.

The base and the platforms are `slabs`. Lengths along a joint's axis are `spans`.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.drive_request import is_named
from mech3d.layout.sizes import Sizing
from mech3d.layout.slugs import add_slug
from mech3d.layout.spatial.base import base_under
from mech3d.layout.spatial.bodies import RODS
from mech3d.layout.spatial.bought import account_for_stock
from mech3d.layout.spatial.driving import account_for_drives, pivots_to_drive
from mech3d.layout.spatial.exits import add_access_holes
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.layout.spatial.members import frameworks
from mech3d.layout.spatial.mounting import add_base
from mech3d.layout.spatial.obstacles import Obstacles
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.scoring import Scorer
from mech3d.layout.spatial.search import MOST_WORK, Outcome, Search
from mech3d.layout.spatial.shortfalls import cramped_joints
from mech3d.layout.spatial.soles import add_soles
from mech3d.layout.spatial.trial import Trial
from mech3d.solids.assembly import piece_name

_THINNEST_PIN = 1.5  # mm: a ball's neck is then about two lines of a printer's nozzle
_SCALES_FOR_OWN_PARTS = (0.5, 0.7)  # of the usual pin: the first that can be made is as thin as they may make it


def lay_out(builder: AssemblyBuilder, joints: Sequence[SpatialJoint], couplings: Sequence[SpatialCoupling]) -> None:
    if not _can_be_made(builder.sizing):
        raise MechanismError(f"pins are not thinned below {_THINNEST_PIN} mm")
    builder.sizing = builder.sizing.in_space()
    run = Run(builder.motion)
    scorer = Scorer(run, builder.sizing, joints, couplings)
    pivots = pivots_to_drive(run.scene, run.mechanism)
    search = Search(scorer)
    with_plain_shafts = search.with_free_exits(search.best())
    outcome, no_room = search.with_drives(with_plain_shafts, pivots, insist=is_named(run.scene))
    builder.conflict = outcome.conflict
    builder.crowded_links = [outcome.crowded_links] if outcome.crowded_links else []
    if outcome.obstructed and _thinner_parts_clear(run, builder.sizing, joints, couplings):
        builder.conflict = "no layout was found that clears your own parts. In [solids], set a smaller pin"

    trial = outcome.trial
    _finish_bodies(outcome, scorer.obstacles)
    _add_links(builder, trial)
    wheels: dict[str, list[str]] = defaultdict(list)  # the names of their pieces, by their coupling's label
    for form in joints:
        for label, piece in _add_parts_and_fits(builder, trial, form).items():
            wheels[label].append(piece)
    builder.axles += trial.axles
    builder.frameworks |= frameworks(trial)
    _add_notes(builder, trial, no_room)
    for coupling in couplings:
        coupling.connect(builder, trial, wheels[coupling.coupling.label])
        coupling.finish(builder)


class Probe:
    """Tries other sizes without building their parts, until it has done the work of one full search."""

    def __init__(self, motion: Motion, joints: Sequence[SpatialJoint], couplings: Sequence[SpatialCoupling]) -> None:
        self._run = Run(motion)
        self._joints = joints
        self._couplings = couplings
        self._work = 0.0

    @property
    def is_spent(self) -> bool:
        return self._work > MOST_WORK

    def has_layout(self, sizing: Sizing) -> bool:
        if not _can_be_made(sizing):
            return False
        scorer = Scorer(self._run, sizing.in_space(), self._joints, self._couplings)
        found = Search(scorer).soon_clears_links()
        self._work += scorer.work
        return found


def _can_be_made(sizing: Sizing) -> bool:
    """The usual size is always allowed."""
    usual_pin = Sizing(sizing.scene, 1.0).common.made_pin
    return sizing.common.made_pin >= min(usual_pin, _THINNEST_PIN * sizing.millimetre)


def _thinner_parts_clear(
    run: Run, sizing: Sizing, joints: Sequence[SpatialJoint], couplings: Sequence[SpatialCoupling]
) -> bool:
    """Of the user's parts. If they do not, the parts keep their size, and the check shows what is in the way."""
    thinner = next(filter(_can_be_made, (Sizing(run.scene, scale) for scale in _SCALES_FOR_OWN_PARTS)), sizing)
    thinner = thinner.in_space()
    if thinner.common.pin >= sizing.common.pin:
        return False
    outcome = Search(Scorer(run, thinner, joints, couplings)).best()
    return outcome.conflict is None and not outcome.obstructed


def _finish_bodies(outcome: Outcome, obstacles: Obstacles) -> None:
    """Add what the search leaves out of its trials: the links' flat sides, and the base plate."""
    trial = outcome.trial
    if outcome.conflict is None:
        add_soles(trial, obstacles)
    base = base_under(trial, outcome.feet)
    add_base(trial, base, obstacles)
    add_access_holes(trial, base)


def _add_links(builder: AssemblyBuilder, trial: Trial) -> None:
    """With their counterweights."""
    for link in builder.motion.links:
        body = trial.bodies[link]
        builder.add_link(link, body.shape(), body.kind, body.pieces())
        for slug, shape in trial.slugs[link]:
            add_slug(builder, slug, shape, piece_name(link, RODS))


def _add_notes(builder: AssemblyBuilder, trial: Trial, left_plain: Mapping[str, str]) -> None:
    """`left_plain` has, for each pivot that is left with a plain shaft, the reason."""
    builder.notes += trial.notes
    account_for_stock(builder, trial)
    account_for_drives(builder, left_plain)
    for joint in cramped_joints(trial):
        builder.notes.append(f"Joint {joint} may have no room to be put together; in [solids], set a smaller pin.")


def _add_parts_and_fits(builder: AssemblyBuilder, trial: Trial, form: SpatialJoint) -> dict[str, str]:
    """Returns the name of the piece that each of its wheels is, by its coupling's label."""
    joint = form.joint
    wheels = {wheel.label: piece_name(wheel.link, wheel.label) for wheel in trial.wheels[joint.name]}
    parts = []
    gaps = {}
    for part in trial.parts[joint.name]:
        parts.append(builder.add_hardware(joint.name, part.kind, part.link, part.shape, part.stock))
        if part.gap is not None:
            gaps[parts[-1]] = part.gap
        if part.coupling:
            wheels[part.coupling] = parts[-1]
    seats = [piece_name(link, joint.name) for link in joint.links]
    for name, gap in gaps.items():
        builder.add_fits([name], [*parts, *seats], gap)
    clearance = builder.sizing.of_joint(joint.links).clearance
    builder.add_fits(parts, seats, clearance)
    if form.links_touch:
        builder.add_fits(seats, seats, clearance)
    return wheels
