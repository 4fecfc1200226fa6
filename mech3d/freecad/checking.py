"""The clearance of a mechanism with the user's own bodies on its links. The layout does not give way to them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mech3d.clearance import Pair, clearance
from mech3d.errors import InputError
from mech3d.formats.encoding.names import listed
from mech3d.formats.request import ExportRequest
from mech3d.freecad.addon.mech3d_addon.protocol import Body, Clearance, Gap
from mech3d.freecad.describing import link_names
from mech3d.kinematics import moment
from mech3d.layout.builder import unused_name
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.user_parts.reading import opening, read_mesh

_NO_OVERLAP = 1e-3  # mm³: what is left where a body is only drawn against a part
_NEAREST_LISTED = 3  # pairs for each body, beside the faults


def check_with_bodies(assembly: Assembly, bodies: Sequence[Body]) -> Clearance:
    request = ExportRequest(assembly)  # for the model's millimetres, and to gather the notes
    names = [part.name for part in assembly.parts]
    keys: dict[str, str] = {}  # of the bodies, by the names of their parts
    added: list[Part] = []
    for body in bodies:
        for mesh in _meshes(request, body):
            name = unused_name(body["label"], names, keys)
            keys[name] = body["key"]
            part = _as_part(name, body["link"], mesh)
            _note_overlaps(request, part, (*assembly.parts, *added))
            added.append(part)
    found = clearance(replace(assembly, parts=(*assembly.parts, *added)))
    links = {part.name: part.link for part in (*assembly.parts, *added)}

    def is_only_noted(pair: Pair) -> bool:
        first, second = pair.parts
        return links[first] == links[second] and (first in keys or second in keys)

    faults = [pair for pair in (*found.collisions, *found.tight) if not is_only_noted(pair)]
    clear = [pair for pair in found.pairs if pair.status == "clear"]
    nearest = [pair for name in keys for pair in [each for each in clear if name in each.parts][:_NEAREST_LISTED]]
    nearest = sorted(set(nearest), key=clear.index) or clear[:_NEAREST_LISTED]
    gaps = [_gap(request, pair, keys) for pair in (*faults, *nearest)]
    verdict = _verdict(gaps, bodies, found.limit * request.mm)
    return Clearance(ok=not faults, verdict=verdict, gaps=gaps, notes=[note.text for note in request.notes])


def _meshes(request: ExportRequest, body: Body) -> Iterator[Mesh]:
    """Its solid and its open surfaces, as far as it has them, at the scene's size."""
    label = body["label"]
    if body["link"] not in link_names(request.assembly):
        raise InputError(f"{label} is attached to {body['link']}, which the scene no longer has. Reload the scene")
    try:
        contents = read_mesh(body["file"], request.motion.scene, "mm")
    except InputError as error:
        raise InputError(str(error).replace(f"the mesh {body['file']}", label)) from None
    for note in contents.notes:
        request.note(f"{label} {note}.")
    if contents.surfaces:
        request.note(f"{label} is open ({opening(contents.surfaces)}), so a part wholly inside it is not seen.")
    for mesh in filter(None, (contents.solid, contents.surfaces)):
        yield Mesh(mesh.vertices / request.scale, mesh.faces, closed=mesh.closed)


def _as_part(name: str, link: str, mesh: Mesh) -> Part:
    """It is neither drawn nor weighed."""
    return Part(name, link, mesh, "user", colour="#808080", material="", density=0.0, tolerance=0.0)


def _note_overlaps(request: ExportRequest, body: Part, others: Sequence[Part]) -> None:
    """What is fixed to one link never moves against the rest of it, so an overlap there is no fault."""
    if not body.mesh.closed:
        return
    solid = to_manifold(body.mesh, 0)
    own = (part for part in others if part.link == body.link and part.mesh.closed)
    hit = [part.name for part in own if (solid ^ to_manifold(part.mesh, 0)).volume() * request.mm**3 > _NO_OVERLAP]
    if hit:
        request.note(f"{body.name} overlaps {listed(hit)} of its own link. Make them one piece, or cut a seat.")


def _gap(request: ExportRequest, pair: Pair, keys: Mapping[str, str]) -> Gap:
    return Gap(
        parts=list(pair.parts),
        bodies=[keys.get(name) for name in pair.parts],
        status=pair.status,
        gap=pair.gap * request.mm,
        time=pair.time,
        when=moment(request.motion.scene, pair.input, pair.time),
    )


def _verdict(gaps: Sequence[Gap], bodies: Sequence[Body], limit: float) -> str:
    """It names the bodies, so that the user sees if one that matters was not attached."""
    labels = [body["label"] for body in bodies]
    scope = f"Checked with {listed(labels)}." if labels else "No body of yours is attached to a link."
    if not gaps:
        return f"All parts are clear through the whole run. {scope}"
    worst = gaps[0]
    names = listed(worst["parts"])
    if worst["status"] == "collision":
        return f"{names} collide at {worst['when']}. {scope}"
    approach = f"{names} come within {worst['gap']:.3g} mm at {worst['when']}"
    if worst["status"] == "clear":
        return f"All parts are clear through the whole run. {approach}. {scope}"
    return f"{approach}, which is too near: parts must keep {limit:.3g} mm, or the gap of their fit. {scope}"
