"""What is said of a planar mechanism that has no shaft for its drive."""

from mech3d.layout.drive_request import is_named, no_pivot, refusal
from mech3d.layout.hardware.revolute.planar.shafts import driven_links
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.model import GROUND, Joint


def require_a_driven_pivot(view: TopView) -> None:
    if is_named(view.motion.scene) and not any(driven_links(view, joint.name) for joint in frame_pivots(view)):
        raise no_pivot(view.motion.scene)


def note_no_shaft(stack: Stack, joint: str, reason: str) -> None:
    """For a pivot that has none, in case it is driven."""
    view = stack.plan.view
    for link in driven_links(view, joint):
        if is_named(view.motion.scene):
            cause = f"{joint} has no shaft for it, since {reason}; leave out `drive`, and turn {link} by its rim"
            raise refusal(view.motion.scene, cause)
        stack.builder.notes.append(f"{joint} has no shaft or hand crank, since {reason}; turn {link} by its rim.")


def frame_pivots(view: TopView) -> list[Joint]:
    return [joint for joint in view.mechanism.joints_of(GROUND) if not joint.slides]
