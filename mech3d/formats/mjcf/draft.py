"""An MJCF file's sections and names, while it is written."""

from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from mech3d.formats.contents.multibody.model import Multibody
from mech3d.formats.contents.multibody.tree import Terms
from mech3d.formats.encoding.markup import Names, add
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest

# MuJoCo's constraints are soft. These are the hardest that it allows.
_SETTLING_STEPS = 2
_IMPEDANCE = (0.9999, 0.9999, 0.001)
_SITE_RADIUS = 0.01  # of the mechanism's size
_VIEW_MARGIN = 1.3  # the parts reach past the points


class Draft:
    def __init__(self, request: ExportRequest, multibody: Multibody, step: float) -> None:
        self.note = request.note
        self.multibody = multibody
        self.size = multibody.first.size
        mechanism = multibody.mechanism
        self.site_names = Names(mechanism.owners)
        self.actuator_names = Names(drive.name for drive in mechanism.drives)
        self.joint_names = Names(name for body in multibody.tree.bodies for name in body.freedoms)
        self.tendon_names = Names()
        self.equality_names = Names()
        self.bodies: dict[str, Element] = {}
        self.joints: dict[str, Element] = {}

        self._root = root = Element("mujoco", model=printable(request.motion.scene.name))
        add(root, "compiler", angle="radian", inertiafromgeom="false")
        # Euler's method takes the servos' damping along with the loops' forces. The implicit ones take it afterwards.
        self.option = add(root, "option", timestep=step, integrator="Euler", gravity=multibody.machine.gravity)
        self._add_view()
        defaults = add(root, "default")
        add(defaults, "equality", solref=(_SETTLING_STEPS * step, 1), solimp=_IMPEDANCE)
        add(defaults, "site", size=_SITE_RADIUS * self.size, rgba=(0.84, 0.37, 0, 1))
        # The parts pass through each other, since MuJoCo would fill their holes. They still meet a floor that is added.
        add(defaults, "geom", type="mesh", contype=1, conaffinity=0)
        self.world = add(root, "worldbody")
        self.tendons = add(root, "tendon")
        self.equalities = add(root, "equality")
        self.actuators = add(root, "actuator")
        self.assets = add(root, "asset")  # last, since its lines are very long

    def add_sum(self, name: str, terms: Terms, **attributes: ArrayLike) -> str:
        """A fixed tendon, whose length is a sum of joints. Returns its name."""
        name = self.tendon_names.new(name)
        tendon = add(self.tendons, "fixed", name=name, **attributes)
        for joint, coefficient in terms.items():
            add(tendon, "joint", joint=joint, coef=coefficient)
        return name

    def transmission(self, name: str, terms: Terms) -> dict[str, ArrayLike]:
        """The attributes of an actuator whose length is this sum."""
        if len(terms) > 1:
            return {"tendon": self.add_sum(name, terms)}
        ((joint, gear),) = terms.items()
        return {"joint": joint} if gear == 1 else {"joint": joint, "gear": gear}

    def hold_at_zero(self, name: str, terms: Terms) -> None:
        name = self.equality_names.new(name)
        if len(terms) != 2:
            add(self.equalities, "tendon", name=name, tendon1=self.add_sum(name, terms))
            return
        # MuJoCo softens it as if the ratio were 1, which is far too much unless the faster joint is first.
        fast, slow = sorted(terms, key=lambda joint: abs(terms[joint]))
        ratio = -terms[slow] / terms[fast]
        add(self.equalities, "joint", name=name, joint1=fast, joint2=slow, polycoef=(0, ratio, 0, 0, 0))

    def finished(self) -> Element:
        for section in (self.tendons, self.equalities, self.assets):
            if not len(section):
                self._root.remove(section)
        return self._root

    def _add_view(self) -> None:
        """MuJoCo's own sizes suit a robot of a metre or so."""
        run = self.multibody.machine.placement
        places = np.concatenate([run.point(name)[0] for name in run.mechanism.owners])
        low, high = places.min(axis=0), places.max(axis=0)
        extent = _VIEW_MARGIN * max(float(np.linalg.norm(high - low)), self.size)
        add(self._root, "statistic", center=(low + high) / 2, extent=extent, meansize=0.05 * self.size)
        visual = add(self._root, "visual")
        add(visual, "headlight", ambient=(0.35, 0.35, 0.35), diffuse=(0.6, 0.6, 0.6))
        if run.mechanism.planar:
            add(visual, "global", azimuth=90, elevation=-70)
