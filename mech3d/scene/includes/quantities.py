"""Bringing in an included scene's own quantities, so that each has the values that it has in that scene.

With the placement p → M p + t, a point's coordinates there are Mᵀ (p − t) of those in the whole machine.
"""

from mech3d.model import GROUND
from mech3d.scene.expressions import NAME, ExpressionError, parse
from mech3d.scene.expressions.functions import CONSTANTS
from mech3d.scene.expressions.parser import with_names_changed
from mech3d.scene.includes.formulas import IDENTITY, ZERO, Term, Triple, difference, dot, times, transposed
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import angle_sign

# The keys, which follow the dot in a quantity's name.
_OF_TURNING = ("angle", "omega", "alpha")
_OF_THE_FORCES = ("transmission", "pressure")  # the same in any frame
_MAGNITUDES = ("speed", "acceleration")  # likewise
_COMPONENTS = {prefix + axis: (prefix, index) for prefix in ("", "v", "a") for index, axis in enumerate("xyz")}


def add_quantities(guest: Guest) -> None:
    stated = guest.kept("quantities")
    texts = {name: given if isinstance(given, str) else given.expression for name, given in stated.items()}
    uses = {}
    for name, text in texts.items():
        try:
            uses[name] = parse(text, of_quantities=True).names
        except ExpressionError as error:
            raise guest.inner_error(("quantities", name), str(error)) from None
    terms = {used: _term(guest, used) for names in uses.values() for used in names}
    lost = [used for used, term in terms.items() if term is None]
    for used in lost:  # grows as it goes
        for name in [name for name in texts if used in uses[name]]:
            guest.leave_out(("quantities", name), f"{used} would not have the same values here")
            del texts[name]
            lost.append(name)
    for name, text in texts.items():
        text = with_names_changed(text, lambda used: _bracketed(terms[used]), of_quantities=True)
        entry = text if isinstance(stated[name], str) else stated[name].model_copy(update={"expression": text})
        guest.add(("quantities",), name, guest.prefixed(name), entry)


def _term(guest: Guest, name: str) -> Term | None:
    """What has the same values in the draft, if anything does. An unknown name is passed on, to be refused there."""
    inner = guest.document
    if name in inner.quantities:
        return _quoted(guest.prefixed(name)) if name in guest.kept("quantities") else None
    if name in inner.parameters:
        return guest.prefixed(name)
    if name == "time" or name in CONSTANTS:
        return name
    if name == "input":
        return name if _runs_alike(guest) else None

    if name in inner.links or name in guest.links_at:
        subject, key = name, ""
    else:
        subject, _, key = name.rpartition(".")
    is_of_a_link = subject in inner.links and key in _OF_TURNING  # a link and a point may have the same name
    if subject in guest.links_at and not is_of_a_link:
        return _of_point(guest, subject, key)
    if subject not in inner.links:
        return _quoted(guest.prefixed(name))
    sign = angle_sign(guest, subject)
    depends_on_the_input = key not in ("", *_OF_TURNING)
    if sign is None or (depends_on_the_input and not _runs_alike(guest)):
        return None
    return times(sign, _quoted(guest.link(subject), key))


def _of_point(guest: Guest, point: str, key: str) -> Term | None:
    placement = guest.placement
    name = guest.point(point)
    if key in _OF_THE_FORCES:
        return _quoted(name, key)
    if guest.host != GROUND:
        return None
    if key == "travel":
        is_reversed = point in guest.counted and guest.joint_type(point).turns
        return times(placement.hand if is_reversed else 1.0, _quoted(name, key))
    if key in _COMPONENTS:
        prefix, index = _COMPONENTS[key]
        vector: Triple = [_quoted(name, prefix + axis) for axis in "xyz"]
        return dot(transposed(placement.matrix)[index], vector if prefix else difference(vector, placement.offset))
    is_in_place = placement.matrix == IDENTITY and placement.offset == ZERO
    return _quoted(name, key) if key in _MAGNITUDES or (is_in_place and _runs_alike(guest)) else None


def _runs_alike(guest: Guest) -> bool:
    """Whether its input is the whole machine's."""
    first = next(iter(guest.draft["drives"]), "")
    origin = guest.draft.origins.get(("drives", first))
    is_own = origin is not None and origin.include == guest.key
    return is_own and guest.table.phase is None and guest.kept("drives").keys() == guest.document.drives.keys()


def _quoted(subject: str, key: str = "") -> str:
    name = f"{subject}.{key}" if key else subject
    return name if NAME.fullmatch(subject) else f"'{name}'"


def _bracketed(term: Term | None) -> str:
    return str(term) if NAME.fullmatch(str(term)) else f"({term})"
