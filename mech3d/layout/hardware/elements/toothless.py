"""The spatial form of a coupling whose teeth are not drawn in space."""

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.spatial.forms import SpatialCoupling


class Toothless(SpatialCoupling):
    """The links are built without it, and a note says so."""

    def finish(self, builder: AssemblyBuilder) -> None:
        builder.notes.append(f"{self.coupling.name} has no teeth in the solids: only planar scenes get them.")
