"""Spherical four-bars by rotations and a root finder, which share nothing with the method's own formulas."""

import numpy as np
from scipy.spatial.transform import Rotation


def turned(point, axis, angles):
    return Rotation.from_rotvec(np.multiply.outer(angles, axis)).apply(point)


def traced(pose, degrees):
    """P's directions and the least transmission angle, as the crank turns about O from the pose (O, A, B, Q, P)."""
    o, a0, b0, q, p0 = pose
    a = turned(a0, o, np.radians(degrees))
    # B turns about Q by ψ, and A · B = u cos ψ + v sin ψ + w must stay what it was.
    along = (b0 @ q) * q
    u, v, w = a @ (b0 - along), a @ np.cross(q, b0), a @ along
    side = np.sign(np.arctan2(a0 @ np.cross(q, b0), a0 @ (b0 - along)))
    with np.errstate(invalid="ignore"):
        swing = np.arctan2(v, u) - side * np.arccos((a0 @ b0 - w) / np.hypot(u, v))
    if np.isnan(swing).any():
        return None, 0
    b = turned(b0, q, swing)
    weights = np.linalg.solve(np.column_stack((a0, b0, np.cross(a0, b0))), p0)
    planes = [np.cross(b, other) / np.linalg.norm(np.cross(b, other), axis=1, keepdims=True) for other in (a, q)]
    transmission = np.degrees(np.arccos(np.abs((planes[0] * planes[1]).sum(axis=1)).max()))
    return np.stack((a, b, np.cross(a, b)), axis=-1) @ weights, transmission


def random_crank_rocker(seed):
    """A pose, turned at random, with links of 12° to 85° and a transmission angle of 20° or more."""
    random = np.random.default_rng(seed)

    def beside(point, least, most):
        axis = np.cross(point, random.normal(size=3))
        return turned(point, axis / np.linalg.norm(axis), np.radians(random.uniform(least, most)))

    while True:
        o = beside(np.array([0, 0, 1.0]), 0, 180)
        a = beside(o, 12, 35)
        q = beside(o, 40, 85)
        b = beside(q, 30, 85)
        pose = (o, a, b, q, beside(a, 15, 70))
        if 30 < np.degrees(np.arccos(a @ b)) < 85 and traced(pose, np.arange(360))[1] >= 20:
            return pose


def coupler_curve(seed, degrees, radius=80, centre=(0, 0, 0)):
    return (np.array(centre) + radius * traced(random_crank_rocker(seed), degrees)[0]).tolist()
