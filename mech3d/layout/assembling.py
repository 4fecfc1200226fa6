"""From a Motion to an Assembly: laying the parts out at thinner and thinner sizes, until they clear each other."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from mech3d import limits, progress
from mech3d.clearance import is_clear, kept_clearance
from mech3d.errors import InputError, MechanismError
from mech3d.kinematics import Motion
from mech3d.layout import hardware, planar, spatial
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.drawn import as_drawn
from mech3d.layout.glance import met_at_a_glance
from mech3d.layout.hardware.bracket import build_bracket
from mech3d.layout.planar.coincident import with_shared_pins
from mech3d.layout.planar.deadline import Deadline
from mech3d.layout.planar.flattening import Flattened, flattened
from mech3d.layout.planar.obstacles import Obstacle, obstacles_of
from mech3d.layout.room import is_far_too_stout
from mech3d.layout.screw_size import with_screw_advice
from mech3d.layout.sizes import Sizing, solids_table
from mech3d.layout.slugs import notes_on_unbuilt
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.layout.springs import notes_on_springs
from mech3d.layout.thinning import PIN_SCALES, notes_on_sizes, sizings_to_try
from mech3d.layout.undrawn import DrawnMotion, need_drawable, note_on_undrawn, undrawn_links
from mech3d.layout.user_parts import add_user_parts, read_user_shapes
from mech3d.layout.user_parts.shapes import UserShape
from mech3d.ordering import assembly_order
from mech3d.solids.assembly import Assembly

_PLANAR_SECONDS = 12  # after which no further variant or size is begun, whether for parts or for advice
_HASTY_SECONDS = 2  # within which a layout that is not hard is found
_DRAFT_COARSENING = 4  # of the facets of parts that are refused: fine ones would hold up the refusal
_MOST_PARTS_TO_MEASURE = 100  # of a planar layout with a conflict; more would hold up the refusal
_MOST_GLANCES = 3  # at pairs of links that a layout blames


def assemble(motion: Motion, draft: bool = False) -> Assembly:
    """Parts that clear each other through the whole run; thinner ones if those of the usual size cannot.

    If none can, a `draft` has those of the usual size and a `conflict`, so that the user can see what is in the way.
    """
    scene = motion.scene
    left_out = notes_on_unbuilt(scene) + notes_on_springs(scene)
    if not undrawn_links(scene):
        assembly = _assembled_in_any_way(motion, draft)
        return replace(assembly, notes=(*assembly.notes, *left_out)) if left_out else assembly
    need_drawable(scene)
    assembly = _assembled_in_any_way(DrawnMotion(motion), draft)
    return replace(assembly, motion=motion, notes=(note_on_undrawn(scene), *assembly.notes, *left_out))


def is_hard_to_lay_out(motion: Motion) -> bool:
    """Whether plates of the usual size are not soon put in layers. It takes a fraction of the time of a refusal."""
    flat = flattened(motion)
    if flat is None or undrawn_links(motion.scene) or motion.scene.document.draws_all_parts:
        return False
    probe = planar.Probe(motion, _planar_subjects(flat, ()), Deadline(_HASTY_SECONDS))
    return not probe.has_layout(Sizing(motion.scene, 1.0))


def _assembled_in_any_way(motion: Motion, draft: bool) -> Assembly:
    scene = motion.scene
    if len(motion.links) > limits.SOLID_LINKS:
        cause = f"parts are laid out for at most {limits.SOLID_LINKS} links, and it has {len(motion.links)}"
        raise MechanismError(f"{scene.source.label}: {cause}; simulate it, or build it in sections")
    user_shapes = read_user_shapes(scene)
    if scene.document.draws_all_parts:
        return as_drawn(motion, user_shapes)
    cause = "the layout places the wheels, unless generate = false; leave this table out"
    scene.values.require(not solids_table(scene).wheels, ("solids", "wheels"), cause)
    ways = _ways(motion)

    # The first way that passes the check; or else the first that gives any parts.
    assemblies: list[Assembly] = []
    failures = []
    for way in ways:
        try:
            assembly = _assembled(motion, way, user_shapes) if way else _in_space(motion, user_shapes)
        except (InputError, MechanismError) as error:
            failures.append(error)
            continue
        only_one = way is ways[-1] and not assemblies
        if assembly.conflict is None and (only_one or not user_shapes or is_clear(assembly)):
            return assembly
        assemblies.append(assembly)
    if not assemblies:
        raise failures[0]
    assembly = min(assemblies, key=lambda each: each.conflict is not None)
    if assembly.conflict is not None and not draft:
        raise MechanismError(assembly.conflict)
    return assembly


def _ways(motion: Motion) -> list[Flattened | None]:
    """The ways to build it, in the order to try them: as plates in a plane, or as rods, for which there is None."""
    flat = flattened(motion)
    if flat is None:
        return [None]
    if not flat.turns:
        return [flat]
    return [None, flat] if flat.staggered else [flat, None]


def _in_space(motion: Motion, user_shapes: Mapping[str, UserShape]) -> Assembly:
    """A coupling that has a plainer form keeps its full one only if the whole then passes the check."""
    if any(form.stand_in(motion.mechanism) for form in _spatial_couplings(motion, plain=False)):
        with suppress(InputError, MechanismError):
            assembly = _assembled(motion, None, user_shapes, plain=False)
            if assembly.conflict is None and kept_clearance(assembly).ok and assembly_order(assembly).ok:
                return assembly
    return _assembled(motion, None, user_shapes)


def _spatial_joints(motion: Motion) -> list[SpatialJoint]:
    return [hardware.spatial_joint(joint) for joint in motion.mechanism.joints.values()]


def _spatial_couplings(motion: Motion, plain: bool) -> list[SpatialCoupling]:
    try:
        forms = [hardware.spatial_coupling(coupling) for coupling in motion.mechanism.couplings]
    except MechanismError as error:
        raise MechanismError(f"{motion.scene.source.label}: {error}") from None
    return [form.stand_in(motion.mechanism) or form for form in forms] if plain else forms


def _assembled(
    motion: Motion, flat: Flattened | None, user_shapes: Mapping[str, UserShape], plain: bool = True
) -> Assembly:
    """As plates, if there is a `flat`. In space, `plain` has each coupling take its `stand_in`, if it has one."""
    label = motion.scene.source.label
    try:
        layouts = _planar_layouts(motion, flat, user_shapes) if flat else _spatial_layouts(motion, plain)
    except MechanismError as error:
        raise MechanismError(f"{label}: {error}") from None
    chosen = layouts[-1]
    conflict = None
    if chosen.conflict is not None and not _is_clear_after_all(chosen, flat):
        cause = chosen.conflict
        if not flat and plain:
            probe = spatial.Probe(motion, _spatial_joints(motion), _spatial_couplings(motion, plain))
            cause = with_screw_advice(cause, motion.scene, probe)
        conflict = f"{label}: {cause}"
        chosen = layouts[0]
        chosen.coarsen(_DRAFT_COARSENING)

    chosen.notes += notes_on_sizes(chosen.sizing)
    add_user_parts(chosen, user_shapes)
    chosen.finish()
    return chosen.assembly(conflict)


def _is_clear_after_all(layout: AssemblyBuilder, flat: Flattened | None) -> bool:
    """A layout works with envelopes that are larger than the parts, which may be clear in spite of its conflict."""
    if flat and (layout.sizing.thread or len(layout.parts) > _MOST_PARTS_TO_MEASURE):  # washers fill their envelopes
        return False
    if not flat and is_far_too_stout(layout.sizing.common.pin, layout.motion.mechanism):
        return False
    assembly = layout.assembly()
    for links in layout.crowded_links[:_MOST_GLANCES]:
        first, second = ([part for part in assembly.parts if part.link == link] for link in links)
        if links[0] != links[1] and met_at_a_glance(layout.motion, first, second):
            return False
    return is_clear(assembly)


def _planar_subjects(flat: Flattened, obstacles: Sequence[Obstacle]) -> list[planar.Subject]:
    """Hinges that coincide share a pin; or else they stay apart, so that a link may pass between them."""
    subjects = []
    for mechanism in filter(None, (with_shared_pins(flat.mechanism), flat.mechanism)):
        joints = [hardware.planar_joint(joint) for joint in mechanism.joints.values()]
        couplings = [hardware.planar_coupling(coupling) for coupling in mechanism.couplings]
        subjects.append(planar.Subject(replace(flat, mechanism=mechanism), joints, couplings, obstacles, build_bracket))
    return subjects


def _planar_layouts(motion: Motion, flat: Flattened, user_shapes: Mapping[str, UserShape]) -> list[AssemblyBuilder]:
    """The stoutest that has no conflict; or else the stoutest and the thinnest that were tried, with theirs."""
    subjects = _planar_subjects(flat, obstacles_of(motion, flat, user_shapes))
    sizings = list(sizings_to_try(motion.scene, flat))
    deadline = Deadline(_PLANAR_SECONDS)
    probe = planar.Probe(motion, subjects, deadline)
    tried: list[AssemblyBuilder] = []
    failure = None
    with progress.task("Laying out parts", len(sizings) + 1) as advance:
        for sizing in sizings:
            advance()
            builder = AssemblyBuilder(motion, sizing)
            try:
                if planar.lay_out(builder, subjects, deadline):
                    return [builder]
                tried.append(builder)
            except MechanismError as error:
                failure = error
            if deadline.passed:
                break
        if not tried:
            raise MechanismError(with_screw_advice(str(failure), motion.scene, probe))
        layouts = _with_conflicts(tried, subjects, deadline)
        last = layouts[-1]
        if last.conflict is not None:
            last.conflict = with_screw_advice(last.conflict, motion.scene, probe)
    return layouts


def _with_conflicts(
    tried: Sequence[AssemblyBuilder], subjects: Sequence[planar.Subject], deadline: Deadline
) -> list[AssemblyBuilder]:
    """Build the first and the last of the sizes that failed, with clashes allowed. Stop at one that needs none."""
    wanted = tried[:1] if len(tried) == 1 or deadline.passed else [tried[0], tried[-1]]
    built = []
    for builder in wanted:
        planar.lay_out_with_conflict(builder, subjects)
        built.append(builder)
        if builder.conflict is None:
            break
        if deadline.passed:
            builder.conflict += f". The search was stopped after {_PLANAR_SECONDS} s, so a layout may exist"
            break
    return built


def _spatial_layouts(motion: Motion, plain: bool) -> list[AssemblyBuilder]:
    """One for each size that gives any, from the usual size down to the first that has no conflict."""
    layouts = []
    failure = None
    with progress.task("Laying out parts", len(PIN_SCALES) + 1) as advance:
        for sizing in sizings_to_try(motion.scene, None):
            advance()
            builder = AssemblyBuilder(motion, sizing)
            try:
                spatial.lay_out(builder, _spatial_joints(motion), _spatial_couplings(motion, plain))
            except MechanismError as error:
                failure = error
                continue
            layouts.append(builder)
            if builder.conflict is None:
                break
    if not layouts:
        raise MechanismError(str(failure))
    return layouts
