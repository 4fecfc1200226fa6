"""Runs in FreeCAD's window: use the add-on as a person would, and note what the document and the panel then hold."""

import json
import math
import os
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
import Mesh
import Part
from FreeCAD import Placement, Rotation, Vector
from mech3d_addon import importer, panel, tree
from PySide import QtCore, QtGui

found = {}
window = FreeCADGui.getMainWindow()
HEIGHT = 90  # of the user's bodies: well in front of the mechanism


def wait(seconds=0.1):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QtGui.QApplication.processEvents()
        time.sleep(0.01)


def picture(name):
    wait(0.5)
    QtGui.QApplication.primaryScreen().grabWindow(0).save(f"{name}.png")


def messages():
    """Read the message boxes, and close them."""
    wait()
    boxes = [box for box in window.findChildren(QtGui.QMessageBox) if box.isVisible()]
    texts = [box.text() for box in boxes]
    for box in boxes:
        box.close()
    return texts


def state(mechanism):
    return {
        "time": mechanism.Time,
        "input": mechanism.Input,
        "crank": mechanism.Parameters_crank,
        "poses": {name: link.Placement.toMatrix().A for name, link in tree.links_of(mechanism).items()},
        "volumes": {name: part.Shape.Volume for name, part in tree.parts_of(mechanism).items()},
        "objects": [item.Name for item in mechanism.Document.Objects],
        "troubled": [item.Label for item in mechanism.Document.Objects if {"Touched", "Invalid"} & set(item.State)],
        "slider": controls.slider.value() / controls.slider.maximum(),
        "verdict": controls.verdict.text(),
        "selected": sorted(item.Label for item in FreeCADGui.Selection.getSelection()),
        "messages": messages(),
    }


def edit(mechanism, name, value):
    """As the property editor does it."""
    document.openTransaction("Edit")
    setattr(mechanism, name, value)
    document.recompute()
    document.commitTransaction()
    wait()


def attach(body, link):
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(body)
    controls.link.setCurrentText(link)
    controls.attach.click()


def at(radius, degrees, height):
    angle = math.radians(degrees)
    return Placement(Vector(radius * math.cos(angle), radius * math.sin(angle), height), Rotation())


def add_ball():
    """In Part Design: a radius of 3, at 20 from the crank's pivot. Gives its feature, as a click in the view does."""
    body = document.addObject("PartDesign::Body", "Ball")
    feature = body.newObject("PartDesign::AdditiveSphere", "Sphere")
    feature.Radius = 3
    body.Placement = at(20, 90, HEIGHT)
    return feature


def add_ring():
    """A cut, whose bore has a radius of 28 and lies 2 off the pivot. Its hidden stock and tool would hit the ball."""
    ring = document.addObject("Part::Cut", "Ring")
    for role, radius in (("Base", 34), ("Tool", 28)):
        cylinder = document.addObject("Part::Cylinder", role)
        cylinder.Radius = radius
        cylinder.Visibility = False
        setattr(ring, role, cylinder)
    ring.Placement = at(2, 30, HEIGHT - 5)
    return ring


def add_stop():
    """A mesh in the ball's way."""
    stop = document.addObject("Mesh::Feature", "Stop")
    stop.Mesh = Mesh.Mesh(Part.makeSphere(2).tessellate(0.02))
    stop.Placement = at(20, 300, HEIGHT)
    return stop


def cancel_soon():
    QtCore.QTimer.singleShot(300, lambda: window.findChildren(QtGui.QProgressDialog)[-1].cancel())


def use():
    global controls, document
    for dock in window.findChildren(QtGui.QDockWidget):
        dock.setVisible(dock.objectName() == "Combo View")
    importer.open("broken.toml")
    found["broken"] = {"messages": messages(), "documents": list(FreeCAD.listDocuments())}

    FreeCAD.loadFile("wiper.toml")  # which finds the add-on by the extension, as File > Open does
    FreeCADGui.activateWorkbench("Mech3dWorkbench")
    wait()
    document = FreeCAD.ActiveDocument
    controls = panel.show()
    mechanism = controls.mechanism
    found["opened"] = state(mechanism)

    mechanism.Input = 100.25
    found["by input"] = state(mechanism)
    controls.slider.setValue(controls.slider.maximum() * 3 // 4)
    found["by slider"] = state(mechanism)
    controls.play.click()
    wait(0.3)
    controls.play.click()
    found["played"] = state(mechanism)

    mechanism.Input = 90
    ball, ring, stop = add_ball(), add_ring(), add_stop()
    document.recompute()
    attach(tree.parts_of(mechanism)["rocker"], "crank")
    found["attached a part"] = messages()
    attach(ball, "crank")
    attach(ring, "ground")
    found["ball"] = [list(ball.getGlobalPlacement().Base)]
    mechanism.Input = 180
    found["ball"].append(list(ball.getGlobalPlacement().Base))
    controls.check.click()
    found["clear"] = state(mechanism)
    found["rows"] = [controls.table.topLevelItem(0).text(column) for column in range(3)]
    attach(stop, "ground")
    found["outdated"] = state(mechanism)
    controls.check.click()
    found["collision"] = state(mechanism)
    FreeCADGui.ActiveDocument.ActiveView.fitAll()
    picture("window")

    edit(mechanism, "Parameters_crank", 30)
    found["rebuilt"] = state(mechanism)
    document.undo()
    document.recompute()
    found["undone"] = state(mechanism)
    document.redo()
    document.recompute()
    edit(mechanism, "Parameters_crank", 95)
    picture("refusal")
    found["refused"] = state(mechanism)
    cancel_soon()
    edit(mechanism, "Parameters_crank", 33)
    found["cancelled"] = state(mechanism)
    document.saveAs(os.path.abspath("wiper.FCStd"))

    FreeCAD.closeDocument(document.Name)
    wait()
    found["panel with no document"] = controls.isEnabled()
    document = FreeCAD.openDocument(os.path.abspath("wiper.FCStd"))
    wait()
    controls.slider.setValue(controls.slider.maximum() // 4)
    found["reopened"] = state(controls.mechanism)


def main():
    try:
        use()
        Path("found.json").write_text(json.dumps(found))
    except Exception:
        os.write(2, traceback.format_exc().encode())
    report = window.findChild(QtGui.QTextEdit, "Report view")
    os.write(2, report.toPlainText().encode())  # where an error in a slot or an observer ends up
    os._exit(0)


QtCore.QTimer.singleShot(0, main)
