"""The joints of a spatial mechanism as solids, each with rough stand-ins (capsules) for the search to keep apart."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mech3d.errors import MechanismError
from mech3d.geometry import cross, square_to
from mech3d.layout.kit import PRESSED
from mech3d.layout.spatial.bodies import Body, Capsule, Run, rod
from mech3d.layout.style import Style
from mech3d.layout.user_parts import point3
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Box, Cut, Placed, Shape, Sphere, Union
from mech3d.solids.shapes.meshing import unit

# Offers options for one decision, the likeliest first, and gives back the one that is being tried.
Choose = Callable[[str, Sequence[Any]], Any]
_WIDEST = np.radians(68)  # half the opening of a socket that still holds its ball


class Hardware:
    """One trial. `down` is the direction of the base, which the frame's own ports face."""

    def __init__(self, run: Run, style: Style, choose: Choose, down: np.ndarray) -> None:
        self.run, self.style, self.choose, self.down = run, style, choose, down
        self.bodies = {link: Body() for link in run.mechanism.links}
        self.capsules: list[Capsule] = []
        self.loose: list[tuple[str, str, str, Shape]] = []  # joint, kind, the link that carries it, shape
        self.notes: list[str] = []
        self.axes: dict[int, np.ndarray] = {}  # by the frame's port: its bearing's axis, away from the link in it
        makers = {"revolute": self._hinge, "spherical": self._ball, "universal": self._universal}
        self._feet: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {link: [] for link in self.bodies}  # foot, way
        # Balls first: a bearing is set level with its link's studs.
        for joint in sorted(run.mechanism.joints.values(), key=lambda joint: joint.type != "spherical"):
            if joint.type == "slot" or (joint.type == "spherical" and len(joint.links) > 2):
                cause = "a slot in space" if joint.type == "slot" else "a ball that more than two links share"
                raise MechanismError(f"there is no hardware for joint {joint.name}, {cause}; make it two joints")
            before = {link: len(self.bodies[link].shapes) for link in joint.links}
            makers.get(joint.type, self._slide)(joint)
            for link, count in before.items():
                body = self.bodies[link]
                body.seats = dict.fromkeys(range(count, len(body.shapes)), joint.name) | body.seats

    def radius(self, link: str) -> float:
        """Of the link's rods."""
        sizes = self.style.of(link)
        return min(0.23 * sizes.width, 0.7 * sizes.thickness) * (1.15 if link == GROUND else 1)

    def _side(self, link: str, joint: Joint, axis: np.ndarray) -> tuple[np.ndarray, float]:
        """The way, square to `axis`, in which a link's rod leaves a joint, and how far its other joints lie so."""
        inward = self.down * self.run.mechanism.size if link == GROUND else self.run.inward(link, joint)
        across = inward - axis * (inward @ axis)
        reach = float(np.linalg.norm(across))
        if reach < 0.02 * self.style.common.pin:
            across, reach = square_to(axis), 0.0
        across = unit(across)
        turn = np.radians(
            self.choose(
                f"{joint.name} {link} side", (0, 50, -50, 90, -90, 180) if link == GROUND or not reach else (0, 50, -50)
            )
        )
        return np.cos(turn) * across + np.sin(turn) * cross(axis, across), reach

    def _port(self, link: str, joint: Joint, start: np.ndarray, way: np.ndarray, length: float) -> None:
        end = start + way * length
        self.bodies[link].ports.append(end)
        self.bodies[link].shapes.append(rod(start, end, self.radius(link)))
        self.capsules.append(Capsule(link, start, end, self.radius(link), (joint.name, f"{joint.name} neck")))

    def _boss(self, link: str, joint: Joint, centre: np.ndarray, axis: np.ndarray, length: float, solid: bool) -> None:
        """A bearing, or if `solid` a collar, with a stub that leads clear of its neighbours on the axis."""
        sizes = self.style.at(joint.links)
        outer, half = 1.0 * sizes.pin, axis * length / 2
        self.bodies[link].shapes.append(rod(centre - half, centre + half, outer))
        self.capsules.append(Capsule(link, centre - 0.6 * half, centre + 0.6 * half, 1.12 * outer, (joint.name,)))
        way, reach = self._side(link, joint, axis)
        clear = 1.15 * outer + self.radius(link) * (1.5 if link == GROUND else 1) + 2 * self.style.gap
        if solid and reach < clear:  # a shaft, or a short crank, goes on from the collar's back
            way, clear = -axis, length / 2 + 0.2 * self.radius(link)
        elif link == GROUND:
            self.axes[len(self.bodies[link].ports)] = axis
        else:
            self.bodies[link].spares[len(self.bodies[link].ports)] = Capsule(
                link, centre, centre - way * clear, self.radius(link), (joint.name,)
            )
        self._port(link, joint, centre, way, clear)

    def _outward(self, link: str, joint: Joint) -> np.ndarray:
        """In a link's frame, the way from the rest of the mechanism to this joint, with a little of `down`."""
        run = self.run
        place = (run.poses[link].mean(axis=0) @ [*run.point(link, joint), 1])[:3]
        return np.asarray((place - run.middle + 0.05 * run.mechanism.size * self.down) @ run.poses[link][0, :3, :3])

    def _level(self, link: str, joint: Joint) -> tuple[float, float]:
        """Where along a joint's axis a link's studs end, and which way along it they point; 0 if it has none."""
        feet, axis = self._feet[link], joint.axes[link]
        if not feet:
            return 0.0, 0.0
        foot, way = np.mean(feet, axis=0)
        return float((foot - self.run.point(link, joint)) @ axis), float(np.round(way @ axis, 1))

    def _length(self, joint: Joint) -> float:
        return max(2 * self.style.at(joint.links).thickness, 2.3 * max(self.radius(link) for link in joint.links))

    def _hinge(self, joint: Joint) -> None:
        """The first link has the shaft, with a collar; the others turn on it, and a pressed cap holds them."""
        sizes, length, run = self.style.at(joint.links), self._length(joint), self.run
        order = sorted(joint.links, key=lambda link: (link == GROUND, self._side(link, joint, joint.axes[link])[1]))
        if order[-1] != GROUND and self.choose(f"{joint.name} owner", (False, True)):
            order.reverse()
        owner, play, pitch = order[0], sizes.clearance, length + sizes.clearance
        level, lean = self._level(owner, joint)
        lean = lean or np.round(-run.inward(owner, joint) @ joint.axes[owner] / sizes.pin)
        sign = (1 if (lean or self._outward(owner, joint) @ joint.axes[owner]) >= 0 else -1) * self.choose(
            f"{joint.name} sign", (1, -1)
        )
        shift = self.choose(f"{joint.name} shift", (0, 0.5, -0.5, 1, -1, 2, -2, 3.5, -3.5, 5))
        if not any(run.inward(link, joint).any() for link in order):  # a spherical linkage drawn at its centre
            sign, shift = 1, shift + 9
        first = sign * level + (shift - 0.5 * (order[-1] != GROUND and not level)) * pitch
        for at, link in enumerate(order):
            axis = sign * joint.axes[link]
            centre = run.point(link, joint) + axis * (first + at * pitch)
            self._boss(link, joint, centre, axis, length, solid=at == 0)
            if at:
                self.bodies[link].bores.append(rod(centre - axis * pitch, centre + axis * pitch, sizes.pin / 2 + play))
        axis = sign * joint.axes[owner]
        start = run.point(owner, joint) + axis * first
        top = start + axis * ((len(order) - 0.5) * pitch + play / 2)
        end = top + axis * 0.4 * sizes.pin
        self.bodies[owner].shapes.append(rod(start, end, sizes.pin / 2))
        cap = Cut(rod(top, end, 0.8 * sizes.pin), (rod(start, end + axis * play, sizes.pin / 2 + PRESSED * play),))
        self.loose.append((joint.name, "cap", owner, cap))
        self.capsules.append(Capsule(owner, top, top, 0.92 * sizes.pin, (joint.name,)))

    def _slide(self, joint: Joint) -> None:
        """A sleeve on a rail; or, where a rail would run through something, on a plunger that is held at one end."""
        mechanism = self.run.mechanism
        guide, runner = sorted(
            joint.links,
            key=lambda link: (link != GROUND, not any(GROUND in j.links for j in mechanism.joints_of(link))),
        )
        forms = [None, *((a, b, sign) for a, b in ((runner, guide), (guide, runner)) for sign in (1, -1))]
        along = [float(self.run.inward(link, joint) @ joint.axes[link]) for link in (runner, guide)]
        if GROUND not in joint.links and along[0] * along[1] < 0:  # a leg that telescopes
            forms.insert(0, forms.pop(1 if along[0] < 0 else 2))
        if (form := self.choose(f"{joint.name} form", forms)) is None:
            self._rail(joint, guide, runner)
        else:
            self._plunger(joint, *form)

    def _bar(self, joint: Joint, guide: str, start: np.ndarray, end: np.ndarray, play: float) -> Shape:
        """Round, or square if it must not turn."""
        pin, axis = self.style.at(joint.links).pin, unit(end - start)
        if joint.type == "cylindrical":
            return rod(start, end, pin / 2 + play)
        matrix, half, flat = np.eye(4), 0.4 * pin + play, square_to(joint.axes[guide])
        matrix[:3] = np.column_stack((flat, np.cross(axis, flat), axis, start))
        return Placed(Box((-half, -half, 0), (half, half, float(np.linalg.norm(end - start)))), matrix)

    def _sleeve(self, joint: Joint, link: str, guide: str, centre: np.ndarray) -> None:
        run, length = self.run, 2 * self._length(joint)
        self._boss(link, joint, centre, joint.axes[link], length, solid=False)
        there, reach = (run.between(link, guide)[0] @ [*centre, 1])[:3], joint.axes[guide] * length
        bore = self._bar(joint, guide, there - reach, there + reach, self.style.at(joint.links).clearance)
        self.bodies[link].bores.append(Placed(bore, run.between(guide, link)[0]))

    def _end_stop(self, link: str, joint: Joint, centre: np.ndarray, axis: np.ndarray, solid: bool) -> None:
        """A boss that holds a rail or a plunger. The sleeve must stop short of it, so it is no surface of the joint."""
        body = self.bodies[link]
        count = len(body.shapes)
        self._boss(link, joint, centre, axis, self._length(joint), solid)
        body.seats |= dict.fromkeys(range(count, len(body.shapes)), f"{joint.name} stop")

    def _spare(self, joint: Joint) -> float:
        """From the middle of the sleeve at the end of its travel to the middle of an end stop."""
        short = self._length(joint)
        gap = short * self.choose(f"{joint.name} spare", (0.4, 1.5, 3, 5, 8))
        return 1.5 * short + max(gap, 1.1 * self.style.limit)

    def _rail(self, joint: Joint, guide: str, runner: str) -> None:
        """It is pressed into a support at each end of the travel."""
        sizes, run, short, axis = self.style.at(joint.links), self.run, self._length(joint), joint.axes[guide]
        shift = self.choose(f"{joint.name} shift", (0, 1, -1, 2, -2)) * short + self._level(runner, joint)[0]
        centre = run.point(runner, joint) + joint.axes[runner] * shift + self._aside(runner, joint)
        track = (run.between(runner, guide) @ [*centre, 1])[:, :3]
        travel = (track - track[0]) @ axis
        spare = self._spare(joint)
        ends = track[0] + np.outer([travel.min() - spare, travel.max() + spare], axis)
        self._sleeve(joint, runner, guide, centre)
        for end in ends:
            self._end_stop(guide, joint, end, axis, solid=False)
        first, last = ends + np.outer([-0.65, 0.65], axis * short)
        self.bodies[guide].bores.append(self._bar(joint, guide, first, last, PRESSED * sizes.clearance))
        self.loose.append((joint.name, "rail", guide, self._bar(joint, guide, first, last, 0)))
        self.capsules.append(Capsule(guide, first, last, 0.57 * sizes.pin, (joint.name,)))

    def _aside(self, link: str, joint: Joint) -> np.ndarray:
        """A prismatic joint's line may lie anywhere, so it gives way to a ball or a cross that is on it."""
        axis, pin = joint.axes[link], self.style.at(joint.links).pin
        if joint.type != "prismatic":
            return np.zeros(3)
        square = np.array([square_to(axis), cross(axis, square_to(axis))])
        options = [np.zeros(3), *(reach * pin * way for reach in (5, 9) for way in (*square, *-square))]
        for foot, way in self._feet[link][:1]:
            under = square.T @ square @ (foot + 1.5 * pin * way - self.run.point(link, joint))
            options.insert(int(np.linalg.norm(square @ self.run.inward(link, joint)) > 3 * pin), under)
        return np.asarray(self.choose(f"{joint.name} aside", options))

    def _plunger(self, joint: Joint, owner: str, other: str, sign: int) -> None:
        """It is one piece with `owner`, and stands out from a collar through the other link's sleeve."""
        sizes, run, short, way = self.style.at(joint.links), self.run, self._length(joint), sign * joint.axes[owner]
        shift = (
            self.choose(f"{joint.name} shift", (0, 1, -1, 2, -2, 4, -4)) * short + sign * self._level(owner, joint)[0]
        )
        root = run.point(owner, joint) + way * shift
        track = (run.between(owner, other) @ [*root, 1])[:, :3]
        travel = (track - track[0]) @ joint.axes[other] * sign
        spare = self._spare(joint)
        tip = root + way * (np.ptp(travel) + spare + 1.1 * short)
        self._end_stop(owner, joint, root, way, solid=True)
        self.bodies[owner].shapes.append(self._bar(joint, owner, root, tip, 0))
        self.capsules.append(Capsule(owner, root, tip, 0.57 * sizes.pin, (joint.name,)))
        self._sleeve(joint, other, owner, track[0] + sign * joint.axes[other] * (travel.max() + spare))

    def _ball(self, joint: Joint) -> None:
        """A ball stud, set the way in which it swings least, in a socket whose opening admits that swing."""
        sizes, run, name = self.style.at(joint.links), self.run, joint.name
        balls = {link: sum(each.type == "spherical" for each in run.mechanism.joints_of(link)) for link in joint.links}
        stud, cup = sorted(joint.links, key=lambda link: (link != GROUND, balls[link]))
        ball, neck = 0.8 * sizes.pin, 0.28 * sizes.pin
        shell, spread = ball + sizes.clearance + 0.35 * sizes.pin, np.arcsin((neck + 1.5 * sizes.clearance) / ball)
        key = name, self.down.tobytes()
        if key not in run.studs:
            run.studs[key] = self._studs(joint, stud, cup)
        usable = [each for each in run.studs[key] if each[2] + spread < _WIDEST]
        way, mouth, swing = self.choose(f"{name} stud", usable or run.studs[key][:2])
        opening = min(swing + spread, np.radians(86))
        if not usable:
            self.notes.append(f"Ball {name} swings ± {np.degrees(swing):.0f}°, so far that its socket barely holds it.")
        centre, own = run.point(stud, joint), run.point(cup, joint)
        foot = centre + way * (
            shell + self.choose(f"{name} length", (2, 3.5, 5.5, 8)) * self.radius(stud) + self.style.gap
        )
        self.bodies[stud].shapes += [Sphere(point3(centre), ball), rod(centre, foot, neck)]
        self.bodies[stud].ports.append(foot)
        self._feet[stud].append((foot, way))
        self.bodies[cup].shapes.append(Sphere(point3(own), shell))
        cone = rod(
            own + mouth * 0.3 * ball * np.cos(opening),
            own + mouth * 1.02 * shell,
            0.3 * ball * np.sin(opening),
            1.02 * shell * np.tan(opening),
        )
        self.bodies[cup].bores += [Sphere(point3(own), ball + sizes.clearance), cone]
        self.capsules += [
            Capsule(stud, centre, foot, neck, (f"{name} neck",)),
            Capsule(cup, own, own, shell, (name, f"{name} neck")),
        ]
        out, _ = self._side(cup, joint, mouth)
        out = unit(out - mouth * max(0.0, np.tan(min(opening + 0.75 - np.pi / 2, 1.2))))
        self._port(
            cup, joint, own + out * (ball + 0.4 * sizes.pin + sizes.clearance) * 0.8, out, 0.5 * ball + 0.35 * sizes.pin
        )

    def _studs(self, joint: Joint, stud: str, cup: str) -> list[tuple[np.ndarray, np.ndarray, float]]:
        """Directions for a stud, each with the middle of those that it takes in the socket, and its swing from that."""
        turns, inward = self.run.between(stud, cup)[:, :3, :3], self.run.inward(stud, joint)
        steadiest = np.linalg.svd(turns.mean(axis=0))[2][0]
        toward = self.down if stud == GROUND else unit(inward) if inward.any() else square_to(steadiest)
        lean = np.round(steadiest @ toward, 1) or self._outward(stud, joint) @ steadiest
        steadiest, studs = steadiest * (1 if lean >= 0 else -1), []
        for way in (steadiest, -steadiest, toward, *(unit(toward + 1.001 * side * steadiest) for side in (1, -1))):
            seen = turns @ way
            middle = unit(seen.max(axis=0) + seen.min(axis=0) + 1e-9)
            studs.append((way, middle, float(np.arccos(np.clip((seen @ middle).min(), -1, 1)))))
        return studs

    def _universal(self, joint: Joint) -> None:
        """A cross between two forks. The cross has a frame of its own, with the links' axes as its x and y."""
        sizes, run, length = self.style.at(joint.links), self.run, 0.8 * self._length(joint)
        arm, carrier = self.choose(f"{joint.name} arm", (2.8, 3.6, 4.6)) * sizes.pin, str(joint.inner_body)
        spider: list[Shape] = [Sphere((0, 0, 0), 0.95 * sizes.pin)]
        for link, own in zip(joint.links, np.eye(3), strict=False):
            axis, centre, body, radius = joint.axes[link], run.point(link, joint), self.bodies[link], self.radius(link)
            back = self._side(link, joint, axis)[0] * arm * 1.25
            for side in (axis, -axis):
                eye, bends = centre + side * arm, [centre + side * arm + 0.62 * back, centre + 0.55 * side * arm + back]
                body.shapes.append(rod(eye - side * length / 2, eye + side * length / 2, sizes.pin))
                body.bores.append(rod(eye - side * length, eye + side * length, sizes.pin / 2 + sizes.clearance))
                self.capsules.append(Capsule(link, eye, eye, 1.2 * sizes.pin, (f"{joint.name} {link}",)))
                for start, end in zip([eye, *bends], [*bends, centre + back], strict=True):
                    body.shapes += [rod(start, end, 0.9 * radius), Sphere(point3(end), 0.94 * radius)]
                    self.capsules.append(Capsule(link, start, end, radius, (f"{joint.name} {link}",)))
            body.ports.append(centre + back)
            shoulder, tip = own * (arm - length / 2 - sizes.clearance), own * (arm + 0.6 * length)
            spider += [rod(-tip, tip, sizes.pin / 2), rod(-shoulder, shoulder, 0.68 * sizes.pin)]
            self.capsules.append(
                Capsule(
                    carrier, -shoulder, shoulder, 0.7 * sizes.pin, tuple(f"{joint.name} {each}" for each in joint.links)
                )
            )
        self.loose.append((joint.name, "cross", carrier, Union(tuple(spider))))
