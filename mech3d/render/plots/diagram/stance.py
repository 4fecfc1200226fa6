"""The instant and the direction of view in which a mechanism is drawn."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, unit
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Joint, Mechanism
from mech3d.render.options import film_table
from mech3d.render.plots.diagram.sheet import projected
from mech3d.render.upright import ViewAxes, front_axes

_INSTANTS = 24  # 15° apart in a turn
_AZIMUTHS = [quarter + offset for quarter in (0, -90, 90, 180) for offset in (30, 60)]  # never along an axis
_ELEVATIONS = (20, 35, 50)
_VIEWS_OF_A_SPHERE = 3  # those that face its linkage best
_NEAR = 0.09  # of the mechanism's extent: about the room that a symbol and its name take
_CROSSING = 0.2  # a point that lies on a bar counts 1, since that misleads more
_MOST_COMPARISONS = 2e7  # of a point with a bar, over all the candidates; a huge mechanism gets fewer instants
_SAME = 1e-6  # of a unit vector, or of the mechanism's size
_SCORE_DECIMALS = 6  # scores that tie but for rounding give the first, on every machine


class Sphere(NamedTuple):
    centre: np.ndarray
    radius: float


@dataclass(frozen=True, eq=False)
class Stance:
    """A mechanism at one instant of its run. Places and directions are (3,), in the world."""

    run: Motion
    time: float
    view: ViewAxes
    is_flat: bool  # it moves in parallel planes, and is seen square on
    sphere: Sphere | None  # of a spherical linkage

    @property
    def mechanism(self) -> Mechanism:
        return self.run.mechanism

    @cached_property
    def now(self) -> Motion:
        return self.run.at(self.time)

    def carried(self, link: str, local: np.ndarray) -> np.ndarray:
        """Places (…, 3) in the link's frame."""
        pose = self.now.pose(link)[0]
        return np.asarray(local @ pose[:3, :3].T + pose[:3, 3])

    def turned(self, link: str, local: np.ndarray) -> np.ndarray:
        """Directions (…, 3) in the link's frame."""
        return np.asarray(local @ self.now.pose(link)[0, :3, :3].T)

    def place(self, link: str, point: str) -> np.ndarray:
        return self.carried(link, self.mechanism.links[link].points[point])

    def axis(self, joint: Joint, link: str) -> np.ndarray:
        return self.turned(link, joint.axes[link])


def clearest_stance(motion: Motion) -> Stance:
    run = motion.resampled(_INSTANTS)
    square_on = _square_on(run)
    views = [square_on] if square_on else _oblique_views(film_table(motion.scene).up)
    points = {name: index for index, name in enumerate(run.points)}
    places = np.stack([run.position(name) for name in points], axis=1)  # (instants, points, 3)
    sphere = None if square_on else _common_sphere(run)
    if sphere:
        outward = places - sphere.centre
        views = sorted(views, key=lambda view: -(outward @ view.towards).min())[:_VIEWS_OF_A_SPHERE]
    mechanism = run.mechanism
    pairs = [pair for name, link in mechanism.links.items() if name != GROUND for pair in combinations(link.points, 2)]
    pairs += combinations([name for name, owner in mechanism.owners.items() if owner == GROUND], 2)
    bars = np.array([[points[first], points[second]] for first, second in pairs], int).reshape(-1, 2)

    if not square_on:
        places = np.concatenate([places, _ends_of_guides(run, _NEAR * np.ptp(places, axis=(0, 1)).max())], axis=1)

    comparisons = len(places) * len(views) * places.shape[1] * (len(bars) + places.shape[1])
    instants = range(0, len(places), int(np.ceil(comparisons / _MOST_COMPARISONS)))
    instant, view = min(
        product(instants, views),
        key=lambda each: round(_crowding(projected(places[each[0]], each[1]), bars), _SCORE_DECIMALS),
    )
    return Stance(motion, float(run.time[instant]), view, is_flat=square_on is not None, sphere=sphere)


def _ends_of_guides(run: Motion, reach: float) -> np.ndarray:
    """(instants, n, 3): to both sides of each sliding joint, so that no link is seen in line with its guide."""
    ends = [
        run.position(joint.name) + side * reach * _axes(run, joint)
        for joint in run.mechanism.joints.values()
        if joint.slides
        for side in (-1, 1)
    ]
    return np.reshape(ends, (-1, len(run.time), 3)).swapaxes(0, 1)


def _crowding(places: np.ndarray, bars: np.ndarray) -> float:
    """Σ exp(−(d / near)²), over the distances d from each point to each other one, and to each bar between two.

    Each bar adds a little for every other that crosses it.
    """
    places = places / (max(np.ptp(places.real), np.ptp(places.imag)) or 1)
    starts, ends = places[bars].T
    along = ends - starts
    offsets = places[:, None] - starts  # (points, bars)
    shares = np.clip((offsets * along.conj()).real / np.maximum(np.abs(along) ** 2, _SAME**2), 0, 1)
    to_bars = np.abs(offsets - shares * along)
    to_points = np.abs(places[:, None] - places)
    nearness = sum(np.exp(-((distances / _NEAR) ** 2)).sum() for distances in (to_bars, to_points))
    sides = (offsets * along.conj()).imag  # positive to the left of a bar
    straddles = sides[bars[:, 0]] * sides[bars[:, 1]] < -(_SAME**2)  # (bars, bars)
    return float(nearness + _CROSSING * (straddles & straddles.T).sum())


def _square_on(run: Motion) -> ViewAxes | None:
    """The view along x, y or z, if all hinges lie that way and nothing moves that way."""
    mechanism = run.mechanism
    if mechanism.planar:
        return front_axes("y")
    joints = mechanism.joints.values()
    if not all(joint.is_hinge or joint.is_slider for joint in joints):
        return None
    axes = [_axes(run, joint)[0] for joint in joints if joint.is_hinge]
    travels = np.array([np.ptp(run.position(point), axis=0) for point in run.points]) / mechanism.size
    x, y, z = np.eye(3)
    for view in (ViewAxes(x, y, z), ViewAxes(x, z, -y), ViewAxes(y, z, x)):
        are_parallel = all(np.abs(cross(axis, view.towards)).max() < _SAME for axis in axes)
        if are_parallel and np.abs(travels @ view.towards).max() < _SAME:
            return view
    return None


def _common_sphere(run: Motion) -> Sphere | None:
    """If all joints are hinges whose axes meet at a centre c, and all points are equally far from it.

    An axis a through the pivot p passes through c if  (I − a aᵀ) (c − p) = 0.
    """
    joints = run.mechanism.joints.values()
    if not all(joint.is_hinge for joint in joints):
        return None
    axes = np.array([_axes(run, joint)[0] for joint in joints])
    pivots = np.array([run.position(joint.name)[0] for joint in joints])
    across = np.eye(3) - axes[:, :, None] * axes[:, None, :]
    centre, _, rank, _ = np.linalg.lstsq(across.reshape(-1, 3), (across @ pivots[..., None]).ravel())
    radii = [float(np.linalg.norm(run.position(point)[0] - centre)) for point in run.points]
    miss = max(np.abs(cross(pivots - centre, axes)).max(), np.ptp(radii))
    return Sphere(centre, radii[0]) if rank == 3 and miss < _SAME * run.mechanism.size < radii[0] else None


def _axes(run: Motion, joint: Joint) -> np.ndarray:
    """(instants, 3), in the world."""
    link = joint.links[0]
    return np.asarray(run.pose(link)[:, :3, :3] @ joint.axes[link])


def _oblique_views(up: str) -> list[ViewAxes]:
    front = front_axes(up)
    views = []
    for azimuth, elevation in np.radians(list(product(_AZIMUTHS, _ELEVATIONS))):
        level = np.cos(azimuth) * front.towards + np.sin(azimuth) * front.right
        towards = np.cos(elevation) * level + np.sin(elevation) * front.up
        right = unit(cross(front.up, towards))
        views.append(ViewAxes(right, cross(towards, right), towards))
    return views
