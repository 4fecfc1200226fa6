"""The sizes of the generated parts: what [solids] says, and defaults that suit the mechanism's scale."""

import math
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from mech3d.errors import unknown
from mech3d.layout.room import stoutest_pin
from mech3d.layout.stock import ROD_ENDS, SCREW_BEARINGS, SHAFT_BEARINGS, THREADS, BallBearing, RodEnd, Thread
from mech3d.layout.undrawn import drawn_mechanism
from mech3d.model import GROUND, Mechanism
from mech3d.scene import Scene
from mech3d.scene.scale import model_scale
from mech3d.scene.schema.solids import SizesTable, SolidsTable
from mech3d.scene.source import Key
from mech3d.solids.sheets import METRIC_SHEETS, is_cut_from_sheet
from mech3d.units import convert

PRESS_FIT = 0.15  # of the running clearance: the gap between parts that are pressed or glued together
FLAT_DEPTH = 0.3  # of a made pin's radius: half the wall of a hollow one

# The defaults, which docs/parts.md lists.
_PINS_IN_LONGEST_LINK = 22
_FEWEST_SCREWS_IN_LINK = 12  # diameters of a lead screw
_THICKNESS = 0.8  # pins
_WIDTH = 2.4  # pins
LEAST_WIDTH = 2  # pins, which leaves a wall of half a pin round a hole
_PRINTABLE_CLEARANCE = 0.2  # mm: what a printer needs, whatever the size
_TIGHTEST_CLEARANCE = 0.025  # pins
_LOOSEST_CLEARANCE = 0.06  # pins
_PIN_PER_CLEARANCE = 5  # at least, where the scene sets them
_STOCK_SIZES = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8])  # mm, times any power of ten
_STOUTEST_ON_SCREWS = 2  # screw diameters: with plates for a stouter pin, few screws in stock would be long enough
# Round the screw in the end of a made shaft, beside its flat: the larger of these.
_WALL_ROUND_SCREW = 0.15  # of the screw's diameter
_LEAST_WALL_ROUND_SCREW = 0.9  # mm
_ROUNDING = 1e-9  # of a length

# Shares of the mechanism's size.
_SHORTEST_LENGTH = 1e-5  # a length outside these two is a slip, such as one in the wrong unit
_LONGEST_LENGTH = 2


@dataclass(frozen=True)
class Sizes:
    pin: float  # the diameter; with stock hardware, the screws'
    thickness: float
    width: float
    clearance: float  # of a running fit, on the radius
    made_pin: float  # the diameter of a pin that is made: more than `pin` if the screws are thin for the mechanism

    @property
    def press_gap(self) -> float:
        """Between parts that are pressed, glued or screwed together."""
        return PRESS_FIT * self.clearance


class Sizing:
    """The sizes of every link and joint, with the default pin made `stoutness` times as thick.

    A screw keeps its size. So with stock hardware, `stoutness` and the scene's `pin` size only the parts that are made.
    """

    def __init__(self, scene: Scene, stoutness: float, table: SolidsTable | None = None) -> None:
        """`table` is one to try in place of the scene's own [solids]."""
        self.scene = scene
        self.stoutness = stoutness
        self.scale = model_scale(scene)
        # A millimetre of the parts as they are made, in the scene's units. Every stock size is a multiple of it.
        self.millimetre = convert("mm", scene.units) / self.scale
        table = table or solids_table(scene)
        for link in table.links:
            if link not in scene.mechanism.links:
                raise scene.error(("solids", "links", link), unknown("link", link, scene.mechanism.links))

        self.thread: Thread | None = None
        self.bearing: BallBearing | None = None  # the one that goes on a screw
        if table.hardware != "printed":
            self.thread = THREADS[table.hardware].scaled(self.millimetre)
        if table.bearings:
            cause = 'ball bearings run on stock screws, so give their size too, such as hardware = "M3"'
            scene.values.require(self.thread is not None, ("solids", "bearings"), cause)
            self.bearing = SCREW_BEARINGS[table.hardware].scaled(self.millimetre)
        self.rod_end = self._rod_end(table.hardware) if table.rod_ends else None

        self.common = self._overridden(self._defaults(table), table, ("solids",))
        self._by_link = {
            link: self._overridden(self.common, own, ("solids", "links", link)) for link, own in table.links.items()
        }
        # The least gap between parts that are no fit.
        self.limit = self._length(table, "limit", ("solids",)) or self.common.clearance / 2
        # A gap that serves anywhere: it keeps the limit, and the loosest fit cannot close it.
        clearances = [sizes.clearance for sizes in (self.common, *self._by_link.values())]
        self.safe_gap = max(self.limit, *clearances)

    def in_space(self) -> "Sizing":
        """Bosses, balls and rails there are in proportion to the made pin, whatever the screws."""
        sizing = copy(self)
        sizing.common = replace(self.common, pin=self.common.made_pin)
        sizing._by_link = {link: replace(sizes, pin=sizes.made_pin) for link, sizes in self._by_link.items()}
        return sizing

    def of_link(self, link: str) -> Sizes:
        return self._by_link.get(link, self.common)

    def of_joint(self, links: tuple[str, ...]) -> Sizes:
        """Of a joint's links, one that has sizes of its own decides; of several, the one with the stoutest pin."""
        own = [self._by_link[link] for link in links if link in self._by_link]
        return max(own, key=lambda sizes: sizes.made_pin, default=self.common)

    def in_whole_sheets(self, space: float) -> float:
        """Rounded up, if the parts are cut from sheet: a spacer is then a stack of washers from the same one."""
        if not is_cut_from_sheet(self.scene):
            return space
        return math.ceil(space / self.common.thickness * (1 - _ROUNDING)) * self.common.thickness

    def shaft(self, made_pin: float) -> float:
        """The diameter of a made shaft. With stock hardware it is stout enough for a screw along its axis."""
        if self.thread is None:
            return made_pin
        wall = max(_WALL_ROUND_SCREW * self.thread.diameter, _LEAST_WALL_ROUND_SCREW * self.millimetre)
        least = (self.thread.diameter + 2 * wall + FLAT_DEPTH * made_pin) / self.millimetre
        return max(made_pin, math.ceil(least * (1 - _ROUNDING)) * self.millimetre)

    def shaft_bearing(self, made_pin: float) -> BallBearing | None:
        """The smallest whose bore is no less than that, if the scene has bearings and any is so large."""
        if self.bearing is None:
            return None
        least = self.shaft(made_pin) / self.millimetre * (1 - _ROUNDING)
        return next((each.scaled(self.millimetre) for each in SHAFT_BEARINGS if each.bore >= least), None)

    def _rod_end(self, size: str) -> RodEnd:
        key = ("solids", "rod_ends")
        has_balls = any(joint.is_ball for joint in self.scene.mechanism.joints.values())
        self.scene.values.require(has_balls, key, "rod ends go at spherical joints, and it has none; leave it out")
        cause = 'rod ends take stock screws from M3 to M12, so give such a size too, as in hardware = "M5"'
        self.scene.values.require(size in ROD_ENDS, key, cause)
        return ROD_ENDS[size].scaled(self.millimetre)

    def _least_thickness(self, made_pin: float) -> float:
        """A plate holds its bearings wholly."""
        return max((each.width for each in (self.bearing, self.shaft_bearing(made_pin)) if each), default=0.0)

    def _default_thickness(self, made_pin: float) -> float:
        least = self._least_thickness(made_pin)
        usual = max(_THICKNESS * made_pin, least)
        if not is_cut_from_sheet(self.scene):
            return usual
        sheets = [sheet * self.millimetre for sheet in METRIC_SHEETS]
        thick_enough = [sheet for sheet in sheets if sheet >= least * (1 - _ROUNDING)] or [usual]
        return max((sheet for sheet in thick_enough if sheet <= usual * (1 + _ROUNDING)), default=thick_enough[0])

    def _defaults(self, table: SolidsTable) -> Sizes:
        width = self._length(table, "width", ("solids",)) or np.inf
        made = self._length(table, "pin", ("solids",))
        if made is None:
            on_screws = _STOUTEST_ON_SCREWS * self.thread.diameter if self.thread else np.inf
            suitable = min(pin_in_proportion(drawn_mechanism(self.scene)), width / LEAST_WIDTH, on_screws)
            made = _stock_size_below(suitable * self.stoutness / self.millimetre) * self.millimetre
        pin = self.thread.diameter if self.thread else made
        made = max(made, pin)
        printable = _PRINTABLE_CLEARANCE * self.millimetre
        tightest = _TIGHTEST_CLEARANCE * pin / max(self.scale, 1)  # a larger model is no looser
        return Sizes(
            pin=pin,
            thickness=self._default_thickness(made),
            width=max(_WIDTH * made, 2 * self.bearing.boss_radius if self.bearing else 0),
            clearance=max(min(printable, _LOOSEST_CLEARANCE * pin), tightest),
            made_pin=made,
        )

    def _overridden(self, default: Sizes, table: SizesTable, key: Key) -> Sizes:
        pin = self._length(table, "pin", key)
        screw = self.thread.diameter if self.thread else 0.0
        sizes = Sizes(
            pin=screw or pin or default.pin,
            thickness=self._length(table, "thickness", key) or default.thickness,
            width=self._length(table, "width", key) or max(default.width, LEAST_WIDTH * (pin or 0)),
            clearance=self._length(table, "clearance", key) or default.clearance,
            made_pin=max(pin or default.made_pin, screw),
        )
        as_made = (
            f"a clearance of {sizes.clearance * self.scale:g} is too loose for a pin of {sizes.pin * self.scale:g}"
        )
        cause = f"{as_made}; keep it under a fifth"
        self.scene.values.require(sizes.clearance <= sizes.pin / _PIN_PER_CLEARANCE, key, cause)
        least = self._least_thickness(sizes.made_pin)
        cause = f"the ball bearings are {least:g} {self.scene.units} wide, so the plates must be at least as thick"
        self.scene.values.require(sizes.thickness >= least * (1 - _ROUNDING), (*key, "thickness"), cause)
        return sizes

    def _length(self, table: SizesTable, name: str, key: Key) -> float | None:
        """The value of one of a table's keys, if it is given."""
        stated = getattr(table, name)
        if stated is None:
            return None
        value = self.scene.value(stated, (*key, name))
        scale = self.scale if name in self._unscaled_keys else 1.0
        shortest = _SHORTEST_LENGTH * self.scene.mechanism.size * scale
        longest = _LONGEST_LENGTH * self.scene.mechanism.size * scale
        cause = f"it must be from {shortest:.3g} to {longest:.3g} {self.scene.units} in a mechanism of this size"
        self.scene.values.require(shortest <= value <= longest, (*key, name), cause)
        return value / scale

    @property
    def _unscaled_keys(self) -> tuple[str, ...]:
        """The process sets these, so they are given as they are in the model."""
        return ("clearance", "limit", "thickness") if is_cut_from_sheet(self.scene) else ("clearance", "limit")


def solids_table(scene: Scene) -> SolidsTable:
    """An empty one, if the scene has none."""
    return scene.document.solids or SolidsTable.model_validate({})


def pin_in_proportion(mechanism: Mechanism) -> float:
    """In proportion to the moving links, and small enough for the two joints that are nearest each other."""
    longest = max(float(link.extent) for link in mechanism.links.values() if link.name != GROUND)
    longest = max([longest, *(2 * float(coupling.reach) for coupling in mechanism.couplings)])
    # The frame counts for up to twice the longest moving link; or in full, if those are all mere points.
    frame = min(mechanism.size, 2 * longest) or mechanism.size
    span = max(longest, frame)
    # A lead screw is as stout as a pin, and one that is much thinner than its lead could not be cut.
    lead = max((abs(float(joint.travel_a_turn or 0)) for joint in mechanism.joints.values()), default=0.0)
    return min(max(span / _PINS_IN_LONGEST_LINK, min(lead, span / _FEWEST_SCREWS_IN_LINK)), stoutest_pin(mechanism))


def stock_size_above(millimetres: float) -> float:
    decade = 10 ** np.floor(np.log10(millimetres))
    return float(_STOCK_SIZES[millimetres <= _STOCK_SIZES * decade].min(initial=10) * decade)


def _stock_size_below(millimetres: float) -> float:
    millimetres *= 1 + _ROUNDING  # so that rounding does not take a stock size down to the next
    decade = 10 ** np.floor(np.log10(millimetres))
    return float(_STOCK_SIZES[millimetres >= _STOCK_SIZES * decade].max(initial=1) * decade)
