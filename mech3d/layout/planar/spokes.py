"""Windows between the spokes of a wheel: a large gear, or the plate that carries a ring gear."""

import cmath
import math
from collections.abc import Sequence

from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.pieces import Outline
from mech3d.layout.planar.skeleton import Bar, Skeleton

# In half widths of a spoke.
_LEAST_SPOKE = 3  # its length, from the hub to the rim
_RIM_FOR_EACH_SPOKE = 14
_FEWEST_SPOKES = 4
_MOST_SPOKES = 6


def windows_in_wheel(hub: Disc, inside_rim: float, half_width: float, kept: Sequence[Bar]) -> list[Outline]:
    """Out to the radius `inside_rim`. What is `kept` stays solid, and the first spoke runs towards the first of it."""
    if inside_rim - hub.radius < _LEAST_SPOKE * half_width:
        return []
    count = min(max(round(math.tau * inside_rim / (_RIM_FOR_EACH_SPOKE * half_width)), _FEWEST_SPOKES), _MOST_SPOKES)
    offsets = [bar[0].centre - hub.centre for bar in kept]
    phase = cmath.phase(next((offset for offset in offsets if abs(offset) > hub.radius), 1j))
    ends = [cmath.rect(inside_rim, phase + math.tau * spoke / count) for spoke in range(count)]
    # What lies between two spokes hangs on the rim.
    inner = [
        (bar[0], offset) for bar, offset in zip(kept, offsets, strict=True) if hub.radius < abs(offset) < inside_rim
    ]
    stays = [(disc, Disc(hub.centre + inside_rim * offset / abs(offset), half_width)) for disc, offset in inner]
    spokes = [(Disc(hub.centre, half_width), Disc(hub.centre + end, half_width)) for end in ends]
    wheel = Skeleton(((hub,), *kept), (*spokes, *stays), half_width, rim=Disc(hub.centre, inside_rim))
    _, windows = wheel.outline_and_windows()
    return windows
