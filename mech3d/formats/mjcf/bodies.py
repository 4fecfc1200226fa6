"""The tree of bodies, with its sites and meshes. A body's frame is its link's."""

import numpy as np

from mech3d.formats.contents.multibody.matter import Visual
from mech3d.formats.contents.multibody.pairs import Kind
from mech3d.formats.contents.multibody.tree import Body
from mech3d.formats.encoding.colours import fractions
from mech3d.formats.encoding.markup import Names, add, numbers
from mech3d.formats.encoding.names import listed
from mech3d.formats.encoding.rotations import quaternions
from mech3d.formats.mjcf.draft import Draft
from mech3d.formats.mjcf.tuning import Tuning
from mech3d.model import GROUND

_MESH_DIGITS = 7  # MuJoCo keeps vertices in single precision
_FEWEST_VERTICES = 4
_SPIN_STEPS = 300  # in which an idle spin dies down. Euler's method would let a fast one grow
_SPIN_DRAG = 1e-3  # of the drives' effort, at the most


def add_bodies(draft: Draft) -> None:
    multibody = draft.multibody
    names = multibody.tree.names
    draft.bodies[names[GROUND]] = add(draft.world, "body", name=names[GROUND])
    for body in multibody.tree.bodies:
        _add_body(draft, body)
    for name, mass in multibody.masses.items():
        moments, axes = np.linalg.eigh(mass.inertia)
        turn = quaternions((axes * np.linalg.det(axes))[None])
        add(draft.bodies[name], "inertial", pos=mass.centre, quat=turn, mass=mass.mass, diaginertia=moments)
    for point, link in multibody.mechanism.owners.items():
        place = multibody.mechanism.links[link].points[point] * multibody.first.metres
        add(draft.bodies[names[link]], "site", name=draft.site_names[point], pos=place)
    mesh_names = Names()
    for visual in multibody.visuals:
        _add_mesh(draft, mesh_names.new(visual.part.name), visual)
    for element in draft.bodies.values():
        element[:] = sorted(element, key=lambda child: child.tag == "body")  # its own lines before its children's


def _add_body(draft: Draft, body: Body) -> None:
    multibody = draft.multibody
    on_parent = np.linalg.solve(multibody.poses[body.parent], multibody.poses[body.name])
    place = {"pos": on_parent[:3, 3], "quat": quaternions(on_parent[None])}
    element = draft.bodies[body.name] = add(draft.bodies[body.parent], "body", name=body.name, **place)
    for name, freedom in body.freedoms.items():
        point = multibody.local(body.name, freedom.point)
        axis = None if freedom.kind is Kind.BALL else multibody.local_direction(body.name, freedom.axis)
        draft.joints[name] = add(element, "joint", name=name, type=freedom.kind.value, pos=point, axis=axis)


def damp_idle_spins(draft: Draft, tuning: Tuning) -> None:
    """A ball's damping acts about every axis, so it must stay small beside the drives' effort."""
    most = _SPIN_DRAG * tuning.torque / tuning.turning if tuning.turning else np.inf
    multibody = draft.multibody
    idle = multibody.machine.idle
    for body in multibody.tree.bodies:
        link = next((link for link in (body.link, body.pair.base) if link in idle), None)
        balls = [name for name, freedom in body.freedoms.items() if freedom.kind is Kind.BALL]
        if link and balls:
            axis = idle[link].axis[0]
            moment = axis @ multibody.link_masses[link].inertia @ axis
            draft.joints[balls[0]].set("damping", numbers(min(moment / (_SPIN_STEPS * tuning.step), most), digits=3))
    if idle:
        text = f"Nothing holds the idle spin of {listed(idle)}, so a point off its axis may move otherwise than in the "
        draft.note(text + "scene. A ball that carries such a link is lightly damped.", routine=True)


def _add_mesh(draft: Draft, name: str, visual: Visual) -> None:
    if len(visual.mesh.vertices) < _FEWEST_VERTICES:
        draft.note(f"{name} is left out, since MuJoCo takes no mesh of one triangle.")
        return
    vertices = numbers(visual.mesh.vertices, _MESH_DIGITS)
    faces = " ".join(map(str, visual.mesh.faces.ravel().tolist()))
    # The body has its inertia already. As a shell, a mesh is accepted however small or open it is.
    add(draft.assets, "mesh", name=name, inertia="shell", vertex=vertices, face=faces)
    body = draft.bodies[draft.multibody.tree.names[visual.part.link]]
    colour = numbers([*fractions(visual.part.colour), 1], digits=3)
    add(body, "geom", name=name, mesh=name, rgba=colour, contype=None if visual.mesh.closed else 0)
