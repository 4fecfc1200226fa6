"""The object that holds a mechanism. Its properties move it and change it, and a recompute rebuilds it."""

from __future__ import annotations

import json
import os
import re
from functools import partial
from typing import NamedTuple, TypedDict

import FreeCAD

from . import feedback, motion, protocol, tree
from .process import ask
from .tree import DocumentObject

_GROUP = "Mechanism"
_PARAMETERS = "Parameters"  # FreeCAD shows the property Parameters_crank as "crank", and it clashes with no other
_OUTPUT = 8  # App::Prop_Output: a change needs no recompute
_READ_ONLY = 1
_AS_SAVED = 1e-12  # a document keeps a number to 16 decimals, which is not all of a small one
_STEPS_OF_TIME = 100  # clicks on the arrow of its box, for the whole run


class Source(NamedTuple):
    scene: str
    settings: dict[str, float]  # the parameters that the user has changed


class Built(TypedDict):
    """What the model in the document was built from."""

    scene: str
    settings: dict[str, float]
    facts: protocol.Facts
    notes: list[str]


def is_mechanism(item: DocumentObject) -> bool:
    return isinstance(getattr(item, "Proxy", None), Mechanism)


def built(mechanism: DocumentObject) -> Built:
    return json.loads(mechanism.Built)


def question(source: Source, shown: str | None = None, bodies: list[protocol.Body] | None = None) -> protocol.Question:
    scene, settings = source
    return {"version": protocol.VERSION, "scene": scene, "settings": settings, "shown": shown, "bodies": bodies}


def ask_for_model(source: Source) -> protocol.Answer:
    return ask(question(source), f"Building {os.path.basename(source.scene)} …")


def create(document: FreeCAD.Document, source: Source, answer: protocol.Answer) -> DocumentObject:
    """From the answer to `ask_for_model`."""
    assert answer["model"] is not None
    mechanism = document.addObject("App::DocumentObjectGroupPython", "Mechanism")
    mechanism.Label = answer["model"]["name"]
    mechanism.addProperty("App::PropertyFile", "Scene", _GROUP, "The file that it is built from")
    mechanism.addProperty("App::PropertyFloatConstraint", "Time", _GROUP, "Seconds from the run's start", _OUTPUT)
    mechanism.addProperty("App::PropertyFloat", "Input", _GROUP, "The first drive's angle or travel", _OUTPUT)
    mechanism.addProperty("App::PropertyString", "Message", _GROUP, "Why the last change failed", _OUTPUT | _READ_ONLY)
    tree.add_hidden(mechanism, "App::PropertyFloatList", "Times")
    tree.add_hidden(mechanism, "App::PropertyFloatList", "Inputs")
    tree.add_hidden(mechanism, "App::PropertyString", "Built")
    mechanism.Proxy = Mechanism()
    if mechanism.ViewObject is not None:
        mechanism.ViewObject.Proxy = MechanismView()
    show_answer(mechanism, source, answer)
    return mechanism


def wanted(mechanism: DocumentObject) -> Source:
    """What the properties ask for. Another scene begins with its own parameters."""
    record = built(mechanism)
    scene = _located(mechanism.Scene, mechanism.Document.FileName)
    if mechanism.Scene != record["scene"]:
        return Source(scene, {})
    return Source(scene, {**record["settings"], **_edits(mechanism)})


def rebuild(mechanism: DocumentObject, source: Source) -> None:
    """After a `Refusal`, the model is as it was."""
    try:
        answer = ask_for_model(source)
    except feedback.Refusal as refusal:
        mechanism.Message = str(refusal)
        raise
    show_answer(mechanism, source, answer)


def _apply_edits(document_name: str, name: str) -> None:
    """By their names, since the document may have been closed meanwhile."""
    document = FreeCAD.listDocuments().get(document_name)
    mechanism = document and document.getObject(name)
    if not mechanism or not _is_edited(mechanism):
        return
    source = wanted(mechanism)
    _show_built(mechanism)  # which is where both a refusal and Undo must leave the properties
    mechanism.purgeTouched()
    if FreeCAD.GuiUp:
        with feedback.undoable(document, "Rebuild"):
            rebuild(mechanism, source)
    else:
        with feedback.showing_refusal():
            rebuild(mechanism, source)


def _located(scene: str, saved_as: str) -> str:
    """A scene that has gone is looked for beside the document, since the two are often moved together."""
    beside = os.path.join(os.path.dirname(saved_as), re.split(r"[\\/]", scene)[-1])
    return beside if saved_as and not os.path.isfile(scene) and os.path.isfile(beside) else scene


def show_answer(mechanism: DocumentObject, source: Source, answer: protocol.Answer) -> None:
    model = answer["model"]
    if model is None:
        return
    share = mechanism.Time / mechanism.Times[-1] if mechanism.Times else 0.0
    notes = [*model["notes"], *tree.update(mechanism, model)]
    feedback.tell(notes)
    mechanism.Times = model["times"]
    mechanism.Inputs = model["inputs"]
    mechanism.Built = json.dumps(Built(scene=source.scene, settings=source.settings, facts=model["facts"], notes=notes))
    mechanism.Message = ""
    _show_built(mechanism)
    _limit_time(mechanism, share * model["times"][-1])
    mechanism.purgeTouched()


def _limit_time(mechanism: DocumentObject, time: float) -> None:
    duration = mechanism.Times[-1]
    mechanism.Time = (time, 0.0, duration, duration / _STEPS_OF_TIME)


def _property_of(parameter: str) -> str:
    """FreeCAD takes only ASCII in the name of a property."""
    return f"{_PARAMETERS}_" + "".join(each if each.isascii() else f"u{ord(each):04x}" for each in parameter)


def _show_built(mechanism: DocumentObject) -> None:
    """Make the properties say what the model was built from."""
    record = built(mechanism)
    mechanism.Scene = record["scene"]
    stale = {name for name in mechanism.PropertiesList if mechanism.getGroupOfProperty(name) == _PARAMETERS}
    for name, value in record["facts"]["parameters"].items():
        key = _property_of(name)
        if key not in stale:
            mechanism.addProperty("App::PropertyFloat", key, _PARAMETERS, f"The scene's parameter {name}")
        stale.discard(key)
        setattr(mechanism, key, value)
    for key in stale:
        mechanism.removeProperty(key)


def _edits(mechanism: DocumentObject) -> dict[str, float]:
    """The parameters that differ from those of the model."""
    parameters = built(mechanism)["facts"]["parameters"]
    values = {name: getattr(mechanism, _property_of(name)) for name in parameters}
    return {name: value for name, value in values.items() if abs(value - parameters[name]) > _AS_SAVED}


def _is_edited(mechanism: DocumentObject) -> bool:
    return mechanism.Scene != built(mechanism)["scene"] or bool(_edits(mechanism))


class _Stateless:
    """All is kept in properties. Older versions of FreeCAD save by the first two of these, and newer by the others."""

    def __getstate__(self) -> None:
        return None

    def __setstate__(self, state: None) -> None:
        return None

    dumps = __getstate__
    loads = __setstate__


class Mechanism(_Stateless):
    """FreeCAD calls these methods by their names."""

    _moving = False  # Time and Input set each other

    def execute(self, mechanism: DocumentObject) -> None:
        """The property editor is still open during its recompute, and a dialog would make it start another."""
        apply = partial(_apply_edits, mechanism.Document.Name, mechanism.Name)
        if FreeCAD.GuiUp:
            feedback.when_idle(apply)
        else:
            apply()

    def onChanged(self, mechanism: DocumentObject, name: str) -> None:
        document = mechanism.Document
        if name not in ("Time", "Input") or self._moving or document.Restoring or document.Transacting:
            return
        self._moving = True
        try:
            if name == "Input":
                mechanism.Time = motion.time_of(mechanism, mechanism.Input)
            mechanism.Input = motion.pose_links(mechanism, mechanism.Time)
        finally:
            self._moving = False

    def onDocumentRestored(self, mechanism: DocumentObject) -> None:
        _limit_time(mechanism, mechanism.Time)  # limits are not saved


class MechanismView(_Stateless):
    def getIcon(self) -> str:
        return feedback.ICON

    def doubleClicked(self, view: object) -> bool:
        import FreeCADGui

        FreeCADGui.runCommand("Mech3d_Panel")
        return True
