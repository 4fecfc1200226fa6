"""The hardware of a pair of gears.

With d the distance between the pivots, and z₁ / z₂ = |ratio| the numbers of teeth, the pitch radii are
rᵢ = d zᵢ / (z₁ + z₂) for an external pair, and rᵢ = d zᵢ / |z₁ − z₂| for a pinion in a ring.
"""

import math
from fractions import Fraction

from mech3d.errors import MechanismError
from mech3d.layout.hardware.elements.involute import (
    FEWEST_TEETH,
    Teeth,
    backlash,
    direction_of_pitch_point,
    external_gear,
    ring_gear,
)
from mech3d.layout.hardware.elements.toothless import Toothless
from mech3d.layout.hardware.entry import CouplingHardware
from mech3d.layout.planar.forms import PlanarCoupling
from mech3d.layout.planar.plan import Plan
from mech3d.model import Mechanism

_LARGEST_DENOMINATOR = 60  # of the ratio, as a fraction; beyond it the teeth would be too fine
_RATIO_TOLERANCE = 1e-6  # relative
_FEWEST_MORE_IN_RING = 10  # teeth; with a pinion nearer the ring's size, their tips would foul


class SpurGears(PlanarCoupling):
    """In mesh as the run starts. If both turn the same way, the larger is a ring."""

    def draw(self, plan: Plan) -> None:
        view = plan.view
        first = self.coupling.first
        second = self.coupling.second
        first_pivot = view.point(first.base, first.joint)
        span = view.point(first.base, second.joint) - first_pivot
        if not span:
            raise self._impossible()
        internal = self._turn_the_same_way(view.mechanism)
        first_count, second_count = self._tooth_counts(internal)
        first_is_ring = internal and first_count > second_count
        second_is_ring = internal and second_count > first_count

        teeth_in_span = abs(first_count - second_count) if internal else first_count + second_count
        first_radius = abs(span) * first_count / teeth_in_span
        second_radius = abs(span) * second_count / teeth_in_span
        pitch_point = first_pivot + span / abs(span) * first_radius * (-1 if second_is_ring else 1)

        # One has a tooth at the pitch point and the other a gap. A ring's phase is that of a gap already.
        first_phase = direction_of_pitch_point(view, first, pitch_point)
        second_phase = direction_of_pitch_point(view, second, pitch_point)
        if not internal:
            second_phase += math.pi / second_count

        set_back = backlash(plan.sizing, min(first_radius, second_radius))
        first_gear = ring_gear if first_is_ring else external_gear
        second_gear = ring_gear if second_is_ring else external_gear
        plan.add_gears_in_mesh(
            first_gear(plan, self.coupling.name, first, Teeth(first_radius, first_count, first_phase, set_back)),
            second_gear(plan, self.coupling.name, second, Teeth(second_radius, second_count, second_phase, set_back)),
        )

    def _turn_the_same_way(self, mechanism: Mechanism) -> bool:
        """As seen from above; either joint's axis may be along −z."""
        ratio = float(self.coupling.ratio)
        for turning in (self.coupling.first, self.coupling.second):
            ratio *= mechanism.joints[turning.joint].axes[turning.base][2]
        return bool(ratio > 0)

    def _tooth_counts(self, internal: bool) -> tuple[int, int]:
        """The fewest that give the ratio and mesh well."""
        ratio = abs(float(self.coupling.ratio))
        fraction = Fraction(ratio).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(fraction - ratio) > _RATIO_TOLERANCE * ratio or (internal and fraction == 1):
            raise self._impossible()
        first, second = fraction.as_integer_ratio()
        multiple = math.ceil(FEWEST_TEETH / min(first, second))
        if internal:
            multiple = max(multiple, math.ceil(_FEWEST_MORE_IN_RING / abs(first - second)))
        return multiple * first, multiple * second

    def _impossible(self) -> MechanismError:
        cause = "no pair of gears has this ratio and these pivots. Use a ratio of whole numbers, negative if external"
        return MechanismError(f"gears.{self.coupling.name}: {cause}")


HARDWARE = CouplingHardware(planar=SpurGears, spatial=Toothless)
