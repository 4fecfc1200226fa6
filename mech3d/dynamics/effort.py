"""The torque or force that each drive must give, by virtual power. There is no friction."""

from collections.abc import Iterator, Mapping

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.errors import unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.dynamics import DynamicsTable, LoadTable, SpringTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.units import METRES

_Wrench = tuple[str, np.ndarray, np.ndarray, np.ndarray]  # link, a point in its frame, the force there, a torque
_NONE = np.zeros(3)


def drive_effort(motion: Motion, masses: Mapping[str, Mass] | None = None) -> dict[str, np.ndarray]:
    """N·m or N in each frame, by driven link. Masses that [dynamics] states replace those of `masses`."""
    scene, metres = motion.scene, METRES[motion.scene.units]
    table = scene.document.dynamics or DynamicsTable.model_validate({})
    wrenches = list(_inertia(motion, table, masses or {}))
    wrenches += [_load(scene, load, ("dynamics", "loads", name)) for name, load in table.loads.items()]
    for name, spring in table.springs.items():
        wrenches += _spring(motion, spring, ("dynamics", "springs", name))
    efforts = {}
    for index, drive in enumerate(motion.mechanism.drives):
        virtual, power = motion.per_drive(index), np.zeros(len(motion.time))
        for link, point, force, torque in wrenches:
            power += (force * virtual.carried(link, point, 1) * metres + torque * virtual.angular_velocity(link)).sum(1)
        efforts[drive.link] = -power / (1 if drive.coordinate.rotary else metres)
    return efforts


def _link(scene: Scene, name: str, key: Key) -> str:
    if name not in scene.mechanism.links:
        raise scene.error(key, unknown("link", name, scene.mechanism.links))
    return name


def _point(scene: Scene, name: str, key: Key) -> tuple[str, np.ndarray]:
    owners = scene.mechanism.owners
    if name not in owners:
        raise scene.error(key, unknown("point", name, owners))
    return owners[name], scene.mechanism.links[owners[name]].points[name]


def _inertia(motion: Motion, table: DynamicsTable, masses: Mapping[str, Mass]) -> Iterator[_Wrench]:
    scene, metres = motion.scene, METRES[motion.scene.units]
    every = {link: mass for link, mass in masses.items() if link in motion.links}
    for link, given in table.links.items():
        key = ("dynamics", "links", link)
        kilograms, inertia = scene.value(given.mass, (*key, "mass")), scene.value(given.inertia, (*key, "inertia"))
        scene.values.require(min(kilograms, inertia) >= 0, key, "a mass or an inertia cannot be negative")
        every[_link(scene, link, key)] = Mass(kilograms, scene.vector(given.centre, key) * metres, inertia * np.eye(3))
    gravity = scene.vector(table.gravity, ("dynamics", "gravity"))
    for link, mass in every.items():
        turn, spin = motion.pose(link)[:, :3, :3], motion.angular_velocity(link)
        tensor = turn @ mass.inertia @ turn.swapaxes(1, 2)
        momentum, change = (np.einsum("fij,fj->fi", tensor, each) for each in (spin, motion.angular_acceleration(link)))
        force = mass.mass * (gravity - motion.carried(link, mass.centre / metres, 2) * metres)
        yield link, mass.centre / metres, force, -change - np.cross(spin, momentum)


def _load(scene: Scene, load: LoadTable, key: Key) -> _Wrench:
    if load.point and load.force and not (load.link or load.torque):
        return *_point(scene, load.point, key), scene.vector(load.force, key), _NONE
    if load.link and load.torque and not (load.point or load.force):
        return _link(scene, load.link, key), _NONE, _NONE, scene.vector(load.torque, key)
    raise scene.error(key, "give a point and a force, or a link and a torque")


def _spring(motion: Motion, spring: SpringTable, key: Key) -> list[_Wrench]:
    scene = motion.scene
    if spring.link and not spring.between:
        link = _link(scene, spring.link, key)
        return [(link, _NONE, _NONE, _push(scene, spring, key, motion.angle(link), "angle") * motion.axis(link))]
    if not spring.between or spring.link:
        raise scene.error(key, "give either two points, `between`, or a `link` for a torsion spring")
    ends = [_point(scene, name, (*key, "between")) for name in spring.between]
    span = motion.position(spring.between[1]) - motion.position(spring.between[0])
    length = np.linalg.norm(span, axis=1)
    force = _push(scene, spring, key, length, "length") * span / np.maximum(length, 1e-300)[:, None]
    return [(*ends[0], -force, _NONE), (*ends[1], force, _NONE)]


def _push(scene: Scene, spring: SpringTable, key: Key, at: np.ndarray, kind: Kind) -> np.ndarray:
    force, stiffness, free = (
        scene.value(getattr(spring, name), (*key, name)) for name in ("force", "stiffness", "free")
    )
    push = force + stiffness * (free - at)
    if spring.curve is None:
        refuse_idle_keys(scene.values, key, spring)
    else:
        push = push + _tabulated_push(scene, spring, (*key, "curve"), at, kind)
    return np.asarray(push[:, None])


def _tabulated_push(scene: Scene, spring: SpringTable, key: Key, at: np.ndarray, kind: Kind) -> np.ndarray:
    from scipy.interpolate import CubicSpline

    assert spring.curve is not None
    roles: dict[str, Kind] = {kind: kind, "force": "force" if kind == "length" else "number"}
    rows = read_rows(scene.values, spring.curve, key, spring, roles, scene.units)
    rows = rows[np.argsort(rows[:, 0])]
    slack = 1e-3 * np.ptp(rows[:, 0])  # for a table whose ends are the rounded ends of the travel
    covers = (np.diff(rows[:, 0]) > 0).all() and rows[0, 0] - slack < at.min() and at.max() < rows[-1, 0] + slack
    scene.values.require(covers, key, f"the curve needs one row for each {kind}, from {at.min():.6g} to {at.max():.6g}")
    spline = CubicSpline(*rows.T)
    if remark := overshoot_remark(rows, spline, False, kind):
        scene.values.note(key, remark)
    return np.asarray(spline(at))
