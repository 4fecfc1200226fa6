"""Links with `drawn = false`, such as a dummy slider. They take part in the motion, and the layout never sees them."""

from dataclasses import replace

from mech3d.geometry import Z
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Coordinate, Joint, Mechanism
from mech3d.model.joints import Revolute
from mech3d.scene import Scene


class DrawnMotion(Motion):
    """The same run, of the links that are drawn."""

    def __init__(self, whole: Motion) -> None:
        vars(self).update(vars(whole))

    @property
    def mechanism(self) -> Mechanism:
        return drawn_mechanism(self.scene)


def undrawn_links(scene: Scene) -> list[str]:
    tables = scene.document.solids.links if scene.document.solids else {}
    return [link for link, table in tables.items() if not table.drawn and link in scene.mechanism.links]


def drawn_mechanism(scene: Scene) -> Mechanism:
    """Without those links, nor the joints, couplings and motors that need them."""
    return scene.derived(drawn_mechanism, lambda: _without(scene.mechanism, undrawn_links(scene)))


def need_drawable(scene: Scene) -> None:
    undrawn = undrawn_links(scene)
    for link in undrawn:
        scene.values.require(
            link != GROUND, ("solids", "links", link, "drawn"), "the frame is always drawn; remove this"
        )
    for name, part in scene.document.parts.items():
        cause = f"{part.link} is not drawn, so it can hold no part; remove this one, or draw the link"
        scene.values.require(part.link not in undrawn, ("parts", name, "link"), cause)
    drawn = drawn_mechanism(scene)
    for link in drawn.links:
        if not drawn.joints_of(link):
            neighbour = next(each for joint in scene.mechanism.joints_of(link) for each in joint.links if each != link)
            remedy = "draw one of them" if link == GROUND else f"draw one of them, or do not draw {link} either"
            cause = f"{link} is joined only to links that are not drawn, so nothing would hold it; {remedy}"
            raise scene.error(("solids", "links", neighbour, "drawn"), cause)


def note_on_undrawn(scene: Scene) -> str:
    whole = scene.mechanism
    drawn = drawn_mechanism(scene)
    bare = [name for name in whole.joints if name not in drawn.joints]
    bare += [each.label for each in whole.couplings if each not in drawn.couplings]
    hardware = f", and there is no hardware at {', '.join(bare)}" if bare else ""
    return (
        f"Not drawn: {', '.join(undrawn_links(scene))}. Such a link has no part{hardware}. The clearances, the "
        "order of assembly and the exported parts leave these out, so the parts alone may not move as shown."
    )


def _without(mechanism: Mechanism, undrawn: list[str]) -> Mechanism:
    if not undrawn:
        return mechanism
    remaining = (_remaining(joint, undrawn) for joint in mechanism.joints.values())

    def is_drawn(coordinate: Coordinate) -> bool:
        return coordinate.base not in undrawn and coordinate.link not in undrawn

    return replace(
        mechanism,
        links={name: link for name, link in mechanism.links.items() if name not in undrawn},
        joints={joint.name: joint for joint in remaining if len(joint.links) > 1},
        couplings=tuple(each for each in mechanism.couplings if is_drawn(each.first) and is_drawn(each.second)),
        motors={name: coordinate for name, coordinate in mechanism.motors.items() if is_drawn(coordinate)},
    )


def _remaining(joint: Joint, undrawn: list[str]) -> Joint:
    """Between its drawn links. Those on the pin of a slot that is not drawn are still hinged to each other."""
    links = tuple(link for link in joint.links if link not in undrawn)
    if joint.needs_z and joint.links[0] in undrawn:
        return Revolute(joint.name, links, dict.fromkeys(links, Z))
    return replace(joint, links=links, axes={link: axis for link, axis in joint.axes.items() if link in links})
