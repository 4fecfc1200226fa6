"""Which shafts of a spatial mechanism get the drive that `[solids] drive` asks for, and what is said of the rest.

The search first lays the machine out with plain shafts, and only then looks for room for the drives. So the default
hand crank can never cost a layout.
"""

from collections.abc import Mapping
from functools import partial

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.drive_request import is_named, no_crank, no_pivot, no_room, refusal, wanted_drive
from mech3d.model import GROUND, Coordinate, Mechanism
from mech3d.scene import Scene


def pivots_to_drive(scene: Scene, mechanism: Mechanism) -> list[str]:
    """Those that are to have a hand crank or a motor."""
    pivots = [joint for joint, driven in _shafts(mechanism).items() if GROUND in (driven.base, driven.link)]
    if is_named(scene):
        if not pivots:
            raise no_pivot(scene)
        if wanted_drive(scene) == "nema17" and GROUND in scene.document.replaced_links:
            cause = 'a motor is screwed to the generated frame, which a part of your own replaces; set drive = "shaft"'
            raise refusal(scene, cause)
    return [] if wanted_drive(scene) == "shaft" else pivots


def account_for_drives(builder: AssemblyBuilder, left_plain: Mapping[str, str]) -> None:
    """`left_plain` has, for each pivot that is left with a plain shaft, the reason."""
    scene = builder.scene
    mechanism = builder.motion.mechanism
    for joint, reason in left_plain.items():
        if is_named(scene):
            builder.last_steps.append(partial(_refuse, scene, joint, reason))  # only if this layout is the one kept
        else:
            builder.notes.append(f"{no_crank(joint)}, since {reason}.")

    shafts = _shafts(mechanism)
    asks_for_parts = is_named(scene) and wanted_drive(scene) != "shaft"
    for driven in mechanism.driven_joints:
        if driven != shafts.get(driven.joint, driven):
            builder.notes.append(f"{driven.joint} has only one shaft, so there is none to turn {driven.link}.")
        elif asks_for_parts and not (driven.joint in shafts and GROUND in (driven.base, driven.link)):
            builder.notes.append(f"{driven.joint} is no pivot of the frame, so `drive` does not apply to it.")


def _shafts(mechanism: Mechanism) -> dict[str, Coordinate]:
    """For each driven hinge, what its shaft turns: of several, the first."""
    shafts: dict[str, Coordinate] = {}
    for driven in mechanism.driven_joints:
        if mechanism.joints[driven.joint].is_hinge:
            shafts.setdefault(driven.joint, driven)
    return shafts


def _refuse(scene: Scene, joint: str, reason: str) -> None:
    raise no_room(scene, joint, reason)
