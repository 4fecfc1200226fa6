"""Laying a mechanism out as parts that clear each other."""

from itertools import groupby
from typing import TYPE_CHECKING

from mech3d import limits, progress
from mech3d.errors import MechanismError
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly


def assemble(motion: Motion, draft: bool = False) -> "Assembly":
    """Parts that clear each other through the whole run; thinner ones if those of the usual size cannot.

    If none can, a `draft` has those of the usual size and a `conflict`, so that the user can see what is in the way.
    """
    from mech3d.clearance import clearance
    from mech3d.layout import planar, spatial, user_parts
    from mech3d.layout.kit import Kit
    from mech3d.layout.style import SCALES, Style
    from mech3d.solids.assembly import Assembly

    scene = motion.scene
    if len(motion.links) > limits.SOLID_LINKS:
        cause = f"parts are laid out for at most {limits.SOLID_LINKS} links, and it has {len(motion.links)}"
        raise MechanismError(f"{scene.source.label}: {cause}; simulate it, or build it in sections")
    shapes, failure, kits = user_parts.own_shapes(scene), None, []

    def finished(kit: Kit, conflict: str | None = None) -> Assembly:
        user_parts.add_own(kit, shapes)
        parts = [kit.parts[link] for link in motion.links]
        parts += [part for part in kit.parts.values() if part.name not in motion.links]
        return Assembly(motion, tuple(parts), kit.style.limit, kit.fits, tuple(kit.notes), conflict)

    with progress.task("Laying out parts", len(SCALES) + 1) as advance:
        for _, alike in groupby((Style(scene, scale) for scale in SCALES), key=lambda style: style.common):
            kit = Kit(next(alike))
            advance()
            try:
                (planar if motion.mechanism.planar else spatial).lay_out(motion, kit)
            except MechanismError as error:
                failure = error
                continue
            if kit.conflict is None:
                return finished(kit)
            kits.append(kit)
    if not kits:
        raise MechanismError(f"{scene.source.label}: {failure}")
    # A layout works with stand-ins that are larger than the parts, which may be clear after all.
    generated = Assembly(motion, tuple(kits[-1].parts.values()), kits[-1].style.limit, kits[-1].fits)
    if clearance(generated).ok:
        return finished(kits[-1])
    conflict = f"{scene.source.label}: {kits[-1].conflict}"
    if not draft:
        raise MechanismError(conflict)
    return finished(kits[0], conflict)
