"""The kinds of plot that show forces: what the joints carry, what shakes the frame, and polar diagrams."""

from collections.abc import Sequence

import numpy as np

from mech3d.charts import Curves, Mark, Series
from mech3d.dynamics.forces import Forces, forces_of
from mech3d.dynamics.motors import RPM
from mech3d.dynamics.peaks import whole_run
from mech3d.kinematics import Motion
from mech3d.render.plots.abscissa import Abscissa

FORCE_KINDS = ("force", "shaking", "polar")
MOST_BEARINGS = 12  # that get a polar diagram unasked
_MOST_IN_PANEL = 7  # one for each colour
_MOST_PANELS = 4  # of the joints' forces
_NOISE = 1e-7  # of the greatest force, or of that at the mechanism's size
_MARK_STEP = 90  # degrees of the input
_MOST_MARKS = 8


class ForcePlots:
    """A curve has a gap near a singular pose, where its values would dwarf the rest and be no guide."""

    def __init__(self, motion: Motion, x: Abscissa) -> None:
        self._motion = motion
        self._x = x
        self._is_sound = whole_run(motion).is_sound(forces_of(motion))
        self._forces: Forces = forces_of(motion)
        forces = self._forces
        self._sizes = {
            joint: np.linalg.norm(forces.on_each_link(joint, forces.force), axis=-1).max(axis=0) * self._is_sound
            for joint in forces.joints
        }
        self._noise = _NOISE * max(size.max() for size in self._sizes.values())

    def of_kind(self, kind: str, points: Sequence[str] = ()) -> list[Curves]:
        """For the joints among `points`; or if there are none, for the most loaded."""
        if kind == "shaking":
            return self._shaking()
        chosen = [point for point in points if point in self._sizes]
        if kind == "polar":
            return [self._polar(joint) for joint in chosen or self._most_loaded(self.bearings, MOST_BEARINGS)]
        joints = chosen or self._most_loaded(list(self._sizes), _MOST_IN_PANEL * _MOST_PANELS)
        groups = (joints[first : first + _MOST_IN_PANEL] for first in range(0, len(joints), _MOST_IN_PANEL))
        title = "" if chosen or len(joints) == len(self._sizes) else f"Of the {len(joints)} most loaded joints"
        return [
            Curves(
                self._x.label, "joint force [N]", [self._series(joint, self._sizes[joint]) for joint in group], title
            )
            for group in groups
        ]

    @property
    def bearings(self) -> list[str]:
        return [name for name, joint in self._motion.mechanism.joints.items() if not joint.is_slider]

    def _most_loaded(self, joints: list[str], most: int) -> list[str]:
        """In their own order."""
        kept = sorted(joints, key=lambda joint: -self._sizes[joint].max())[:most]
        return [joint for joint in joints if joint in kept]

    def _shown(self, values: np.ndarray, noise: float | None = None) -> np.ndarray:
        is_noise = np.abs(values * self._is_sound).max() <= (self._noise if noise is None else noise)
        return np.where(self._is_sound, 0.0 if is_noise else values, np.nan)

    def _series(self, name: str, values: np.ndarray) -> Series:
        return Series(name, self._x.values, self._shown(values))

    def _shaking(self) -> list[Curves]:
        """These need no reactions, and so hold in a singular pose."""
        forces = self._forces
        panels = []
        for label, vectors, noise, usual in (
            ("shaking force [N]", forces.shaking_force, self._noise, [0, 1]),
            ("shaking moment [N·m]", forces.shaking_moment, self._noise * forces.machine.placement.size, [2]),
        ):
            is_real = np.abs(vectors).max(axis=0) > noise
            axes = np.flatnonzero(is_real).tolist() or usual
            series = [Series("xyz"[axis], self._x.values, vectors[:, axis] * is_real[axis]) for axis in axes]
            panels.append(Curves(self._x.label, label, series))
        return panels

    def _polar(self, joint: str) -> Curves:
        """The load on the joint's first link, in that link's own axes, so that it shows where its bearing wears.

        A hinge is seen along the axis that is nearest its own. Any other joint is seen along that with the least load.
        """
        form = self._motion.mechanism.joints[joint]
        link = form.own_base
        load = np.einsum("fji,fj->fi", self._motion.pose(link)[:, :3, :3], self._forces.force(link, joint))
        if form.turns and not form.needs_z:
            unseen = np.abs(form.axes[link]).argmax()
        else:
            unseen = 2 - np.abs(load[self._is_sound]).sum(axis=0)[::-1].argmin()
        first, second = (axis for axis in range(3) if axis != unseen)
        series = Series("", self._shown(load[:, first]), self._shown(load[:, second]))
        labels = (f"{'xyz'[axis]} of {link} [N]" for axis in (first, second))
        x_label, y_label = labels
        return Curves(x_label, y_label, [series], f"Load at {joint}", equal=True, polar=True, marks=self._marks())

    def _marks(self) -> list[Mark]:
        """At each quarter turn of a steady input."""
        motion = self._motion
        if not motion.mechanism.drives[0].steady or motion.input_unit != "deg":
            return []
        low, high = motion.input_range
        quarters = np.arange(np.ceil(low / _MARK_STEP), np.floor(high / _MARK_STEP) + 1) * _MARK_STEP
        if motion.periodic:
            quarters = quarters[quarters < high]
        frames = (int(np.abs(motion.input - angle).argmin()) for angle in quarters[: _MOST_MARKS + 1])
        marks = [Mark(frame, f"{motion.input[frame]:z.0f}°") for frame in frames if self._is_sound[frame]]
        return marks if len(quarters) <= _MOST_MARKS else []


def speed_panels(motion: Motion, x: Abscissa) -> list[Curves]:
    """That of a drive that runs freely; none if its speed is set."""
    if not motion.scene.document.runs_freely:
        return []
    ((name, motor),) = motion.mechanism.motors.items()
    speed = motion.coordinate(motor, 1)
    label = "speed [rpm]" if motor.rotary else f"speed [{motion.scene.units}/s]"
    return [Curves(x.label, label, [Series(name, x.values, speed / RPM if motor.rotary else speed)])]
