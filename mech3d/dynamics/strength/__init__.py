"""A first check of strength, by the formulas of a hand calculation. Stresses are in Pa.

    materials   the strength and the modulus of each link, and of the pins
    sections    areas, moduli and the stress in a cross-section; buckling
    loading     what acts on each axle and on each link
    axles       shear, bending and bearing pressure of the pins, screws, shafts and studs
    beams       the forces within a link's framework of bars
    bars        the stress and the buckling of those
    omissions   all that is not rated

The sizes are those that the layout recorded, as `solids.members` has them.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from mech3d.dynamics.forces import Forces
from mech3d.dynamics.peaks import WholeRun
from mech3d.dynamics.strength.axles import axle_stresses
from mech3d.dynamics.strength.bars import RatedLink
from mech3d.dynamics.strength.beams import Beams
from mech3d.dynamics.strength.loading import Loading
from mech3d.dynamics.strength.materials import Materials
from mech3d.dynamics.strength.omissions import omissions
from mech3d.dynamics.strength.sections import Mode, Stress
from mech3d.solids.assembly import Assembly

_MOST_NARROWED = 24  # of the worst ratings; the rest are those of the nearest degree
_UNLOADED = 1e-9  # of the limit: less stress than this is rounding, and has no safety factor worth giving


@dataclass(frozen=True)
class Rating:
    """Of one part in one mode of failure, at the time when that is nearest."""

    part: str
    mode: Mode
    stress: float
    limit: float
    time: float

    @property
    def factor(self) -> float:
        return self.limit / self.stress


class Strength:
    def __init__(self, assembly: Assembly, run: WholeRun) -> None:
        self._assembly = assembly
        self._run = run
        scene = assembly.motion.scene
        self._materials = Materials(scene)
        self._links = {}
        replaced = scene.document.replaced_links
        for link, framework in assembly.frameworks.items():
            material = self._materials.of_link(link)
            beams = Beams.of(framework, run.forces.machine.placement.metres)
            if material and beams and link not in replaced:
                self._links[link] = RatedLink(assembly, link, beams, material)

    def ratings(self) -> list[Rating]:
        """Of all that is loaded, from the least safety factor up."""
        if not self._stresses(self._run.at(np.zeros(1))):
            return []
        times = self._run.peaks(self._shares_of_limits, _MOST_NARROWED).times
        at_peaks = self._run.at(times)
        is_sound = self._run.is_sound(at_peaks)
        ratings = []
        for frame, stresses in enumerate(self._stresses(at_peaks)):
            worst = max(stresses, key=lambda each: each.values[frame] / each.limit)
            stress = float(worst.values[frame])
            if is_sound[frame] and stress > _UNLOADED * worst.limit:
                ratings.append(Rating(worst.part, worst.mode, stress, worst.limit, float(times[frame])))
        return sorted(ratings, key=lambda rating: rating.factor)

    def unrated(self) -> list[str]:
        return list(omissions(Loading(self._run.forces, self._assembly), self._links, self._materials))

    def _stresses(self, forces: Forces) -> list[list[Stress]]:
        """Those of each part and mode together."""
        loading = Loading(forces, self._assembly)
        stresses = [each for axle in loading.axles for each in axle_stresses(axle, self._materials)]
        stresses += [each for link in self._links.values() for each in link.stresses(loading)]
        grouped = defaultdict(list)
        for stress in stresses:
            grouped[stress.part, stress.mode].append(stress)
        return list(grouped.values())

    def _shares_of_limits(self, forces: Forces) -> np.ndarray:
        """(frames, parts and modes)"""
        groups = self._stresses(forces)
        shares = [np.max([each.values / each.limit for each in group], axis=0) for group in groups]
        return np.column_stack(shares) * self._run.is_sound(forces)[:, None]
