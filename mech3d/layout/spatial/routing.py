"""One trial of a spatial layout: the joints' hardware, the rods that join it into links, and the frame's legs."""

import math
from itertools import combinations, pairwise

import numpy as np

from mech3d.geometry import cross, square_to
from mech3d.layout.planar.discs import hull
from mech3d.layout.spatial.bodies import Capsule, Run, rod
from mech3d.layout.spatial.hardware import Choose, Hardware
from mech3d.layout.style import Style
from mech3d.layout.user_parts import mounts, point3, wires
from mech3d.model import GROUND
from mech3d.solids.shapes import Cut, Placed, Plate, Shape, Sphere, Union

_BENDS = [(0, 0), *((reach, quarter) for reach in (1, 2.2) for quarter in range(4))]
_ASIDE = np.array([(0, 0, 0), *((r * x, r * y, 0) for r in (3, 8, 20) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)))])


class Trial:
    def __init__(self, run: Run, style: Style, choose: Choose) -> None:
        self.run, self.style, self.choose = run, style, choose
        film = run.motion.scene.document.film
        up = film.up if film else "y"
        first = np.eye(3)["xyz".index(up[-1])] * (1 if up[0] == "-" else -1)
        self.down = choose("base", [first, *(way for way in (*-np.eye(3)[::-1], *np.eye(3)) if way @ first < 1)])
        self.hardware = Hardware(run, style, choose, self.down)
        self.capsules, self.bodies = self.hardware.capsules, self.hardware.bodies
        for link in run.mechanism.links:
            self.bodies[link].ports += mounts(run.motion.scene, link)
            if link != GROUND:
                self._link(link)
                self.capsules += [Capsule(link, *wire) for wire in wires(run.motion.scene, link)]
        self._frame()

    def shape(self, link: str) -> Shape:
        return self._bored(link, self.bodies[link].shapes)

    def pieces(self, link: str) -> dict[str, Shape]:
        """What each joint gives the link, by the joint's name, and the rods between under an empty name."""
        body = self.bodies[link]
        labels = [body.seats.get(index, "") for index in range(len(body.shapes))]
        return {
            label: self._bored(link, [shape for shape, own in zip(body.shapes, labels, strict=True) if own == label])
            for label in dict.fromkeys(labels)
        }

    def _bored(self, link: str, shapes: list[Shape]) -> Shape:
        bores = self.bodies[link].bores
        return Cut(Union(tuple(shapes)), tuple(bores)) if bores else Union(tuple(shapes))

    def _path(self, link: str, points: list[np.ndarray]) -> None:
        radius, shapes = self.hardware.radius(link), self.bodies[link].shapes
        for start, end in pairwise(points):
            if math.dist(start, end) > 0.3 * radius:
                # No two rods are quite alike, since tangent surfaces would not be watertight.
                shapes.append(rod(start, end, radius * (0.995 - 0.003 * (len(shapes) % 7))))
            self.capsules.append(Capsule(link, start, end, 1.04 * radius))
        known = [each.centre for each in shapes if isinstance(each, Sphere)]
        for point in points:
            if all(math.dist(point, centre) > 0.05 * radius for centre in known):
                shapes.append(Sphere(point3(point), 1.04 * radius))
                known.append(point3(point))

    def _link(self, link: str) -> None:
        """Rods along the shortest tree through the link's ports and its own points, each of which may be bent."""
        points, joints = self.run.mechanism.links[link].points, self.run.mechanism.joints
        tracers = [point for name, point in points.items() if name not in joints]
        left = self.bodies[link].ports + ([] if mounts(self.run.motion.scene, link) else tracers)
        body, nodes, order = self.bodies[link], dict(enumerate(left)), [0]
        self._path(link, [nodes[0]])
        while len(order) < len(nodes):
            ends = {at: [nodes[at], *([body.spares[at].end] if at in body.spares else [])] for at in nodes}
            edges = (
                (a, b, i, j)
                for a in order
                for b in nodes
                if b not in order
                for i in range(len(ends[a]))
                for j in range(len(ends[b]))
            )
            a, b, i, j = min(
                edges,
                key=lambda e: math.dist(ends[e[0]][e[2]], ends[e[1]][e[3]]) + (e[2] + e[3]) * self.style.common.pin,
            )
            for stub in (body.spares[at] for at, spare in ((a, i), (b, j)) if spare):
                body.seats[len(body.shapes)] = stub.tags[0]
                body.shapes.append(rod(stub.start, stub.end, 0.99 * stub.radius))
                self.capsules.append(stub)
            self._rod(link, f"{link} bend {b}", ends[a][i], ends[b][j])
            order.append(b)
        if len(nodes) == 3 and not body.spares and self.choose(f"{link} brace", (True, False)):
            self._path(link, list(max(combinations(left, 2), key=lambda pair: math.dist(*pair))))

    def _rod(self, link: str, key: str, start: np.ndarray, end: np.ndarray) -> None:
        (reach, quarter), length = self.choose(key, _BENDS), math.dist(start, end)
        if not reach or length < self.style.common.pin:
            return self._path(link, [start, end])
        along = (end - start) / length
        way = [square_to(along), cross(along, square_to(along))][quarter % 2] * (1 if quarter < 2 else -1)
        aside = way * reach * max(2 * self.style.common.pin, 0.1 * length)
        return self._path(link, [start, start + 0.15 * (end - start) + aside, end - 0.15 * (end - start) + aside, end])

    def _elbows(self, port: int, frame: np.ndarray) -> list[np.ndarray]:
        """Where a leg may go before it turns down: nowhere, sideways, or out along its bearing's axis."""
        along = [reach * self.run.mechanism.size * self.hardware.axes.get(port, frame[0]) for reach in (0.15, 0.4, 0.8)]
        return [*(_ASIDE * self.style.common.pin @ frame), *along]

    def _frame(self) -> None:
        """A leg from each of the frame's ports to a base plate, which lies below all that moves."""
        down, sizes = self.down, self.style.of(GROUND)
        depth = max(
            float((down @ pose[::4, :3] @ np.array([[*point, 1] for point, _ in own]).T + [r for _, r in own]).max())
            for link, pose in self.run.poses.items()
            if (
                own := [
                    (point, each.radius)
                    for each in self.capsules
                    if each.link == link
                    for point in (each.start, each.end)
                ]
            )
        )
        ports, radius = self.bodies[GROUND].ports, self.hardware.radius(GROUND)
        depth = max(depth, *(port @ down + radius for port in ports)) + 1.5 * sizes.pin
        frame = np.array([square_to(down), cross(-down, square_to(down)), -down])
        feet, elbows = [], []
        for at, port in enumerate(ports):
            elbow = port + self.choose(f"leg {at}", self._elbows(at, frame))
            depth = max(depth, elbow @ down + 3 * sizes.pin)
            elbows.append((port, elbow))
        for port, elbow in elbows:
            foot = elbow + down * (depth - elbow @ down)
            self._path(GROUND, [port, elbow])
            knee = (elbow + foot) / 2
            self.capsules += [Capsule(GROUND, elbow, knee, 1.35 * radius), Capsule(GROUND, knee, foot, 1.75 * radius)]
            sunk = foot + down * sizes.thickness / 2
            self.bodies[GROUND].shapes += [
                rod(sunk, elbow, 1.75 * radius, 0.95 * radius),
                rod(sunk, foot - down * 0.6 * sizes.pin, 2.6 * radius),
            ]
            feet.append((complex(*(frame @ foot)[:2]), 2.6 * radius + sizes.width))
        matrix = np.eye(4)
        matrix[:3, :3] = frame.T
        self.bodies[GROUND].shapes.append(Placed(Plate(hull(feet), (), -depth - 1.2 * sizes.thickness, -depth), matrix))
