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
    body = _own_body(body)
    if body in link.InListRecursive:
        raise Refusal(f"{body.Label} holds the mechanism. Select a body of your own")
    offset = link.getGlobalPlacement().inverse().multiply(_take_out(body))
    home = link
    if offset.Base.Length > _IN_PLACE or offset.Rotation.Angle > _IN_PLACE:
        home = _new_holder(link, f"{body.Label} holder", offset)
    home.addObject(body)  # with all that it is made from


def detach(body: DocumentObject) -> None:
    """Leave it where it now is, outside any link."""
    body = _own_body(body)
    body.Placement = _take_out(body).multiply(body.Placement)


def _own_body(selected: DocumentObject) -> DocumentObject:
    parent = selected.getParentGeoFeatureGroup()
    if parent is not None and parent.isDerivedFrom("PartDesign::Body"):  # a click in the view picks its last feature
        return parent
    if tree.is_generated(selected) or is_mechanism(selected):
        raise Refusal(f"{selected.Label} belongs to the mechanism. Select a body of your own")
    if not (selected.isDerivedFrom("App::Part") or _has_surface(selected)):
        raise Refusal(f"{selected.Label} has no faces. Select a solid, a mesh or a Part")
    return selected


def _take_out(body: DocumentObject) -> FreeCAD.Placement:
    """Out of whatever Part holds it. Gives the placement that this had in the document."""
    parent = body.getParentGeoFeatureGroup()
    if parent is None:
        return FreeCAD.Placement()
    placement = parent.getGlobalPlacement()
    parent.removeObject(body)
    if hasattr(parent, _HOLDER) and not parent.Group:
        body.Document.removeObject(parent.Name)
    return placement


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
    if loose := _loose_bodies(mechanism):
        clearance["notes"].insert(0, f"Not attached to a link, and so not checked: {', '.join(loose)}.")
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
        if successor := next((user for user in _made_from(item) if not item.Visibility), None):
            raise Refusal(
                f"{successor.Label} is made from {item.Label}, but is not on its link, so the check would test the old "
                f"shape. Undo {successor.Label}, detach {item.Label}, make it again, and attach the result"
            )
        if "Invalid" in item.State:
            raise Refusal(f"{item.Label} failed to recompute, so its shape is not known. Mend it, and check again")
        if item.isDerivedFrom("App::Part"):
            yield from _bodies_in(item, placement.multiply(item.Placement))
        elif _has_surface(item):
            yield item, placement


def _is_used_up(item: DocumentObject, siblings: list[DocumentObject]) -> bool:
    """As the tool of a cut is: FreeCAD hides it once another body is made from it."""
    return not item.Visibility and any(user in siblings for user in _made_from(item))


def _made_from(item: DocumentObject) -> list[DocumentObject]:
    return [user for user in item.InList if not user.isDerivedFrom("App::Part") and _has_surface(user)]


def _loose_bodies(mechanism: DocumentObject) -> list[str]:
    """The labels of what is on the screen, but no part of this mechanism."""
    own = set(mechanism.OutListRecursive)
    return [
        item.Label
        for item in mechanism.Document.Objects
        if item.getParentGeoFeatureGroup() is None and item not in own and item not in mechanism.InListRecursive
        if item.Visibility and _has_surface(item)
    ]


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
