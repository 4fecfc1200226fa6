"""Writing included scenes out in the tables of the scene that includes them, which is then a scene like any other.

    draft        the outer scene's tables, while they are being added to
    guest        one included (inner) scene, and the names that its points, links and parameters get in the draft
    formulas     arithmetic on numbers and expressions, and the Placement of a guest

A guest brings its parameters into the draft, and then, in this order:

    links        its sketch and its links
    joints       its joints, with their axes placed
    drives       its couplings and its drives
    fittings     its [parts], [solids] and [dynamics]
    quantities   its [quantities]

Numbers stay expressions, and an included parameter becomes one of the outer scene. So this is done once, when the file
is read, and a batch can vary any include. The Source learns where each entry came from, for messages. What only the
parameters' values can settle is left to `resolve/subassemblies.py`.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from mech3d import limits
from mech3d.errors import unknown
from mech3d.model import GROUND
from mech3d.scene.expressions import NAME, ExpressionError
from mech3d.scene.includes.draft import Draft, Inclusion, Whole
from mech3d.scene.includes.drives import add_couplings, add_drives, counted_joints, couplings
from mech3d.scene.includes.fittings import add_dynamics, add_parts, add_sizes
from mech3d.scene.includes.guest import Guest
from mech3d.scene.includes.joints import add_joints
from mech3d.scene.includes.links import add_links
from mech3d.scene.includes.quantities import add_quantities
from mech3d.scene.schema import Document
from mech3d.scene.source import Origin, Source

__all__ = ["Inclusion", "Whole", "written_out"]

# The keys of an included scene: those that it cannot do without, those that only the outer scene's count for, and the
# others that are brought in, besides its couplings.
_NEEDED = ("parameters", "points", "links", "joints")
_OF_THE_OUTER_SCENE = ("format", "name", "description", "units", "trace", "film", "requirements", "includes")
_BROUGHT = ("drives", "parts", "solids", "dynamics", "quantities")


def written_out(document: Document, source: Source, inner: Mapping[str, Whole]) -> Whole:
    """`inner` has the scene of each of the document's includes."""
    draft = Draft(document, source)
    inclusions = []
    for name, table in document.includes.items():
        try:
            guest = Guest(draft, name, table, inner[name])
            _need_fit(guest)
            _bring_in(guest)
        except ExpressionError as error:
            raise source.error(("includes", name), str(error)) from None
        inclusions.append(guest.inclusion)
    return Whole(draft.document(), replace(source, origins=draft.origins), tuple(inclusions))


def _bring_in(guest: Guest) -> None:
    earlier = {point: guest.draft.links_at(guest.point(point)) for point in guest.links_at}
    guest.counted = counted_joints(guest)
    _add_parameters(guest)
    add_links(guest)
    add_joints(guest, earlier)
    add_couplings(guest)
    add_drives(guest)
    add_parts(guest)
    add_sizes(guest)
    add_dynamics(guest)
    add_quantities(guest)
    _note_other_tables(guest)


def _note_other_tables(guest: Guest) -> None:
    """Such as [optimize], which cannot be brought in."""
    coupling_tables = (coupling.table for coupling in couplings(guest))
    known = {*_NEEDED, *_OF_THE_OUTER_SCENE, *_BROUGHT, *guest.table.without, *coupling_tables}
    for table in sorted(guest.document.model_fields_set - known):
        stated = getattr(guest.document, table)
        wanted = guest.kept(table) if isinstance(stated, dict) else stated
        if wanted:
            guest.leave_out((table,), "it is for that scene by itself")


def _add_parameters(guest: Guest) -> None:
    """The outer scene's own [parameters] come first, then `set`, and then the inner scene's."""
    for name, stated in guest.document.parameters.items():
        outer_name = guest.prefixed(name)
        if name not in guest.table.set:
            guest.add(("parameters",), name, outer_name, guest.numbers(stated, ("parameters", name)))
        elif outer_name not in guest.draft.stated.parameters:
            guest.add(("parameters",), name, outer_name, guest.table.set[name])
            guest.draft.origins["parameters", outer_name] = Origin((*guest.key, "set", name))


def _need_fit(guest: Guest) -> None:
    """Refuse an include whose keys do not suit the two scenes."""
    inner = guest.document
    links = guest.draft["links"]
    units = guest.draft.stated.units
    if not NAME.fullmatch(guest.name):
        raise guest.error("an include's name is a letter followed by letters, digits or _")
    if inner.synthesis is not None:
        raise guest.error("it holds requirements, and no mechanism; include what `mech3d synth` makes of it", "scene")
    if inner.units != units:
        raise guest.error(f"it is in {inner.units}, and this scene in {units}; give both the same units", "scene")
    if GROUND not in inner.links:
        raise guest.inner_error(("links",), "a scene needs a fixed link named ground")
    if len(links) + len(inner.links) - 1 - len(guest.merged) > limits.LINKS:
        raise guest.error(f"with this, the scene is past the limit of {limits.LINKS} links")
    if guest.host not in links:
        cause = f"{unknown('link', guest.host, links)}. It must be this scene's or an earlier include's"
        raise guest.error(cause, "on")
    for name in guest.table.set:
        if name not in inner.parameters:
            raise guest.error(unknown("parameter", name, inner.parameters), "set", name)
    _need_sound_joins(guest)
    optional = _optional_keys(inner)
    for key in guest.table.without:
        if key not in optional:
            raise guest.error(unknown("table or entry", key, optional), "without")


def _need_sound_joins(guest: Guest) -> None:
    links = guest.document.links
    if GROUND in guest.table.join:
        raise guest.error('say which link its ground is fixed to with on = "link"', "join", GROUND)
    for name, outer_name in guest.table.join.items():
        if name not in links and name not in guest.links_at:
            raise guest.error(unknown("link or point", name, (*links, *guest.links_at)), "join", name)
        if not outer_name.strip():
            raise guest.error("the name is empty; give one", "join", name)
        is_a_point = guest.draft.links_at(outer_name) or outer_name in guest.draft["points"]
        is_a_link = outer_name in guest.draft["links"]
        same_kind = (is_a_point and name in guest.links_at) or (is_a_link and name in links)
        if (is_a_point or is_a_link) and not same_kind:
            raise guest.error(f"of {name} and {outer_name}, one is a link and the other a point", "join", name)
    for kind, names in (("links", map(guest.link, links)), ("points", map(guest.point, guest.links_at))):
        for name, count in Counter(names).items():
            if count > 1:
                raise guest.error(f"two of its {kind} would both be {name}; give each its own name", "join")


def _optional_keys(document: Document) -> list[str]:
    """Its tables that it can do without, and their entries, as `without` names them."""
    stated = document.model_dump(exclude_unset=True, exclude={*_NEEDED, *_OF_THE_OUTER_SCENE}, warnings=False)
    keys = []
    for name, table in stated.items():
        keys.append(name)
        for inner_name, entry in table.items():
            if isinstance(getattr(document, name), dict):
                keys.append(f"{name}.{inner_name}")
            elif isinstance(entry, dict):
                keys += [f"{name}.{inner_name}", *(f"{name}.{inner_name}.{each}" for each in entry)]
    return keys
