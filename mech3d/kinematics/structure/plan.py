"""The plan: a linkage's groups, in an order in which each hangs only on those before it.

1. Closed and reduced forms are taken for as long as the known links determine any.
2. Pairs of links that nothing else hangs on are set aside for the end.
3. What is left is split into Assur groups. Each has a form now that those before it are known, or else is general.
"""

from collections import deque
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics.closed_form import DrivenLink, Dyad
from mech3d.kinematics.gearing import Gearing, Imposed, gearing
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric import GeneralGroup, NumericGroup
from mech3d.kinematics.numeric.equations import Equations
from mech3d.kinematics.structure.assur import Component, assur_groups, independent_components
from mech3d.kinematics.structure.forms import Recogniser
from mech3d.model import GROUND

_CLOSED_FORM_CASES = 16_000  # so many that a closed form's working arrays stay in the processor's cache


class Splitting(Enum):
    FINEST = auto()
    # No reduced forms and no counting of freedoms, which both take the geometry not to be special.
    CAUTIOUS = auto()
    NONE = auto()  # one general group


@dataclass(frozen=True, eq=False)
class Plan:
    groups: tuple[Group, ...]
    imposed: list[Imposed]  # all that the drives impose, through gears too

    @cached_property
    def needs(self) -> list[set[int]]:
        """For each group, the indices of those that place its bases."""
        placed_by = {link: index for index, group in enumerate(self.groups) for link in group.links}
        return [{placed_by[base] for base in group.bases if base != GROUND} for group in self.groups]

    @cached_property
    def numeric(self) -> dict[int, NumericGroup]:
        """By their indices."""
        return {index: group for index, group in enumerate(self.groups) if isinstance(group, NumericGroup)}

    @property
    def has_general_group(self) -> bool:
        return any(isinstance(group, GeneralGroup) for group in self.groups)

    @cached_property
    def cases_at_once(self) -> int:
        return min([_CLOSED_FORM_CASES, *(group.cases_at_once for group in self.numeric.values())])


def make_plan(linkage: Linkage, splitting: Splitting = Splitting.FINEST) -> Plan:
    geared = gearing(linkage)
    planner = _Planner(linkage, geared, splitting)
    if splitting is Splitting.NONE:
        planner.add_general(tuple(planner.unplaced(linkage.links)), geared)
        return Plan(tuple(planner.groups), geared.imposed)

    planner.add_forms(linkage.links)
    unmet = planner.unmet()
    rest = planner.unplaced(linkage.links)
    last = planner.set_aside(rest, unmet)
    for component in independent_components(linkage, rest, planner.known, unmet):
        planner.add_component(component)
    return Plan((*planner.groups, *last), geared.imposed)


class _Planner:
    def __init__(self, linkage: Linkage, geared: Gearing, splitting: Splitting) -> None:
        self.groups: list[Group] = []
        self.known = {GROUND: 0}
        self._linkage = linkage
        self._geared = geared
        self._splitting = splitting
        self._planar = {GROUND}
        self._met: set[Imposed] = set()  # by a DrivenLink

    def unplaced(self, links: list[str] | tuple[str, ...]) -> list[str]:
        return [link for link in links if link not in self.known]

    def unmet(self) -> Gearing:
        """What no group sees to yet. A coordinate that a relation needs stays, since it counts the whole turns."""
        related = {each.canonical()[0] for each in Gearing([], self._geared.relations).coordinates}
        imposed = [
            each for each in self._geared.imposed if each not in self._met or each.coordinate.canonical()[0] in related
        ]
        return Gearing(imposed, self._geared.relations)

    def add_forms(self, links: list[str] | tuple[str, ...]) -> None:
        """Add every group among `links` that has a form and that the known links determine."""
        recogniser = Recogniser(self._linkage, self.known, self._planar, set(links))
        count = None
        while count != len(self.groups):  # a reduced form may have waited for a link that is no neighbour
            count = len(self.groups)
            queue = deque(links)
            while queue:
                link = queue.popleft()
                if link not in self.known and link in recogniser.unplaced:
                    for group in self._forms(recogniser, link):
                        self._add(group)
                        queue.extend(other for each in group.links for other in self._neighbours(each))

    def set_aside(self, rest: list[str], unmet: Gearing) -> list[Group]:
        """The pairs that nothing else in `rest` hangs on, in their order. Their links are taken out of `rest`."""
        tied = {link for coordinate in unmet.coordinates for link in (coordinate.base, coordinate.link)}
        present = {link: self.known.get(link, len(self.known)) for link in self._linkage.links}
        groups: list[Group] = []
        queue = deque(reversed(rest))
        while queue:
            link = queue.popleft()
            for other in self._neighbours(link):
                pair = {link, other}
                if pair & tied or link not in rest or other not in rest:
                    continue
                others = {each: turn for each, turn in present.items() if each not in pair}
                planar = others if self._linkage.planar else self._planar
                if group := Recogniser(self._linkage, others, planar, pair).pair(link):
                    groups.insert(0, group)
                    present = others
                    rest[:] = [each for each in rest if each not in pair]
                    queue.extend(group.bases)
        return groups

    def add_component(self, component: Component) -> None:
        split = self._splitting is Splitting.FINEST
        pieces = assur_groups(self._linkage, component, self.known) if split else [component.links]
        if len(pieces) == 1:
            self.add_general(component.links, component.gearing)
            return
        waiting = component.gearing.imposed
        for links in pieces:
            self.add_forms(links)
            ready = {*self.known, *links}
            due = [each for each in waiting if {each.coordinate.base, each.coordinate.link} <= ready]
            waiting = [each for each in waiting if each not in due]
            due = [each for each in due if each not in self._met]
            if (left := self.unplaced(links)) or due:
                self.add_general(tuple(left), Gearing(due, []))

    def add_general(self, links: tuple[str, ...], geared: Gearing) -> None:
        if len(links) > limits.COUPLED_LINKS:
            cause = f"{len(links)} links must be solved together, past the limit of {limits.COUPLED_LINKS}"
            raise InputError(f"{cause}. Is a drive or a joint missing near {links[0]}?")
        self._add(GeneralGroup(Equations(self._linkage, links, dict(self.known), geared)))

    def _forms(self, recogniser: Recogniser, link: str) -> list[Group]:
        if group := recogniser.driven_link(link, self._geared.imposed) or recogniser.pair(link):
            return [group]
        return recogniser.swinging(link) if self._splitting is Splitting.FINEST and not self._linkage.planar else []

    def _add(self, group: Group) -> None:
        self.groups.append(group)
        self.known.update(dict.fromkeys(group.links, len(self.groups)))
        if isinstance(group, DrivenLink):
            self._met.add(group.imposed)
        if self._linkage.planar or isinstance(group, Dyad) or (isinstance(group, DrivenLink) and group.planar):
            self._planar.update(group.links)

    def _neighbours(self, link: str) -> list[str]:
        return [other for joint in self._linkage.joints_of[link] for other in joint.links if other != link]
