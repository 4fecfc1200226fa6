"""A mechanism's parts as solids, and the gaps between them."""

from typing import TYPE_CHECKING

from mech3d.errors import MechanismError
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly


def assemble(motion: Motion) -> "Assembly":
    """Parts that clear each other through the whole run; thinner ones if those of the usual size cannot."""
    from mech3d.solids import own_parts, planar, spatial
    from mech3d.solids.assembly import Assembly
    from mech3d.solids.kit import Kit
    from mech3d.solids.style import SCALES, Style

    scene = motion.scene
    shapes, failure = own_parts.own_shapes(scene), None
    for style in {style.common: style for style in (Style(scene, scale) for scale in SCALES)}.values():
        kit = Kit(style)
        try:
            (planar if motion.mechanism.planar else spatial).lay_out(motion, kit)
        except MechanismError as error:
            failure = error
            continue
        own_parts.add_own(kit, shapes)
        parts = [kit.parts[link] for link in motion.links] + [
            p for p in kit.parts.values() if p.name not in motion.links
        ]
        return Assembly(motion, tuple(parts), style.limit, kit.fits, tuple(kit.notes))
    raise MechanismError(f"{scene.source.label}: {failure}")
