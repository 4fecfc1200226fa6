"""The Motion: where everything is in each frame, and how fast it moves."""

from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.display import Shown
from mech3d.errors import InputError, unknown
from mech3d.jet import Jet
from mech3d.kinematics import transmission
from mech3d.kinematics.frames import Frames
from mech3d.kinematics.geometry import dot, square_to, turned
from mech3d.kinematics.linkage import Linkage, column
from mech3d.kinematics.mobility import Mobility
from mech3d.kinematics.paths import drive_value
from mech3d.kinematics.poses import Flat, Poses, xy
from mech3d.kinematics.sampling import scattered_indices
from mech3d.kinematics.turning import Turning, angular, rotation, turn
from mech3d.model import GROUND, Coordinate, Mechanism
from mech3d.scene import Scene
from mech3d.scene.traces import default_traces

_COARSE = 10.0  # degrees in a step; a chord then strays 0.4 % of the radius from its arc
_MOST_CURVE_STEPS = 100_000


class Motion(Shown):
    """A mechanism's run, in frames. Shapes are given for one design; a batch adds a first axis of designs.

    Lengths are in the scene's units and times in seconds. Where designs of a batch fail, results are masked arrays with
    those designs masked. Nothing is computed until it is asked for, and nothing ever changes.
    """

    def __init__(self, turning: Turning, time: np.ndarray, drive: int | None = None) -> None:
        self._turning, self._solution, self._time, self._drive = turning, turning.solution, time, drive
        self._frames = Frames(self._solution, time, drive)

    def __reduce__(self) -> tuple[type, tuple[Turning, np.ndarray, int | None]]:
        """Frames are solved again when they are asked for, so they need not travel."""
        return Motion, (self._turning, self._time, self._drive)

    def __repr__(self) -> str:
        designs, frames = self._frames.shape
        return (
            f"<Motion of {self.scene.name!r}: {f'{designs} designs, ' if self._solution.batch else ''}{frames} frames>"
        )

    @property
    def scene(self) -> Scene:
        return self._solution.scene

    @property
    def mechanism(self) -> Mechanism:
        return self._frames.linkage.mechanism

    @property
    def points(self) -> tuple[str, ...]:
        return tuple(self.mechanism.owners)

    @property
    def links(self) -> tuple[str, ...]:
        return tuple(self.mechanism.links)

    @property
    def assembled(self) -> Any:
        """True for one design; for a batch, (designs,): which make the whole run, between the frames too."""
        return self._solution.assembled.copy() if self._solution.batch else True

    @property
    def time(self) -> np.ndarray:
        """(frames,)"""
        return self._shaped(self._time)

    @cached_property
    def input(self) -> np.ndarray:
        """(frames,): the first drive's coordinate, in `input_unit`."""
        return self._shaped(drive_value(self.mechanism.drives[0], self._time))

    @property
    def input_unit(self) -> str:
        return "deg" if self.mechanism.drives[0].coordinate.rotary else self.scene.units

    @property
    def input_range(self) -> tuple[float, float]:
        """One design's least and greatest input, between the frames too."""
        low, high = self.mechanism.drives[0].limits(column(self.duration))[0]
        return float(low), float(high)

    @property
    def duration(self) -> Any:
        return copy(self.mechanism.duration)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know: an assembly that the sketch left open, change points."""
        return self._solution.notes

    @property
    def change_points(self) -> tuple[float, ...]:
        """The inputs at which one design crosses another branch."""
        return () if self._solution.batch else tuple(point.input for point in self._solution.change_points)

    @property
    def change_times(self) -> tuple[float, ...]:
        """With several drives, the times of the `change_points`."""
        return tuple(point.time for point in self._solution.change_points if point.time is not None)

    @property
    def mobility(self) -> Mobility:
        """One design's degrees of freedom, idle spins and redundant constraints."""
        if self._solution.batch:
            raise InputError("mobility is reported for one design, not for a batch")
        return self._solution.mobility

    @cached_property
    def periodic(self) -> bool:
        """Whether the run ends in the pose that it starts in."""
        ends, size = self.resampled(1), self.mechanism.size
        changes = (np.diff(ends.pose(link), axis=-3) / [1, 1, 1, size] for link in self.links)
        return all(not (np.abs(np.asarray(change)) > 1e-7).any() for change in changes)

    @cached_property
    def traced(self) -> tuple[str, ...]:
        """The points whose paths are drawn: the scene's own choice, or else its first default that moves."""
        if self.scene.document.trace is not None:
            return self.scene.traced
        frames = self.sampled()

        def moves(point: str) -> bool:
            extent = np.ptp(np.asarray(frames.position(point)), axis=-2)
            return not (extent <= 1e-9 * self.mechanism.size).all()

        return default_traces(self.mechanism, moves)

    def drive_speed(self, index: int) -> np.ndarray:
        """(frames,): the rate of one drive's coordinate, in degrees or units a second."""
        return self._shaped(drive_value(self.mechanism.drives[index], Jet(self._time, 1.0)).parts[1])

    def position(self, point: str) -> np.ndarray:
        """(frames, 3)"""
        return self._point(point, 0)

    def velocity(self, point: str) -> np.ndarray:
        """(frames, 3), units a second."""
        return self._point(point, 1)

    def acceleration(self, point: str) -> np.ndarray:
        """(frames, 3), units a second squared."""
        return self._point(point, 2)

    def carried(self, link: str, local: Any, order: int = 0) -> np.ndarray:
        """(frames, 3): the position (0), velocity (1) or acceleration (2) of any point in a link's frame."""
        self._link(link)
        points = np.asarray(local, float).reshape(-1, 1, 3)

        def place(linkage: Linkage, poses: Poses) -> Any:
            pose, point = poses[link], linkage.pick(points)
            if not isinstance(pose, Flat):
                return pose.point(point)
            return pose.at(xy(point)), pose.height + point[..., 2]

        return self._result(self._frames.read(place, order, (3,)))

    def pose(self, link: str) -> np.ndarray:
        """(frames, 4, 4): from the link's frame to the world."""
        for joint in self.mechanism.joints.values():
            if joint.type == "universal" and link == cross_of(joint.name) and link not in self.links:
                x, y = (self.carried(each, joint.axes[each]) - self.carried(each, np.zeros(3)) for each in joint.links)
                pose = self.pose(joint.links[0])
                pose[..., :3, :] = np.stack((x, y, np.cross(x, y), self.position(joint.name)), axis=-1)
                return pose
        self._link(link)
        matrix = np.zeros((*self._frames.shape, 4, 4))
        matrix[..., :3, :3] = rotation(self._frames, link).swapaxes(-1, -2)
        matrix[..., :3, 3], matrix[..., 3, 3] = self.carried(link, np.zeros(3)), 1
        return self._result(matrix)

    def angular_velocity(self, link: str) -> np.ndarray:
        """(frames, 3), rad/s."""
        return self._result(angular(self._frames, self._link(link), 1))

    def angular_acceleration(self, link: str) -> np.ndarray:
        """(frames, 3), rad/s²."""
        return self._result(angular(self._frames, self._link(link), 2))

    def axis(self, link: str) -> np.ndarray | None:
        """(3,): the fixed direction about which the link turns, or None if there is none."""
        axis = self._turning.axis(self._link(link))
        if axis is None:
            return None
        return np.broadcast_to(axis[:, 0], (self._frames.shape[0], 3)) if self._solution.batch else axis[0, 0].copy()

    def angle(self, link: str) -> np.ndarray:
        """(frames,): the link's frame about its `axis`, in degrees, unwrapped."""
        return self._result(self._turning.angle(self._frames, self._link(link)))

    def omega(self, link: str) -> np.ndarray:
        """(frames,): the rate of `angle`, rad/s."""
        return self._result(dot(self._turning.need_axis(self._link(link)), angular(self._frames, link, 1))[..., 0])

    def alpha(self, link: str) -> np.ndarray:
        """(frames,): the rate of `omega`, rad/s²."""
        return self._result(dot(self._turning.need_axis(self._link(link)), angular(self._frames, link, 2))[..., 0])

    def travel(self, joint: str, order: int = 0) -> np.ndarray:
        """(frames,): a sliding joint's travel or its derivative, from ground or else from the earlier link."""
        sliding = {name: each for name, each in self.mechanism.joints.items() if each.slides}
        if joint not in sliding:
            raise InputError(unknown("sliding joint", joint, sliding))
        base, link = sorted(sliding[joint].links, key=lambda name: name != GROUND or sliding[joint].type == "slot")
        return self.coordinate(Coordinate(joint, base, link, rotary=False), order)

    def transmission_angles(self) -> dict[str, np.ndarray]:
        """(frames,) for each joint that pushes a group along: degrees, from 0 at a dead centre to the ideal 90."""
        plan = self._solution.branch.plan
        names = transmission.joints(plan)
        sines = self._frames.read(lambda linkage, poses: transmission.sines(plan, linkage, poses), 0, (len(names),))
        least = {name: sines[..., [name == other for other in names]].min(axis=-1) for name in names}
        return {name: self._result(np.degrees(np.arcsin(sine))) for name, sine in least.items()}

    def coordinate(self, coordinate: Coordinate, order: int = 0) -> np.ndarray:
        """(frames,): a joint's angle (degrees, rad/s, rad/s²) or its travel."""
        joint, base, link = self.mechanism.joints[coordinate.joint], coordinate.base, coordinate.link

        def value(linkage: Linkage, poses: Poses) -> Any:
            axis = linkage.axis(joint, base)
            if not coordinate.rotary:
                near, far = (poses[each].point(linkage.xyz(each, joint.name)) for each in (base, link))
                return dot(far - near, poses[base].vector(axis))[..., 0]
            own = turned(square_to(axis), linkage.alignment(joint, base, link).swapaxes(-1, -2))
            return turn(poses[base].vector(square_to(axis)), poses[link].vector(own), poses[base].vector(axis))

        if coordinate.rotary and order == 0:
            return self._result(self._turning.unwrapped(self._frames, value, base, link))
        return self._result(self._frames.read(value, order))

    def at(self, times: Any) -> "Motion":
        """The same run at other times, each solved exactly. For a batch, `times` may have a row for each design."""
        times = np.atleast_2d(np.asarray(times, float))
        duration = column(self.duration)
        if times.ndim > 2 or not times.size or len(times) not in (1, self._frames.shape[0]):
            raise InputError("times must be a number, a list of numbers, or one such list for each design")
        if not ((times >= -1e-9 * duration) & (times <= duration * (1 + 1e-9))).all():
            raise InputError(f"times must lie within the run, from 0 to {duration.min():g} s")
        return Motion(self._turning, np.clip(times, 0, duration), self._drive)

    def resampled(self, steps: int | None = None) -> "Motion":
        """The same run in another number of equal steps; by default 360 a turn of the fastest drive."""
        return Motion(self._turning, frame_times(self.mechanism, self._frames.shape[0], steps), self._drive)

    def sampled(self, degrees: float = 1.0, most: int | None = None) -> "Motion":
        """The same run in frames that miss nothing, however fast its parts move. They need not be even in time.

        In a step no drive, and nothing geared to one, turns more than `degrees`; see `sampling`. Where a picture or
        a first guess is all that is needed, `most` bounds the number of steps.
        """
        frames = self._turning.sampler.frames(degrees, self._frames)
        if most is not None and frames.shape[1] > most + 1:
            return Motion(self._turning, frames.time[:, scattered_indices(frames.shape[1], most)])
        motion = Motion(self._turning, frames.time)
        motion._frames = frames
        return motion

    @cached_property
    def coarseness(self) -> float:
        """About how many degrees the fastest link of one design turns in the longest step between these frames."""
        samples = self.sampled().time
        return float(np.abs(np.diff(np.interp(self.time, samples, np.arange(len(samples))))).max(initial=0))

    @property
    def too_coarse(self) -> bool:
        """Whether these are the default frames, which count the drives' turns alone, and they miss what parts do."""
        default = frame_times(self.mechanism, 1, None)
        return self._time.shape == default.shape and np.array_equal(self._time, default) and self.coarseness > _COARSE

    def for_curves(self) -> "Motion":
        """One design in frames that a curve can be drawn through: these, unless they are `too_coarse`."""
        return self.sampled(most=_MOST_CURVE_STEPS) if self.too_coarse else self

    @property
    def expected_samples(self) -> int:
        """About how many frames `sampled` gives, found without solving them."""
        return self._turning.sampler.expected()

    def per_drive(self, index: int = 0) -> "Motion":
        """The same poses, with derivatives for one drive alone moving at 1 rad/s or 1 unit/s: kinematic invariants."""
        return Motion(self._turning, self._time, range(len(self.mechanism.drives))[index])

    def time_of(self, value: float) -> float:
        """The first time at which the input has this value. A whole turn more or less counts, if the run repeats."""
        drive = self.mechanism.drives[0]
        times = drive.turning_times(column(self.duration))[0]
        low, high = self.input_range
        slack = 1e-9 * (high - low)
        if np.isfinite(value) and not low <= value <= high and drive.coordinate.rotary and self.periodic:
            value = low + (value - low) % 360
        if not low - slack <= value <= high + slack:
            raise InputError(
                f"the input never reaches {value:g}; its run is from {low:g} to {high:g} {self.input_unit}"
            )
        value = min(max(value, low), high)
        for _ in range(8):
            misses = drive_value(drive, times[None])[0] - value
            at = int(np.argmax((misses * misses[0] <= 0) | (np.abs(misses) <= slack * 1e-4)))
            times = np.linspace(times[max(at - 1, 0)], times[at], 257)
        return float(times[-1])

    def _shaped(self, array: np.ndarray) -> np.ndarray:
        full = np.broadcast_to(array, self._frames.shape)
        return full if self._solution.batch else full[0]

    def _result(self, array: np.ndarray) -> np.ndarray:
        if not self._solution.batch:
            return array[0]
        failed = ~self._solution.assembled
        if not failed.any():
            return array
        return np.ma.masked_array(
            array, np.broadcast_to(failed.reshape(-1, *[1] * (array.ndim - 1)), array.shape).copy()
        )

    def _link(self, name: str) -> str:
        if name not in self.mechanism.links:
            raise InputError(unknown("link", name, self.links))
        return name

    def _point(self, point: str, order: int) -> np.ndarray:
        if point not in self.mechanism.owners:
            raise InputError(unknown("point", point, self.points))
        link = self.mechanism.owners[point]
        return self.carried(link, self.mechanism.links[link].points[point], order)


def cross_of(joint: str) -> str:
    """The name under which `pose` gives a universal joint's cross, whose x and y are the two links' axes."""
    return f"{joint} cross"


def frame_times(mechanism: Mechanism, designs: int, steps: int | None) -> np.ndarray:
    if steps is None:
        steps = max(1, int(np.ceil(360 * mechanism.cycles - 1e-6)))
    if isinstance(steps, bool) or not isinstance(steps, int | np.integer) or steps < 1:
        raise InputError(f"steps must be a whole number of 1 or more, not {steps!r}")
    if steps * designs > limits.FRAMES or steps * designs * len(mechanism.links) > limits.LINK_FRAMES:
        cause = f"past the limit of {limits.FRAMES:,} frames or {limits.LINK_FRAMES:,} link poses"
        raise InputError(f"{steps:,} steps of {designs:,} design(s) are {cause}; use fewer, or a sweep")
    return np.linspace(0, 1, steps + 1) * column(mechanism.duration)
