"""The Motion: where everything is in each frame, and how fast it moves."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mech3d.display import Shown
from mech3d.errors import InputError, unknown
from mech3d.geometry import dot
from mech3d.jet import Jet, Real
from mech3d.kinematics.diagnosis.fault import moment
from mech3d.kinematics.geometry import PlanarPose, Poses, Vector
from mech3d.kinematics.geometry.vectors import angle_between, plus
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.run.angles import Angles, angular_rate
from mech3d.kinematics.run.pose_table import XY, PoseTable
from mech3d.kinematics.run.sampling import even_times, scattered_indices
from mech3d.kinematics.structure.mobility import Mobility
from mech3d.model import Coordinate, Joint, Mechanism
from mech3d.model.batch import Number, per_design
from mech3d.model.joints.base import shown
from mech3d.scene import Scene
from mech3d.scene.traces import default_traces

_COARSE = 10.0  # degrees in a step; a chord is then 0.4 % of the radius from its arc
_MOST_CURVE_STEPS = 100_000
_SAME_POSE = 1e-7  # in radians or sizes; a run that ends at a dead centre is exact only to the root of rounding
_STILL = 1e-9  # of the mechanism's size
_ROUNDING = 1e-9  # of the run's time, or of the input's range: how far past an end a caller may ask

# The time of an input is bracketed, and the bracket cut into so many pieces so many times: 64 bits in all.
_PIECES = 256
_NARROWINGS = 8


class Motion(Shown):
    """A mechanism's run, in frames. Shapes are given for one design; a batch adds a first axis of designs.

    Lengths are in the scene's units and times in seconds. Where designs of a batch fail, results are masked arrays with
    those designs masked. Nothing is computed until it is asked for, and nothing ever changes.
    """

    def __init__(self, angles: Angles, table: PoseTable) -> None:
        self._angles = angles
        self._sampler = angles.sampler
        self._solution = table.solution
        self._table = table

    def __reduce__(self) -> tuple[type, tuple[Angles, PoseTable]]:
        return Motion, (self._angles, self._table)

    def __repr__(self) -> str:
        designs, frames = self._table.shape
        batch = f"{designs} designs, " if self._solution.batch else ""
        return f"<Motion of {self.scene.name!r}: {batch}{frames} frames>"

    @property
    def scene(self) -> Scene:
        return self._solution.scene

    @property
    def mechanism(self) -> Mechanism:
        return self._table.linkage.mechanism

    @property
    def parameters(self) -> Mapping[str, Number]:
        """Every parameter's value; (designs,) for one that varies in a batch."""
        return dict(self._solution.parameters or self.scene.parameters)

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
        return self._shaped(self._table.time)

    @cached_property
    def input(self) -> np.ndarray:
        """(frames,): the first drive's coordinate, in `input_unit`."""
        return self._shaped(self.mechanism.drives[0].value(self._table.time))

    @property
    def input_unit(self) -> str:
        return "deg" if self.mechanism.drives[0].coordinate.rotary else self.scene.units

    @property
    def input_range(self) -> tuple[float, float]:
        """One design's least and greatest input, between the frames too."""
        low, high = self.mechanism.drives[0].limits(per_design(self.duration))[0]
        return float(low), float(high)

    @property
    def duration(self) -> Number:
        return copy(self.mechanism.duration)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know: an assembly mode that the sketch left open, change points."""
        return self._solution.notes

    @property
    def change_points(self) -> tuple[float, ...]:
        """The inputs at which one design crosses another branch."""
        return () if self._solution.batch else tuple(point.instant.input for point in self._solution.change_points)

    @property
    def change_times(self) -> tuple[float, ...]:
        """With several drives, the times of the `change_points`."""
        times = (point.instant.time for point in self._solution.change_points)
        return tuple(time for time in times if time is not None)

    @property
    def mobility(self) -> Mobility:
        """One design's degrees of freedom, idle spins and redundant constraints."""
        if self._solution.batch:
            raise InputError("mobility is reported for one design, not for a batch")
        return self._solution.mobility

    @cached_property
    def periodic(self) -> bool:
        """Whether the run ends in the pose that it starts in."""
        ends = self.resampled(1)
        changes = (np.diff(ends.pose(link), axis=-3) / [1, 1, 1, self.mechanism.size] for link in self.links)
        return all(not (np.abs(np.asarray(change)) > _SAME_POSE).any() for change in changes)

    @property
    def plays_one_way(self) -> bool:
        """Whether a looping animation starts the run again, and does not play it back. A free run would be false so."""
        return self.periodic or self.scene.document.runs_freely

    @cached_property
    def traced(self) -> tuple[str, ...]:
        """The points whose paths are drawn: the scene's own choice, or else its first default that moves."""
        if self.scene.document.trace is not None:
            return self.scene.traced
        frames = self.sampled()

        def moves(point: str) -> bool:
            extent = np.ptp(np.asarray(frames.position(point)), axis=-2)
            return not (extent <= _STILL * self.mechanism.size).all()

        return default_traces(self.mechanism, moves)

    def no_value_in(self, frame: int) -> str:
        """The cause, for an expression of the scene's that is not finite in this frame of one design."""
        when = moment(self.scene, float(self.input[frame]), float(self.time[frame]))
        return f"it has no value at {when}; look for a division by 0 or the root of a negative"

    def drive_speed(self, index: int) -> np.ndarray:
        """(frames,): the rate of one drive's coordinate, in degrees or units a second."""
        return self._shaped(self.mechanism.drives[index].value(Jet(self._table.time, 1.0)).parts.first)

    def position(self, point: str) -> np.ndarray:
        """(frames, 3)"""
        return self._point(point, 0)

    def velocity(self, point: str) -> np.ndarray:
        """(frames, 3), units a second."""
        return self._point(point, 1)

    def acceleration(self, point: str) -> np.ndarray:
        """(frames, 3), units a second squared."""
        return self._point(point, 2)

    def carried(self, link: str, local: ArrayLike, order: int = 0) -> np.ndarray:
        """(frames, 3): the position (0), velocity (1) or acceleration (2) of any point in a link's frame."""
        return self._carried(self._link(link), Vector.of_dimensions(np.asarray(local, float).reshape(-1, 3)), order)

    def pose(self, link: str) -> np.ndarray:
        """(frames, 4, 4): from the link's frame to the world. A body inside a joint has a pose too."""
        matrix = np.zeros((*self._table.shape, 4, 4))
        if joint := self.mechanism.inner_bodies.get(link):
            matrix[..., :3, :3] = joint.inner_rotation(tuple(self._joint_axis(joint, each) for each in joint.links))
            matrix[..., :3, 3] = self.position(joint.name)
        else:
            matrix[..., :3, :3] = self._table.rotation(self._link(link)).swapaxes(-1, -2)
            matrix[..., :3, 3] = self.carried(link, np.zeros(3))
        matrix[..., 3, 3] = 1
        return self._result(matrix)

    def angular_velocity(self, link: str) -> np.ndarray:
        """(frames, 3), rad/s."""
        return self._result(angular_rate(self._table, self._link(link), 1))

    def angular_acceleration(self, link: str) -> np.ndarray:
        """(frames, 3), rad/s²."""
        return self._result(angular_rate(self._table, self._link(link), 2))

    def axis(self, link: str) -> np.ndarray | None:
        """(3,): the fixed direction about which the link turns, or None if there is none."""
        axis = self._angles.axis(self._link(link))
        if axis is None:
            return None
        return np.broadcast_to(axis, (self._table.shape[0], 3)) if self._solution.batch else axis[0].copy()

    def angle(self, link: str) -> np.ndarray:
        """(frames,): the link's frame about its `axis`, in degrees, unwrapped."""
        return self._result(self._angles.angle(self._table, self._link(link)))

    def omega(self, link: str) -> np.ndarray:
        """(frames,): the rate of `angle`, rad/s."""
        return self._about_axis(link, 1)

    def alpha(self, link: str) -> np.ndarray:
        """(frames,): the rate of `omega`, rad/s²."""
        return self._about_axis(link, 2)

    def travel(self, joint: str, order: int = 0) -> np.ndarray:
        """(frames,): a sliding joint's travel or its derivative, from ground or else from the earlier link."""
        sliding = {name: each for name, each in self.mechanism.joints.items() if each.slides}
        if joint not in sliding:
            raise InputError(unknown("sliding joint", joint, sliding))
        return self.coordinate(sliding[joint].travel, order)

    def transmission_angles(self) -> dict[str, np.ndarray]:
        """(frames,) for each joint that pushes a group along: degrees, from 0 at a dead centre to the ideal 90."""
        groups = self._solution.branch.plan.groups
        names = [shown(name) for group in groups for name in group.transmission_joints]
        sines = self._table.read_all(
            lambda linkage, poses: (sine for group in groups for sine in group.transmission_sines(linkage, poses)),
            len(names),
        )
        # A pin may serve several groups.
        least = {name: sines[..., [name == other for other in names]].min(axis=-1) for name in names}
        return {name: self._result(np.degrees(np.arcsin(sine))) for name, sine in least.items()}

    def coordinate(self, coordinate: Coordinate, order: int = 0) -> np.ndarray:
        """(frames,): a joint's angle (degrees, rad/s, rad/s²) or its travel."""
        coordinate = self._table.linkage.elementary(coordinate)
        joint = self._table.linkage.joints[coordinate.joint]
        base = coordinate.base
        link = coordinate.link

        def travel(linkage: Linkage, poses: Poses) -> Real:
            near, far = (poses[each].point(linkage.point(each, joint.name)) for each in (base, link))
            return (far - near).dot(poses[base].vector(linkage.axis(joint, base)))

        def angle(linkage: Linkage, poses: Poses) -> Real:
            on_base, on_link = linkage.across(joint, base, link)
            axis = poses[base].vector(linkage.axis(joint, base))
            return angle_between(poses[base].vector(on_base), poses[link].vector(on_link), axis)

        if coordinate.rotary and order == 0:
            return self._result(self._angles.unwrapped(self._table, angle, base, link))
        return self._result(self._table.read(angle if coordinate.rotary else travel, order))

    def at(self, times: ArrayLike) -> "Motion":
        """The same run at other times, each solved exactly. For a batch, `times` may have a row for each design."""
        times = np.atleast_2d(np.asarray(times, float))
        duration = per_design(self.duration)
        if times.ndim > 2 or not times.size or len(times) not in (1, self._table.shape[0]):
            raise InputError("times must be a number, a list of numbers, or one such list for each design")
        if not ((times >= -_ROUNDING * duration) & (times <= duration * (1 + _ROUNDING))).all():
            raise InputError(f"times must lie within the run, from 0 to {duration.min():g} s")
        return self._at(np.clip(times, 0, duration), self._table.drive)

    def resampled(self, steps: int | None = None) -> "Motion":
        """The same run in another number of equal steps; by default 360 a turn of the fastest drive."""
        return self._at(even_times(self.mechanism, self._table.shape[0], steps), self._table.drive)

    def sampled(self, degrees: float = 1.0, most: int | None = None) -> "Motion":
        """The same run in frames that miss nothing, however fast its parts move. They need not be even in time.

        In a step no drive, and nothing geared to one, turns more than `degrees`; see `sampling`. Where a picture or
        a first guess is all that is needed, `most` bounds the number of steps.
        """
        table = self._sampler.table(degrees, self._table)
        if most is not None and table.shape[1] > most + 1:
            table = PoseTable(self._solution, table.time[:, scattered_indices(table.shape[1], most)])
        return Motion(self._angles, table)

    @cached_property
    def coarseness(self) -> float:
        """About how many degrees the fastest link of one design turns in the longest step between these frames."""
        samples = self.sampled().time
        return float(np.abs(np.diff(np.interp(self.time, samples, np.arange(len(samples))))).max(initial=0))

    @property
    def too_coarse(self) -> bool:
        """Whether these are the default frames, which count the drives' turns alone, and they miss what parts do."""
        default = even_times(self.mechanism, 1, None)
        return np.array_equal(self._table.time, default) and self.coarseness > _COARSE

    def for_curves(self) -> "Motion":
        """One design in frames that a curve can be drawn through: these, unless they are `too_coarse`."""
        return self.sampled(most=_MOST_CURVE_STEPS) if self.too_coarse else self

    @property
    def expected_samples(self) -> int:
        """About how many frames `sampled` gives, found without solving them."""
        return self._sampler.expected()

    def per_drive(self, index: int = 0) -> "Motion":
        """The same poses, with derivatives for one drive alone moving at 1 rad/s or 1 unit/s: kinematic invariants."""
        return self._at(self._table.time, range(len(self.mechanism.drives))[index])

    def time_of(self, value: float) -> float:
        """The first time at which the input has this value. A whole turn more or less counts, if the run repeats."""
        drive = self.mechanism.drives[0]
        times = drive.turning_times(per_design(self.duration))[0]
        low, high = self.input_range
        slack = _ROUNDING * (high - low)
        if np.isfinite(value) and not low <= value <= high and drive.coordinate.rotary and self.periodic:
            value = low + (value - low) % 360
        if not low - slack <= value <= high + slack:
            run = f"its run is from {low:g} to {high:g} {self.input_unit}"
            raise InputError(f"the input never reaches {value:g}; {run}")
        value = min(max(value, low), high)
        # The input is monotonic between its turning times. Each round narrows the first crossing down.
        for _ in range(_NARROWINGS):
            misses = drive.value(times[None])[0] - value
            first = int(np.argmax((misses * misses[0] <= 0) | (np.abs(misses) <= slack * 1e-4)))
            times = np.linspace(times[max(first - 1, 0)], times[first], _PIECES + 1)
        return float(times[-1])

    def _at(self, time: np.ndarray, drive: int | None) -> "Motion":
        return Motion(self._angles, PoseTable(self._solution, time, drive))

    def _shaped(self, array: np.ndarray) -> np.ndarray:
        full = np.broadcast_to(array, self._table.shape)
        return full if self._solution.batch else full[0]

    def _result(self, array: np.ndarray) -> np.ndarray:
        if not self._solution.batch:
            return array[0]
        failed = ~self._solution.assembled
        if not failed.any():
            return array
        mask = np.zeros(array.shape, bool)
        mask[failed] = True
        return np.ma.masked_array(array, mask)

    def _link(self, name: str) -> str:
        if name not in self.mechanism.links:
            raise InputError(unknown("link", name, self.links))
        return name

    def _point(self, point: str, order: int) -> np.ndarray:
        if point not in self.mechanism.owners:
            raise InputError(unknown("point", point, self.points))
        link = self.mechanism.owners[point]
        return self._carried(link, self._table.linkage.point(link, point), order)

    def _carried(self, link: str, point: Vector, order: int) -> np.ndarray:
        def place(linkage: Linkage, poses: Poses) -> Iterable[Real]:
            pose = poses[link]
            local = linkage.own_vector(point)
            if isinstance(pose, PlanarPose):
                return XY(pose.at(local.xy)), plus(pose.height, local.z)
            return pose.point(local)

        return self._result(self._table.read_all(place, 3, order))

    def _joint_axis(self, joint: Joint, link: str) -> np.ndarray:
        return self._table.read_all(lambda linkage, poses: poses[link].vector(linkage.axis(joint, link)), 3)

    def _about_axis(self, link: str, order: int) -> np.ndarray:
        axis = self._angles.need_axis(self._link(link))
        return self._result(dot(axis[:, None], angular_rate(self._table, link, order))[..., 0])
