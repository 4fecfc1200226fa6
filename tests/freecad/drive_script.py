"""Runs in FreeCAD with no window: a scene whose file changes under its document, and a mech3d that has gone."""

import json
import os
import shutil
from pathlib import Path

import FreeCAD
import Part
from mech3d_addon import bodies, feedback, importer, protocol, tree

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

# Two more on the arm, one within the other.
mechanism.Input = 30
arm = tree.links_of(mechanism)["arm"]
big, small = (document.addObject("Part::Box", name) for name in ("Big", "Small"))
document.recompute()
for box in (big, small):
    box.Placement.Base = FreeCAD.Vector(0, 0, 50)
    bodies.attach(box, arm)
small.Length = 5
found["clearance"] = bodies.check(mechanism)
found["worst input"] = mechanism.Input

# As Part > Union leaves it: outside the link, with the body that it replaces hidden.
union = document.addObject("Part::MultiFuse", "Union")
union.Shapes = [big, document.addObject("Part::Sphere", "Knob")]
big.Visibility = False
try:
    bodies.check(mechanism)
except feedback.Refusal as refusal:
    found["edited outside"] = str(refusal)
before = small.getGlobalPlacement()
bodies.detach(small)
found["detached"] = {
    "turn": [before.Rotation.Angle, small.Placement.Rotation.Angle],
    "parent": small.getParentGeoFeatureGroup(),
    "holders": [item.Label for item in arm.Group if item.TypeId == "App::Part"],
}

Path(protocol.__file__).with_name(protocol.COMMAND).write_text(json.dumps(["no-such-python"]))
mechanism.Parameters_reach = 1
document.recompute()
mechanism.Input = 45
turn = tree.links_of(mechanism)["arm"].Placement.Rotation.Angle
found["without mech3d"] = {"message": mechanism.Message, "reach": mechanism.Parameters_reach, "turn": turn}
Path("found.json").write_text(json.dumps(found))
