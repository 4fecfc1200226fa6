"""The sizes at which a layout is tried, from the thickest pin to the thinnest, and notes on the one that is kept."""

from collections.abc import Iterator
from itertools import groupby

from mech3d.layout.hardware.revolute.planar.eccentric import shortest_throw
from mech3d.layout.planar.flattening import Flattened
from mech3d.layout.screw_size import notes_on_screws
from mech3d.layout.sizes import Sizing
from mech3d.model import Mechanism
from mech3d.scene import Scene

PIN_SCALES = (1.0, 0.7, 0.5, 0.35, 0.22)  # of the default pin; each has about half the section of the one before
_THINNEST_PIN = 1.0  # mm: a planar layout stops here, since a thinner pin can be neither printed nor given a cap
# A very short throw makes the default pin as fine as itself. Stouter pins, with that throw as an eccentric, go first.
_STOUT_PINS = (3.0, 2.0)  # mm
_LEAST_PINS_ACROSS = 20  # the mechanism's size, in such pins


def sizings_to_try(scene: Scene, flat: Flattened | None) -> Iterator[Sizing]:
    """Without repeats: two scales may round to one stock size, and a pin that the scene sets is never scaled."""
    usual = Sizing(scene, 1.0)
    thinnest = min(usual.common.pin, _THINNEST_PIN * usual.millimetre) if flat else 0.0
    stouter = _scales_for_eccentrics(usual, flat.mechanism) if flat else []
    scaled = (Sizing(scene, scale) for scale in (*stouter, *PIN_SCALES))
    sizings = (sizing for sizing in scaled if sizing.common.pin >= thinnest)
    for _, alike in groupby(sizings, key=lambda sizing: sizing.common):
        yield next(alike)


def notes_on_sizes(sizing: Sizing) -> list[str]:
    """For the size that was kept, where it is not what the scene leads one to expect."""
    return _notes_on_thinning(sizing) + _notes_on_scale(sizing) + notes_on_screws(sizing)


def _scales_for_eccentrics(usual: Sizing, mechanism: Mechanism) -> list[float]:
    pins = [pin * usual.millimetre for pin in _STOUT_PINS]
    stoutest = mechanism.size / _LEAST_PINS_ACROSS
    throw = shortest_throw(mechanism)
    return [pin / usual.common.pin for pin in pins if max(throw, usual.common.pin) < pin <= stoutest]


def _notes_on_scale(sizing: Sizing) -> list[str]:
    if sizing.scale == 1:
        return []
    units = sizing.scene.units
    pin = sizing.common.pin * sizing.scale
    gap = sizing.common.clearance * sizing.scale
    return [
        f"The parts are exported at {sizing.scale:g} times the scene's size, with pins of {pin:.3g} {units} and a "
        f"clearance of {gap:.3g} {units}. Gaps, tables and plots are at the scene's size."
    ]


def _notes_on_thinning(sizing: Sizing) -> list[str]:
    units = sizing.scene.units
    pin = sizing.common.made_pin
    usual = Sizing(sizing.scene, 1.0).common.made_pin
    if pin >= usual:
        return []
    if sizing.thread:
        share = f"{100 * pin / usual:.0f} % of their usual size"
        return [f"The made parts are thinned to {share}, since no layout was found at full size. Screws are unchanged."]
    return [
        f"The parts are thinned: pins are {pin:.3g} {units}, since no layout was found with the usual {usual:.3g} "
        f"{units}. For thicker parts, move the closest joints apart."
    ]
