"""FreeCAD runs this when it starts with a window."""

import FreeCADGui
from mech3d_addon import workbench

FreeCADGui.addWorkbench(workbench.Mech3dWorkbench())
