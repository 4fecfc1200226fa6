"""Outlines and soft shadows, worked out from the depth buffer alone (screen-space ambient occlusion).

Under software OpenGL, VTK's own ambient occlusion takes over a second a frame; this takes a few hundredths.

Let z be the depth away from the viewer, in pixels. A pixel p is shaded by a neighbour at p + δ that stands above p's
tangent plane. Its height over that plane is

    h = (z(p) + ∇z · δ − z(p + δ)) / √(1 + |∇z|²)

and the *occlusion* of p is the mean of clip(h / (k r + 1) − bias, 0, 1) over taps δ at growing radii r, then blurred.
So a tilted flat face does not shade itself. The taps lie on a spiral that is shifted towards the key light, so shadows
fall down and to the right. A pixel is on a *silhouette* if the second difference of z there is large and positive.

Arrays are (rows, columns), top row first.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from mech3d.render.camera import Camera

_FULL_LIGHT = 255
_SILHOUETTE_LIGHT = 120
_SILHOUETTE_JUMP = 10  # pixels of depth: more than a smooth surface bends from one pixel to the next
_DEEPEST_SHADOW = 0.5  # the share of the light that it takes

_SHADOW_ROWS = 360  # shadows are soft, so they are worked out at about this height
_REACH = 0.04  # of the picture's height: the greatest r
_LEAST_REACH = 2.0  # pixels
_TAPS = 20
_FULL_SHADE_SLOPE = 0.6  # k
_BIAS = 0.15  # keeps the facets of a round part from shading each other
_BLURS_A_REACH = 12  # the blur's σ is the reach over this: just enough to merge the taps' separate shadows
_GOLDEN_ANGLE = 2.39996  # radians between taps, which spreads them evenly
# The tap at r lies on a circle of radius 0.8 r, whose centre is up and to the left.
_SPIRAL_RADIUS = 0.8
_SPIRAL_UP = 0.55
_SPIRAL_LEFT = 0.35
_FARTHEST_TAP = 1.5  # in reaches, along a row or a column: over 0.8 + 0.55


class _Tap(NamedTuple):
    """In pixels."""

    radius: float  # r
    down: int  # δ
    right: int


def shadow_map(depth_buffer: np.ndarray, camera: Camera) -> Image.Image:
    """The grey picture to multiply the colours by. The buffer runs from 0 at the near clipping plane to 1 at the far.

    Those planes are `camera.distance` apart, and near the focus the buffer is about linear between them.
    """
    pixel_size = 2 * camera.half_height / len(depth_buffer)  # in the scene's units
    depth_a_pixel = float(pixel_size / camera.distance)
    light = _soft_shadows(depth_buffer, depth_a_pixel)
    light[_silhouettes(depth_buffer, _SILHOUETTE_JUMP * depth_a_pixel)] = _SILHOUETTE_LIGHT
    light[depth_buffer >= 1] = _FULL_LIGHT  # the background
    return Image.fromarray(light)


def _soft_shadows(depth_buffer: np.ndarray, depth_a_pixel: float) -> np.ndarray:
    """The light that is left, as bytes: found at one pixel in each `step` each way, and enlarged again."""
    rows, columns = depth_buffer.shape
    step = max(1, round(rows / _SHADOW_ROWS))
    sampled = depth_buffer[step // 2 :: step, step // 2 :: step]
    occlusion = _occlusion(sampled / np.float32(step * depth_a_pixel))
    light = Image.fromarray((_FULL_LIGHT * (1 - _DEEPEST_SHADOW * occlusion)).astype(np.uint8))
    # Unless `step` divides the sides, the picture covers only part of the last row and column of samples.
    covered = (0, 0, min(columns / step, light.width), min(rows / step, light.height))
    return np.array(light.resize((columns, rows), Image.Resampling.BILINEAR, covered))


def _silhouettes(depth: np.ndarray, jump: float) -> np.ndarray:
    """True on the near side of each jump in depth. Round parts have no edges, and would melt into each other."""
    found = np.zeros(depth.shape, bool)
    limit = 2 * depth + jump  # for the sum of two opposite neighbours
    found[1:-1] = depth[2:] + depth[:-2] > limit[1:-1]
    found[:, 1:-1] |= depth[:, 2:] + depth[:, :-2] > limit[:, 1:-1]
    return found


def _occlusion(depth: np.ndarray) -> np.ndarray:
    """From 0 to 1. `depth` is z, in pixels."""
    rows, columns = depth.shape
    reach = max(_LEAST_REACH, _REACH * rows)
    border = int(_FARTHEST_TAP * reach) + 2
    padded = np.pad(depth, border, mode="edge")

    def neighbour(down: int, right: int) -> np.ndarray:
        top = border + down
        left = border + right
        return padded[top : top + rows, left : left + columns]

    slope_down = _gentler(neighbour(1, 0) - depth, depth - neighbour(-1, 0))
    slope_right = _gentler(neighbour(0, 1) - depth, depth - neighbour(0, -1))
    tilt = np.sqrt(1 + slope_down**2 + slope_right**2)
    total = np.zeros_like(depth)
    for radius, down, right in _taps(reach):
        height = (depth - neighbour(down, right) + down * slope_down + right * slope_right) / tilt
        total += np.clip(height / (_FULL_SHADE_SLOPE * radius + 1) - _BIAS, 0, 1)
    return gaussian_filter(total / _TAPS, reach / _BLURS_A_REACH, truncate=2.5)


def _gentler(ahead: np.ndarray, behind: np.ndarray) -> np.ndarray:
    """Of two one-sided differences, the one that does not cross a silhouette."""
    return np.where(np.abs(ahead) < np.abs(behind), ahead, behind)


def _taps(reach: float) -> Iterator[_Tap]:
    for index in range(_TAPS):
        radius = reach * (index + 1) / _TAPS
        angle = _GOLDEN_ANGLE * index
        down = radius * (_SPIRAL_RADIUS * np.sin(angle) - _SPIRAL_UP)
        right = radius * (_SPIRAL_RADIUS * np.cos(angle) - _SPIRAL_LEFT)
        yield _Tap(radius, round(down), round(right))
