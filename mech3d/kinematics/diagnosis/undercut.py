"""Cams that cannot be cut so as to give their law, and the base circle that would do."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from mech3d.kinematics.diagnosis.fault import Fault
from mech3d.model import Mechanism
from mech3d.model.batch import ALL, Designs, per_design, rows_of
from mech3d.model.couplings.cam import Cam, cams_among
from mech3d.model.couplings.followers import Contact, RollerFollower
from mech3d.scene import Scene

_DESIGNS_AT_ONCE = 100  # each has some thousands of knots
_TWO_DIGITS = np.arange(10, 100) / 10  # 1.0 to 9.9, so that the advice is a round number
_DECADES = range(-2, 3)  # of the cam's size, by which the follower's point is tried farther out
_SPARE = 0.01  # of the cam's size: the least radius of one that is advised, so that it has no sharp edge


class _Remedy(NamedTuple):
    base_radius: float
    place: list[float]  # of the follower's point, in its link's frame


def cams_can_be_cut(mechanism: Mechanism, count: int) -> np.ndarray:
    """(count,): for each design of a batch."""
    sound = np.ones(count, bool)
    for cam in cams_among(mechanism.couplings):
        for start in range(0, count, _DESIGNS_AT_ONCE):
            designs = slice(start, start + _DESIGNS_AT_ONCE)
            margins = _margins(cam, designs)
            if len(margins) == 1 < len(sound[designs]):  # all the designs have the same cam
                sound &= margins > 0
                break
            sound[designs] &= margins > 0
    return sound


def need_cams_that_can_be_cut(scene: Scene) -> None:
    for cam in cams_among(scene.mechanism.couplings):
        if _margins(cam, ALL)[0] > 0:
            continue
        cause, angle = _cause(cam, scene.units)
        remedy = _larger_base_circle(scene.mechanism, cam)
        facts = {"cam": cam.name, "angle": angle} | (remedy._asdict() if remedy else {})
        raise Fault(scene, f"{cam.label}: {cause}. {_advice(cam, remedy, scene.units)}", None, **facts)


def _margins(cam: Cam, designs: Designs) -> np.ndarray:
    """(designs or 1,): a length, which is positive if the cam neither jams, nor is undercut, nor overhangs."""
    contacts = cam.contacts(rows_of(cam.course.knots, designs), designs)
    least = reduce(np.minimum, (np.minimum(contact.convex, contact.support).min(axis=1) for contact in contacts))
    return np.where(_jams(contacts[0]), -np.inf, least)


def _jams(contact: Contact) -> np.ndarray:
    """Whether the pressure angle passes through 90°."""
    return np.asarray(contact.push.min(axis=1) * contact.push.max(axis=1) <= 0)


def _cause(cam: Cam, units: str) -> tuple[str, float]:
    """With the cam's angle at which it is worst."""
    sharpest = cam.least(lambda contact: contact.convex)
    if sharpest.value <= 0:
        if isinstance(cam.follower, RollerFollower):
            roller = float(cam.follower.radius[0, 0])
            bend = f"the roller's path bends with a radius of {sharpest.value + roller:.3g} {units}"
            why = f"{bend}, and the roller's own is {roller:g}"
        else:
            why = "its profile would have to be hollow, which a flat face cannot follow"
        return f"the cam is undercut at {sharpest.angle:.1f}°, where {why}", sharpest.angle
    steepest = cam.least(lambda contact: contact.support)
    if steepest.value <= 0:
        why = "its profile overhangs, or does not go round its pivot"
        return f"the cam is undercut at {steepest.angle:.1f}°, where {why}", steepest.angle
    angle = cam.least(lambda contact: np.abs(contact.push)).angle
    return f"the pressure angle reaches 90° at {angle:.1f}°, so the cam cannot move {cam.second.link}", angle


def _larger_base_circle(mechanism: Mechanism, cam: Cam) -> _Remedy | None:
    """The follower's point is moved outward by the least length of two digits that does. The trials are a batch."""
    follower = cam.follower
    outward = follower.outward(cam.course.at_knots.displacement)

    def moved_by(shifts: np.ndarray) -> Cam:
        return replace(cam, follower=replace(follower, place=follower.place + outward * per_design(shifts)))

    magnitude = np.floor(np.log10(mechanism.size))
    for decade in _DECADES:
        shifts = _TWO_DIGITS * 10 ** (magnitude + decade)
        trials = moved_by(shifts)
        working = shifts[_margins(trials, ALL) > _SPARE * trials.reach]
        if len(working):
            point = mechanism.links[cam.second.link].points[cam.point]
            place = point + cam.on_follower.vectors(outward[0, 0] * working[0])
            tidy = [float(f"{each:.6g}") + 0 for each in np.round(place, 9 - int(magnitude))]
            return _Remedy(moved_by(working[:1]).base_radius, tidy if tidy[2] else tidy[:2])
    return None


def _advice(cam: Cam, remedy: _Remedy | None, units: str) -> str:
    has_roller = isinstance(cam.follower, RollerFollower)
    otherwise = "give that move more of the turn" + (", or take a smaller roller" if has_roller else "")
    if remedy is None:
        return (
            f"No larger base circle was found that works with {cam.second.joint} where it is. Move that, or {otherwise}"
        )
    what = "the roller's centre" if has_roller else "the face through a point"
    place = ", ".join(f"{each:g}" for each in remedy.place)
    where = f"put {what} at [{place}] on {cam.second.link}"
    return f"A base circle of radius {remedy.base_radius:.4g} {units} would do: {where}. Or {otherwise}"
