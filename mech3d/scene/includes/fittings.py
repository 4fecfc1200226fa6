"""Bringing in an included scene's own parts, its sizes and its dynamics."""

from typing import Any, TypeVar

from mech3d.errors import unknown
from mech3d.model import GROUND
from mech3d.scene.includes.formulas import (
    IDENTITY,
    ZERO,
    Matrix,
    Placement,
    angles_of,
    product,
    reflection,
    rotation_by,
    scaled,
    transposed,
    triple,
)
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import angle_sign
from mech3d.scene.schema.dynamics import FrictionTable
from mech3d.scene.schema.solids import LinkSolidsTable, PartTable, ShapeTable, SizesTable, SolidsTable
from mech3d.scene.source import Key

AnyShape = TypeVar("AnyShape", bound=ShapeTable)

_FOR_A_WHOLE_MACHINE = "it is for a whole machine; state it in the outer scene"


def add_parts(guest: Guest) -> None:
    for name, stated in guest.kept("parts").items():
        key = ("parts", name)
        frame = guest.frame(stated.link, (*key, "link"))
        if stated.mode == "replace" and stated.link in (GROUND, *guest.merged):
            guest.leave_out(key, f"{guest.link(stated.link)} has its shape from the outer scene")
            continue
        part = _renamed_shape(guest, stated.link, stated, key)
        update = {"link": guest.link(stated.link), **_placed(part, frame)}
        guest.add(("parts",), name, guest.prefixed(name), part.model_copy(update=update))


def _renamed_shape(guest: Guest, link: str, stated: AnyShape, key: Key) -> AnyShape:
    """The points that it names become their coordinates, since a part is drawn in its link's own frame."""
    points = guest.shape(link)

    def place(given: str | list[float | str], kind: str) -> Any:
        if not isinstance(given, str):
            return guest.numbers(given, (*key, kind))
        if given not in points:
            raise guest.inner_error((*key, kind), f"on {link}, {unknown('point', given, points)}")
        return list(points[given])

    update: dict[str, Any] = {
        "into": [guest.link(name) if name in guest.document.links else guest.prefixed(name) for name in stated.into],
        "ball": stated.ball and place(stated.ball, "ball"),
        "disc": stated.disc and place(stated.disc, "disc"),
        "bar": stated.bar and [place(each, "bar") for each in stated.bar],
        "outline": stated.outline and [place(each, "outline") for each in stated.outline],
    }
    if isinstance(stated, PartTable) and stated.shapes:
        listed = enumerate(stated.shapes)
        update["shapes"] = [_renamed_shape(guest, link, each, (*key, "shapes", index)) for index, each in listed]
    return guest.renamed(stated, key).model_copy(update=update)


def _placed(part: PartTable, frame: Placement) -> dict[str, Any]:
    """The keys that change when a part goes into its link's new frame.

    A part has a reflection S and then a rotation R, and the frame adds the matrix M. With a new reflection S′ that
    makes M R S S′ a rotation, the part has that form again:  M R S = (M R S S′) S′.
    """
    update: dict[str, Any] = {"mount": part.mount and frame.point(part.mount)}
    if part.cylinder and not (part.at or part.rotate or part.mirror):
        return update | {"cylinder": [frame.point(point) for point in part.cylinder]}
    if frame.matrix != IDENTITY:
        mirror = part.mirror
        if frame.hand < 0:
            mirror = None if part.mirror else "x"
        own = product(rotation_by(part.rotate or ZERO), product(reflection(part.mirror), reflection(mirror)))
        update |= {"rotate": angles_of(product(frame.matrix, own)), "mirror": mirror}
    at = frame.point(part.at or ZERO)
    return update | {"at": None if at == ZERO else at}


def add_sizes(guest: Guest) -> None:
    """Its common sizes become those of each of its links, but for those that the outer scene states."""
    inner = guest.document.solids or SolidsTable.model_validate({})
    outer = guest.draft.stated.solids or SolidsTable.model_validate({})
    stated = set() if "solids" in guest.table.without else inner.model_fields_set - {"links"}
    for name in sorted(stated - set(SizesTable.model_fields) - outer.model_fields_set):
        if getattr(inner, name) != getattr(outer, name):
            guest.leave_out(("solids", name), _FOR_A_WHOLE_MACHINE)
    names = stated.intersection(SizesTable.model_fields) - outer.model_fields_set
    common = guest.renamed(LinkSolidsTable.model_validate({name: getattr(inner, name) for name in names}), ("solids",))
    own = guest.kept("solids", "links")
    for link in dict.fromkeys((*own, *guest.document.links)):
        key = ("solids", "links", link)
        guest.frame(link, key)  # refuses an unknown link
        if link == GROUND or link in guest.merged:
            if link in own:
                guest.leave_out(key, f"{guest.link(link)} has its sizes from the outer scene")
            continue
        table = guest.renamed(own[link], key) if link in own else common
        if table.layer is not None:
            guest.leave_out((*key, "layer"), "the layers are chosen for the whole machine")
        keys = {name: getattr(each, name) for each in (common, table) for name in each.model_fields_set - {"layer"}}
        if guest.table.colour:
            keys["colour"] = guest.table.colour
        if keys:
            guest.add(("solids", "links"), link, guest.link(link), LinkSolidsTable.model_validate(keys))
            for name in names - (table.model_fields_set if link in own else set()):
                guest.credit(("solids", "links", guest.link(link), name), ("solids", name))


def add_dynamics(guest: Guest) -> None:
    inner = guest.document.dynamics
    outer = guest.draft.stated.dynamics
    if inner is None or "dynamics" in guest.table.without:
        return
    if triple(inner.gravity) != ZERO and not (outer and "gravity" in outer.model_fields_set):
        guest.leave_out(("dynamics", "gravity"), _FOR_A_WHOLE_MACHINE)
    _add_masses(guest)
    _add_counterweights(guest)
    _add_loads(guest)
    _add_springs(guest)
    _add_frictions(guest)
    for name, tension in guest.kept("dynamics", "tensions").items():
        key = ("dynamics", "tensions", name)
        guest.add(key[:2], name, guest.prefixed(name), guest.numbers(tension, key))
    for name in ("flywheel", "fluctuation", "safety"):
        if name in inner.model_fields_set:
            guest.leave_out(("dynamics", name), _FOR_A_WHOLE_MACHINE)


def _add_masses(guest: Guest) -> None:
    heading = ("dynamics", "links")
    for link, stated in guest.kept(*heading).items():
        key = (*heading, link)
        frame = guest.frame(link, key)
        if link == GROUND or link in guest.merged:
            guest.leave_out(key, f"{guest.link(link)} has its mass from the outer scene")
            continue
        mass = guest.renamed(stated, key)
        update = {"centre": frame.point(mass.centre), "inertia": _turned_inertia(mass.inertia, frame.matrix)}
        guest.add(heading, link, guest.link(link), mass.model_copy(update=update))


def _add_counterweights(guest: Guest) -> None:
    heading = ("dynamics", "counterweights")
    for name, stated in guest.kept(*heading).items():
        key = (*heading, name)
        link = stated.link or name
        frame = guest.frame(link, key)
        if guest.link(link) == GROUND:
            guest.leave_out(key, f"{link} is a part of the frame here")
            continue
        weight = guest.renamed(stated, key)
        update = {"link": guest.link(link), "at": frame.point(weight.at)}
        guest.add(heading, name, guest.prefixed(name), weight.model_copy(update=update))


def _turned_inertia(inertia: Any, matrix: Matrix) -> Any:
    """R I Rᵀ. One that is the same about any axis stays so."""
    if not isinstance(inertia, list):
        return inertia
    rows = [row if isinstance(row, list) else scaled(axis, row) for row, axis in zip(inertia, IDENTITY, strict=True)]
    return product(matrix, product(rows, transposed(matrix)))


def _add_loads(guest: Guest) -> None:
    heading = ("dynamics", "loads")
    for name, stated in guest.kept(*heading).items():
        load = guest.renamed(stated, (*heading, name))
        if guest.host != GROUND and not load.turns_with_link:
            guest.leave_out((*heading, name), f"it is fixed in the world, and {guest.host} moves")
            continue
        if (load.factor is not None or load.curve is not None) and load.against not in guest.links_at:
            guest.leave_out((*heading, name), "it varies with the input, which may be another here; name a joint")
            continue
        at_point = guest.links_at.get(stated.point, [""])
        frame = guest.frame(stated.link or at_point[-1], (*heading, name)) if load.turns_with_link else guest.placement
        update = {
            "force": load.force and frame.direction(load.force),
            "torque": load.torque and frame.turning_axis(load.torque),
            "against": load.against and guest.point(load.against),
        }
        guest.add(heading, name, guest.prefixed(name), load.model_copy(update=update))


def _add_frictions(guest: Guest) -> None:
    """Its own coefficient for all joints goes to each of them, since the outer scene may have another."""
    heading = ("dynamics", "joints")
    inner = guest.document.dynamics
    assert inner is not None
    stated = guest.kept(*heading)
    has_usual = "friction" in inner.model_fields_set
    joints = [point for point, links in guest.links_at.items() if len(links) > 1] if has_usual else []
    for joint in dict.fromkeys((*joints, *stated)):
        own = guest.renamed(stated.get(joint) or FrictionTable.model_validate({}), (*heading, joint))
        if own.friction is None and has_usual:
            own = own.model_copy(update={"friction": guest.numbers(inner.friction, ("dynamics", "friction"))})
        guest.add(heading, joint, guest.point(joint), own)


def _add_springs(guest: Guest) -> None:
    heading = ("dynamics", "springs")
    for name, spring in guest.kept(*heading).items():
        key = (*heading, name)
        if spring.link in guest.document.links and angle_sign(guest, spring.link) != 1:
            guest.leave_out(key, f"the angle of {spring.link} to the ground is not the same here")
        else:
            guest.add(heading, name, guest.prefixed(name), guest.renamed(spring, key))
