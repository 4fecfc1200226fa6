"""What the user should know about one design's forces: where they are unsure, unbounded or impossible."""

from collections.abc import Iterator

import numpy as np

from mech3d.dynamics.machine import Machine
from mech3d.dynamics.reactions import Balanced, Reactions
from mech3d.kinematics import Motion
from mech3d.kinematics.diagnosis.fault import spell
from mech3d.model import GROUND
from mech3d.model.couplings.cam import Cam

_SINGULAR = 20  # times the run's usual leverage, which a four-bar has at a transmission angle of about 3°
_ALWAYS_SINGULAR = 1e4  # a leverage that is too great even if the whole run has it
_TAKES_PART = 1e-6  # of an unknown, in reactions that balance each other
_NEGLIGIBLE = 1e-6  # of the largest reaction
_LOPSIDED = 0.01  # of the largest reaction times the mechanism's size, in the torque on an idle link
_MOST_SPANS = 4  # that one note names
_MOST_SAMPLES = 1000  # of the run, to see how much of a load's curve it covers


def remarks(machine: Machine, reactions: Reactions, balanced: Balanced) -> Iterator[str]:
    motion = machine.motion
    yield from _on_shared_points(machine)
    yield from _on_unfinished_curves(machine)
    if loose := indeterminate(machine, reactions, normal=machine.placement.normal):
        yield (
            f"Some constraints are redundant, so statics cannot determine all the reactions at {', '.join(loose)}. The "
            "smallest that give equilibrium are shown. The real ones depend on the fit and the stiffness of the parts."
        )
    yield from _on_singular_poses(motion, reactions.leverage[0])
    yield from _on_idle_links(machine, reactions, balanced)
    yield from _on_cams(machine, reactions, balanced)
    if machine.frictions:
        yield from _on_friction(machine, reactions, balanced)


def indeterminate(
    machine: Machine, reactions: Reactions, normal: np.ndarray | None = None
) -> dict[str, tuple[str, ...]]:
    """By joint or coupling. With the `normal` of a plane, only forces in that and moments about this count."""
    frame = int(np.argsort(reactions.leverage[0])[reactions.leverage.shape[1] // 2])  # a usual pose
    shape = (*machine.placement.shape, 3)
    found: dict[str, dict[str, None]] = {}
    stresses = reactions.equilibrium.self_stresses(frame)
    for first, tie in zip(reactions.firsts, reactions.ties, strict=True):
        own = stresses[first : first + len(tie.unknowns)]
        wrenches = [unknown[0] for unknown in tie.unknowns]
        forces = np.array([np.broadcast_to(each.force, shape)[0, frame] for each in wrenches]).T @ own
        moments = np.array([np.broadcast_to(each.torque, shape)[0, frame] for each in wrenches]).T @ own
        if normal is not None:
            forces = forces - np.outer(normal, normal @ forces)
            moments = normal @ moments
        parts = {"force": forces, "moment": moments / machine.placement.size}
        for kind, part in parts.items():
            if (part**2).sum() > _TAKES_PART:
                found.setdefault(tie.name, {})[kind] = None
    return {name: tuple(kinds) for name, kinds in found.items()}


def _where(motion: Motion, frames: np.ndarray) -> str:
    """The frames that are marked, in words: by their inputs if the input goes steadily, and else by their times."""
    if frames.all() and len(frames) > 1:
        return "all through the run"
    by_input = len(motion.mechanism.drives) == 1 and motion.mechanism.drives[0].steady

    def word(frame: int) -> str:
        return spell(motion.scene, float(motion.input[frame])) if by_input else f"{motion.time[frame]:.4g} s"

    edges = np.flatnonzero(np.diff(np.concatenate([[0], frames, [0]]))).reshape(-1, 2)
    spans = [word(first) + (f" to {word(end - 1)}" if end - 1 > first else "") for first, end in edges[:_MOST_SPANS]]
    more = ", …" if len(edges) > _MOST_SPANS else ""
    return f"at {'an input of ' if by_input else ''}{', '.join(spans)}{more}"


def greatest_sound_leverage(motion: Motion, leverage: np.ndarray) -> float:
    """The leverage past which a frame is near a singular pose. It is infinite if none is, or all of the run is."""
    is_singular = motion.change_points or leverage.max() > _ALWAYS_SINGULAR
    return _near_singular(leverage) if is_singular and leverage.min() < _ALWAYS_SINGULAR else np.inf


def _near_singular(leverage: np.ndarray) -> float:
    return float(min(_SINGULAR * np.median(leverage), _ALWAYS_SINGULAR))


def _on_shared_points(machine: Machine) -> Iterator[str]:
    for load, table in zip(machine.loads, machine.reader.table.loads.values(), strict=True):
        joint = machine.motion.mechanism.joints.get(load.point or "")
        if joint and joint.centred and table.link is None and load.link != GROUND:
            text = f"several links meet at {load.point}, and it is put on {load.link}; `link` chooses another"
            yield machine.reader.scene.source.located(load.key, text)


def _on_unfinished_curves(machine: Machine) -> Iterator[str]:
    """A four-stroke engine's gas takes two turns, and a run has one unless it says otherwise."""
    for load in machine.loads:
        if load.period is None or load.period <= 360:
            continue
        covered = float(np.ptp(load.x(machine.motion.sampled(most=_MOST_SAMPLES))))
        if covered < load.period * (1 - _NEGLIGIBLE):
            text = f"it takes {load.period:g}° to repeat, and the run covers only {covered:.4g}°"
            advice = "so its peak may be missed; lengthen the drive's run, by its `stop` or `time`"
            yield machine.reader.scene.source.located((*load.key, "curve"), f"{text}, {advice}")


def _on_singular_poses(motion: Motion, leverage: np.ndarray) -> Iterator[str]:
    near = leverage > _near_singular(leverage)
    # A change point may fall between two frames.
    crossed, along = (motion.change_times, motion.time) if motion.change_times else (motion.change_points, motion.input)
    for place in crossed:
        near[np.abs(along - place).argmin()] = True
    if near.any():
        yield (
            f"It is at or near a singular pose {_where(motion, near)}. Rigid links would need forces without bound "
            "there, so those that are given are not reliable: the real ones depend on the play and the stiffness."
        )


def _on_idle_links(machine: Machine, reactions: Reactions, balanced: Balanced) -> Iterator[str]:
    placement = machine.placement
    first = reactions.first_hold + len(machine.held)
    largest = np.abs(balanced.unknowns).max()
    for index, link in enumerate(machine.idle):
        if (torque := np.abs(balanced.unknowns[..., first + index]).max()) > _LOPSIDED * largest:
            yield (
                f"{link} is free to spin, and no joint takes the {torque * placement.size:.3g} N·m that would spin it. "
                "It would swing about that axis; the forces are for its spin as it is shown."
            )


def _on_cams(machine: Machine, reactions: Reactions, balanced: Balanced) -> Iterator[str]:
    cams = {each.label: each for each in machine.motion.mechanism.couplings if isinstance(each, Cam)}
    for first, tie in zip(reactions.firsts, reactions.ties, strict=True):
        if tie.name in cams and not cams[tie.name].has_groove:
            push = balanced.unknowns[0, :, first]
            if (pulls := push < -_NEGLIGIBLE * np.abs(balanced.unknowns).max()).any():
                yield (
                    f"The follower of {tie.name} would leave the cam {_where(machine.motion, pulls)}. Hold it on with "
                    f"a spring of {-push.min():.3g} N more, run it more slowly, or give the cam a groove."
                )


def _on_friction(machine: Machine, reactions: Reactions, balanced: Balanced) -> Iterator[str]:
    motion = machine.motion
    if balanced.jammed.any():
        yield (
            f"It self-locks {_where(motion, balanced.jammed[0])}: friction grows faster than the drive's push, so no "
            "effort moves it. The forces given there are too low. Reduce the friction, or the pressure angle."
        )
    if len(machine.held) > 1:
        return
    # Friction alone holds the loads if it takes an effort to move them either way.
    onward = reactions.balanced([1, 0], friction=1)
    backward = reactions.balanced([1, 0], friction=-1)
    efforts_oppose = onward.unknowns[0, :, reactions.first_hold] * backward.unknowns[0, :, reactions.first_hold] < 0
    held = (efforts_oppose | backward.jammed[0]) & ~balanced.jammed[0]
    moving = motion.drive_speed(0) != 0
    # Any crank is held for a few degrees at each dead centre, which matters only in a run that may end there.
    frames_to_ignore = len(held) / 2 if motion.mechanism.cycles > 1 or motion.periodic else 0
    if (held & moving).sum() > frames_to_ignore:
        frames = np.ones(len(held), bool) if held[moving].all() else held
        yield f"It is self-locking against its loads {_where(motion, frames)}: they cannot drive the input back there."
