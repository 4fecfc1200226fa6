"""The run of a planar mechanism, seen from above. A link's frame is here its flat one; see `flattening`."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection

from mech3d.kinematics import Motion
from mech3d.layout.planar.discs import Disc, Sweep
from mech3d.layout.planar.flattening import Flattened
from mech3d.layout.primitives import all_in_plane, in_plane
from mech3d.layout.sizes import Sizing
from mech3d.layout.springs import anchors_on_frame
from mech3d.model import GROUND

_STEP = 0.5  # degrees
_MOST_STEPS = 14_400  # in a longer run the steps are longer, and pieces are given room for that


class Interval(NamedTuple):
    low: float
    high: float


class TopView:
    def __init__(self, motion: Motion, sizing: Sizing, flat: Flattened, spacings: dict[Hashable, Interval]) -> None:
        self.motion = motion  # as the scene has it; points, axes and poses are to be taken from this view
        self.flat = flat
        self.mechanism = flat.mechanism
        self.sizing = sizing
        self.origin_heights: dict[str, float] = {}  # the world's z of each link's own xy plane
        self.too_near: dict[Hashable, bool] = {}  # what `clashes` has measured, by pair of outlines
        self.spacings = spacings  # what it has learnt at any size, by pair of sets of centres
        self.swept: dict[Hashable, CrossSection] = {}  # what the plans have worked out, by outline and viewer
        self._origins: dict[str, np.ndarray] = {}  # (frames,)
        self._x_axes: dict[str, np.ndarray] = {}  # (frames,): e^(iθ), with θ the link's angle
        sampled = motion.sampled(_STEP, _MOST_STEPS)
        for link in motion.links:
            pose = flat.pose(sampled, link)
            self.origin_heights[link] = float(pose[0, 2, 3])
            self._origins[link] = all_in_plane(pose[:, :3, 3])
            self._x_axes[link] = all_in_plane(pose[:, :3, 0])

    def point(self, link: str, name: str) -> complex:
        """In the link's own frame."""
        return in_plane(self.mechanism.links[link].points[name])

    def tracers(self, link: str) -> list[complex]:
        """A moving link's points that are no joints, in its own frame; of the frame's, those that springs hook on."""
        names = [name for name in self.mechanism.links[link].points if name not in self.mechanism.joints]
        if link == GROUND:
            names = [name for name in names if name in anchors_on_frame(self.motion.scene)]
        return [self.point(link, name) for name in names]

    def paths(self, points: Sequence[complex], link: str, viewer: str = GROUND) -> np.ndarray:
        """(frames, points): a link's points in the frame of the link `viewer`.

        With o a link's origin and e its x axis, the point p is at (o − o_viewer + e p) / e_viewer.
        """
        offset = self._origins[link] - self._origins[viewer]
        in_world_axes = offset[:, None] + self._x_axes[link][:, None] * np.array(points)
        return in_world_axes / self._x_axes[viewer][:, None]

    def path(self, point: complex, link: str, viewer: str) -> np.ndarray:
        """(frames,): `paths` for one point."""
        return self.paths([point], link, viewer)[:, 0]

    def sweep(self, discs: Sequence[Disc], link: str, viewer: str = GROUND) -> Sweep:
        """A link's discs in the frame of the link `viewer`."""
        centres = self.paths([disc.centre for disc in discs], link, viewer)
        return Sweep(centres, np.array([disc.radius for disc in discs]))
