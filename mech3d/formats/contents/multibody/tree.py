"""Which pairs carry the bodies, and which close the loops.

A simulator has a variable for each freedom of the tree, and none for a joint that closes a loop. It can close a hinge
or a ball by holding points together. So the tree is the spanning tree (Kruskal's) that first takes the pairs whose
coordinates are wanted, then those that are neither hinges nor balls, and then the rest, from the ground outward.

If a pair of the first two sorts must close a loop after all, it carries a *twin* of its link, and the loop is closed by
welding the two together.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from mech3d.dynamics.movement import Placement
from mech3d.formats.contents.multibody.pairs import Freedom, Kind, Pair, joint_pairs, measuring_pairs
from mech3d.formats.encoding.markup import Names
from mech3d.model import GROUND, Coordinate, Mechanism

Terms = Mapping[str, float]  # a sum of freedoms: the coefficient of each, by its name


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    link: str  # or a body inside a joint
    parent: str  # a body's name
    pair: Pair  # whose base is the parent
    freedoms: Mapping[str, Freedom]  # the pair's, by their names in the file
    is_twin: bool


class Closure(NamedTuple):
    """Two bodies that must keep all but one freedom together; or everything, if one is the other's twin."""

    joint: str
    first: str
    second: str
    freedom: Freedom  # for a twin, it gives no more than a place
    is_weld: bool


@dataclass(frozen=True, eq=False)
class Tree:
    mechanism: Mechanism
    names: Names  # of bodies, by link
    bodies: Sequence[Body]  # each after its parent; the ground is the root, and not among them
    closures: Sequence[Closure]

    def terms(self, coordinate: Coordinate) -> Terms:
        """A wanted coordinate's change since the first pose. On a shared pin it may be the sum of several angles."""
        if not coordinate.at_a_joint:
            body = next(body for body in self.bodies if coordinate in body.pair.measures)
            return {list(body.freedoms)[body.pair.measures[coordinate]]: 1.0}
        kind = Kind.HINGE if coordinate.rotary else Kind.SLIDE
        at_joint = [body for body in self.bodies if body.pair.joint == coordinate.joint and not body.pair.measures]
        from_base: dict[str, Terms] = {coordinate.base: {}}
        for _ in at_joint:  # each round reaches one link more, at the least
            for body in at_joint:
                names = [name for name, freedom in body.freedoms.items() if freedom.kind is kind]
                sense = -1.0 if body.pair.is_reversed else 1.0
                for near, far, sign in ((body.pair.base, body.link, sense), (body.link, body.pair.base, -sense)):
                    if near in from_base and far not in from_base:
                        from_base[far] = {**from_base[near], **dict.fromkeys(names, sign)}
        return from_base[coordinate.link]


def span(first: Placement, wanted: Sequence[Coordinate], every_stage: bool) -> Tree:
    """`wanted` come in the order of their need. Without `every_stage`, one serves only where no joint holds a link."""
    mechanism = first.mechanism
    pairs = [pair for joint in mechanism.joints.values() for pair in joint_pairs(first, joint)]
    pairs += measuring_pairs(first, wanted)
    carrying, cut = _split(_by_preference(mechanism, pairs, wanted))
    names = Names((*mechanism.links, *mechanism.inner_bodies), forbidden=["world"])
    freedom_names = Names()

    def body(pair: Pair, is_twin: bool) -> Body:
        is_shared = not pair.measures and len(mechanism.joints[pair.joint].links) > 2
        stem = [pair.joint, pair.link] if is_shared else [pair.joint]
        freedoms = {freedom_names.new("_".join(filter(None, [*stem, each.label]))): each for each in pair.freedoms}
        name = names.new(f"{pair.link}_at_{pair.joint}") if is_twin else names[pair.link]
        return Body(name, pair.link, names[pair.base], pair, freedoms, is_twin)

    bodies = [body(pair, is_twin=False) for pair in _from_the_ground(carrying)]
    closures = []
    for pair in cut:
        if _can_close(mechanism, pair, wanted):
            closures.append(Closure(pair.joint, names[pair.base], names[pair.link], pair.freedoms[0], is_weld=False))
        elif every_stage or not pair.is_stage:
            twin = body(pair.reversed() if pair.link == GROUND else pair, is_twin=True)
            bodies.append(twin)
            closures.append(Closure(pair.joint, twin.name, names[twin.link], pair.freedoms[-1], is_weld=True))
    return Tree(mechanism, names, bodies, closures)


class _Preference(NamedTuple):
    """The tree takes first the pair that sorts lowest."""

    is_stage: bool
    need: int  # the rank of the first wanted coordinate that it gives
    can_close: bool
    is_between_links: bool  # and not on a joint's cross, which is too light to close a loop stiffly
    is_ball: bool
    depths: list[int]  # of its ends, from the ground


def _by_preference(mechanism: Mechanism, pairs: Sequence[Pair], wanted: Sequence[Coordinate]) -> list[Pair]:
    depths = _depths(pairs)

    def preference(pair: Pair) -> _Preference:
        return _Preference(
            is_stage=pair.is_stage,
            need=next((rank for rank, each in enumerate(wanted) if _gives(mechanism, pair, each)), len(wanted)),
            can_close=_can_close(mechanism, pair, wanted),
            is_between_links=pair.ends <= mechanism.links.keys(),
            is_ball=pair.freedoms[0].kind is Kind.BALL,
            depths=sorted(depths[end] for end in pair.ends),
        )

    return sorted(pairs, key=preference)


def _can_close(mechanism: Mechanism, pair: Pair, wanted: Sequence[Coordinate]) -> bool:
    """Whether holding points together can stand for it: a lone hinge or ball, whose coordinate is not wanted."""
    is_hinge_or_ball = len(pair.freedoms) == 1 and pair.freedoms[0].kind is not Kind.SLIDE
    return is_hinge_or_ball and not any(_gives(mechanism, pair, each) for each in wanted)


def _gives(mechanism: Mechanism, pair: Pair, coordinate: Coordinate) -> bool:
    if pair.measures or not coordinate.at_a_joint:
        return coordinate in pair.measures
    if pair.joint != coordinate.joint:
        return False
    if coordinate.rotary:
        return pair.ends == {coordinate.base, coordinate.link}
    return mechanism.joints[pair.joint].own_base in pair.ends


def _split(pairs: Sequence[Pair]) -> tuple[list[Pair], list[Pair]]:
    """Those that carry a link, and those that close a loop. Any other only repeats what its own joint does already."""

    def ends(pair: Pair) -> list[object]:
        return [(pair if pair.measures else pair.joint, end) for end in (pair.base, pair.link)]

    links = DisjointSet(end for pair in pairs for end in pair.ends)
    at_joints = DisjointSet(end for pair in pairs for end in ends(pair))
    carrying = []
    others = []
    for pair in pairs:
        if links.connected(pair.base, pair.link):
            others.append(pair)
        else:
            carrying.append(pair)
            links.merge(pair.base, pair.link)
            at_joints.merge(*ends(pair))
    cut = []
    for pair in others:
        if not at_joints.connected(*ends(pair)):
            cut.append(pair)
            at_joints.merge(*ends(pair))
    return carrying, cut


def _from_the_ground(pairs: Sequence[Pair]) -> Iterator[Pair]:
    """Breadth first, one for each link that they reach, and each turned so that its base is the nearer."""
    reached = [GROUND]
    for link in reached:
        for pair in pairs:
            if link in pair.ends:
                outward = pair if pair.base == link else pair.reversed()
                if outward.link not in reached:
                    reached.append(outward.link)
                    yield outward


def _depths(pairs: Sequence[Pair]) -> dict[str, int]:
    depths = {GROUND: 0}
    for pair in _from_the_ground(pairs):
        depths[pair.link] = depths[pair.base] + 1
    return depths
