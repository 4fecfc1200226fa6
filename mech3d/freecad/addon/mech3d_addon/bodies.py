"""The user's own bodies: fixing one to a link, and asking for the clearance with all of them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import FreeCAD
import Part

from . import protocol, tree
from .feedback import Refusal
from .mechanism import built, is_mechanism, question, show_answer, wanted
from .process import ask
from .tree import DocumentObject

_HOLDER = "Mech3dHolder"
_NO_BODY = ("Part::Datum", "App::Origin", "App::OriginFeature", "App::DocumentObjectGroup")  # though some have faces
_IN_PLACE = 1e-9  # mm and radians


def attach(body: DocumentObject, link: DocumentObject) -> None:
    """Fix it to the link where it now is. It then moves with the link.

    An attachment or an expression may rule its own Placement. So that stays, and a holder makes up the difference.
    """
    parent = body.getParentGeoFeatureGroup()
    if parent is not None and parent.isDerivedFrom("PartDesign::Body"):  # a click in the view picks its last feature
        attach(parent, link)
        return
    if tree.is_generated(body) or is_mechanism(body) or body in link.InListRecursive:
        raise Refusal(f"{body.Label} belongs to the mechanism. Select a body of your own")
    if not (body.isDerivedFrom("App::Part") or _has_surface(body)):
        raise Refusal(f"{body.Label} has no faces. Select a solid, a mesh or a Part")
    offset = link.getGlobalPlacement().inverse()
    if parent is not None:
        offset = offset.multiply(parent.getGlobalPlacement())
        parent.removeObject(body)
    home = link
    if offset.Base.Length > _IN_PLACE or offset.Rotation.Angle > _IN_PLACE:
        home = _new_holder(link, f"{body.Label} holder", offset)
    home.addObject(body)  # with all that it is made from
    if hasattr(parent, _HOLDER) and not parent.Group:
        body.Document.removeObject(parent.Name)


def check(mechanism: DocumentObject) -> protocol.Clearance:
    """Check the whole run, and go to its worst pose.

    If the scene's file has changed since the model was built, the model is replaced by the one that was checked.
    """
    mechanism.Document.recompute()
    source = wanted(mechanism)
    with TemporaryDirectory(prefix="mech3d-") as folder:
        bodies = [
            protocol.Body(key=body.Name, label=body.Label, link=name, file=_export(body, placement, Path(folder)))
            for name, link in tree.links_of(mechanism).items()
            for body, placement in _bodies_in(link, FreeCAD.Placement())
        ]
        asked = question(source, built(mechanism)["facts"]["fingerprint"], bodies)
        answer = ask(asked, "Checking the clearance through the whole run …")
    show_answer(mechanism, source, answer)
    clearance = answer["clearance"]
    assert clearance is not None
    if answer["model"] is not None:
        clearance["notes"].insert(0, "The scene has changed, so the model was rebuilt for the check.")
    if clearance["gaps"]:
        mechanism.Time = clearance["gaps"][0]["time"]
    return clearance


def objects_of(mechanism: DocumentObject, gap: protocol.Gap) -> list[DocumentObject]:
    """The two that have this gap, unless the user has deleted one."""
    parts = tree.parts_of(mechanism)
    found = [
        mechanism.Document.getObject(key) if key else parts.get(name) for name, key in zip(gap["parts"], gap["bodies"])
    ]
    return [each for each in found if each is not None]


def _new_holder(link: DocumentObject, label: str, placement: FreeCAD.Placement) -> DocumentObject:
    holder = link.Document.addObject("App::Part", "Holder")
    holder.Label = label
    holder.Placement = placement
    tree.add_hidden(holder, "App::PropertyBool", _HOLDER)
    link.addObject(holder)
    return holder


def _bodies_in(
    container: DocumentObject, placement: FreeCAD.Placement
) -> Iterator[tuple[DocumentObject, FreeCAD.Placement]]:
    """Each with the placement, in the link, of what contains it. A body that is only hidden still counts."""
    members = container.Group
    for item in members:
        if tree.is_generated(item) or _is_used_up(item, members):
            continue
        if "Invalid" in item.State:
            raise Refusal(f"{item.Label} failed to recompute, so its shape is not known. Mend it, and check again")
        if item.isDerivedFrom("App::Part"):
            yield from _bodies_in(item, placement.multiply(item.Placement))
        elif _has_surface(item):
            yield item, placement


def _is_used_up(item: DocumentObject, siblings: list[DocumentObject]) -> bool:
    """As the tool of a cut is: FreeCAD hides it once another body is made from it."""
    return not item.Visibility and any(user in siblings and _has_surface(user) for user in item.InList)


def _has_surface(item: DocumentObject) -> bool:
    if item.isDerivedFrom("Mesh::Feature"):
        return item.Mesh.CountFacets > 0
    return not any(map(item.isDerivedFrom, _NO_BODY)) and bool(Part.getShape(item).Faces)


def _export(body: DocumentObject, placement: FreeCAD.Placement, folder: Path) -> str:
    is_mesh = body.isDerivedFrom("Mesh::Feature")
    path = str(folder / f"{body.Name}.{'stl' if is_mesh else 'step'}")
    copy = (body.Mesh if is_mesh else Part.getShape(body)).copy()
    copy.Placement = placement.multiply(copy.Placement)
    if is_mesh:
        copy.write(path)
    else:
        copy.exportStep(path)
    return path
