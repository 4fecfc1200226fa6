"""What to tell the user whose size of screw does not suit the mechanism."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple, Protocol

from mech3d import progress
from mech3d.errors import InputError, MechanismError
from mech3d.layout.sizes import Sizing, pin_in_proportion, solids_table
from mech3d.layout.stock import THREADS
from mech3d.layout.undrawn import drawn_mechanism
from mech3d.scene import Scene
from mech3d.scene.schema.solids import SolidsTable

_STOUTNESSES = (0.5, 1.0)  # links in proportion to the screws alone, which are likelier to clear; and the usual ones
_MOST_SLENDER = 3  # the mechanism's usual pin, in screw diameters: such a screw has 1/27 of its strength in bending
_SAME_SIZE = 2e-3  # of a screw's diameter, so that it may be given in inches to three places
_EXTRAS = {"bearings": "ball bearings", "rod_ends": "rod ends"}  # what is bought besides the screws, by its key


class Probe(Protocol):
    """A bounded search for layouts at other sizes."""

    @property
    def is_spent(self) -> bool: ...

    def has_layout(self, sizing: Sizing) -> bool: ...


class _Remedy(NamedTuple):
    table: SolidsTable  # in place of the scene's
    advice: str


def notes_on_screws(sizing: Sizing) -> list[str]:
    """For a layout that was found, if the scene's `pin` or its size calls for another screw."""
    thread = sizing.thread
    if thread is None:
        return []
    scene = sizing.scene
    stated = solids_table(scene).pin
    if stated is not None:
        pin = scene.value(stated, ("solids", "pin"))
        if abs(pin - thread.diameter) <= _SAME_SIZE * thread.diameter:
            return []
        effect = "sizes only the made parts" if pin > thread.diameter else "is ignored"
        return [f"The pins are {thread.name} screws, so `pin` = {pin:.3g} {scene.units} {effect}."]
    usual = pin_in_proportion(drawn_mechanism(scene))
    if usual <= _MOST_SLENDER * thread.diameter:
        return []
    as_made = f"{usual / sizing.millimetre:.0f} mm"
    slender = f"{thread.name} screws are slender for a mechanism whose usual pin is {as_made}"
    largest = [each.name for each in THREADS.values() if each.diameter * sizing.millimetre <= usual][-1]
    if largest == thread.name:
        return [f"{slender}, but they are the largest that `hardware` offers."]
    return [f'{slender}; hardware = "{largest}" would suit it better.']


def with_screw_advice(cause: str, scene: Scene, probe: Probe) -> str:
    """Why there is no layout; and if there are screws, the least change to them that is found to give one."""
    table = solids_table(scene)
    if table.hardware == "printed":
        return cause
    attempts = list(_attempts(scene, table))
    with progress.task("Trying smaller screws", len(attempts)) as advance:
        for sizing, advice in attempts:
            advance()
            with suppress(InputError, MechanismError):
                if not probe.is_spent and probe.has_layout(sizing):
                    return f"{advice}. As it is, {cause}"
    if not probe.is_spent:
        return f"{cause}. Smaller screws would not help"
    smaller = f"a smaller `hardware` than {table.hardware}"
    untried = " or ".join([*(f"leaving out `{key}`" for key in _extras(table)), smaller])
    return f"{cause}. Screws are never thinned, so {untried} may help too"


def _extras(table: SolidsTable) -> list[str]:
    return [key for key in _EXTRAS if getattr(table, key)]


def _remedies(table: SolidsTable) -> Iterator[_Remedy]:
    """From the least change."""
    size = table.hardware
    extras = _extras(table)
    plain = table.model_copy(update=dict.fromkeys(extras, False))
    keys = " and ".join(f"`{key}`" for key in extras)
    if extras:
        bought = " and ".join(_EXTRAS[key] for key in extras)
        yield _Remedy(plain, f"the {bought} for {size} are too large for this mechanism; leave out {keys}")
    sizes = list(THREADS)
    without = f" without {keys}" if extras else ""
    for smaller in reversed(sizes[: sizes.index(size)]):
        advice = f'{size} is too large for this mechanism, and hardware = "{smaller}" would do{without}'
        yield _Remedy(plain.model_copy(update={"hardware": smaller}), advice)
    advice = f'every stock screw is too large for this mechanism, and hardware = "printed" would do{without}'
    yield _Remedy(plain.model_copy(update={"hardware": "printed"}), advice)


def _attempts(scene: Scene, table: SolidsTable) -> Iterator[tuple[Sizing, str]]:
    """The sizes that each remedy gives, without repeats, and its advice."""
    seen = set()
    for stoutness, remedy in product(_STOUTNESSES, _remedies(table)):
        try:
            sizing = Sizing(scene, stoutness, remedy.table)
        except InputError:  # such as a clearance that is too loose for so thin a screw
            continue
        if (remedy.advice, sizing.common) not in seen:
            seen.add((remedy.advice, sizing.common))
            yield sizing, remedy.advice
