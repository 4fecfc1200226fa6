"""FreeCAD runs this when it starts."""

import FreeCAD

FreeCAD.addImportType("mech3d scene (*.toml)", "mech3d_addon.importer")
