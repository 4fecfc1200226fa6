"""The hardware of a screw joint: a nut from `elements.threads`, on a screw that is one piece with its link.

A screw that turns in one hinge and lies wholly on its axis is a spindle, which that hinge builds, with its nuts. Any
other stands out from a collar, and its far end is free for the nut to go on.
"""

from mech3d.layout.hardware.elements.bosses import add_boss, boss_length
from mech3d.layout.hardware.elements.threads import add_nut, nut_reach, screw_and_nut
from mech3d.layout.hardware.entry import JointHardware, NoForm
from mech3d.layout.hardware.revolute.spatial.rows import Line
from mech3d.layout.hardware.revolute.spatial.spindles import find_spindle
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import JointSite

# In lengths of a boss.
_OVERRUNS = (0.6, 1.5, 3, 5)  # between the collar and the nut at the end of its travel
_PROUD = 0.3  # of the nut, at the other end of its travel


class LeadScrew(SpatialJoint):
    _is_spindle: bool | None = None

    def build(self, site: JointSite) -> None:
        screw, _ = screw_and_nut(site.run, self.joint)
        if self._is_spindle is None:
            hinges = (JointSite(site.trial, joint) for joint in site.run.mechanism.joints_of(screw) if joint.is_hinge)
            self._is_spindle = any(spindle and spindle.link == screw for spindle in map(find_spindle, hinges))
        if not self._is_spindle:
            self._build_on_collar(site, screw)

    def _build_on_collar(self, site: JointSite, screw: str) -> None:
        """The collar is towards the rest of the screw's link."""
        away = -1 if site.inward(screw) @ self.joint.axes[screw] > 0 else 1
        sign = site.choose("sign", (away, -away), Kind.CONSTRUCTION)
        line = Line.of(site, screw, sign)
        length = boss_length(site)
        nearest, farthest = sorted(sign * end for end in nut_reach(site))
        collar = nearest - (site.choose("overrun", _OVERRUNS) + 0.5) * length
        tip = farthest + _PROUD * length

        add_boss(site, screw, line.at(collar), line.direction, length, collar=True, label=f"{self.joint.name} stop")
        site.add_solid(screw, line.round(collar, tip, site.sizes.pin / 2))
        site.add_capsule(screw, line.at(collar), line.at(tip), site.sizes.pin / 2)
        add_nut(site)


HARDWARE = JointHardware(planar=NoForm("a screw between flat plates"), spatial=LeadScrew)
