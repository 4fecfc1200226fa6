"""Any joints as one system of equations, with its Jacobian.

Rows may be redundant, since the system is solved by least squares. Lengths are in units of the group's size and each
link turns about the middle of its joints, so that the conditioning does not depend on the scene's scale or position.

A state is a row of (position, quaternion) for each link, then the joint coordinates that drives and couplings need.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mech3d.jet import linear, plain
from mech3d.kinematics.constraints import Constraints
from mech3d.kinematics.gearing import Imposed, Mesh, canonical
from mech3d.kinematics.geometry import (
    LEVI,
    crossing,
    quaternion_rotation,
    quaternion_turned,
    rotation_quaternion,
    turned,
)
from mech3d.kinematics.linkage import Linkage, pick
from mech3d.kinematics.poses import Flat, Poses, Spatial, xy
from mech3d.kinematics.spatial import Gauge
from mech3d.model import GROUND

_SWEEP = LEVI.transpose(1, 2, 0).reshape(3, 9)  # arm → how each of its components moves for each small turn


class Given(NamedTuple):
    """What is known in each of B cases."""

    rows: np.ndarray  # the design
    frames: Any  # (B, bases, 4, 3)
    goals: Any  # (B, relations)

    def subset(self, index: Any) -> "Given":
        return Given(self.rows[index], self.frames[index], self.goals[index])


class Equations:
    """The joints of `links` with each other and with `known` links."""

    def __init__(
        self,
        linkage: Linkage,
        links: tuple[str, ...],
        known: set[str],
        imposed: Sequence[Imposed],
        meshes: Sequence[Mesh],
        gauges: Sequence[Gauge] = (),
    ) -> None:
        self.linkage, self.links, self.known, self.imposed, self.meshes = linkage, links, known, imposed, meshes
        self.freedoms = [0, 1, 5] if linkage.planar else [0, 1, 2, 3, 4, 5]
        wanted = [each.coordinate for each in imposed] + [c for mesh in meshes for c in (mesh.first, mesh.second)]
        self.coordinates = list(dict.fromkeys(canonical(each)[0] for each in wanted))
        self.width = 7 * len(links) + len(self.coordinates)  # of a state
        self.cases = max(8, 10_000 // (len(links) + 1) ** 2)  # to solve at once, so that the Jacobians stay in cache
        constraints = Constraints(linkage, links, known, gauges, self.coordinates)
        self.pairs, self._measures = constraints.pairs, constraints.measures
        self._vanishing, self._products = constraints.vanishing, constraints.products
        self._compile()

    def gauged(self, gauges: Sequence[Gauge]) -> "Equations":
        return Equations(self.linkage, self.links, self.known, self.imposed, self.meshes, gauges)

    def given(self, linkage: Linkage, poses: Poses, drives: list[Any], shape: tuple[int, int]) -> Given:
        """The known links and drives over (designs, frames), as B = designs × frames cases."""

        def cases(*parts: np.ndarray) -> np.ndarray:
            full = [np.broadcast_to(part, shape + part.shape[2:]) for part in parts]
            return np.stack(full, axis=2).reshape(-1, len(parts), *parts[0].shape[2:])

        scale = linkage.pick(self.scale)[..., None]
        places = [poses[base].point(linkage.pick(self.centres[base])) / scale for base in self.bases]
        axes = linear(cases, *(poses[base].rotation for base in self.bases))
        frames = linear(_frames, axes, linear(cases, *places))
        goals = [each.value(linkage, drives) for each in self.imposed] + [linkage.pick(m.phase) for m in self.meshes]
        rows = np.repeat(linkage.rows, shape[1])
        if not goals:
            return Given(rows, frames, np.zeros((len(rows), 0)))
        return Given(rows, frames, linear(cases, *goals) * pick(self._goal_scales, rows))

    def frames(self, state: np.ndarray) -> np.ndarray:
        bodies = self.bodies(state)
        return _frames(quaternion_rotation(bodies[..., 3:]), bodies[..., :3])

    def bodies(self, state: np.ndarray) -> np.ndarray:
        return state[:, : 7 * len(self.links)].reshape(len(state), len(self.links), 7)

    def residual(self, frames: Any, coordinates: Any, given: Given) -> tuple[Any, Any]:
        """The residual (B, rows) and the markers (B, markers, 3). Takes Jets too."""
        count, vanishing, products = len(given.rows), len(self._vanishing), len(self._products)
        every = linear(lambda a, b: np.concatenate((a, b), 1).reshape(count, -1, 3), frames, given.frames)
        markers = pick(self._markers, given.rows) @ every
        parts = [linear(lambda each: each[:, :vanishing].reshape(count, -1), markers)]
        if products:
            product = (markers[:, vanishing : vanishing + products] * markers[:, vanishing + products :]) @ np.ones(3)
            parts.append(product)
        if self.coordinates:
            cos, sin, travel = self._readings
            parts[1] = product - np.cos(coordinates) @ cos - np.sin(coordinates) @ sin - coordinates @ travel
            parts.append((pick(self._relations, given.rows) @ coordinates[..., None])[..., 0] - given.goals)
        return linear(lambda *each: np.concatenate(each, 1), *parts), markers

    def linearised(self, state: np.ndarray, given: Given) -> tuple[np.ndarray, np.ndarray]:
        """The residual, and its Jacobian for small moves and turns of each link and changes of each coordinate."""
        frames, coordinates = self.frames(state), state[:, 7 * len(self.links) :]
        residual, markers = self.residual(frames, coordinates, given)
        count, links, total = len(state), len(self.links), markers.shape[1]
        vanishing, products, columns = len(self._vanishing), len(self._products), links * len(self.freedoms)
        arms = pick(self._arms, given.rows) @ frames[:, :, :3]
        sweeps = (arms.reshape(-1, 3) @ self._sweep).reshape(count, links, total, 3, self._sweep.shape[1] // 3)
        rates = np.empty((count, total, 3, links, len(self.freedoms)))
        rates[..., : self._shifts.shape[-1]] = self._shifts
        rates[..., self._shifts.shape[-1] :] = sweeps.transpose(0, 2, 3, 1, 4)
        rates = rates.reshape(count, total, 3, columns)
        if not products:
            return residual, rates.reshape(count, 3 * total, columns)
        jacobian = np.zeros((count, residual.shape[1], columns + len(self.coordinates)))
        first, last, middle = 3 * vanishing, 3 * vanishing + products, vanishing + products
        jacobian[:, :first, :columns] = rates[:, :vanishing].reshape(count, first, columns)
        jacobian[:, first:last, :columns] = (
            markers[:, middle:, None] @ rates[:, vanishing:middle]
            + markers[:, vanishing:middle, None] @ rates[:, middle:]
        )[:, :, 0]
        if self.coordinates:
            cos, sin, travel = (each.T for each in self._readings)
            angles = coordinates[:, None]
            jacobian[:, first:last, columns:] = np.sin(angles) * cos - np.cos(angles) * sin - travel
            jacobian[:, last:, columns:] = pick(self._relations, given.rows)
        return residual, jacobian

    def point(
        self, linkage: Linkage, frames: np.ndarray, link: str, local: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Where a link's point is, (B, 3) in sizes of the mechanism, and its Jacobian, (B, 3, columns)."""
        index, count = self.links.index(link), len(self.freedoms)
        arm = turned(((local - linkage.pick(self.centres[link])) / linkage.size[..., None])[:, 0], frames[:, index, :3])
        sweep = crossing(arm)
        rates = np.zeros((len(frames), 3, len(self.links) * count + len(self.coordinates)))
        whole = np.concatenate((np.broadcast_to(np.eye(3), sweep.shape), sweep), axis=2)
        rates[..., index * count : (index + 1) * count] = whole[..., self.freedoms]
        return frames[:, index, 3] + arm, rates

    def twists(self, step: np.ndarray) -> np.ndarray:
        """(B, links, 6): each link's move and turn in a step."""
        shape = (len(step), len(self.links), len(self.freedoms))
        own = step[:, : shape[1] * shape[2]].reshape(shape)
        if shape[2] == 6:
            return own
        twists = np.zeros((*shape[:2], 6))
        twists[..., self.freedoms] = own
        return twists

    def stepped(self, state: np.ndarray, step: np.ndarray) -> np.ndarray:
        twists, bodies, split = self.twists(step), self.bodies(state), 7 * len(self.links)
        moved = np.concatenate(
            (bodies[..., :3] + twists[..., :3], quaternion_turned(bodies[..., 3:], twists[..., 3:])), 2
        )
        coordinates = state[:, split:] + step[:, step.shape[1] - len(self.coordinates) :]
        return np.concatenate((moved.reshape(len(state), split), coordinates), 1)

    def rates(self, frames: np.ndarray, step: np.ndarray) -> np.ndarray:
        """How fast `frames` change when the state changes at the rate `step`."""
        twists = self.twists(step)
        return _frames(frames[:, :, :3] @ crossing(twists[..., 3:]), twists[..., :3])

    def state(self, linkage: Linkage, poses: Poses, given: Given, shape: tuple[int, int]) -> np.ndarray:
        """The state for these poses of the group's links."""
        state: np.ndarray = np.zeros((*shape, self.width))
        for index, link in enumerate(self.links):
            place = poses[link].point(linkage.pick(self.centres[link]))
            quaternion = rotation_quaternion(poses[link].rotation)
            if linkage.planar:
                place = place * [1, 1, 0] + (linkage.height(link) + linkage.pick(self.centres[link])[..., 2])[
                    ..., None
                ] * [0, 0, 1]
                quaternion = quaternion * [1, 0, 0, 1] + [1e-30, 0, 0, 0]
            state[..., 7 * index : 7 * index + 3] = place / linkage.pick(self.scale)[..., None]
            state[..., 7 * index + 3 : 7 * index + 7] = quaternion
        state = state.reshape(shape[0] * shape[1], -1)
        if self.coordinates:
            zeros = state[:, 7 * len(self.links) :]
            markers = self.residual(self.frames(state), zeros, given)[1][:, len(self._vanishing) :]
            products = (markers[:, : len(self._products)] * markers[:, len(self._products) :]).sum(-1)
            cos, sin, travel = (products @ each.T for each in self._readings)
            zeros[:] = self._wound(np.arctan2(sin, cos) + travel, given)
        return state

    def poses(self, linkage: Linkage, frames: Any, shape: tuple[int, int]) -> Poses:
        frames = linear(lambda each: each.reshape(*shape, *each.shape[1:]), frames)
        poses: Poses = {}
        for index, link in enumerate(self.links):
            centre, rotation = linkage.pick(self.centres[link]), frames[:, :, index, :3]
            place = frames[:, :, index, 3] * linkage.pick(self.scale)[..., None]
            if linkage.planar:
                poses[link] = Flat(xy(place), xy(rotation[..., 0, :]), xy(centre), linkage.height(link))
            else:
                poses[link] = Spatial(place - turned(centre, rotation), rotation)
        return poses

    def _wound(self, coordinates: np.ndarray, given: Given) -> np.ndarray:
        """Poses give angles only up to whole turns; take the turns that best suit the drives and couplings."""
        relations = pick(self._relations, given.rows)
        miss = plain(given.goals)[..., None] - relations @ coordinates[..., None]
        turns = np.round((np.linalg.pinv(relations) @ miss)[..., 0] / (2 * np.pi))
        wound = coordinates + 2 * np.pi * turns * [each.rotary for each in self.coordinates]
        # That shares a miss out among the slow coordinates, where it rounds to nothing. A fast gear must take it up.
        settled = {at for at, each in enumerate(self.coordinates) if {each.base, each.link} <= self.known}
        for row in range(relations.shape[1]):
            factors = relations[:, row]
            free = [
                at for at in np.flatnonzero(factors[0]).tolist() if at not in settled and self.coordinates[at].rotary
            ]
            if free:
                fastest = min(free, key=lambda at: abs(factors[0, at]))
                left = (plain(given.goals)[:, row] - (factors * wound).sum(axis=1)) / factors[:, fastest]
                wound[:, fastest] += 2 * np.pi * np.round(left / (2 * np.pi))
            settled.update(free)
        return wound

    def _compile(self) -> None:
        markers = [each[1] for each in self._vanishing] + [each[side] for side in (1, 2) for each in self._products]
        terms = [(index, *term) for index, marker in enumerate(markers) for term in marker]
        self.bases = tuple(dict.fromkeys([GROUND, *(link for _, link, _, _ in terms if link not in self.links)]))
        order = {link: index for index, link in enumerate((*self.links, *self.bases))}
        self.centres, self.scale = {}, self.linkage.size
        for link in order:
            points = [vector * sign for _, own, vector, sign in terms if own == link and sign]
            self.centres[link] = sum(points, np.zeros((1, 1, 3))) / max(len(points), 1)
        designs = max(len(each) for each in (self.scale, *(term[2] for term in terms)))
        table = np.zeros((designs, len(markers), len(order), 4))
        for index, link, vector, sign in terms:
            local = (vector - sign * self.centres[link]) / self.scale[..., None] if sign else vector
            table[:, index, order[link], :3] += local[:, 0]
            table[:, index, order[link], 3] += sign
        own, shifts = table[:, :, : len(self.links)], 2 if self.linkage.planar else 3
        self._markers = table.reshape(designs, len(markers), -1)
        self._arms = np.ascontiguousarray(own[..., :3].swapaxes(1, 2))
        self._shifts = own[0, :, None, :, 3, None] * np.eye(3)[:, None, :shifts]
        self._sweep = np.ascontiguousarray(_SWEEP[:, 2::3]) if self.linkage.planar else _SWEEP
        self._compile_coordinates()
        # The joint or coupling that each row belongs to; "" for gauges and drives.
        self.labels = [name for name, _ in self._vanishing for _ in range(3)] + [each[0] for each in self._products]
        self.labels += [""] * len(self.imposed) + [mesh.name for mesh in self.meshes]

    def _compile_coordinates(self) -> None:
        self._readings = np.zeros((3, len(self.coordinates), len(self._products)))  # cos, sin, travel → product
        row = self._measures
        for index, coordinate in enumerate(self.coordinates):
            for kind in (0, 1) if coordinate.rotary else (2,):
                self._readings[kind, index, row] = 1
                row += 1
        relations = [[(each.coordinate, np.ones((1, 1)))] for each in self.imposed]
        relations += [[(mesh.second, np.ones((1, 1))), (mesh.first, -mesh.ratio)] for mesh in self.meshes]
        designs = max([len(self.scale), *(len(mesh.ratio) for mesh in self.meshes)])
        table = np.zeros((designs, len(relations), len(self.coordinates)))
        for row, relation in enumerate(relations):
            for coordinate, factor in relation:
                key, sign = canonical(coordinate)
                table[:, row, self.coordinates.index(key)] += sign * (factor * (1 if key.rotary else self.scale))[:, 0]
        self._goal_scales = 1 / np.maximum(np.abs(table).max(axis=2, initial=0), 1e-300)
        self._relations = table * self._goal_scales[..., None]


def _frames(rotations: np.ndarray, places: np.ndarray) -> np.ndarray:
    return np.concatenate((rotations, places[..., None, :]), -2)
