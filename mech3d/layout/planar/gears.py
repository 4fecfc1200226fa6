"""Involute gears and racks, with a 20° pressure angle, in mesh as the run starts."""

import math
from fractions import Fraction

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.planar.discs import circle, hull
from mech3d.layout.planar.pieces import Drawing, Pin, Sheet
from mech3d.model import Coupling
from mech3d.solids.shapes import Contour

_PRESSURE = math.radians(20)
_FEWEST = 18  # teeth; with fewer, an involute would need undercutting
_ADDENDUM, _DEDENDUM = 0.8, 1.1  # in modules: stub teeth, which print well and do not foul inside a ring


def backlash(drawing: Drawing, radius: float) -> float:
    """How much each flank stands back from its true place."""
    return min(drawing.style.common.clearance / 2, radius / 100)


def add_coupling(drawing: Drawing, coupling: Coupling) -> None:
    first, second = (_gears if coupling.second.rotary else _rack)(drawing, coupling)
    first.mate, second.mate = second, first
    drawing.wheels += [first, second]


def _pivot(drawing: Drawing, joint: str) -> Pin:
    return next(pin for pin in drawing.pins if pin.name == joint)


def _gears(drawing: Drawing, coupling: Coupling) -> tuple[Sheet, Sheet]:
    ends, ratio = (coupling.first, coupling.second), abs(coupling.ratio)
    axes = [drawing.mechanism.joints[end.joint].axes[end.base][2] for end in ends]
    internal = coupling.ratio * axes[0] * axes[1] > 0
    pivots = [drawing.local(ends[0].base, end.joint) for end in ends]
    span, share = pivots[1] - pivots[0], Fraction(ratio).limit_denominator(60)
    if abs(share - ratio) > 1e-6 * ratio or not span or (internal and share == 1):
        cause = "no pair of gears has this ratio and these pivots. Use a ratio of whole numbers, negative if external"
        raise MechanismError(f"gears.{coupling.name}: {cause}")
    counts = np.array([share.numerator, share.denominator])
    counts *= max(math.ceil(_FEWEST / counts.min()), math.ceil(10 / np.ptp(counts)) if internal else 0)
    radii = abs(span) * counts / (np.ptp(counts) if internal else counts.sum())
    ring = int(counts.argmax()) if internal else None
    contact = pivots[0] + span / abs(span) * radii[0] * (-1 if ring == 1 else 1)
    wheels = []
    for index, end in enumerate(ends):
        toward = complex(drawing.seen([contact], end.base, end.link)[0, 0]) - drawing.local(end.link, end.joint)
        # One has a tooth at the contact and the other a gap. A ring's gap is the tooth of its cut-out.
        phase = np.angle(toward) + (np.pi / counts[index] if index and not internal else 0)
        play = backlash(drawing, float(radii.min()))
        wheels.append(
            _wheel(drawing, coupling, index, float(radii[index]), int(counts[index]), phase, play, index == ring)
        )
    return wheels[0], wheels[1]


def _wheel(
    drawing: Drawing, coupling: Coupling, index: int, radius: float, count: int, phase: float, play: float, ring: bool
) -> Sheet:
    end = (coupling.first, coupling.second)[index]
    centre, pin, module = drawing.local(end.link, end.joint), _pivot(drawing, end.joint), 2 * radius / count
    low, high = (
        (radius - _ADDENDUM * module, radius + _DEDENDUM * module)
        if ring
        else (radius - _DEDENDUM * module, radius + _ADDENDUM * module)
    )
    base, radii = radius * math.cos(_PRESSURE), np.linspace(low, high, 6)
    roll = np.arccos(np.minimum(base / radii, 1))
    half = (
        np.pi / 2 / count + (play if ring else -play) / radius + math.tan(_PRESSURE) - _PRESSURE - (np.tan(roll) - roll)
    )
    tooth = np.concatenate((radii * np.exp(-1j * half), (radii * np.exp(1j * half))[::-1]))
    teeth = _contour(centre + np.outer(np.exp(1j * (phase + 2 * np.pi * np.arange(count) / count)), tooth).ravel())
    name = f"{coupling.name} {'ring' if ring else 'gear'}"
    if ring:
        rim = high + 2.5 * module
        drawing.plates[end.link].discs.append((centre, rim))
        foot = circle(centre, rim - 0.3 * module), (circle(centre, high + 0.3 * module),)
        return Sheet(name, end.link, [(centre, rim)], teeth, low, foot, pivot=end.joint, backlash=play)
    if low < pin.head:
        raise MechanismError(
            f"the gear of {end.link} is too small for its shaft {end.joint}; set a thinner pin in [solids]"
        )
    foot_hole = circle(centre, pin.outer + pin.clearance)
    foot = circle(centre, 0.97 * pin.head), (foot_hole,)
    return Sheet(name, end.link, [(centre, high)], teeth, 0.0, foot, pivot=end.joint, backlash=play)


def _rack(drawing: Drawing, coupling: Coupling) -> tuple[Sheet, Sheet]:
    pinion, rack, joints = coupling.first, coupling.second, drawing.mechanism.joints
    signed = float(np.degrees(coupling.ratio) * joints[pinion.joint].axes[pinion.base][2])
    radius, module = abs(signed), 2 * abs(signed) / _FEWEST
    contact = drawing.local(pinion.base, pinion.joint) - 1j * complex(*joints[rack.joint].axes[rack.base][:2]) * signed
    toward = complex(drawing.seen([contact], pinion.base, pinion.link)[0, 0]) - drawing.local(pinion.link, pinion.joint)
    play = backlash(drawing, radius)
    wheel = _wheel(drawing, coupling, 0, radius, _FEWEST, float(np.angle(toward)), play, ring=False)
    # Along `axis` from the first contact, with the teeth on its left.
    track, pitch = drawing.seen([contact], rack.base, rack.link)[:, 0], np.pi * module
    axis = complex(*joints[rack.joint].axes[rack.link][:2]) * np.sign(signed)
    along = ((track - track[0]) / axis).real / pitch
    middles = (np.arange(math.floor(along.min()) - 2, math.ceil(along.max()) + 2) + 0.5) * pitch
    heights = module * np.array([-_DEDENDUM, _ADDENDUM])
    half = pitch / 4 - play - heights * math.tan(_PRESSURE)
    tooth = np.concatenate((half + 1j * heights, (-half + 1j * heights)[::-1]))
    back, ends = -3.6 * module, (middles[0] - pitch / 2, middles[-1] + pitch / 2)
    body = [complex(ends[0], heights[0]), complex(ends[0], back), complex(ends[1], back), complex(ends[1], heights[0])]
    outline = track[0] + axis * np.concatenate((body, (middles[::-1, None] + tooth).ravel()))
    box = [(complex(track[0] + axis * complex(x, y)), module / 100) for x in ends for y in (back, heights[1])]
    spine = [complex(track[0] + axis * complex(x, -2.35 * module)) for x in (middles[0], middles[-1])]
    drawing.plates[rack.link].discs += [(at, 1.4 * module) for at in spine]
    foot = hull([(at, module) for at in spine]), ()
    return wheel, Sheet(f"{coupling.name} rack", rack.link, box, _contour(outline), 0.0, foot, backlash=play)


def _contour(points: np.ndarray) -> Contour:
    return Contour(tuple((float(point.real), float(point.imag), 0.0) for point in points))
