"""From a validated file to a Mechanism: links and joints here, drives and couplings in `drives`."""

import numpy as np

from mech3d import limits
from mech3d.errors import unknown
from mech3d.scene.drives import read_couplings, read_drives
from mech3d.scene.mechanism import GROUND, Joint, Link, Mechanism
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import JointTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

_Z = np.array([0.0, 0.0, 1.0])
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
    key, axis_key = ("joints", name), ("joints", name, "axis")
    error, axis = values.source.error, table.axis
    if len(links) > 2 and table.type not in ("revolute", "spherical"):
        raise error(key, f"a {table.type} joint takes two links, not {', '.join(links)}; give each pair its own point")
    if table.type == "spherical":
        values.require(axis is None, axis_key, "a spherical joint has no axis; remove it")
        return Joint(name, table.type, tuple(links), {})
    if table.type == "universal" and not (isinstance(axis, dict) and len(axis) == 2):
        example = f"axis = {{ {links[0]} = [0, 1, 0], {links[1]} = [0, 0, 1] }}"
        raise error(axis_key, f"a universal joint needs an axis for each link, such as {example}")
    if axis is None and table.type in ("prismatic", "slot"):
        raise error(key, f"a {table.type} joint needs its direction, such as axis = [1, 0]")
    if not isinstance(axis, dict):
        axes = dict.fromkeys(links[:1] if table.type == "slot" else links, _axis(values, axis, axis_key))
    else:
        for link in axis:
            if link not in links:
                raise error(axis_key, unknown(f"link at {name}", link, links))
        axes = {link: _axis(values, given, (*axis_key, link)) for link, given in axis.items()}
    if table.type == "slot":
        values.require(len(axes) == 1, axis_key, "give the slot's direction for the one link that it is cut in")
        links = sorted(links, key=lambda link: link not in axes)
        values.require(axes[links[0]][..., 2] == 0, axis_key, "a slot lies in its link's xy plane; make z 0")
        axes[links[1]] = _Z
    if missing := [link for link in links if link not in axes]:
        raise error(axis_key, f"there is no axis for {', '.join(missing)}; give one for every link at {name}")
    return Joint(name, table.type, tuple(links), axes)


def _axis(values: Values, given: list[float | str] | None, key: Key) -> np.ndarray:
    if given is None:
        return _Z
    vector = values.vector(given, key)
    length = np.linalg.norm(vector, axis=-1, keepdims=True)
    values.require(length[..., 0] > _SHORTEST, key, "the axis has zero length; give a direction such as [1, 0, 0]")
    return np.where(length > _SHORTEST, vector / np.maximum(length, _SHORTEST), [1.0, 0.0, 0.0])


def _need_length(values: Values, link: Link, joints: dict[str, Joint]) -> None:
    """Two parallel pins or two balls in one place make no link. Crossed axes there do, as in a spherical linkage."""
    own = [joints[point] for point in link.points if point in joints]
    if link.name == GROUND or len(own) != 2 or {joint.type for joint in own} not in ({"revolute"}, {"spherical"}):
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
