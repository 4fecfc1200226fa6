"""The search: for each size, each family of linkages goes through the `rounds`, and then through `finishing`."""

from collections.abc import Iterator

import numpy as np

from mech3d import progress
from mech3d.synthesis.linkages.finishing import EXACT, Found, finished
from mech3d.synthesis.linkages.hunt import Hunt
from mech3d.synthesis.linkages.matching import Designs
from mech3d.synthesis.linkages.rounds import MOST_ROUNDS, Effort, improved
from mech3d.synthesis.linkages.target import Family, Target

# A slide has fewer dimensions to find, and an input that rocks has more freedom. Eight-bars that are grown from good
# six-bars come out twice as good as random ones, in a quarter of the time.
_EFFORTS = {
    Family(1): Effort(drawn=192),
    Family(1, rocks=True): Effort(drawn=512),
    Family(1, slides=True): Effort(drawn=48),
    Family(1, slides=True, rocks=True): Effort(drawn=48),
    Family(2): Effort(drawn=1280, grown=384),
    Family(2, rocks=True): Effort(drawn=1280, grown=384),
    Family(3): Effort(grown=1792),
    Family(3, rocks=True): Effort(grown=1792),
}
_BESIDE_ROCKING = 0.5  # so that allowing it does not double a long search


def search(target: Target, rocking: bool, share: float = 1.0) -> Iterator[list[Found]]:
    """Four-bars, then six-bars, then eight-bars: the distinct ones that keep the limits, best first.

    `share` is of the usual effort.
    """
    to_grow_from: dict[Family, Designs] = {}
    for dyads in (1, 2, 3):
        families = [family for family in _EFFORTS if family.dyads == dyads and (rocking or not family.rocks)]
        own_share = share * (_BESIDE_ROCKING if rocking and dyads > 1 else 1)
        found: list[Found] = []
        with progress.task(f"Searching {2 + 2 * dyads}-bars", len(families) * MOST_ROUNDS) as advance:
            for family in families:
                least = min((each.error for each in found), default=np.inf)
                if least < EXACT:  # the later families are less liked, and could be no better
                    break
                hunt = Hunt.of(target, family)
                effort = Effort._make(round(own_share * count) for count in _EFFORTS[family])
                parents = to_grow_from.get(family._replace(dyads=dyads - 1))
                if survivors := improved(hunt, effort, parents, advance):
                    to_grow_from[family] = survivors.parents
                    found += finished(hunt, survivors.best, to_beat=least)
                advance()
        yield sorted(found, key=lambda each: each.rank)
