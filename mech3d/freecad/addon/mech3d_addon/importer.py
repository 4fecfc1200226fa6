"""File > Open and File > Import. FreeCAD calls these functions by their names."""

from __future__ import annotations

import os

import FreeCAD

from . import mechanism
from .feedback import showing_refusal
from .tree import DocumentObject


def open(filename: str) -> DocumentObject | None:
    """A scene, or the name of a bundled one, as a new document. Gives the mechanism, or None if it was refused."""
    return insert(filename, None)


def insert(filename: str, docname: str | None) -> DocumentObject | None:
    scene = os.path.abspath(filename) if os.path.isfile(filename) else filename
    source = mechanism.Source(scene, {})
    with showing_refusal():
        answer = mechanism.ask_for_model(source)
        name = os.path.splitext(os.path.basename(scene))[0]
        document = FreeCAD.listDocuments().get(docname) or FreeCAD.newDocument(docname or name)
        created = mechanism.create(document, source, answer)
        document.recompute()
        if FreeCAD.GuiUp:
            _present(document)
        return created
    return None


def _present(document: FreeCAD.Document) -> None:
    import FreeCADGui

    view = FreeCADGui.getDocument(document.Name).ActiveView
    view.viewIsometric()
    view.fitAll()
    FreeCADGui.runCommand("Mech3d_Panel")
