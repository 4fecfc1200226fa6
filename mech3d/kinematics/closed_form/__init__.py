"""Groups whose poses are formulas of their bases' poses.

    driven      a link whose joint has a known coordinate
    dyads       the five planar dyads
    swing       a link that swings about a known line, so that each of its points has a circle
    sphere      … until one of its points meets a sphere: a rod between two balls closes the loop
    plane       … until one meets a plane: a universal joint does

Where that point meets a cylinder the equation is a quartic, so that group is in `numeric`.
"""

from mech3d.kinematics.closed_form.base import TOUCH, ClosedForm
from mech3d.kinematics.closed_form.driven import DrivenLink
from mech3d.kinematics.closed_form.dyads import Dyad
from mech3d.kinematics.closed_form.plane import UniversalShaft
from mech3d.kinematics.closed_form.sphere import BallRod
from mech3d.kinematics.closed_form.swing import Swing

__all__ = ["TOUCH", "BallRod", "ClosedForm", "DrivenLink", "Dyad", "Swing", "UniversalShaft"]
