"""The objects of a mechanism: a Part for each link, a solid in it for each of its parts, and the traced paths.

Each has its name in mech3d as a hidden property, since FreeCAD changes labels that clash. An object keeps its identity
from one rebuild to the next, so that what the user has tied to it stays tied.
"""

from __future__ import annotations

from typing import Any

import FreeCAD
import Part

from . import protocol

DocumentObject = Any  # FreeCAD has no types to check against

NAME = "Mech3dName"
_HIDDEN = 4  # App::Prop_Hidden
_SEE_THROUGH = 70  # per cent
_TRACE_WIDTH = 3  # pixels
_DEGREES_A_FACET = 10.0  # FreeCAD's own 28.5 makes a pin look like a prism


def is_generated(item: DocumentObject) -> bool:
    return hasattr(item, NAME)


def generated_in(group: DocumentObject, kind: str) -> dict[str, DocumentObject]:
    return {getattr(item, NAME): item for item in group.Group if is_generated(item) and item.TypeId == kind}


def links_of(mechanism: DocumentObject) -> dict[str, DocumentObject]:
    return generated_in(mechanism, "App::Part")


def parts_of(mechanism: DocumentObject) -> dict[str, DocumentObject]:
    links = links_of(mechanism).values()
    return {name: part for link in links for name, part in generated_in(link, "Part::Feature").items()}


def add_hidden(item: DocumentObject, kind: str, name: str) -> None:
    item.addProperty(kind, name, "Mechanism", "", _HIDDEN)


def settle(item: DocumentObject) -> None:
    """It needs no recompute for what was just set, unless something of the user's depends on it."""
    if all(hasattr(user, "Group") for user in item.InList):
        item.purgeTouched()


def update(mechanism: DocumentObject, model: protocol.Model) -> list[str]:
    """Make the objects those of the model, and give the notes for the user."""
    shapes = [_shape(text) for text in model["shapes"]]  # first, since nothing after this can fail
    wanted = {link["name"]: link["parts"] for link in model["links"]}
    # What goes must go first, or FreeCAD would number the labels of what comes.
    _remove_pieces(mechanism, but=model["traces"])
    notes = []
    for name, item in links_of(mechanism).items():
        _remove_pieces(item, but=wanted.get(name, []))
        if name not in wanted:
            notes += _remove_link(item)
    kept = links_of(mechanism)
    for link in model["links"]:
        item = kept.get(link["name"]) or _new_link(mechanism, link["name"])
        item.Poses = [_placement(pose) for pose in link["poses"]]
        _update_pieces(item, link["parts"], shapes)
    _update_pieces(mechanism, model["traces"], shapes)
    return notes


def _shape(text: str) -> Part.Shape:
    shape = Part.Shape()
    shape.importBrepFromString(text, False)  # False: with no progress bar
    return shape


def _placement(pose: protocol.Pose) -> FreeCAD.Placement:
    return FreeCAD.Placement(FreeCAD.Vector(*pose["origin"]), FreeCAD.Rotation(*pose["turn"]))


def _new(group: DocumentObject, kind: str, name: str, label: str) -> DocumentObject:
    item = group.Document.addObject(kind, "Link" if kind == "App::Part" else "Piece")
    item.Label = label
    add_hidden(item, "App::PropertyString", NAME)
    setattr(item, NAME, name)
    item.setEditorMode("Placement", ["ReadOnly"])
    group.addObject(item)
    return item


def _new_link(mechanism: DocumentObject, name: str) -> DocumentObject:
    link = _new(mechanism, "App::Part", name, name)
    add_hidden(link, "App::PropertyPlacementList", "Poses")
    return link


def _update_pieces(group: DocumentObject, pieces: list[protocol.Piece], shapes: list[Part.Shape]) -> None:
    kept = generated_in(group, "Part::Feature")
    for piece in pieces:
        item = kept.get(piece["name"])
        if item is None:
            item = _new(group, "Part::Feature", piece["name"], piece["label"])
            _paint(item, piece)
        shape = shapes[piece["shape"]]
        item.Shape = shape
        item.Placement = _placement(piece["pose"]).multiply(shape.Placement)
        settle(item)


def _remove_pieces(group: DocumentObject, but: list[protocol.Piece]) -> None:
    names = {piece["name"] for piece in but}
    for name, item in generated_in(group, "Part::Feature").items():
        if name not in names:
            group.removeObject(item)
            group.Document.removeObject(item.Name)


def _paint(item: DocumentObject, piece: protocol.Piece) -> None:
    """Only once, so that the user's own colours outlast a rebuild."""
    view = item.ViewObject
    if view is None:
        return
    colour = tuple(piece["colour"])
    view.ShapeColor = colour
    view.AngularDeflection = _DEGREES_A_FACET
    view.Transparency = _SEE_THROUGH if piece["see_through"] else 0
    if item.getParentGroup() is not None:  # a path lies in the mechanism's group, and a part in its link
        view.LineColor = colour
        view.PointColor = colour
        view.LineWidth = _TRACE_WIDTH
    else:
        view.LineWidth = 1


def _remove_link(link: DocumentObject) -> list[str]:
    """One that holds something of the user's stays where it is, as a Part of the user's own."""
    link.getParentGroup().removeObject(link)
    if not link.Group:
        link.Document.removeObject(link.Name)
        return []
    link.removeProperty(NAME)
    link.removeProperty("Poses")
    link.setEditorMode("Placement", [])
    return [f"The scene no longer has the link {link.Label}. Your bodies on it are kept, but not moved or checked."]
