"""Runs in FreeCAD: import model.step, and list what arrives."""

import json
from pathlib import Path

import FreeCAD
import Import
import Part


def facts(item):
    if item.TypeId == "App::Part":
        return {"label": item.Label, "members": [facts(member) for member in item.Group]}
    shape = item.Shape.copy()
    shape.Placement = item.getGlobalPlacement()
    centre = sum((solid.CenterOfMass * solid.Volume for solid in shape.Solids), FreeCAD.Vector()) / shape.Volume
    return {"label": item.Label, "volume": shape.Volume, "centre": list(centre), "valid": shape.isValid()}


document = FreeCAD.newDocument()
Import.insert("model.step", document.Name, merge=False, useLinkGroup=False)
(whole,) = document.RootObjects
# That importer passes over curves.
curves = [child.Edges[0] for child in Part.read("model.step").childShapes() if not child.Faces]
paths = [[list(point) for point in curve.discretize(200)] for curve in curves]
Path("found.json").write_text(json.dumps({"links": facts(whole)["members"], "paths": paths}))
