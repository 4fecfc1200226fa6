"""The limits of an [optimize] table, which a result must keep."""

from dataclasses import dataclass

import numpy as np

from mech3d.analysis import extremes, figure
from mech3d.kinematics import Motion
from mech3d.scene import Scene
from mech3d.scene.schema.optimize import OptimizeTable
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.refusals import refusal


@dataclass(frozen=True, eq=False)
class Limit:
    """A figure of each design in a batch, and its bounds."""

    name: str
    unit: str
    values: np.ndarray  # (designs,)
    low: float = -np.inf
    high: float = np.inf

    def margins(self) -> dict[str, np.ndarray]:
        """The room to each bound, as a share of that bound."""
        margins = {}
        if np.isfinite(self.low):
            margins[f"least {self.name}"] = (self.values - self.low) / (abs(self.low) or 1)
        if np.isfinite(self.high):
            margins[f"greatest {self.name}"] = (self.high - self.values) / (abs(self.high) or 1)
        return margins

    def achievement(self, scene: Scene) -> Achievement:
        """Of a batch of one design, which is refused if it breaks the limit."""
        (value,) = self.values
        bounds = {"≥": self.low, "≤": self.high}
        required = " and ".join(f"{sign} {bound:g}" for sign, bound in bounds.items() if np.isfinite(bound))
        if not self.low <= value <= self.high:
            cause = f"{self.name} {required} cannot be met within the bounds of `vary`"
            raise refusal(scene, f"optimize: {cause}. The nearest that works is {value:.4g}")
        return Achievement(self.name, self.unit, float(value), required, met=True)


def measure_limits(batch: Motion, table: OptimizeTable) -> list[Limit]:
    limits = []
    for name, (low, high) in table.limits.items():
        measured = figure(batch, name)
        limits.append(Limit(name, measured.unit, measured.value, low, high))
    if table.min_transmission is not None:
        least = extremes(batch, _worst_transmission).low
        limits.append(Limit("min_transmission", "deg", least, low=table.min_transmission))
    if table.max_link is not None:
        longest = np.broadcast_to(batch.mechanism.sizes, batch.assembled.shape)
        limits.append(Limit("max_link", batch.scene.units, longest, high=table.max_link))
    return limits


def _worst_transmission(motion: Motion) -> np.ndarray:
    """(designs, frames): the least of all the joints' angles; the ideal one, if no joint has any."""
    ideal = np.full(motion.time.shape, 90.0)
    return np.min([*motion.transmission_angles().values(), ideal], axis=0)
