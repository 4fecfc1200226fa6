"""Finding the pin that gives a wanted safety factor: in the scene's own material, or else in steel.

The plates and rods grow with the pin, and so do the masses and the overhangs. So a size is only estimated from the
safety factors, and is then tried: the parts are laid out with it, weighed and rated again.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from mech3d import dynamics, progress
from mech3d.analysis.summary.forces import Suggestion
from mech3d.dynamics.peaks import whole_run
from mech3d.dynamics.strength import Rating, Strength
from mech3d.dynamics.strength.materials import MATERIALS, Materials
from mech3d.errors import InputError, MechanismError
from mech3d.jobs.models import assemble
from mech3d.layout.room import stoutest_pin
from mech3d.layout.sizes import Sizing, solids_table, stock_size_above
from mech3d.layout.stock import THREADS
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

Settings = dict[str, float | str]  # of [solids]

_MOST_TRIALS = 3  # in each material
_LEAST_GAIN = 1.05  # of the factor in a trial; with less, the parts' own inertia or a stated size is what limits it
_FEWEST_PINS_ACROSS = 5  # the mechanism's size
# A factor grows as this power of the sizes. A pin's overhang grows with it, and a bar's length does not.
_POWERS = {"shear": 2, "bending": 2.5, "bending and torsion": 3, "pressure": 2, "stress": 3, "buckling": 4}


class _Tried(NamedTuple):
    settings: Settings
    pin: float
    ratings: Sequence[Rating]  # the worst first


def suggested_sizes(assembly: "Assembly", ratings: Sequence[Rating], wanted: float) -> Suggestion | None:
    """The first that gives the wanted factor; or else the last estimate for which there was no layout, if any."""
    scene = assembly.motion.scene
    estimate = None
    with progress.task("Trying thicker pins", 2 * _MOST_TRIALS) as advance:
        for start in (_Tried({}, assembly.pin, ratings), *_in_steel(scene, assembly.pin, ratings)):
            last = start
            for _ in range(_MOST_TRIALS):
                settings = _next_settings(scene, last, wanted)
                if settings is None:
                    break
                tried = _tried(assembly, settings) if _may_have_room(assembly, settings) else None
                advance()
                if tried is None:
                    estimate = Suggestion(solids=settings, factor=None)
                    break
                factor = tried.ratings[0].factor
                if factor >= wanted:
                    return Suggestion(solids=settings, factor=factor)
                if last is not start and factor < _LEAST_GAIN * last.ratings[0].factor:
                    break
                last = tried
    return estimate


def _in_steel(scene: Scene, pin: float, ratings: Sequence[Rating]) -> list[_Tried]:
    """An estimate to start from; none if steel is no stronger, or if the scene has figures of its own."""
    table = solids_table(scene)
    material = Materials(scene).common
    steel = MATERIALS["steel"].strength
    if material is None or material.strength >= steel or table.model_fields_set & {"strength", "modulus", "density"}:
        return []
    estimates = [
        replace(rating, limit=max(rating.limit * steel / material.strength, rating.limit)) for rating in ratings
    ]
    screws = [rating for rating in ratings if _is_of_screw(rating) and rating.mode != "pressure"]
    return [_Tried({"material": "steel"}, pin, sorted([*estimates, *screws], key=lambda rating: rating.factor))]


def _is_of_screw(rating: Rating) -> bool:
    return rating.part.endswith(" bolt") and rating.mode in ("shear", "bending", "pressure")


def _next_settings(scene: Scene, last: _Tried, wanted: float) -> Settings | None:
    """None if no screw is so large."""

    def growth(of_screws: bool) -> float:
        weak = (rating for rating in last.ratings if _is_of_screw(rating) == of_screws)
        return max(((wanted / rating.factor) ** (1 / _POWERS[rating.mode]) for rating in weak), default=0.0)

    settings = dict(last.settings)
    if growth(of_screws=True) > 1:
        screw = THREADS[str(settings.get("hardware", solids_table(scene).hardware))]
        threads = (thread for thread in THREADS.values() if thread.diameter >= screw.diameter * growth(of_screws=True))
        if (thread := next(threads, None)) is None:
            return None
        settings["hardware"] = thread.name
    if growth(of_screws=False) > 1:
        millimetre = Sizing(scene, 1.0).millimetre
        pin = stock_size_above(last.pin * growth(of_screws=False) / millimetre) * millimetre
        settings["pin"] = float(f"{pin:.4g}")
    return settings


def _may_have_room(assembly: "Assembly", settings: Settings) -> bool:
    """A layout is slow to refuse, so none is tried that is sure to."""
    scene = assembly.motion.scene
    usual = Sizing(scene, 1.0)
    if "pin" in settings and assembly.pin < usual.common.made_pin:  # the parts are thinned, for want of room
        return False
    screw = THREADS[str(settings["hardware"])].diameter * usual.millimetre if "hardware" in settings else 0.0
    room = min(stoutest_pin(scene.mechanism), scene.mechanism.size / _FEWEST_PINS_ACROSS)
    return max(screw, float(settings.get("pin", 0))) <= room


def _tried(original: "Assembly", settings: Settings) -> _Tried | None:
    """None if the parts cannot be laid out so, or only in a form that leaves more of them unrated."""
    scene = original.motion.scene
    document = scene.document.model_copy(update={"solids": solids_table(scene).model_copy(update=settings)})
    try:
        motion = dynamics.simulate(replace(scene, document=document, rerun=None))
        assembly = assemble(motion)
        ratings = Strength(assembly, whole_run(motion)).ratings()
    except (InputError, MechanismError):
        return None
    is_as_fully_rated = _rated(assembly) >= _rated(original)
    return _Tried(settings, assembly.pin, ratings) if ratings and is_as_fully_rated else None


def _rated(assembly: "Assembly") -> set[str]:
    return {*assembly.frameworks, *(axle.joint for axle in assembly.axles)}
