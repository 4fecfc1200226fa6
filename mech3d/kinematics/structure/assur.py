"""Splitting the links that have no closed form into Assur groups: the smallest sets that the drives determine.

First come the sets that share no joint and no gear, which are independent whatever their geometry.

Within such a set, freedoms are counted. Each link has three or six, and each constraint between two links is given to
one of them, to use up one of its freedoms. A link then depends on the other link of each constraint that it was given,
and links that depend on each other make an Assur group. This is the pebble game (Shai, Sljoka and Whiteley, 2013).
It orders the Jacobian into square blocks with none above the diagonal. If the count does not come out even, the set is
overconstrained or loose, and is left whole.
"""

from collections import deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from mech3d.kinematics.gearing import Gearing, Imposed
from mech3d.kinematics.linkage import Known, Linkage
from mech3d.kinematics.structure.forms import spins_idly
from mech3d.model import GROUND, Coordinate
from mech3d.model.joints import ElementaryJoint

Node = TypeVar("Node", bound=Hashable)
Body = str | ElementaryJoint  # a link, a pin that several links share, or GROUND for any link that is known


class Component(NamedTuple):
    """Links, with the drives and couplings on them. It has no links if those only tie known links together."""

    links: tuple[str, ...]
    gearing: Gearing


def independent_components(linkage: Linkage, links: Sequence[str], known: Known, gearing: Gearing) -> list[Component]:
    unplaced = set(links)
    edges: list[tuple[str | Coordinate, str | Coordinate]] = []
    for joint in _joints(linkage, links):
        if not any(link in known for link in joint.links):
            edges += pairwise(link for link in joint.links if link in unplaced)
    edges += [(_name(relation.first), _name(relation.second)) for relation in gearing.relations]
    coordinates = [_name(coordinate) for coordinate in gearing.coordinates]
    edges += [(name, link) for name in coordinates for link in (name.base, name.link) if link in unplaced]

    components = []
    for nodes in connected([*links, *coordinates], edges):
        imposed = [each for each in gearing.imposed if _name(each.coordinate) in nodes]
        relations = [each for each in gearing.relations if _name(each.first) in nodes]
        components.append(Component(tuple(link for link in links if link in nodes), Gearing(imposed, relations)))
    return components


def assur_groups(linkage: Linkage, component: Component, known: Known) -> list[tuple[str, ...]]:
    """Its links, in an order in which they can be solved.

    Gears count whole turns, which a later group could not read from an earlier one's poses; so they keep it whole.
    """
    if component.gearing.relations or len(component.links) < 2:
        return [component.links]
    freedoms, constraints = _count(linkage, component.links, known, component.gearing.imposed)
    depends_on = _share_out(freedoms, constraints) if sum(freedoms.values()) == len(constraints) else None
    if depends_on is None:
        return [component.links]
    # Links that depend on each other reach the same bodies, and a later group reaches more than any that it hangs on.
    groups: dict[frozenset[Body], list[str]] = {}
    for link in component.links:
        groups.setdefault(frozenset(_reached(link, depends_on)), []).append(link)
    return [tuple(groups[reached]) for reached in sorted(groups, key=len)]


def connected(nodes: Iterable[Node], edges: Iterable[tuple[Node, Node]]) -> list[set[Node]]:
    """A graph's connected components, in the order of their first nodes."""
    neighbours: dict[Node, list[Node]] = {node: [] for node in nodes}
    for first, second in edges:
        neighbours[first].append(second)
        neighbours[second].append(first)
    components = []
    seen: set[Node] = set()
    for node in neighbours:
        if node not in seen:
            components.append(_reached(node, neighbours))
            seen |= components[-1]
    return components


def _reached(start: Node, neighbours: Mapping[Node, list[Node]]) -> set[Node]:
    reached = {start}
    frontier = [start]
    while frontier:
        new = set(neighbours[frontier.pop()]) - reached
        reached |= new
        frontier += new
    return reached


def _count(
    linkage: Linkage, links: tuple[str, ...], known: Known, imposed: list[Imposed]
) -> tuple[dict[Body, int], list[tuple[Body, Body]]]:
    """Each body's freedoms, and for each single constraint the two bodies that it ties."""
    own = set(links)
    freedoms: dict[Body, int] = {link: linkage.link_freedoms - spins_idly(linkage, link) for link in links}
    freedoms[GROUND] = 0
    constraints: list[tuple[Body, Body]] = []
    for joint in _joints(linkage, links):
        members = [link for link in joint.links if link in own]
        other: Body = GROUND
        if not any(link in known for link in joint.links):
            # The pin is a body of its own, so that it does not matter which of its links is placed first.
            other = joint
            freedoms[joint] = linkage.constraint_count(joint)
        constraints += [(link, other) for link in members] * linkage.constraint_count(joint)
    for coordinate in (each.coordinate for each in imposed):
        base, link = (name if name in own else GROUND for name in (coordinate.base, coordinate.link))
        constraints.append((base, link))
    return freedoms, constraints


def _share_out(freedoms: dict[Body, int], constraints: list[tuple[Body, Body]]) -> dict[Body, list[Body]] | None:
    """For each body, the other body of each constraint that it is given; None if some constraint finds no freedom."""
    given: dict[Body, list[Body]] = {body: [] for body in freedoms}
    for first, second in constraints:
        # Search along constraints already given for a body with a freedom to spare.
        came_from: dict[Body, Body | None] = {first: None, second: None}
        queue = deque(came_from)
        while queue and len(given[queue[0]]) == freedoms[queue[0]]:
            body = queue.popleft()
            for other in given[body]:
                if other not in came_from:
                    came_from[other] = body
                    queue.append(other)
        if not queue:
            return None
        # Hand each constraint on that way over to its other body, which frees a freedom where the search began.
        body = queue[0]
        while (previous := came_from[body]) is not None:
            given[previous].remove(body)
            given[body].append(previous)
            body = previous
        given[body].append(second if body == first else first)
    return given


def _joints(linkage: Linkage, links: Sequence[str]) -> list[ElementaryJoint]:
    return list(dict.fromkeys(joint for link in links for joint in linkage.joints_of[link]))


def _name(coordinate: Coordinate) -> Coordinate:
    return coordinate.canonical()[0]
