"""The workbench: a menu and a toolbar. FreeCAD calls these methods by their names."""

from __future__ import annotations

from collections.abc import Callable

import FreeCADGui

from .feedback import ICON


def _open_scene() -> None:
    from PySide import QtGui

    from . import importer

    window = FreeCADGui.getMainWindow()
    path, _ = QtGui.QFileDialog.getOpenFileName(window, "Open a scene", "", "mech3d scene (*.toml)")
    if path:
        importer.open(path)


def _show_panel() -> None:
    from . import panel

    panel.show()


class _Command:
    def __init__(self, action: Callable[[], None], text: str, tip: str, icon: str) -> None:
        self._action = action
        self._resources = {"MenuText": text, "ToolTip": tip, "Pixmap": icon}

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def Activated(self) -> None:
        self._action()


_COMMANDS = {
    "Mech3d_Open": _Command(_open_scene, "Open a scene…", "Build a scene as a new document", "document-open"),
    "Mech3d_Panel": _Command(_show_panel, "Show the panel", "Move the mechanism, and check its clearance", ICON),
}


class Mech3dWorkbench(FreeCADGui.Workbench):
    MenuText = "mech3d"
    ToolTip = "Move, change and check a linkage"
    Icon = ICON

    def __init__(self) -> None:
        """The commands serve from the start, since a scene can be opened in any workbench."""
        for name, command in _COMMANDS.items():
            FreeCADGui.addCommand(name, command)

    def Initialize(self) -> None:
        self.appendToolbar("mech3d", list(_COMMANDS))
        self.appendMenu("mech3d", list(_COMMANDS))

    def Activated(self) -> None:
        _show_panel()

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"
