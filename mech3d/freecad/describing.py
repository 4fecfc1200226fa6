"""A mechanism as the add-on wants it: exact solids in their links' frames, and a table of each link's poses."""

import hashlib
from collections.abc import Sequence

import numpy as np

from mech3d.formats.contents.exact import exact_solids, exact_traces
from mech3d.formats.encoding.colours import TRACE, fractions
from mech3d.formats.encoding.rotations import quaternions
from mech3d.formats.request import ExportRequest
from mech3d.freecad.addon.mech3d_addon.protocol import Facts, Link, Model, Piece, Pose
from mech3d.kinematics import Motion
from mech3d.render.drawable.drawable import is_cover
from mech3d.render.playback import playing_seconds
from mech3d.scene import Scene
from mech3d.solids.assembly import Assembly
from mech3d.solids.shapes import brep

# The add-on goes straight between two poses, which takes a point off its arc by 1 − cos(step / 2) of the radius.
_STEP = 0.5  # degrees, for 10⁻⁵ of it
_MOST_POSES = 20_000  # of a link, which are about 1 MB of the document
_COARSE = 2.0  # degrees in a step, past which the user is told
_DIGITS = 6  # of a millimetre, to which two models must agree to be the same


def describe_model(assembly: Assembly, its_fingerprint: str, notes: Sequence[str]) -> Model:
    """`notes` are those on the scene, which the model's own are added to."""
    request = ExportRequest(assembly)
    motion = _frames(request)
    if motion.coarseness > _COARSE:
        request.note(f"The run is too long for {_MOST_POSES:,} poses to follow it, so joints part between them.")
    links = {
        name: Link(name=name, poses=_poses(motion.pose(name), request.mm), parts=[]) for name in link_names(assembly)
    }
    shapes: list[str] = []
    for solid in exact_solids(request):
        for part, placement in solid.instances:
            piece = Piece(
                name=part.name,
                label=f"{part.name} ({part.kind or part.role})" if part.name in links else part.name,
                shape=len(shapes),
                pose=_poses(placement[None], request.mm)[0],
                colour=fractions(part.colour),
                see_through=is_cover(part, request.motion),
            )
            links[part.link]["parts"].append(piece)
        shapes.append(brep.as_text(solid.shape))
    traces = []
    (in_place,) = _poses(np.eye(4)[None], request.mm)
    for name, curve in exact_traces(request).items():
        colour = fractions(TRACE)
        traces.append(Piece(name=name, label=name, shape=len(shapes), pose=in_place, colour=colour, see_through=False))
        shapes.append(brep.as_text(curve))
    return Model(
        name=motion.scene.name,
        facts=_facts(request.motion, its_fingerprint),
        times=motion.time.tolist(),
        inputs=motion.input.tolist(),
        shapes=shapes,
        links=list(links.values()),
        traces=traces,
        notes=list(dict.fromkeys([*notes, *(note.text for note in request.notes)])),
    )


def fingerprint(assembly: Assembly) -> str:
    """It changes if a parameter, a part's shape or a link's motion does."""
    request = ExportRequest(assembly)
    motion = _frames(request)
    parts = assembly.parts
    digest = hashlib.sha256(repr([_parameters(motion.scene), [(part.name, part.link) for part in parts]]).encode())
    numbers = [
        motion.time,
        *(part.mesh.vertices * request.mm for part in parts),
        *(motion.pose(link) * request.mm for link in link_names(assembly)),
    ]
    for array in numbers:
        digest.update((array.round(_DIGITS) + 0.0).tobytes())  # + 0.0 makes −0 the same as 0
    return digest.hexdigest()


def _frames(request: ExportRequest) -> Motion:
    return request.motion.sampled(_STEP, _MOST_POSES)


def link_names(assembly: Assembly) -> list[str]:
    """With the bodies inside joints, such as a universal joint's cross."""
    return list(dict.fromkeys([*assembly.motion.links, *(part.link for part in assembly.parts)]))


def _poses(matrices: np.ndarray, mm: float) -> list[Pose]:
    """Of (n, 4, 4) in the scene's units."""
    origins = (matrices[:, :3, 3] * mm).tolist()
    turns = np.roll(quaternions(matrices), -1, axis=1).tolist()
    return [Pose(origin=origin, turn=turn) for origin, turn in zip(origins, turns, strict=True)]


def _facts(motion: Motion, its_fingerprint: str) -> Facts:
    return Facts(
        fingerprint=its_fingerprint,
        parameters=_parameters(motion.scene),
        input_unit=motion.input_unit,
        one_way=motion.plays_one_way,
        playing_seconds=playing_seconds(motion),
    )


def _parameters(scene: Scene) -> dict[str, float]:
    tables = scene.document.parameters
    return {name: scene.parameters[name] for name, given in tables.items() if not isinstance(given, str)}
