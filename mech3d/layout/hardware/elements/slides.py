"""A slide in space: a sleeve on a bar, which is a rail between two supports, or a plunger that is held at one end.

One that runs straight from one pivot to another is a ram: a rod in a barrel, on the line between them.
"""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from mech3d.layout.hardware.elements.bosses import add_boss, boss_length, stud_level
from mech3d.layout.hardware.elements.rams import Ram, add_ram, fit_ram
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import JointSite
from mech3d.model import GROUND
from mech3d.solids.shapes import Placed, Shape

_BAR_CAPSULE_RADIUS = 0.57  # pins: to the corners of a square bar
_LEAST_OVERRUN = 1.1  # of the limit

# In lengths of a boss.
_SLEEVE_LENGTH = 2
_OVERRUNS = (0.4, 1.5, 3, 5, 8)  # between the sleeve at the end of its travel and a support
_RAIL_SHIFTS = (0, 1, -1, 2, -2)  # of the sleeve, along the axis
_PLUNGER_SHIFTS = (*_RAIL_SHIFTS, 4, -4)  # of the collar
_RAIL_END = 0.65  # beyond the middle of its support, so that it stands a little proud
_PLUNGER_END = 1.1  # beyond the middle of the sleeve, likewise


class _Plunger(NamedTuple):
    owner: str  # the link that it is one piece with
    sleeved: str  # the other
    sign: int  # of its direction, along the joint's axis


class Slide(SpatialJoint):
    """A subclass gives the bar's section."""

    @abstractmethod
    def bar(self, site: JointSite, link: str, start: np.ndarray, end: np.ndarray, clearance: float) -> Shape:
        """In the frame of the link that holds it; with a clearance, the bore for it."""

    def rail_offset(self, site: JointSite, runner: str) -> np.ndarray:
        """From the joint's line to the rail's, in the runner's frame."""
        return np.zeros(3)

    def build(self, site: JointSite) -> None:
        """As a ram, if it is one; else with a rail; or, where that would run through something, with a plunger."""
        guide, runner = sorted(self.joint.links, key=lambda link: _steps_from_frame(site, link))
        ram = fit_ram(site, guide, runner)
        options: list[Ram | _Plunger | None] = [ram] if ram else []
        options += self._constructions(site, guide, runner)
        construction = site.choose("construction", options, Kind.CONSTRUCTION)
        if construction is None:
            self._build_rail(site, guide, runner)
        elif isinstance(construction, Ram):
            add_ram(site, construction, self.bar, _BAR_CAPSULE_RADIUS * site.sizes.pin)
        else:
            self._build_plunger(site, construction)

    def _constructions(self, site: JointSite, guide: str, runner: str) -> list[_Plunger | None]:
        """None stands for the rail."""
        options = [
            None,
            _Plunger(runner, guide, 1),
            _Plunger(runner, guide, -1),
            _Plunger(guide, runner, 1),
            _Plunger(guide, runner, -1),
        ]
        runner_lies = float(site.inward(runner) @ self.joint.axes[runner])
        guide_lies = float(site.inward(guide) @ self.joint.axes[guide])
        if GROUND not in self.joint.links and runner_lies * guide_lies < 0:  # on opposite sides: a leg that telescopes
            towards_guide = _Plunger(runner, guide, 1 if runner_lies < 0 else -1)
            options.remove(towards_guide)
            options.insert(0, towards_guide)
        return options

    def _build_rail(self, site: JointSite, guide: str, runner: str) -> None:
        """It is pressed into a support at each end of the travel."""
        length = boss_length(site)
        shift = site.choose("shift", _RAIL_SHIFTS) * length + stud_level(site, runner).offset
        sleeve = site.point(runner) + self.joint.axes[runner] * shift + self.rail_offset(site, runner)
        axis = self.joint.axes[guide]
        path = site.run.path(sleeve, runner, guide)
        travel = (path - path[0]) @ axis
        standoff = _choose_standoff(site)
        first_support = path[0] + axis * (travel.min() - standoff)
        last_support = path[0] + axis * (travel.max() + standoff)

        self._add_sleeve(site, runner, guide, sleeve)
        for centre in (first_support, last_support):
            add_boss(site, guide, centre, axis, length, label=self._stop_label)
        start = first_support - _RAIL_END * (axis * length)
        end = last_support + _RAIL_END * (axis * length)
        site.add_bore(guide, self.bar(site, guide, start, end, site.sizes.press_gap))
        site.add_part("rail", guide, self.bar(site, guide, start, end, 0))
        site.add_capsule(guide, start, end, _BAR_CAPSULE_RADIUS * site.sizes.pin)

    def _build_plunger(self, site: JointSite, plunger: _Plunger) -> None:
        """It stands out from a collar, through the other link's sleeve."""
        owner, sleeved, sign = plunger
        length = boss_length(site)
        direction = sign * self.joint.axes[owner]
        shift = site.choose("shift", _PLUNGER_SHIFTS) * length + sign * stud_level(site, owner).offset
        collar = site.point(owner) + direction * shift
        path = site.run.path(collar, owner, sleeved)
        direction_in_sleeved = sign * self.joint.axes[sleeved]
        travel = (path - path[0]) @ direction_in_sleeved
        standoff = _choose_standoff(site)
        tip = collar + direction * (np.ptp(travel) + standoff + _PLUNGER_END * length)

        add_boss(site, owner, collar, direction, length, collar=True, label=self._stop_label)
        site.add_solid(owner, self.bar(site, owner, collar, tip, 0))
        site.add_capsule(owner, collar, tip, _BAR_CAPSULE_RADIUS * site.sizes.pin)
        self._add_sleeve(site, sleeved, owner, path[0] + direction_in_sleeved * (travel.max() + standoff))

    def _add_sleeve(self, site: JointSite, link: str, bar_link: str, centre: np.ndarray) -> None:
        length = _SLEEVE_LENGTH * boss_length(site)
        add_boss(site, link, centre, self.joint.axes[link], length)
        # The bore is drawn in the bar's frame as the run starts, so that their flats agree.
        middle = site.run.path(centre, link, bar_link)[0]
        reach = self.joint.axes[bar_link] * length
        bore = self.bar(site, bar_link, middle - reach, middle + reach, site.sizes.clearance)
        site.add_bore(link, Placed(bore, site.run.relative_poses(bar_link, link)[0]))

    @property
    def _stop_label(self) -> str:
        """The sleeve must stop short of a support or a collar, so that is no surface of the joint."""
        return f"{self.joint.name} stop"


def _steps_from_frame(site: JointSite, link: str) -> int:
    """0 for the frame, 1 for a link that is jointed to it, and 2 for any other."""
    if link == GROUND:
        return 0
    return 1 if any(GROUND in joint.links for joint in site.run.mechanism.joints_of(link)) else 2


def _choose_standoff(site: JointSite) -> float:
    """From the middle of the sleeve at the end of its travel to the middle of a support or a collar."""
    length = boss_length(site)
    overrun = max(site.choose("overrun", _OVERRUNS) * length, _LEAST_OVERRUN * site.sizing.limit)
    return (_SLEEVE_LENGTH + 1) / 2 * length + overrun
