"""From a validated file to a Mechanism: links and joints here, drives and couplings in modules of their own."""

import numpy as np

from mech3d import limits
from mech3d.errors import unknown
from mech3d.model import GROUND, Joint, Link, Mechanism
from mech3d.model.joints import JOINT_TYPES, JointStatement
from mech3d.scene.couplings import read_couplings
from mech3d.scene.drives import read_drives
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import JointTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

_SHORTEST = 1e-9  # a length below this, in any unit, is a mistake


def resolve(document: Document, values: Values) -> Mechanism:
    sketch = {name: values.vector(given, ("points", name)) for name, given in document.points.items()}
    links = _links(document, values, sketch)
    joints = _joints(document, values, links)
    _need_connected(values, links, joints)
    used = dict.fromkeys(point for link in links.values() for point in link.points)
    for name in sketch:
        if name not in used:
            raise values.source.error(("points", name), f"no link has this point: {unknown('point', name, used)}")
    couplings = read_couplings(document, values, joints)
    drives, duration, cycles = read_drives(document, values, joints)
    mechanism = Mechanism(links, joints, drives, couplings, sketch, duration, cycles)
    for link in links.values():
        comparable = (link.extent <= _SHORTEST) | (link.extent * limits.LINK_RATIO >= mechanism.sizes)
        cause = f"another link is more than the limit of {limits.LINK_RATIO:,} times as long; check both for a slip"
        values.require(comparable, ("links", link.name), cause)
    return mechanism


def _links(document: Document, values: Values, sketch: dict[str, np.ndarray]) -> dict[str, Link]:
    error = values.source.error
    if GROUND not in document.links:
        raise error(("links",), 'a scene needs a fixed link named ground, such as ground = ["O", "Q"]')
    if len(document.links) > limits.LINKS:
        raise error(("links",), f"{len(document.links)} links are past the limit of {limits.LINKS}")
    links = {}
    for name, shape in document.links.items():
        key = ("links", name)
        if not shape:
            raise error(key, "the link has no points; give it its joints")
        if not all(each.strip() and each.isprintable() for each in (name, *shape)):
            raise error(key, "a name is empty or holds a control character; rename it")
        if isinstance(shape, dict):
            points = {point: values.vector(given, (*key, point)) for point, given in shape.items()}
        else:
            for point in shape:
                if point not in sketch:
                    raise error(key, f"a list takes its points from [points]: {unknown('point', point, sketch)}")
            points = {point: sketch[point] for point in shape}
            values.require(len(points) == len(shape), key, "a point is listed twice; name each once")
        links[name] = Link(name, points, isinstance(shape, list))
    return links


def _joints(document: Document, values: Values, links: dict[str, Link]) -> dict[str, Joint]:
    members: dict[str, list[str]] = {}
    for link in links.values():
        for point in link.points:
            members.setdefault(point, []).append(link.name)
    shared = {point: names for point, names in members.items() if len(names) > 1}
    for name in document.joints:
        if name not in shared:
            cause = f"only {members[name][0]} has this point" if name in members else unknown("joint", name, shared)
            raise values.source.error(("joints", name), f"{cause}. A joint is a point that two or more links name")
    default = JointTable(axis=None)
    joints = {name: _joint(values, name, names, document.joints.get(name, default)) for name, names in shared.items()}
    for link in links.values():
        _need_length(values, link, joints)
    return joints


def _joint(values: Values, name: str, links: list[str], table: JointTable) -> Joint:
    key = ("joints", name)
    kind = JOINT_TYPES[table.type]
    cause = f"a {table.type} joint takes two links, not {', '.join(links)}; give each pair its own point"
    values.require(len(links) == 2 or kind.joins_many, key, cause)

    def require(holds: bool | np.ndarray, part: str, cause: str) -> None:
        values.require(holds, (*key, part) if part else key, cause)

    axis: np.ndarray | dict[str, np.ndarray] | None = None
    if isinstance(table.axis, dict):
        for link in table.axis:
            require(link in links, "axis", unknown(f"link at {name}", link, links))
        axis = {link: _axis(values, given, (*key, "axis", link)) for link, given in table.axis.items()}
    elif table.axis is not None:
        axis = _axis(values, table.axis, (*key, "axis"))
    return kind.read(JointStatement(name, tuple(links), axis, require))


def _axis(values: Values, given: list[float | str], key: Key) -> np.ndarray:
    vector = values.vector(given, key)
    length = np.linalg.norm(vector, axis=-1, keepdims=True)
    values.require(length[..., 0] > _SHORTEST, key, "the axis has zero length; give a direction such as [1, 0, 0]")
    return np.where(length > _SHORTEST, vector / np.maximum(length, _SHORTEST), [1.0, 0.0, 0.0])


def _need_length(values: Values, link: Link, joints: dict[str, Joint]) -> None:
    """Two parallel pins or two balls in one place make no link. Crossed axes there do, as in a spherical linkage."""
    own = [joints[point] for point in link.points if point in joints]
    alike = all(joint.is_hinge for joint in own) or all(joint.is_ball for joint in own)
    if link.name == GROUND or len(own) != 2 or not alike:
        return
    first, second = own
    apart = np.abs(link.points[first.name] - link.points[second.name]).max(axis=-1) > _SHORTEST
    if first.axes:
        apart = apart | (np.abs(np.sum(first.axes[link.name] * second.axes[link.name], axis=-1)) < 1 - 1e-12)
    values.require(apart, ("links", link.name), f"zero length: {first.name} and {second.name} coincide; move one")


def _need_connected(values: Values, links: dict[str, Link], joints: dict[str, Joint]) -> None:
    reached, frontier = {GROUND}, [GROUND]
    while frontier:
        points = links[frontier.pop()].points
        near = {link for point in points if point in joints for link in joints[point].links} - reached
        reached |= near
        frontier += near
    for name in links:
        cause = "the link is not connected to ground; give it a point that a connected link also names"
        values.require(name in reached, ("links", name), cause)
