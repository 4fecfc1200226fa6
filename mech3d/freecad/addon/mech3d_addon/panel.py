"""The panel: a slider and Play, attaching a body, and the clearance. It shows the active document's mechanism."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import bodies, protocol, tree
from .feedback import Refusal, undoable, when_idle
from .mechanism import built, is_mechanism, rebuild, wanted
from .tree import DocumentObject

_NAME = "Mech3dPanel"
_SLIDER_STEPS = 3600
_FRAME_MS = 33
_COLOURS = {
    True: "#009e73",
    False: "#d55e00",
}  # of a pass and a failure; both show on a dark or a light theme
_OF_SHAPE = ("Shape", "Mesh", "Placement", "Group", "Built")  # a change of these properties outdates a verdict
_panels: list[Panel] = []  # the one, once it is made


def show() -> Panel:
    if not _panels:
        window = FreeCADGui.getMainWindow()
        dock = QtGui.QDockWidget("mech3d", window)
        dock.setObjectName(_NAME)
        _panels.append(Panel())
        dock.setWidget(_panels[0])
        window.addDockWidget(QtCore.Qt.RightDockWidgetArea, dock)
    panel = _panels[0]
    panel.parent().show()
    panel.refresh()
    return panel


def _button(text: str, tip: str, action: Callable[[], None]) -> QtGui.QPushButton:
    button = QtGui.QPushButton(text)
    button.setToolTip(tip)
    button.clicked.connect(lambda *_: action())
    return button


def _row(*widgets: QtGui.QWidget) -> QtGui.QHBoxLayout:
    row = QtGui.QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row


class Panel(QtGui.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._gaps: list[protocol.Gap] = []
        self._played_from = 0.0  # the clock's time at which the run would have started
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._advance)
        self._make_widgets()
        self._lay_out()
        FreeCAD.addDocumentObserver(_Observer(self))

    def _make_widgets(self) -> None:
        self.choice = QtGui.QComboBox()
        self.choice.activated.connect(lambda _: self.refresh())
        self.slider = QtGui.QSlider(QtCore.Qt.Horizontal)
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.setSingleStep(_SLIDER_STEPS // 360)
        self.slider.setPageStep(_SLIDER_STEPS // 12)
        self.slider.valueChanged.connect(self._slide)
        self.play = _button("Play", "Play the run again and again", self._toggle_play)
        self.position = QtGui.QLabel()
        self.reload = _button("Reload scene", "Read the scene's file again, and keep your parameters", self._reload)
        self.reset = _button("Reset parameters", "Go back to the values in the scene's file", self._reset)
        self.link = QtGui.QComboBox()
        self.attach = _button("Attach selection to", "Fix your selected bodies to this link, as they lie", self._attach)
        self.detach = _button("Detach selection", "Take your selected bodies off their link, as they lie", self._detach)
        self.check = _button("Check clearance", "Find the least gaps through the whole run", self._check)
        self.verdict = QtGui.QLabel()
        self.verdict.setTextFormat(QtCore.Qt.PlainText)
        self.verdict.setWordWrap(True)
        self.notes = QtGui.QPlainTextEdit()
        self.notes.setReadOnly(True)
        self.table = QtGui.QTreeWidget()
        self.table.setHeaderLabels(["Parts", "Gap", "Status"])
        self.table.setRootIsDecorated(False)
        self.table.setToolTip("Click a row to see that pose")
        self.table.itemClicked.connect(lambda row, _: self._show_gap(self.table.indexOfTopLevelItem(row)))

    def _lay_out(self) -> None:
        column = QtGui.QVBoxLayout(self)
        column.addWidget(self.choice)
        column.addLayout(_row(self.play, self.slider))
        column.addWidget(self.position)
        column.addLayout(_row(self.reload, self.reset))
        column.addLayout(_row(self.attach, self.link))
        for widget in (self.detach, self.check, self.verdict, self.table, self.notes):
            column.addWidget(widget)

    @property
    def mechanism(self) -> DocumentObject | None:
        """By its name, since the user may delete it or close its document at any time."""
        document = FreeCAD.ActiveDocument
        found = document and document.getObject(self.choice.currentData() or "")
        return found if is_mechanism(found) and found.Built else None

    def refresh(self) -> None:
        """Show what the active document has now."""
        document = FreeCAD.ActiveDocument
        found = [each for each in (document.Objects if document else ()) if is_mechanism(each) and each.Built]
        _fill(self.choice, {each.Name: each.Label for each in found})
        mechanism = self.mechanism
        self.setEnabled(mechanism is not None)
        self.stop()
        self.forget_verdict()
        _fill(self.link, {name: name for name in tree.links_of(mechanism)} if mechanism else {})
        if mechanism is None:
            self.position.setText("Open a scene with File > Open.")
        else:
            mechanism.Time = mechanism.Time  # Undo puts back the poses of an earlier time

    def show_position(self) -> None:
        mechanism = self.mechanism
        if mechanism is None:
            return
        unit = built(mechanism)["facts"]["input_unit"].replace("deg", "°")
        self.position.setText(f"Input {mechanism.Input:.1f} {unit}, at {mechanism.Time:.3f} s".replace(" °", "°"))
        self.slider.blockSignals(True)
        self.slider.setValue(round(_SLIDER_STEPS * mechanism.Time / mechanism.Times[-1]))
        self.slider.blockSignals(False)

    def forget_verdict(self) -> None:
        self._gaps = []
        self.verdict.clear()
        self.table.clear()
        self._show_notes([])

    def _show_notes(self, of_check: list[str]) -> None:
        mechanism = self.mechanism
        notes = [*of_check, *(built(mechanism)["notes"] if mechanism else ())]
        self.notes.setPlainText("\n\n".join(notes))
        self.notes.setVisible(bool(notes))

    def stop(self) -> None:
        self._timer.stop()
        self.play.setText("Play")

    def _go_to(self, share: float) -> None:
        mechanism = self.mechanism
        if mechanism is not None:
            mechanism.Time = share * mechanism.Times[-1]

    def _slide(self, step: int) -> None:
        self.stop()
        self._go_to(step / _SLIDER_STEPS)

    def _toggle_play(self) -> None:
        if self._timer.isActive():
            self.stop()
            return
        seconds = built(self.mechanism)["facts"]["playing_seconds"]
        self._played_from = time.monotonic() - seconds * self.slider.value() / _SLIDER_STEPS
        self._timer.start(_FRAME_MS)
        self.play.setText("Pause")

    def _advance(self) -> None:
        if self.mechanism is None:
            self.stop()
            return
        facts = built(self.mechanism)["facts"]
        runs = (time.monotonic() - self._played_from) / facts["playing_seconds"]
        self._go_to(runs % 1 if facts["one_way"] else 1 - abs(1 - runs % 2))

    @contextmanager
    def _change(self, name: str) -> Iterator[DocumentObject]:
        """Yield the mechanism, at rest."""
        self.stop()
        with undoable(FreeCAD.ActiveDocument, name):
            yield self.mechanism

    def _reload(self) -> None:
        with self._change("Reload scene") as mechanism:
            rebuild(mechanism, wanted(mechanism))

    def _reset(self) -> None:
        with self._change("Reset parameters") as mechanism:
            rebuild(mechanism, wanted(mechanism)._replace(settings={}))

    def _attach(self) -> None:
        with self._change("Attach to a link") as mechanism:
            for body in _take_selection():
                bodies.attach(body, tree.links_of(mechanism)[self.link.currentData()])

    def _detach(self) -> None:
        with self._change("Detach from its link"):
            for body in _take_selection():
                bodies.detach(body)

    def _check(self) -> None:
        self.forget_verdict()
        found = None
        with self._change("Check clearance") as mechanism:
            found = bodies.check(mechanism)
        if found is not None:
            self._show_clearance(found)

    def _show_clearance(self, clearance: protocol.Clearance) -> None:
        self._gaps = clearance["gaps"]
        self.verdict.setText(clearance["verdict"])
        self.verdict.setStyleSheet(f"color: {_COLOURS[clearance['ok']]}; font-weight: bold")
        self._show_notes(clearance["notes"])
        for gap in self._gaps:
            QtGui.QTreeWidgetItem(self.table, [", ".join(gap["parts"]), f"{gap['gap']:.2f} mm", gap["status"]])
        for column in range(self.table.columnCount()):
            self.table.resizeColumnToContents(column)
        if self._gaps:
            self._show_gap(0)

    def _show_gap(self, row: int) -> None:
        """Go to its pose, and select its two parts, which FreeCAD then shows in another colour."""
        mechanism = self.mechanism
        assert mechanism is not None
        self.stop()
        mechanism.Time = self._gaps[row]["time"]
        FreeCADGui.Selection.clearSelection()
        for item in bodies.objects_of(mechanism, self._gaps[row]):
            FreeCADGui.Selection.addSelection(item)


def _take_selection() -> list[DocumentObject]:
    selected = FreeCADGui.Selection.getSelection()
    if not selected:
        raise Refusal("Select a body of your own first, in the tree or in the view")
    FreeCADGui.Selection.clearSelection()
    return selected


def _fill(box: QtGui.QComboBox, labels: dict[str, str]) -> None:
    """With a label for each name. What was chosen stays so, if it is still there."""
    chosen = box.currentData()
    box.clear()
    for name, label in labels.items():
        box.addItem(label, name)
    box.setCurrentIndex(max(box.findData(chosen), 0))


class _Observer:
    """FreeCAD calls these methods by their names, whenever a document changes."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def slotChangedObject(self, item: DocumentObject, name: str) -> None:
        if item.Document.Restoring or item.Document.Transacting:
            return
        if is_mechanism(item) and name == "Built":
            self._panel.refresh()
        elif is_mechanism(item) and name == "Input":
            self._panel.show_position()
        elif name in _OF_SHAPE and not (name == "Placement" and hasattr(item, "Poses")):  # a link only moves
            self._panel.forget_verdict()

    def slotBeforeRecomputeDocument(self, document: FreeCAD.Document) -> None:
        self._panel.stop()

    def slotActivateDocument(self, document: FreeCAD.Document) -> None:
        when_idle(self._panel.refresh)  # once it is restored, undone or closed

    slotDeletedDocument = slotActivateDocument
    slotUndoDocument = slotActivateDocument
    slotRedoDocument = slotActivateDocument

    def slotDeletedObject(self, item: DocumentObject) -> None:
        if is_mechanism(item):
            self.slotActivateDocument(item.Document)
