"""The stress and the buckling of a link's bars, under all that acts on the link.

Each load acts at the nearest node, with the moment that moving it there gives. The bars' own weight and inertia are
spread along them. What the link has besides, such as a stated mass, pulls at its centre of mass; and the torque that
turns it acts at its pivot on the frame if it has one, as a flywheel's does.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from mech3d.dynamics.strength.beams import Beams
from mech3d.dynamics.strength.loading import Applied, Loading
from mech3d.dynamics.strength.materials import Material
from mech3d.dynamics.strength.sections import Stress, along, buckling_stress
from mech3d.dynamics.wrenches import Wrench
from mech3d.geometry import cross, dot, unit
from mech3d.layout.materials import link_look
from mech3d.solids.assembly import Assembly
from mech3d.units import METRES


class RatedLink:
    def __init__(self, assembly: Assembly, link: str, beams: Beams, material: Material) -> None:
        self._link = link
        self._beams = beams
        self._material = material
        scene = assembly.motion.scene
        metres = METRES[scene.units]
        framework = assembly.frameworks[link]
        self._density = link_look(scene, link).density
        mechanism = assembly.motion.mechanism
        points = mechanism.links[link].points
        joints = [joint.name for joint in mechanism.joints_of(link) if joint.centred]
        anchors = {joint: [points[joint]] for joint in joints} | dict(framework.anchors)
        self._anchors = {joint: beams.nearest(np.array(places) * metres) for joint, places in anchors.items()}
        # Only its joints steady a link, so no bar is taken to be shorter than the greatest distance between those.
        between = max((math.dist(points[one], points[other]) for one, other in combinations(joints, 2)), default=0.0)
        self._buckling_lengths = [max(math.dist(bar.start, bar.end), between) * metres for bar in framework.bars]

    def stresses(self, loading: Loading) -> Iterator[Stress]:
        beams = self._beams
        strength, modulus = self._material
        for element, carried in zip(beams.elements, beams.carried(self._nodal_loads(loading)), strict=True):
            axis = unit(beams.span_of(element))
            for section, moment in zip(element.sections, carried.moments, strict=True):
                yield Stress(self._link, "stress", section.stress(carried.force, moment, axis), strength)
            if modulus:
                slenderness = self._buckling_lengths[element.bar] / element.body.gyration
                compression = np.maximum(-along(carried.force, axis), 0) / element.body.area
                yield Stress(self._link, "buckling", compression, buckling_stress(slenderness, strength, modulus))

    def _nodal_loads(self, loading: Loading) -> np.ndarray:
        """(frames, nodes, 6), in the link's frame."""
        placement = loading.placement
        rotation = placement.rotation(self._link)[0]
        origin = placement.origin(self._link)
        nodes = self._beams.nodes
        frames = np.arange(len(rotation))
        loads = np.zeros((len(frames), len(nodes), 6))

        def in_link(vectors: np.ndarray) -> np.ndarray:
            return np.asarray(np.einsum("...ji,...j", rotation, vectors[0]))

        def add(applied: Applied) -> None:
            wrench = applied.wrench
            place = in_link(wrench.point - origin)
            force = in_link(wrench.force)
            node = self._beams.nearest(place, self._anchors.get(applied.joint or ""))
            loads[frames, node] += np.hstack([force, in_link(wrench.torque) + cross(place - nodes[node], force)])

        for applied in loading.on_link(self._link):
            add(applied)

        # The bars' own weight and inertia. They weigh no more than the whole link does.
        mass = loading.machine.masses[self._link]
        masses = self._beams.volumes * min(self._density, float(mass.mass) / self._beams.volumes.sum())
        rates = loading.machine.movement[self._link]
        for index, node in enumerate(nodes):
            acceleration = rates.acceleration_at(placement.place(self._link, node))
            loads[:, index, :3] += masses[index] * in_link(loading.machine.gravity - acceleration)

        # The rest of its weight and inertia is whatever balances it.
        force = -loads[..., :3].sum(axis=1)
        torque = -(loads[..., 3:] + cross(nodes - mass.centre, loads[..., :3])).sum(axis=1)
        centre = placement.place(self._link, mass.centre)
        add(Applied(Wrench(self._link, centre, force=placement.direction(self._link, force[None])), None))
        turning = Wrench(self._link, centre, torque=placement.direction(self._link, torque[None]))
        add(Applied(turning, loading.pivot_of(self._link)))

        if loading.normal is not None:  # a plate is rated in its own plane only
            normal = loading.normal @ rotation[0]
            loads[..., :3] -= dot(loads[..., :3], normal) * normal
            loads[..., 3:] = dot(loads[..., 3:], normal) * normal
        return loads
