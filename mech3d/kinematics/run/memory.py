"""Memory for long runs.

In small pages, fresh memory costs about twice as much as the arithmetic that fills it. numpy asks Linux for huge pages
for an allocation of 4 MB or more, and gets them for the part that is aligned. So results are aligned, and the poses of
all the blocks are kept in one allocation.
"""

import numpy as np

from mech3d.jet import Jet, Real
from mech3d.kinematics.geometry import Poses

_ALIGNMENT = 64  # bytes: a line of the processor's cache
_HUGE_PAGE = 2**21


def allocate(size: int) -> np.ndarray:
    """So many bytes, unset. If they would fill a huge page or more, they lie wholly in such pages."""
    if size < _HUGE_PAGE:
        return np.empty(size, np.uint8)
    whole = np.empty(_rounded_up(size, _HUGE_PAGE) + _HUGE_PAGE, np.uint8)
    start = -whole.ctypes.data % _HUGE_PAGE
    return whole[start : start + size]


class PoseStore:
    """For the poses of so many `blocks`. The first that is kept says how much room each needs."""

    def __init__(self, blocks: int) -> None:
        self._blocks = blocks
        self._room: np.ndarray | None = None

    def keep(self, poses: Poses) -> Poses:
        """The same poses, with their arrays moved into the store as far as there is room."""
        arrays: dict[int, np.ndarray] = {}  # by identity, since poses share some

        def note(number: Real) -> Real:
            arrays.update((id(part), part) for part in _parts(number) if isinstance(part, np.ndarray))
            return number

        def moved(number: Real) -> Real:
            parts = [arrays.get(id(part), part) for part in _parts(number)]
            return Jet(*parts) if isinstance(number, Jet) else parts[0]

        for pose in poses.values():
            pose.map(note)
        if self._room is None:
            self._room = allocate(self._blocks * sum(map(_bytes, arrays.values())))
        for key, array in arrays.items():
            if _bytes(array) <= len(self._room):
                arrays[key] = self._room[: array.nbytes].view(array.dtype).reshape(array.shape)
                arrays[key][...] = array
                self._room = self._room[_bytes(array) :]
        return {link: pose.map(moved) for link, pose in poses.items()}


def _parts(number: Real) -> tuple[Real, ...]:
    return (number.value, number.first, number.second) if isinstance(number, Jet) else (number,)


def _bytes(array: np.ndarray) -> int:
    return _rounded_up(array.nbytes, _ALIGNMENT)


def _rounded_up(size: int, unit: int) -> int:
    return size + -size % unit
