"""The types of coupling, a module each. `followers` has the geometry of a cam's contact."""

from mech3d.model.couplings.base import Coupling
from mech3d.model.couplings.belt import Belt
from mech3d.model.couplings.cam import Cam
from mech3d.model.couplings.gear import GearPair
from mech3d.model.couplings.geneva import Geneva
from mech3d.model.couplings.rack import RackAndPinion

__all__ = ["COUPLING_TYPES", "Belt", "Cam", "Coupling", "GearPair", "Geneva", "RackAndPinion"]

# By the table of a scene that lists them.
COUPLING_TYPES: dict[str, type[Coupling]] = {kind.table: kind for kind in (GearPair, RackAndPinion, Belt, Cam, Geneva)}
