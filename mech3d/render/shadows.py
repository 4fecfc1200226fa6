"""Outlines and soft shadows, worked out from the depth buffer.

Under software OpenGL, VTK's own ambient occlusion takes over a second a frame; this takes a few hundredths.
"""

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from mech3d.render.camera import Camera

_OUTLINE = 120  # of 255: the light that is left on a silhouette
_SHADOW = 0.5  # the most light that a shadow takes
_ROWS = 360  # shadows are soft, so they are worked out at about this height
_TAPS = 20
_REACH = 0.04  # of the picture's height


def shading(depth: np.ndarray, camera: Camera) -> Image.Image:
    """The grey picture to multiply the colours by. `depth` is 0 to 1 between the clipping planes, top row first."""
    step = max(1, round(len(depth) / _ROWS))
    coarse = depth[step // 2 :: step, step // 2 :: step]
    light = 255 * (1 - _SHADOW * _occlusion(coarse / np.float32(step * _pixel_depth(camera, len(depth)))))
    whole = (0, 0, min(depth.shape[1] / step, coarse.shape[1]), min(len(depth) / step, len(coarse)))
    fine = np.array(Image.fromarray(light.astype(np.uint8)).resize(depth.shape[::-1], Image.Resampling.BILINEAR, whole))
    fine[_silhouettes(depth, 10 * _pixel_depth(camera, len(depth)))] = _OUTLINE
    fine[depth >= 1] = 255
    return Image.fromarray(fine)


def _pixel_depth(camera: Camera, rows: int) -> float:
    """About how much the depth buffer changes over a step away from the viewer that is one pixel long."""
    return float(2 * camera.half_height / rows / camera.distance)


def _silhouettes(depth: np.ndarray, jump: float) -> np.ndarray:
    """True on the near side of each jump in depth. Round parts have no edges, and would melt into each other."""
    found = np.zeros(depth.shape, bool)
    twice = 2 * depth + jump
    found[1:-1] = depth[2:] + depth[:-2] > twice[1:-1]
    found[:, 1:-1] |= depth[:, 2:] + depth[:, :-2] > twice[:, 1:-1]
    return found


def _occlusion(depth: np.ndarray) -> np.ndarray:
    """0 to 1: how much of the neighbourhood rises above each pixel's own tangent plane. `depth` is in pixels."""
    rows, columns = depth.shape
    reach = max(2.0, _REACH * rows)
    pad = int(1.5 * reach) + 2
    padded = np.pad(depth, pad, mode="edge")

    def moved(down: int, right: int) -> np.ndarray:
        return padded[pad + down : pad + down + rows, pad + right : pad + right + columns]

    def slope(down: int, right: int) -> np.ndarray:
        ahead, behind = moved(down, right) - depth, depth - moved(-down, -right)
        return np.where(np.abs(ahead) < np.abs(behind), ahead, behind)  # the side that does not cross a silhouette

    downward, rightward = slope(1, 0), slope(0, 1)
    tilt = np.sqrt(1 + downward**2 + rightward**2)
    total = np.zeros_like(depth)
    for tap in range(_TAPS):
        # A sunflower spiral, pushed towards the key light so that shadows fall down and to the right.
        radius, turn = reach * (tap + 1) / _TAPS, 2.39996 * tap
        down, right = round(radius * (np.sin(turn) * 0.8 - 0.55)), round(radius * (np.cos(turn) * 0.8 - 0.35))
        rise = (depth - moved(down, right) + down * downward + right * rightward) / tilt
        total += np.clip(rise / (0.6 * radius + 1) - 0.15, 0, 1)
    return gaussian_filter(total / _TAPS, reach / 12, truncate=2.5)
