"""Each body's mass and meshes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.mass import NOTHING, Mass
from mech3d.dynamics.masses import read_masses, weighed_parts
from mech3d.dynamics.reading import Reader
from mech3d.errors import MechanismError
from mech3d.formats.contents.multibody.tree import Tree
from mech3d.formats.contents.placing import unplaced
from mech3d.formats.encoding.names import listed
from mech3d.formats.request import ExportRequest
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.shapes import Mesh
from mech3d.units import METRES

# Simulators divide by every body's mass and moments, and a loop is only as stiff as the bodies that close it are heavy.
_TOKEN_SHARE = 1e-3  # of the heaviest link, for a link with no mass
_NEGLIGIBLE = 1e-5  # likewise: a mass that counts as none
_TOKEN_MASS = 0.01  # kg, if no link has any
_TOKEN_RADIUS = 0.1  # of gyration of such a link, in sizes of the mechanism
_LEAST_RADIUS = 1e-3  # of gyration of any link, likewise: a point or a line gets this
LEAST_MOMENT = 1e-13  # kg·m²; MuJoCo takes a tenth of this for none
_MARGIN = 1e-6  # so that a flat body's moments still pass as a real body's once they are rounded


class Visual(NamedTuple):
    part: Part
    mesh: Mesh  # in its link's frame


def parts_of(request: ExportRequest) -> Assembly | None:
    """Those that `dynamics` weighs. A simulator needs no parts that could be made, so a failed layout is only noted."""
    if not isinstance(request.model, Motion):
        assembly = request.model
    else:
        try:
            assembly = weighed_parts(request.motion.scene)
        except MechanismError as error:
            request.note(f"There are no meshes, and no masses but those of [dynamics.links], since: {error}")
            return None
    if assembly.conflict is not None:
        request.note(f"The meshes and masses are those of parts that do not clear each other: {assembly.conflict}")
    return assembly


def visuals_of(request: ExportRequest, assembly: Assembly) -> list[Visual]:
    if request.scale != 1:
        text = f"It has the scene's own size, as the motion and the forces have, and not {request.scale:g} times that."
        request.note(text, routine=True)
    if request.tolerance is None:  # as in pictures, since the masses do not come from these meshes
        metres = METRES[request.motion.scene.units]
        return [_visual(part, part.mesh, metres) for part in assembly.parts]
    items = unplaced(replace(request, model=assembly))
    return [_visual(item.part, item.mesh, METRES["mm"] / request.scale) for item in items]


def _visual(part: Part, mesh: Mesh, metres: float) -> Visual:
    return Visual(part, Mesh(mesh.vertices * metres, mesh.faces, closed=mesh.closed))


def link_masses(request: ExportRequest, weighed: Mapping[str, Mass]) -> dict[str, Mass]:
    """As `dynamics` has them, but a body inside a joint keeps its own; and mended where a simulator would refuse."""
    reader = Reader.of(request.motion)
    mechanism = reader.mechanism
    masses = read_masses(reader, {link: mass for link, mass in weighed.items() if link in mechanism.links})
    for body, joint in mechanism.inner_bodies.items():
        masses[body] = NOTHING if joint.links[0] in reader.table.links else weighed.get(body, NOTHING)
    heaviest = max(float(each.mass) for each in masses.values())
    token = _TOKEN_SHARE * heaviest or _TOKEN_MASS
    size = mechanism.size * reader.metres

    if massless := [link for link, each in masses.items() if each.mass <= _NEGLIGIBLE * heaviest]:
        request.note(f"A simulator needs some mass in every link, so {token:.2g} kg is given to {listed(massless)}.")
        masses |= {link: replace(masses[link], mass=0.0) for link in massless}
    mended = {link: _with_real_moments(each, token, size) for link, each in masses.items()}
    if unreal := [link for link in masses if mended[link] is not masses[link] and link not in massless]:
        text = f"The smaller moments of inertia of {listed(unreal)} are raised to what a simulator accepts."
        request.note(text, routine=True)
    if GROUND in weighed and weighed[GROUND].mass > 0:
        mended[GROUND] = _with_real_moments(weighed[GROUND], token, size)
    return mended


def body_masses(tree: Tree, of_links: Mapping[str, Mass]) -> dict[str, Mass]:
    """By body. A link and its twins have equal shares, so that together they are the link."""
    counts = Counter(body.link for body in tree.bodies)
    masses = {tree.names[GROUND]: of_links[GROUND]} if GROUND in of_links else {}
    for body in tree.bodies:
        whole = of_links[body.link]
        masses[body.name] = Mass(whole.mass / counts[body.link], whole.centre, whole.inertia / counts[body.link])
    return masses


def _with_real_moments(given: Mass, token: float, size: float) -> Mass:
    """The principal moments A ≤ B ≤ C of a real body are positive, and A + B ≥ C. C is kept if it can be."""
    has_mass = given.mass > 0
    mass = float(given.mass) if has_mass else token
    moments, axes = np.linalg.eigh(given.inertia)
    radius = (_LEAST_RADIUS if has_mass else _TOKEN_RADIUS) * size
    raised = np.maximum(moments, max(mass * radius**2, LEAST_MOMENT))
    raised[:2] += max(raised[2] * (1 + _MARGIN) - raised[0] - raised[1], 0) / 2
    if has_mass and (raised == moments).all():
        return given
    return Mass(mass, given.centre, axes * raised @ axes.T)
