"""A counterweight in a plate: a lobe that widens from the nearest boss, round a hole that holds a slug.

The slug is flush with the back of the plate. If it is longer than the plate is thick, it stands out in front, and
the layer is as thick as the slug is long. A cam's outline cannot change, so its lobe lies in the next layer, as a gear
does.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.layout.planar.discs import Disc, gap, hull
from mech3d.layout.planar.pieces import Gear, Pin
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import circle, in_plane
from mech3d.layout.slugs import Slug, slug_for, weights_on

_FOOT_RADIUS = 0.9  # of the head of the pin that it stands round
_FLATTEST = 0.15  # of a slug's diameter: a flatter one would sweep more room than it saves in height


class Lobe(NamedTuple):
    slug: Slug
    centre: complex
    root: Disc  # the boss that it grows from
    sheet: Gear | None = None  # if it is not in its link's plate

    @property
    def disc(self) -> Disc:
        return Disc(self.centre, self.slug.outer_radius)

    @property
    def hole(self) -> Disc:
        return Disc(self.centre, self.slug.hole_radius)


def lobes_of(view: TopView, link: str, bosses: Sequence[Disc], taken: Sequence[Sequence[Disc]]) -> list[Lobe]:
    """They grow from the link's `bosses`, and their slugs keep out of each hull that is `taken`."""
    sizing = view.sizing
    lobes: list[Lobe] = []
    for weight in weights_on(view.motion.scene, link):
        centre = in_plane(view.flat.in_flat_frame(link, weight.place))
        others = [*taken, *([lobe.disc] for lobe in lobes)]
        room = min(gap([Disc(centre, sizing.safe_gap)], discs) for discs in others if discs)
        slug = slug_for(weight, sizing, room, _FLATTEST, sizing.of_link(link).thickness)
        nearest = int(np.argmin([abs(boss.centre - centre) for boss in bosses]))
        lobes.append(Lobe(slug, centre, bosses[nearest]))
    return lobes


def beside_a_cam(lobe: Lobe, pins: Sequence[Pin], least_thickness: float) -> Lobe:
    """On a sheet of its own, which stands on a foot round that one of the `pins` which is in its root."""
    weight = lobe.slug.weight
    pin = next(pin for pin in pins if lobe.root.centre in pin.seats[weight.link])
    discs = [lobe.root, lobe.disc]
    sheet = Gear(
        f"lobe of {weight.name}",
        weight.link,
        discs,
        thickness=max(lobe.slug.length, least_thickness),
        outline=hull(discs),
        holes=(circle(*lobe.hole),),
        foot=circle(lobe.root.centre, _FOOT_RADIUS * pin.head_radius),
        backlash=0.0,
        pivot=pin,
        spoked=False,
    )
    return lobe._replace(sheet=sheet)
