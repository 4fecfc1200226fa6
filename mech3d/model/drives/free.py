"""A drive that gives a torque or a force, and leaves its speed to the machine."""

from mech3d.model.drives.steady import SteadyDrive


class FreeDrive(SteadyDrive):
    """It holds only the start and the speed there. `dynamics` finds the motion, and puts that in its place."""
