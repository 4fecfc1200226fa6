"""The forces within a framework of bars that are rigidly joined. All is in its link's frame, and in SI units.

The bars are cut into short elements, which meet at nodes. Each element carries a force and a moment at its middle, and
x has those of all. With f the loads on the nodes, these are in equilibrium if

    B x + f = 0.

For a tree of bars that settles x. Where bars close a loop, it is the x of the least strain energy xᵀ C⁻¹ x:

    x = −C Bᵀ (B C Bᵀ)⁻¹ f.

The loads balance each other, so the first node's equations follow from the rest, and are left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.mass import outer
from mech3d.dynamics.strength.sections import Properties
from mech3d.geometry import cross, unit
from mech3d.solids.members import Bar, Framework

_ELEMENTS_ACROSS = 12  # the whole framework: a bar's own inertia then bends it rightly to about 1 %
_SAME_NODE = 0.1  # of the narrowest bar's width


class Element(NamedTuple):
    ends: tuple[int, int]  # nodes
    sections: tuple[Properties, Properties]  # at those; the net one at an eye
    body: Properties  # in its middle
    bar: int  # the index of that which it is cut from


class Carried(NamedTuple):
    """By an element, from its second end to its first. Each is (frames, 3)."""

    force: np.ndarray  # along the element for tension
    moments: tuple[np.ndarray, np.ndarray]  # at its ends


@dataclass(frozen=True, eq=False)
class Beams:
    nodes: np.ndarray  # (nodes, 3)
    elements: Sequence[Element]

    @staticmethod
    def of(framework: Framework, metres: float) -> "Beams | None":
        """None unless its bars are all of one piece."""
        if not framework.bars:
            return None
        nodes = _corners(framework.bars)
        spans = dict(reversed(list(_spans(framework.bars, np.array(nodes)))))  # of two that coincide, the first
        if not spans or not _is_connected(list(spans), len(nodes)):
            return None
        longest = float(np.linalg.norm(np.ptp(nodes, axis=0))) / _ELEMENTS_ACROSS
        eyes = {_nearest(np.array(nodes), eye.centre): Properties.of(eye.section, metres) for eye in framework.eyes}

        def section_at(bar: Bar, place: np.ndarray) -> Properties:
            width = np.interp(_share_along(bar, place), (0, 1), (bar.section.width, bar.end_width))
            return Properties.of(bar.section._replace(width=float(width)), metres)

        elements = []
        for (first, last), index in spans.items():
            bar = framework.bars[index]
            # Cut the span into equal elements, with new nodes between them.
            count = math.ceil(math.dist(nodes[first], nodes[last]) / longest - 1e-9)
            chain = [first, *range(len(nodes), len(nodes) + count - 1), last]
            nodes += list(np.linspace(nodes[first], nodes[last], count + 1)[1:-1])
            for start, end in pairwise(chain):
                at_start, at_end = (eyes.get(node) or section_at(bar, nodes[node]) for node in (start, end))
                body = section_at(bar, (nodes[start] + nodes[end]) / 2)
                elements.append(Element((start, end), (at_start, at_end), body, index))
        return Beams(np.array(nodes) * metres, elements)

    def nearest(self, places: np.ndarray, among: np.ndarray | None = None) -> np.ndarray:
        """(…,): the node, of all or of those `among`, that is nearest each of (…, 3)."""
        among = np.arange(len(self.nodes)) if among is None else among
        return np.asarray(among[np.linalg.norm(places[..., None, :] - self.nodes[among], axis=-1).argmin(axis=-1)])

    def span_of(self, element: Element) -> np.ndarray:
        start, end = element.ends
        return np.asarray(self.nodes[end] - self.nodes[start])

    @cached_property
    def volumes(self) -> np.ndarray:
        """(nodes,): half that of each element that ends there."""
        volumes = np.zeros(len(self.nodes))
        for element in self.elements:
            volumes[list(element.ends)] += element.body.area * np.linalg.norm(self.span_of(element)) / 2
        return volumes

    def carried(self, loads: np.ndarray) -> Iterator[Carried]:
        """By each element in turn. `loads` is (frames, nodes, 6): a force, and a moment about the node."""
        x = loads[:, 1:].reshape(len(loads), -1) @ self._influence.T
        for index, element in enumerate(self.elements):
            force, moment = np.split(x[:, 6 * index : 6 * index + 6], 2, axis=1)
            turning = cross(self.span_of(element) / 2, force)
            yield Carried(force, (moment + turning, moment - turning))

    @cached_property
    def _influence(self) -> np.ndarray:
        """(6 elements, 6 (nodes − 1)): from f to x."""
        size = np.ptp(self.nodes, axis=0).max()  # moments are divided by it, so that all the entries are alike in size
        count = len(self.elements)
        balance = np.zeros((len(self.nodes), 6, count, 6))  # B
        stiffness = np.zeros((count, 6, count, 6))  # C
        for index, element in enumerate(self.elements):
            span = self.span_of(element) / size
            for node, sign in zip(element.ends, (1, -1), strict=True):
                balance[node, :, index] = sign * np.eye(6)
                balance[node, 3:, index, :3] = cross(span / 2, np.eye(3)).T
            body = element.body
            stiffness[index, :, index] = _stiffness(span, body.area / size**2, body.second_moment / size**4)
        b = balance[1:].reshape(-1, 6 * count)
        bc = b @ stiffness.reshape(6 * count, -1)
        influence = -np.linalg.solve(bc @ b.T, bc).T
        scales = np.repeat([1, size], 3)  # back to moments in N·m
        return np.asarray(influence * np.tile(scales, count)[:, None] / np.tile(scales, len(self.nodes) - 1))


def _stiffness(span: np.ndarray, area: float, second_moment: float) -> np.ndarray:
    """(6, 6): C for one element, over its modulus. It is taken to be as stiff in torsion as in bending.

    Its flexibility is L / A along it, L³ / 12I + 3L / A across it, and L / I under a moment.
    """
    length = np.linalg.norm(span)
    lengthwise = outer(unit(span))
    sideways = 1 / (length**3 / (12 * second_moment) + 3 * length / area)
    stiffness = np.eye(6) * second_moment / length
    stiffness[:3, :3] = lengthwise * area / length + (np.eye(3) - lengthwise) * sideways
    return stiffness


def _corners(bars: Sequence[Bar]) -> list[np.ndarray]:
    """The bars' ends, each once."""
    same = _SAME_NODE * min(bar.section.width for bar in bars)
    corners: list[np.ndarray] = []
    for point in (point for bar in bars for point in (bar.start, bar.end)):
        if all(math.dist(point, corner) > same for corner in corners):
            corners.append(point)
    return corners


def _spans(bars: Sequence[Bar], corners: np.ndarray) -> Iterator[tuple[tuple[int, int], int]]:
    """Pairs of corners that follow each other along a bar, with its index. It is joined to each corner within it."""
    for index, bar in enumerate(bars):
        first, last = (_nearest(corners, end) for end in (bar.start, bar.end))
        if first == last:
            continue
        shares = _share_along(bar, corners)
        off_axis = np.linalg.norm(corners - bar.start - shares[:, None] * (bar.end - bar.start), axis=1)
        is_within = (shares > 0) & (shares < 1) & (off_axis < min(bar.section.width, bar.end_width) / 2)
        between = [int(corner) for corner in np.argsort(shares) if is_within[corner] and corner not in (first, last)]
        yield from (((min(pair), max(pair)), index) for pair in pairwise([first, *between, last]))


def _share_along(bar: Bar, places: np.ndarray) -> np.ndarray:
    span = bar.end - bar.start
    return np.asarray((places - bar.start) @ span / (span @ span))


def _nearest(corners: np.ndarray, place: np.ndarray) -> int:
    return int(np.linalg.norm(corners - place, axis=1).argmin())


def _is_connected(pairs: Sequence[tuple[int, int]], count: int) -> bool:
    reached = {0}
    for _ in range(count):
        reached.update(node for pair in pairs if reached.intersection(pair) for node in pair)
    return len(reached) == count
