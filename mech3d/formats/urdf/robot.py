"""The tree's links and joints, and the frames that mark points and closing joints.

URDF puts a link's frame at the joint that carries it. Here that frame keeps the axes of the link's own. A joint has one
freedom, so one with more is a chain, with links of next to no mass in between.
"""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.formats.contents.multibody.matter import LEAST_MOMENT
from mech3d.formats.contents.multibody.model import Multibody, Tie
from mech3d.formats.contents.multibody.pairs import Kind
from mech3d.formats.contents.multibody.tree import Body, Closure
from mech3d.formats.encoding.colours import fractions
from mech3d.formats.encoding.markup import Names, add, numbers
from mech3d.formats.encoding.names import printable
from mech3d.formats.urdf.gimbals import gimbal_axes
from mech3d.geometry import cross, square_to
from mech3d.model import GROUND
from mech3d.solids.assembly import Part

_SPECK = 1e-4  # of a link's mass and inertia: those of a link within its joint. Some simulators drop one with none
_NO_LIMIT = 1e6  # N and m/s, which URDF demands of a slide
_TENSOR = {"ixx": (0, 0), "ixy": (0, 1), "ixz": (0, 2), "iyy": (1, 1), "iyz": (1, 2), "izz": (2, 2)}


class Mark(NamedTuple):
    """A frame that is fixed in a link."""

    link: str
    frame: str
    pose: np.ndarray  # (4, 4), in the link's frame


class _Hinge(NamedTuple):
    """Or a slide."""

    name: str
    axis: np.ndarray
    slides: bool


class _Mimic(NamedTuple):
    joint: str
    multiplier: float


class Robot:
    def __init__(self, multibody: Multibody) -> None:
        self.multibody = multibody
        tree = multibody.tree
        self.root = Element("robot", name=printable(multibody.motion.scene.name))
        # Other readers pass over this. Without it, MuJoCo would drop the meshes and the frames.
        add(add(self.root, "mujoco"), "compiler", discardvisual="false", fusestatic="false", strippath="false")
        self._joint_names = Names(name for body in tree.bodies for name in body.freedoms)
        self._links: dict[str, Element] = {}
        self._joints: dict[str, Element] = {}
        self._frames: dict[str, np.ndarray] = {}  # (4, 4) for each link, in the world
        point_names = {point: tree.names.new(point) for point in multibody.mechanism.owners}

        self._add_link(tree.names[GROUND], np.eye(4))
        for body in tree.bodies:
            self._add_body(body)
        for name, mass in multibody.masses.items():
            self._add_mass(name, mass, self._own_frame(name))
        self.points = {point: self._mark_point(point, name) for point, name in point_names.items()}
        self.closures = [self._mark_closure(closure) for closure in tree.closures]
        self.ties = list(multibody.ties())
        self.unmimicked = self._add_mimics()

    def add_visual(self, part: Part, file: str) -> None:
        link = self.multibody.tree.names[part.link]
        visual = add(self._links[link], "visual")
        add(visual, "origin", **origin(self._own_frame(link)))
        add(add(visual, "geometry"), "mesh", filename=file)
        colour = numbers([*fractions(part.colour), 1], digits=3)
        add(add(visual, "material", name=f"colour_{part.colour[1:]}"), "color", rgba=colour)

    def _own_frame(self, link: str) -> np.ndarray:
        """The scene's frame of a link, in URDF's."""
        return np.linalg.solve(self._frames[link], self.multibody.poses[link])

    def _add_link(self, name: str, frame: np.ndarray) -> None:
        self._links[name] = add(self.root, "link", name=name)
        self._frames[name] = frame

    def _add_joint(self, name: str, kind: str, parent: str, child: str) -> Element:
        joint = self._joints[name] = add(self.root, "joint", name=name, type=kind)
        add(joint, "parent", link=parent)
        add(joint, "child", link=child)
        add(joint, "origin", **origin(np.linalg.solve(self._frames[parent], self._frames[child])))
        return joint

    def _add_mass(self, link: str, mass: Mass, own_frame: np.ndarray) -> None:
        inertial = add(self._links[link], "inertial")
        add(inertial, "origin", xyz=mass.centre + own_frame[:3, 3], rpy=(0, 0, 0))
        add(inertial, "mass", value=mass.mass)
        add(inertial, "inertia", **{key: mass.inertia[index] for key, index in _TENSOR.items()})

    def _add_body(self, body: Body) -> None:
        multibody = self.multibody
        frame = multibody.poses[body.name].copy()
        frame[:3, 3] = body.pair.freedoms[0].point
        mass = multibody.masses[body.name]
        moment = max(_SPECK * np.linalg.eigvalsh(mass.inertia)[0], LEAST_MOMENT)
        speck = Mass(_SPECK * mass.mass, np.zeros(3), moment * np.eye(3))
        hinges = list(self._hinges(body))
        parent = body.parent
        for hinge in hinges:
            is_last = hinge is hinges[-1]
            child = body.name if is_last else multibody.tree.names.new(f"{hinge.name}_link")
            self._add_link(child, frame)
            if not is_last:
                self._add_mass(child, speck, np.eye(4))
            joint = self._add_joint(hinge.name, "prismatic" if hinge.slides else "continuous", parent, child)
            add(joint, "axis", xyz=multibody.local_direction(body.name, hinge.axis))
            if hinge.slides:
                reach = self._reach(body)
                add(joint, "limit", lower=-reach, upper=reach, effort=_NO_LIMIT, velocity=_NO_LIMIT)
            parent = child

    def _hinges(self, body: Body) -> Iterator[_Hinge]:
        for name, freedom in body.freedoms.items():
            if freedom.kind is not Kind.BALL:
                yield _Hinge(name, freedom.axis, slides=freedom.kind is Kind.SLIDE)
                continue
            for number, axis in enumerate(gimbal_axes(self.multibody.machine.motion, body.pair), start=1):
                yield _Hinge(self._joint_names.new(f"{name}_{number}"), axis, slides=False)

    def _reach(self, body: Body) -> float:
        """The farthest that its joint slides in the run, and the mechanism's size more."""
        multibody = self.multibody
        run = multibody.machine.placement
        point = body.pair.freedoms[0].point
        on_base = run.place(body.pair.base, multibody.local(body.parent, point))
        on_link = run.place(body.link, multibody.local(body.name, point))
        return float(f"{np.linalg.norm(on_link - on_base, axis=-1).max() + run.size:.3g}")

    def _mark(self, link: str, name: str, frame: np.ndarray) -> Mark:
        self._add_link(name, frame)
        self._add_joint(self._joint_names.new(f"{name}_frame"), "fixed", link, name)
        return Mark(link, name, np.linalg.solve(self._frames[link], frame))

    def _mark_point(self, point: str, name: str) -> Mark:
        multibody = self.multibody
        link = multibody.tree.names[multibody.mechanism.owners[point]]
        frame = self._frames[link].copy()
        frame[:3, 3] = multibody.first.point(point)[0, 0]
        return self._mark(link, name, frame)

    def _mark_closure(self, closure: Closure) -> list[Mark]:
        """One frame in each of its links. They coincide at the first pose, with z along a hinge's axis."""
        z = closure.freedom.axis
        x = square_to(z)
        frame = np.eye(4)
        frame[:3] = np.column_stack([x, cross(z, x), z, closure.freedom.point])
        names = self.multibody.tree.names
        ends = enumerate((closure.first, closure.second), start=1)
        return [self._mark(link, names.new(f"closing_{closure.joint}_{number}"), frame) for number, link in ends]

    def _add_mimics(self) -> list[str]:
        """Returns the names of the ties that no mimic can stand for. No joint mimics one that is a mimic itself."""
        multibody = self.multibody
        driven = {name for motor in multibody.mechanism.driven_joints for name in multibody.tree.terms(motor)}
        mimics: dict[str, _Mimic] = {}
        others = []
        for tie in self.ties:
            terms = _without(mimics, tie)
            undriven = [name for name in terms if name not in driven]
            if tie.periodic or len(terms) not in (0, 2) or (terms and not undriven):
                others.append(tie.name)
            elif terms:
                follower = undriven[0]
                (leader,) = terms.keys() - {follower}
                ratio = -terms[leader] / terms[follower]
                mimics |= {
                    name: _Mimic(leader, ratio * old.multiplier)
                    for name, old in mimics.items()
                    if old.joint == follower
                }
                mimics[follower] = _Mimic(leader, ratio)
        for name, mimic in mimics.items():
            add(self._joints[name], "mimic", joint=mimic.joint, multiplier=mimic.multiplier, offset=0)
        return others


def _without(mimics: dict[str, _Mimic], tie: Tie) -> dict[str, float]:
    """The tie's balance, in the joints that are no mimics. Nothing is left of one that the others imply."""
    terms: dict[str, float] = {}
    for name, coefficient in tie.balance.items():
        joint, multiplier = mimics.get(name, (name, 1.0))
        term = coefficient * multiplier
        if np.isclose(terms.get(joint, 0.0), -term, rtol=1e-9, atol=0):
            del terms[joint]
        else:
            terms[joint] = terms.get(joint, 0.0) + term
    return terms


def origin(pose: np.ndarray) -> dict[str, np.ndarray]:
    """R = Rz(yaw) Ry(pitch) Rx(roll). The yaw is taken off first, so a pitch of 90° needs no case of its own."""
    yaw = np.arctan2(pose[1, 0], pose[0, 0])
    cosine, sine = np.cos(yaw), np.sin(yaw)
    rest = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]]) @ pose[:3, :3]
    pitch = np.arctan2(-rest[2, 0], rest[0, 0])
    roll = np.arctan2(-rest[1, 2], rest[1, 1])
    return {"xyz": pose[:3, 3], "rpy": np.array([roll, pitch, yaw])}
