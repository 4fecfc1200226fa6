"""From a Motion to an Assembly: laying the parts out at thinner and thinner sizes, until they clear each other."""

from collections.abc import Iterator
from itertools import groupby

from mech3d import limits, progress
from mech3d.clearance import clearance
from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.layout import hardware, planar, spatial
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.sizes import Sizing
from mech3d.layout.user_parts import add_user_parts, read_user_shapes
from mech3d.scene import Scene
from mech3d.solids.assembly import Assembly

_PIN_SCALES = (1.0, 0.7, 0.5, 0.35, 0.22)  # of the default pin; each has about half the section of the one before


def assemble(motion: Motion, draft: bool = False) -> Assembly:
    """Parts that clear each other through the whole run; thinner ones if those of the usual size cannot.

    If none can, a `draft` has those of the usual size and a `conflict`, so that the user can see what is in the way.
    """
    scene = motion.scene
    if len(motion.links) > limits.SOLID_LINKS:
        cause = f"parts are laid out for at most {limits.SOLID_LINKS} links, and it has {len(motion.links)}"
        raise MechanismError(f"{scene.source.label}: {cause}; simulate it, or build it in sections")
    user_shapes = read_user_shapes(scene)

    layouts = _layouts(motion)
    chosen = layouts[-1]
    conflict = None
    # A layout works with envelopes that are larger than the parts, which may be clear after all.
    if chosen.conflict is not None and not clearance(chosen.assembly()).ok:
        conflict = f"{scene.source.label}: {chosen.conflict}"
        if not draft:
            raise MechanismError(conflict)
        chosen = layouts[0]

    add_user_parts(chosen, user_shapes)
    return chosen.assembly(conflict)


def _layouts(motion: Motion) -> list[AssemblyBuilder]:
    """One for each size that gives any, from the usual size down to the first that has no conflict."""
    layouts = []
    failure = None
    with progress.task("Laying out parts", len(_PIN_SCALES) + 1) as advance:
        for sizing in _sizings(motion.scene):
            advance()
            try:
                layouts.append(_lay_out(motion, sizing))
            except MechanismError as error:
                failure = error
                continue
            if layouts[-1].conflict is None:
                break
    if not layouts:
        raise MechanismError(f"{motion.scene.source.label}: {failure}")
    return layouts


def _sizings(scene: Scene) -> Iterator[Sizing]:
    """Without repeats: two scales may round to one stock size, and a pin that the scene sets is never scaled."""
    sizings = (Sizing(scene, scale) for scale in _PIN_SCALES)
    for _, alike in groupby(sizings, key=lambda sizing: sizing.common):
        yield next(alike)


def _lay_out(motion: Motion, sizing: Sizing) -> AssemblyBuilder:
    builder = AssemblyBuilder(motion, sizing)
    joints = motion.mechanism.joints.values()
    couplings = motion.mechanism.couplings
    if motion.mechanism.planar:
        planar.lay_out(
            builder,
            [hardware.planar_joint(joint) for joint in joints],
            [hardware.planar_coupling(coupling) for coupling in couplings],
        )
    else:
        spatial.lay_out(
            builder,
            [hardware.spatial_joint(joint) for joint in joints],
            [hardware.spatial_coupling(coupling) for coupling in couplings],
        )
    return builder
