"""Reading [links]."""

from collections.abc import Mapping

import numpy as np

from mech3d import limits
from mech3d.errors import unknown
from mech3d.model import GROUND, Link, Mechanism
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import LinkShape
from mech3d.scene.values import Values

SHORTEST = 1e-9  # a length below this, in any unit, is a mistake

Sketch = Mapping[str, np.ndarray]  # the places of [points], in the world


def read_links(document: Document, values: Values, sketch: Sketch) -> dict[str, Link]:
    if GROUND not in document.links:
        raise values.source.error(("links",), 'a scene needs a fixed link named ground, such as ground = ["O", "Q"]')
    if len(document.links) > limits.LINKS:
        raise values.source.error(("links",), f"{len(document.links)} links are past the limit of {limits.LINKS}")
    return {name: _link(values, name, shape, sketch) for name, shape in document.links.items()}


def _link(values: Values, name: str, shape: LinkShape, sketch: Sketch) -> Link:
    """A table gives points in the link's own frame. A list takes them from the sketch."""
    key = ("links", name)
    if not shape:
        raise values.source.error(key, "the link has no points; give it its joints")
    if not all(each.strip() and each.isprintable() for each in (name, *shape)):
        raise values.source.error(key, "a name is empty or holds a control character; rename it")
    if isinstance(shape, dict):
        points = {point: values.vector(given, (*key, point)) for point, given in shape.items()}
        return Link(name, points, sketched=False)
    for point in shape:
        if point not in sketch:
            raise values.source.error(key, f"a list takes its points from [points]: {unknown('point', point, sketch)}")
    values.require(len(set(shape)) == len(shape), key, "a point is listed twice; name each once")
    return Link(name, {point: sketch[point] for point in shape}, sketched=True)


def need_sketch_used(values: Values, links: Mapping[str, Link], sketch: Sketch) -> None:
    """A sketched point that no link has is most likely misspelt."""
    used = dict.fromkeys(point for link in links.values() for point in link.points)
    for name in sketch:
        if name not in used:
            raise values.source.error(("points", name), f"no link has this point: {unknown('point', name, used)}")


def need_comparable_sizes(values: Values, mechanism: Mechanism) -> None:
    cause = f"another link is more than the limit of {limits.LINK_RATIO:,} times as long; check both lengths"
    shortest_allowed = mechanism.sizes / limits.LINK_RATIO
    for link in mechanism.links.values():
        is_a_point = link.extent <= SHORTEST  # such as a slider block
        values.require(is_a_point | (link.extent >= shortest_allowed), ("links", link.name), cause)
