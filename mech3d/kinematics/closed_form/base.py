"""What every closed form has: a margin, and a square root whose sign picks the assembly."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Self

from mech3d.jet import Real
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Linkage

TOUCH = 1e-11  # a margin this near 0 is 0: well above rounding, and it opens no joint by 1e-9


class Closure(NamedTuple):
    """A group solved up to the choice of its assembly.

    The margin is what stands under the square root, scaled to be about the squared sine of the transmission angle.
    It is positive where the group assembles, 0 where its two assemblies meet, and negative where it cannot close.
    """

    margin: Real
    place: Callable[[Real], Poses]  # the group's poses, from ± √margin


class ClosedForm(Group):
    @property
    def signs(self) -> tuple[float, ...]:
        """Of the root: one for each assembly."""
        return 1.0, -1.0

    @abstractmethod
    def close(self, linkage: Linkage, poses: Poses, drives: list[Real]) -> Closure:
        """From its bases' `poses` and the drives' coordinates."""

    def with_spins_held(self, linkage: Linkage, poses: Poses) -> Self:
        """The same group, with any idle spin held as it is in these poses of all the links."""
        return self
