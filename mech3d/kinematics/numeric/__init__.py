"""Groups that have no closed form. They are solved by Newton's method, and followed along the run by continuation.

base            what such a group must be able to do
cylinder        a swinging link whose point meets a cylinder: one equation in one unknown
general         any links and joints at all. It is built from:
  bodies          the unknowns: each link's position and orientation
  markers         the joints' points and directions, and how they move with the links
  coordinates     the angles and travels that drives and couplings need
  equations       the residual and its Jacobian
  newton          solving them from near, from far, and for derivatives
  freedom         what the Jacobian's rank leaves open
  multistart      finding all the assemblies
  statics         transmission angles
continuation    following one assembly of either kind through the run
"""

from mech3d.kinematics.numeric.base import NumericGroup
from mech3d.kinematics.numeric.cylinder import SwingToCylinder
from mech3d.kinematics.numeric.general import GeneralGroup

__all__ = ["GeneralGroup", "NumericGroup", "SwingToCylinder"]
