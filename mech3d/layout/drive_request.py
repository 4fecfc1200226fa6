"""The drive that `[solids] drive` asks for, and what is said where it cannot be had, in the plane or in space."""

from mech3d.errors import InputError
from mech3d.layout.sizes import solids_table
from mech3d.scene import Scene


def wanted_drive(scene: Scene) -> str:
    return solids_table(scene).drive


def is_named(scene: Scene) -> bool:
    """Whether the scene asks for its drive, which then may not give way to another."""
    return "drive" in solids_table(scene).model_fields_set


def refusal(scene: Scene, cause: str) -> InputError:
    return scene.error(("solids", "drive"), cause)


def no_pivot(scene: Scene) -> InputError:
    cause = "no drive turns a link about a pivot of the frame, so there is no shaft for it"
    return refusal(scene, f"{cause}; leave out `drive`")


def no_room(scene: Scene, joint: str, reason: str) -> InputError:
    what = "a motor" if wanted_drive(scene) == "nema17" else "a hand crank"
    cause = f"there is no room for {what} on {joint}, since {reason}"
    return refusal(scene, f'{cause}; make room, or set drive = "shaft"')


def no_crank(joint: str) -> str:
    """The start of a note."""
    return f"{joint} has a plain shaft with a flat and no hand crank"


def short_crank(scene: Scene, joint: str, throw: float) -> str:
    """The start of a note."""
    return f"The hand crank on {joint} is cut to {throw:.3g} {scene.units}"
