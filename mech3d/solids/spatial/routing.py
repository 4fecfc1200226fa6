"""One trial of a spatial layout: the joints' hardware, the rods that join it into links, and the frame's legs."""

from itertools import pairwise

import numpy as np

from mech3d.kinematics.geometry import square_to
from mech3d.scene import GROUND
from mech3d.solids.own_parts import mounts, point3
from mech3d.solids.planar.discs import hull
from mech3d.solids.shapes import Cut, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.spatial.hardware import Capsule, Choose, Hardware, Run, rod
from mech3d.solids.style import Style

_BENDS = [(0, 0), *((reach, quarter) for reach in (1, 2.2) for quarter in range(4))]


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
        self._frame()

    def shape(self, link: str) -> Shape:
        body = self.bodies[link]
        whole = Union(tuple(body.shapes))
        return Cut(whole, tuple(body.bores)) if body.bores else whole

    def _path(self, link: str, points: list[np.ndarray]) -> None:
        radius, shapes = self.hardware.radius(link), self.bodies[link].shapes
        for start, end in pairwise(points):
            if np.linalg.norm(end - start) > 0.3 * radius:
                # No two rods are quite alike, since tangent surfaces would not be watertight.
                shapes.append(rod(start, end, radius * (0.995 - 0.003 * (len(shapes) % 7))))
            self.capsules.append(Capsule(link, start, end, 1.04 * radius))
        known = [each.centre for each in shapes if isinstance(each, Sphere)]
        for point in points:
            if all(np.linalg.norm(point - centre) > 0.05 * radius for centre in known):
                shapes.append(Sphere(point3(point), 1.04 * radius))
                known.append(point3(point))

    def _link(self, link: str) -> None:
        """Rods along the shortest tree through the link's ports and its own points, each of which may be bent."""
        points, joints = self.run.mechanism.links[link].points, self.run.mechanism.joints
        left = self.bodies[link].ports + [point for name, point in points.items() if name not in joints]
        joined = [left.pop(0)]
        self._path(link, joined)
        while left:
            spans = np.linalg.norm(np.array(left)[:, None] - np.array(joined), axis=2)
            far, near = np.unravel_index(np.round(spans / self.style.common.pin, 6).argmin(), spans.shape)
            start, end, length = joined[near], left.pop(far), spans[far, near]
            joined.append(end)
            reach, quarter = self.choose(f"{link} bend {len(joined)}", _BENDS)
            if not reach or length < self.style.common.pin:
                self._path(link, [start, end])
                continue
            along = (end - start) / length
            way = [square_to(along), np.cross(along, square_to(along))][quarter % 2] * (1 if quarter < 2 else -1)
            aside = way * reach * max(3 * self.style.common.pin, 0.12 * length)
            self._path(link, [start, start + 0.15 * (end - start) + aside, end - 0.15 * (end - start) + aside, end])

    def _frame(self) -> None:
        """A leg from each of the frame's ports to a base plate, which lies below all that moves."""
        down, sizes = self.down, self.style.of(GROUND)
        depth = max(
            float((self.run.poses[each.link][::2, :3] @ [*point, 1] @ down).max()) + each.radius
            for each in self.capsules
            for point in (each.start, each.end)
        )
        ports, radius = self.bodies[GROUND].ports, self.hardware.radius(GROUND)
        depth = max(depth, *(port @ down + radius for port in ports)) + 1.5 * sizes.pin
        frame = np.array([square_to(down), np.cross(-down, square_to(down)), -down])
        feet = []
        for at, port in enumerate(ports):
            reach, eighth = self.choose(f"leg {at}", [(0, 0), *((r, n) for r in (1, 2.5, 5) for n in (0, 2, 4, 6)), *((r, n) for r in (2.5, 9) for n in (1, 3, 5, 7))])
            elbow = port + reach * 3 * sizes.pin * np.array([np.cos(eighth * np.pi / 4), np.sin(eighth * np.pi / 4), 0]) @ frame
            foot = elbow + down * (depth - elbow @ down)
            self._path(GROUND, [port, elbow])
            self.capsules.append(Capsule(GROUND, elbow, foot, 1.05 * radius))
            sunk = foot + down * sizes.thickness / 2
            self.bodies[GROUND].shapes += [rod(elbow, sunk, 0.97 * radius), rod(sunk, foot - down * sizes.pin, 2.2 * radius, 1.3 * radius)]
            feet.append((complex(*(frame @ foot)[:2]), 2.2 * radius + 1.2 * sizes.width))
        matrix = np.eye(4)
        matrix[:3, :3] = frame.T
        self.bodies[GROUND].shapes.append(Placed(Plate(hull(feet), (), -depth - 1.2 * sizes.thickness, -depth), matrix))
