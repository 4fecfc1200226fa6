"""The kinds of drive, a module each. `pace` measures how fast they move things, by which a run is sampled."""

from mech3d.model.drives.base import Drive
from mech3d.model.drives.free import FreeDrive
from mech3d.model.drives.programmed import ProgrammedDrive
from mech3d.model.drives.steady import SteadyDrive
from mech3d.model.drives.stroke import StrokeDrive

__all__ = ["Drive", "FreeDrive", "ProgrammedDrive", "SteadyDrive", "StrokeDrive"]
