"""Choosing the side to look from.

For "auto", each of a list of candidates is given

    merit = preference × visible area × sweep breadth

and the greatest wins. The preference is a matter of taste, set here; `visibility` measures the other two.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d.render.camera.projection import Viewpoint
from mech3d.render.camera.visibility import PointCloud
from mech3d.render.drawable import Drawable
from mech3d.render.upright import front_axes


class Angles(NamedTuple):
    """In degrees, as in a Viewpoint."""

    azimuth: float
    elevation: float


STANDARD_VIEWS = {
    "front": Angles(0.0, 0.0),
    "back": Angles(180.0, 0.0),
    "left": Angles(-90.0, 0.0),
    "right": Angles(90.0, 0.0),
    "top": Angles(0.0, 90.0),
    "bottom": Angles(0.0, -90.0),
    "iso": Angles(45.0, 35.264),  # along the diagonal of a cube
}

# A planar mechanism is seen nearly square on, so that shapes and paths stay true, and just obliquely enough to show
# its layers. An exploded one is seen more from the side, to look between them. None is seen from behind, where it would
# look mirrored.
_PLANAR = Angles(22.0, 16.0)
_PLANAR_EXPLODED = Angles(52.0, 16.0)
_PREFERENCE_FROM_LEFT = 0.9  # against 1 from the front right
_UPRIGHT = 0.5  # the sine of 30°: layers that lean no more than this are seen from their front

# A spatial mechanism looks flat from square on, so these leave out the 15° on each side of the standard views.
_SPATIAL_AZIMUTHS = [float(azimuth) for azimuth in range(-180, 180, 15) if 30 <= azimuth % 90 <= 60]
_PREFERENCE_BY_ELEVATION = {20.0: 1.0, 32.0: 0.97, 48.0: 0.88}
_FAVOURITE_AZIMUTH = 30.0
_FAVOURITE_BONUS = 0.06  # only enough to settle a near tie


def choose_viewpoint(drawable: Drawable, camera: str | Sequence[float], up: str) -> Viewpoint:
    """`camera` is the option: "auto", the name of a standard view, or [azimuth, elevation]."""
    if not isinstance(camera, str):
        azimuth, elevation = camera
        return Viewpoint(azimuth, elevation, up)
    if camera != "auto":
        return Viewpoint(*STANDARD_VIEWS[camera], up, parallel=True)
    return _best_viewpoint(drawable, up)


def _best_viewpoint(drawable: Drawable, up: str) -> Viewpoint:
    preferences = _candidates(drawable, up)
    cloud = PointCloud.of(drawable)

    def merit(viewpoint: Viewpoint) -> float:
        return preferences[viewpoint] * cloud.visible_area(viewpoint) * cloud.sweep_breadth(viewpoint)

    return max(preferences, key=merit)


def _candidates(drawable: Drawable, up: str) -> dict[Viewpoint, float]:
    """With the preference for each."""
    normal = drawable.layer_normal
    if normal is None:
        return _spatial_candidates(up)
    right, rise, towards = np.array(front_axes(up)) @ normal
    if abs(rise) <= _UPRIGHT:
        return _planar_candidates(float(np.degrees(np.arctan2(right, towards))), drawable.exploded, up)
    # It lies on a table, or hangs from a ceiling.
    side = float(np.sign(rise))
    lying = {replace(each, elevation=side * each.elevation): value for each, value in _spatial_candidates(up).items()}
    return {each: preference for each, preference in lying.items() if each.axes.towards @ normal > 0}


def _planar_candidates(square_on: float, exploded: bool, up: str) -> dict[Viewpoint, float]:
    """`square_on` is the azimuth of the layers' normal."""
    azimuth, elevation = _PLANAR_EXPLODED if exploded else _PLANAR
    return {
        Viewpoint(square_on + azimuth, elevation, up): 1.0,
        Viewpoint(square_on - azimuth, elevation, up): _PREFERENCE_FROM_LEFT,
    }


def _spatial_candidates(up: str) -> dict[Viewpoint, float]:
    preferences = {}
    for azimuth in _SPATIAL_AZIMUTHS:
        for_azimuth = 1 + _FAVOURITE_BONUS * np.cos(np.radians(azimuth - _FAVOURITE_AZIMUTH))
        for elevation, for_elevation in _PREFERENCE_BY_ELEVATION.items():
            preferences[Viewpoint(azimuth, elevation, up)] = for_elevation * for_azimuth
    return preferences
