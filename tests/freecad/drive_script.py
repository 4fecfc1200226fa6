"""Runs in FreeCAD with no window: a scene whose file changes under its document, and a mech3d that has gone."""

import json
import os
import shutil
from pathlib import Path

import FreeCAD
import Part
from mech3d_addon import bodies, importer, protocol, tree

found = {}
mechanism = importer.open("arm.toml")
document = mechanism.Document
found["properties"] = [name for name in mechanism.PropertiesList if name.startswith("Parameters")]

# A ball on the link that is about to go, and one in the way of where the arm will reach.
for link, x in (("flag", -200), ("ground", 0)):
    ball = document.addObject("Part::Feature", "Ball")
    ball.Shape = Part.makeSphere(5, FreeCAD.Vector(x, 120, 0))
    bodies.attach(ball, tree.links_of(mechanism)[link])
document.saveAs(os.path.abspath("arm.FCStd"))
FreeCAD.closeDocument(document.Name)

os.mkdir("moved")
shutil.move("arm.FCStd", "moved")
shutil.move("changed.toml", "moved/arm.toml")
os.remove("arm.toml")
document = FreeCAD.openDocument(os.path.abspath("moved/arm.FCStd"))
mechanism = document.Mechanism
mechanism.Parameters_reach = 2
document.recompute()
found["links"] = list(tree.links_of(mechanism))
found["solids"] = sorted(item.Label for item in document.Objects if item.TypeId == "Part::Feature")
found["notes"] = json.loads(mechanism.Built)["notes"]
found["clearance"] = bodies.check(mechanism)
found["worst input"] = mechanism.Input

Path(protocol.__file__).with_name(protocol.COMMAND).write_text(json.dumps(["no-such-python"]))
mechanism.Parameters_reach = 1
document.recompute()
mechanism.Input = 45
turn = tree.links_of(mechanism)["arm"].Placement.Rotation.Angle
found["without mech3d"] = {"message": mechanism.Message, "reach": mechanism.Parameters_reach, "turn": turn}
Path("found.json").write_text(json.dumps(found))
