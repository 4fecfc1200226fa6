"""Scaling, turning and shifting chains of any size onto a target, by linear least squares."""

import math
from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.chains import CRANK, SLOPE, SPAN, TRACER, Chains, Poses, squared
from mech3d.synthesis.linkages.limits import Limits, Rectangle, longest_links
from mech3d.synthesis.linkages.matching import lengths_along
from mech3d.synthesis.linkages.target import Target
from mech3d.synthesis.targets import interpolated

PATH_SAMPLES = 40  # of the crank's way along a shape
_COMPARED = 32  # places, evenly along it
_RIDGE = 1e-6

# The factors on the error of a chain that breaks a limit. They are steep, so that one which keeps it is drawn first.
_LEAST_ERROR = 1e-6  # so that they count in an exact fit too
_POWER_OF_LENGTH = 6  # of its longest link over `max_link`
_POWER_OF_OUTSIDE = 4  # of 1 + its distance outside a rectangle over this:
_FAR_OUTSIDE = 0.25  # diagonals
_BOX_STRIDE = 3  # one sample in so many is held against the box


class Placing(NamedTuple):
    factor: np.ndarray  # (designs, 1), as `Chains.moved` takes them
    shift: np.ndarray
    start: np.ndarray  # (designs,): the crank's angle at the first target
    error: np.ndarray  # (designs,): the mean square


def best_placing(target: Target, poses: Poses) -> Placing:
    """Its error is raised where the placed chain would break a limit, and is infinite where that does not close.

    The poses start with `PATH_SAMPLES` along a shape, or else with one at each target.
    """
    chains = poses.chains
    placing = _by_shape(target, poses) if target.is_a_shape else _by_targets(target, poses)
    places = poses.first_places()
    places[:, -1] = poses.tracer_origin[:, 0] + chains.point(TRACER)[:, 0] * poses.heading[:, 0]  # it may have moved
    too_long = np.maximum(np.abs(placing.factor[:, 0]) * longest_links(chains, places) / target.limits.max_link, 1)
    error = (placing.error + _LEAST_ERROR) * too_long**_POWER_OF_LENGTH * _outside_factor(target.limits, poses, placing)
    return placing._replace(error=np.nan_to_num(error, nan=np.inf))


def placed(chains: Chains, placing: Placing, designs: np.ndarray) -> Chains:
    """These designs on the target, with the crank's frame turned so that its angle at the first target is 0."""
    moved = chains[designs].moved(placing.factor[designs], placing.shift[designs])
    for dyad in range(moved.dyads):
        for column, links in moved.pins(dyad):
            moved.point(column)[:, 0] *= np.exp(1j * placing.start[designs] * (links == CRANK))
    return moved


def _by_shape(target: Target, poses: Poses) -> Placing:
    """With both curves sampled evenly and centred, the best factor is Σ T P̄ / Σ |P|².

    A closed path may begin anywhere. That sum for every beginning is a circular correlation, which an FFT gives.
    """
    closed = target.outline.closed
    path = poses.tracer[:, :PATH_SAMPLES]
    along, _ = lengths_along(path)
    u = along / along[:, -1:]
    shares = np.linspace(0, 1, _COMPARED, endpoint=not closed)
    even = interpolated(shares, u, path)
    wanted = target.outline.at(shares).place
    middles = even.mean(axis=1, keepdims=True)
    centred = even - middles
    aim = wanted - wanted.mean()
    start = np.zeros(len(path))
    if closed:
        sums = np.fft.ifft(np.fft.fft(centred) * np.fft.fft(aim).conj()).conj()
        best = squared(sums).argmax(axis=1, keepdims=True)
        overlap = np.take_along_axis(sums, best, axis=1)
        even_angles = np.broadcast_to(np.linspace(0, 1, PATH_SAMPLES), u.shape)
        start = interpolated(shares[best], u, even_angles)[:, 0] * poses.chains.numbers[:, SPAN]
    else:
        overlap = centred.conj() @ aim[:, None]
    factor = overlap / squared(centred).sum(axis=1, keepdims=True)
    error = np.maximum(squared(aim).sum() - (factor * overlap.conj()).real[:, 0], 0) / _COMPARED
    return Placing(factor, wanted.mean() - factor * middles, start, error)


def _by_targets(target: Target, poses: Poses) -> Placing:
    """P = shift + factor · U + arm · e is linear in those three, so the tracer's place is found too, and written in."""
    chains = poses.chains
    count = len(target.points)
    origin = poses.tracer_origin[:, :count]
    heading = poses.heading[:, :count]
    basis = np.nan_to_num(np.stack([np.ones_like(origin), origin, heading], axis=-1).astype(complex))
    adjoint = basis.conj().swapaxes(1, 2)
    # With few targets there are many answers, and the ridge takes the one nearest the tracer that was drawn.
    pull = np.nan_to_num(np.column_stack([np.zeros(len(chains)), -chains.point(TRACER), np.ones(len(chains))]))
    ridge = _RIDGE * (np.eye(3) + pull.conj()[:, :, None] * pull[:, None])
    solved = np.linalg.solve(adjoint @ basis + ridge, (adjoint @ target.points)[..., None])
    shift, factor, arm = solved.swapaxes(0, 1)
    error = squared((basis @ solved)[..., 0] - target.points).mean(axis=1)
    chains.point(TRACER)[:] = arm / factor
    if target.headings is not None:
        slopes = (np.exp(1j * target.headings) * (heading * factor / np.abs(factor)).conj()).mean(axis=1)
        chains.numbers[:, SLOPE] = np.angle(slopes)
        error += 2 * np.maximum(1 - np.abs(slopes), 0)  # about the variance of the angles
    fails = 0 * origin[:, 0].real  # NaN where the chain does not close
    return Placing(factor, shift, start=np.zeros(len(chains)), error=error + fails)


def _outside_factor(limits: Limits, poses: Poses, placing: Placing) -> np.ndarray | float:
    """On the error. It grows with the distance of the pivots from their region, and of all joints from the box."""
    distances = []
    if limits.pivots:
        places = placing.factor * poses.first_places() + placing.shift
        distances.append(_distance_outside(places, limits.pivots) * poses.chains.on_ground)
    if limits.box:
        joints = np.hstack([point[:, ::_BOX_STRIDE] for point in poses.points[:-1]])
        distances.append(_distance_outside(placing.factor * joints + placing.shift, limits.box))
    return math.prod((1 + each.max(axis=1) / _FAR_OUTSIDE) ** _POWER_OF_OUTSIDE for each in distances)


def _distance_outside(places: np.ndarray, rectangle: Rectangle) -> np.ndarray:
    low, high = rectangle
    x_inside = places.real.clip(low.real, high.real)
    y_inside = places.imag.clip(low.imag, high.imag)
    return np.asarray(np.abs(places - x_inside - 1j * y_inside))
