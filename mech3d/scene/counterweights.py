"""The counterweights that a scene states, for the layout that builds them and the dynamics that counts them."""

from typing import NamedTuple

import numpy as np

from mech3d.errors import unknown
from mech3d.model import GROUND
from mech3d.model.batch import Number
from mech3d.scene.scene import Scene
from mech3d.scene.values import Values


class Counterweight(NamedTuple):
    """In a batch, the mass and the place may have a first axis of designs."""

    name: str
    link: str
    mass: Number  # kg
    place: np.ndarray  # (3,): of its centre, in the link's frame and the scene's units
    is_built: bool  # it is among the generated parts, since its link's shape is


def read_counterweights(scene: Scene, values: Values | None = None) -> list[Counterweight]:
    """`values` are those of a batch, in place of the scene's own."""
    values = values or scene.values
    tables = scene.document.dynamics.counterweights if scene.document.dynamics else {}
    weights = []
    for name, table in tables.items():
        key = ("dynamics", "counterweights", name)
        link = table.link or name
        moving = [each for each in scene.mechanism.links if each != GROUND]
        if link not in moving:
            raise scene.error((*key, "link") if table.link else key, unknown("moving link", link, moving))
        mass = values.number(table.mass, (*key, "mass"))
        values.require(mass >= 0, (*key, "mass"), "it cannot be negative")
        place = values.vector(table.at, (*key, "at"))
        weights.append(Counterweight(name, link, mass, place, has_generated_shape(scene, link)))
    return weights


def has_generated_shape(scene: Scene, link: str) -> bool:
    """Whether the layout shapes the link, and so can give it a seat for a counterweight."""
    document = scene.document
    own_table = document.solids.links.get(link) if document.solids else None
    is_replaced = link in document.replaced_links
    return not is_replaced and (own_table is None or own_table.drawn)
