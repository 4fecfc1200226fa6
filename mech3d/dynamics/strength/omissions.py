"""All that the check of strength does not rate, in words."""

from collections.abc import Collection, Iterator

import numpy as np

from mech3d.dynamics.strength.loading import Loading
from mech3d.dynamics.strength.materials import Materials
from mech3d.dynamics.wrenches import Wrench
from mech3d.model import GROUND

_MOST_NAMES = 8
_IN_PLANE = 1e-6  # the sine within which a load is in the plane


def omissions(loading: Loading, rated_links: Collection[str], materials: Materials) -> Iterator[str]:
    mechanism = loading.mechanism
    assembly = loading.assembly
    yield "the frame"
    links = [link for link in mechanism.links if link != GROUND]
    unknown = [link for link in links if materials.of_link(link) is None]
    yield from _named("the link", [link for link in links if link not in (*rated_links, *unknown)])
    yield from _named("since [solids] gives no `strength`, the link", unknown)
    without_modulus = [
        link for link in rated_links if (material := materials.of_link(link)) and material.modulus is None
    ]
    yield from _named("since [solids] gives no `modulus`, the buckling of the link", without_modulus)

    axles = [each.axle for each in loading.axles if materials.of_axle(each.axle)]
    rated = {joint for axle in axles for joint in loading.served[axle.joint]}
    yield from _named("the joint", [joint for joint in mechanism.joints if joint not in rated])
    not_plain = [mechanism.joints[axle.joint] for axle in axles if not all(seat.plain for seat in axle.seats)]
    yield from _named("the ball bearings of the joint", [joint.name for joint in not_plain if not joint.is_ball])
    yield from _named("the socket or rod end of the ball", [joint.name for joint in not_plain if joint.is_ball])
    yield from _named("the teeth, belt or cam of the coupling", [coupling.label for coupling in mechanism.couplings])
    yield from _named("the part", [part.name for part in assembly.parts if part.kind == "web"])
    yield from _named("the spring", list(loading.machine.reader.table.springs))
    yield from _named("the counterweight", list(loading.machine.reader.table.counterweights))
    yield from _named("your own part", list(assembly.motion.scene.document.parts))
    weight = Wrench(GROUND, np.zeros(3), loading.machine.gravity)
    if any(_is_across_the_plates(loading, wrench) for wrench in (weight, *loading.from_outside)):
        yield "what acts across the plane of the plates"


def _named(what: str, names: list[str]) -> Iterator[str]:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    if names:
        yield f"{what}{'s' if len(names) > 1 else ''} {', '.join(names[:_MOST_NAMES])}{more}"


def _is_across_the_plates(loading: Loading, wrench: Wrench) -> bool:
    if loading.normal is None:
        return False
    lifts = np.abs(wrench.force @ loading.normal).max() > _IN_PLANE * np.abs(wrench.force).max()
    tilts = np.abs(loading.in_plane(wrench.torque)).max() > _IN_PLANE * np.abs(wrench.torque).max()
    return bool(lifts or tilts)
