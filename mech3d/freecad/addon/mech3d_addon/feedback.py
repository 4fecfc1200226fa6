"""Waiting, notes and errors. With no window, they go to FreeCAD's console alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import FreeCAD

ICON = str(Path(__file__).with_name("icon.svg"))
_RETRY_MS = 200


class Refusal(Exception):
    """What was asked cannot be done, and nothing was changed. Its text is for the user."""


class Cancelled(Refusal):
    pass


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        FreeCAD.Console.PrintMessage(f"mech3d: note: {note}\n")


def show(refusal: Refusal) -> None:
    if isinstance(refusal, Cancelled):
        return
    FreeCAD.Console.PrintError(f"mech3d: {refusal}\n")
    if FreeCAD.GuiUp:
        import FreeCADGui
        from PySide import QtCore, QtGui

        box = QtGui.QMessageBox(FreeCADGui.getMainWindow())
        box.setIcon(QtGui.QMessageBox.Warning)
        box.setWindowTitle("mech3d")
        box.setTextFormat(QtCore.Qt.PlainText)
        box.setText(str(refusal))
        box.setAttribute(QtCore.Qt.WA_DeleteOnClose)
        box.open()


@contextmanager
def showing_refusal() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        show(refusal)


@contextmanager
def undoable(document: FreeCAD.Document, name: str) -> Iterator[None]:
    """What the block does is one step of Undo, and a refusal is shown."""
    document.openTransaction(name)
    try:
        with showing_refusal():
            yield
            document.recompute()
    finally:
        document.commitTransaction()


def when_idle(action: Callable[[], None], wait_ms: int = 0) -> None:
    """Once the window has finished what it is doing, and no dialog is open."""
    from PySide import QtCore, QtGui

    def attempt() -> None:
        if QtGui.QApplication.activeModalWidget() is None:
            action()
        else:
            when_idle(action, _RETRY_MS)

    QtCore.QTimer.singleShot(wait_ms, attempt)


@contextmanager
def waiting(text: str) -> Iterator[Callable[[], bool]]:
    """Yield `cancelled()`, which also keeps the window drawn. Nothing else can be clicked meanwhile."""
    if not FreeCAD.GuiUp:
        yield lambda: False
        return
    import FreeCADGui
    from PySide import QtCore, QtGui

    dialog = QtGui.QProgressDialog(text, "Cancel", 0, 0, FreeCADGui.getMainWindow())
    dialog.setWindowTitle("mech3d")
    dialog.setWindowModality(QtCore.Qt.ApplicationModal)
    dialog.show()

    def cancelled() -> bool:
        QtGui.QApplication.processEvents()
        return dialog.wasCanceled()

    try:
        yield cancelled
    finally:
        dialog.close()
        dialog.deleteLater()
