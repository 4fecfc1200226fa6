"""The spatial form of a coupling that gets no parts of its own."""

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.spatial.forms import SpatialCoupling
from mech3d.model import Coupling

# The usual causes.
ONLY_PLANAR = "only planar scenes get them"
NO_LAYOUT = "no layout was found in which they pass the check"


class LeftOut(SpatialCoupling):
    """The links are built without it, and a note says what is `missing`, and why."""

    def __init__(self, coupling: Coupling, missing: str, cause: str) -> None:
        super().__init__(coupling)
        self._missing = missing
        self._cause = cause

    def finish(self, builder: AssemblyBuilder) -> None:
        builder.notes.append(f"{self.coupling.name} has no {self._missing} in the solids: {self._cause}.")
