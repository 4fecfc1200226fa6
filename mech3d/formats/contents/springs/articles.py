"""What to buy for a spring, in the words of a catalogue."""

import numpy as np

from mech3d.dynamics.springs import Spring
from mech3d.kinematics import Motion

_NO_PUSH = 1e-9  # of the greatest


def article(spring: Spring, motion: Motion) -> str:
    """Its kind, its rate and free length, the lengths that it works between, and its greatest force in the run."""
    is_straight = spring.ends is not None
    unit, effort, measure = (motion.scene.units, "N", "length") if is_straight else ("deg", "N·m", "angle")
    x = spring.x(motion)[0]
    push = np.broadcast_to(spring.varying_part(x), (1, len(x)))[0]
    stiffness, free, force = (each.item() for each in (spring.stiffness, spring.free, spring.force))
    damping = spring.reader.values.number(spring.reader.table.springs[str(spring.key[-1])].damping, spring.key)

    facts = []
    if spring.curve is not None:
        facts.append("force by its curve")
    elif stiffness:
        facts += [f"rate {stiffness:.4g} {effort}/{unit}", f"free {measure} {free + force / stiffness:.4g} {unit}"]
    facts.append(f"works from {x.min():.4g} to {x.max():.4g} {unit}")
    if push.any():
        facts.append(f"greatest {'force' if is_straight else 'torque'} {np.abs(push).max():.4g} {effort}")
    if damping:
        fastest = np.abs(np.diff(x) / np.diff(motion.time)).max()
        facts.append(f"damping {damping:.4g} {effort}·s/{unit} at up to {fastest:.3g} {unit}/s")
    elastic = bool(stiffness) or spring.curve is not None
    return f"{_kind(is_straight, elastic, push, bool(damping))}: {'; '.join(facts)}"


def _kind(is_straight: bool, elastic: bool, push: np.ndarray, damps: bool) -> str:
    if not (elastic or push.any()):
        return "damper" if is_straight else "rotary damper"
    noise = _NO_PUSH * np.abs(push).max()
    if not is_straight:
        kind = "torsion spring" if elastic else "constant-torque spring"
    elif not elastic:
        kind = "pushing cylinder" if push[0] > 0 else "pulling cylinder"
    elif push.min() >= -noise:
        kind = "compression spring"
    else:
        kind = "extension spring" if push.max() <= noise else "spring that pushes and pulls"
    return f"{kind} with a damper" if damps else kind
