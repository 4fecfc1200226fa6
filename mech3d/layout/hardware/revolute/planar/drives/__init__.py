"""What a driven pivot in the plane ends in behind the frame: a hand crank, a motor, or a plain tail with a flat.

Every shaft first gets a stub, which takes hardly more room than a pin's head. When all the other parts are there, the
user's included, the `endings` that suit the scene are tried from the best downward, and the first that clears them is
kept. `cranks` and `motors` make those endings. `request` speaks for a mechanism that has no shaft for its drive.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from mech3d.layout.drive_request import is_named, no_crank, no_room, wanted_drive
from mech3d.layout.hardware.revolute.planar.drives.cranks import crank_room, cranked_endings, with_cranks
from mech3d.layout.hardware.revolute.planar.drives.endings import Ending, stubs
from mech3d.layout.hardware.revolute.planar.drives.motors import draw_motor, with_motor
from mech3d.layout.hardware.revolute.planar.shafts import ShaftSet, driven_links
from mech3d.layout.planar.obstruction import obstruction
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.plan import Plan
from mech3d.model import GROUND


def draw_drive(plan: Plan, pin: Pin) -> None:
    """Only a motor takes room on the plan."""
    if wanted_drive(plan.view.motion.scene) == "nema17" and driven_links(plan.view, pin.joint):
        draw_motor(plan, pin)


def add_shafts(shafts: ShaftSet) -> None:
    """With stubs for now. The drive is fitted as one of the builder's last steps."""
    site = shafts.site
    names = [
        site.add_part("shaft", shaft.flat.link, shafts.shape(shaft, tail))
        for shaft, tail in zip(shafts.shafts, stubs(shafts).tails, strict=True)
    ]
    site.add_fits([*names, *shafts.neighbours])
    site.add_bearing_fits(site.bearings, names[0])
    site.stack.builder.last_steps.append(partial(_finish, shafts, names))


def _finish(shafts: ShaftSet, names: Sequence[str]) -> None:
    """`names` are the shafts' parts. The cap in front gives way to the user's parts too, such as a hub on the link."""
    site = shafts.site
    view = site.stack.plan.view
    builder = site.stack.builder
    joint = site.pin.joint
    if shafts.front_cap and builder.scene.document.parts and builder.conflict is None:
        in_the_way = obstruction(builder, view, shafts.front_cap, site.pin.seats[GROUND][0], site.end, site.outward)
        if in_the_way:
            for name in shafts.front_cap:
                del builder.parts[name]
            shafts = shafts.without_front_cap()
            _add_ending(shafts, names, stubs(shafts))
            pressed = f"press {site.links[-1]} firmly onto its flat"
            builder.notes.append(f"{joint} has no cap in front, since {in_the_way} is in the way; {pressed}.")
    if driven_links(view, joint):
        _fit_drive(shafts, names)


def _fit_drive(shafts: ShaftSet, names: Sequence[str]) -> None:
    site = shafts.site
    view = site.stack.plan.view
    builder = site.stack.builder
    joint = site.pin.joint
    reason = crank_room(shafts).reason
    for ending in _endings(shafts):
        parts_before = dict(builder.parts)
        fits_before = dict(builder.fits)
        added = _add_ending(shafts, names, ending)
        centre = site.pin.seats[GROUND][0]
        in_the_way = obstruction(builder, view, added, centre, site.start, -site.outward)
        if in_the_way is None or builder.conflict is not None:
            if ending.shortfall:
                builder.notes.append(f"{ending.shortfall}, since {reason}.")
            return
        reason = f"{in_the_way} is in the way"
        builder.parts = parts_before
        builder.fits = fits_before
    if is_named(builder.scene) and wanted_drive(builder.scene) != "shaft":
        raise no_room(builder.scene, joint, reason)
    builder.notes.append(f"{joint} ends in a short stub with a flat, since {reason}.")


def _endings(shafts: ShaftSet) -> Iterator[Ending]:
    """From the best."""
    scene = shafts.site.stack.builder.scene
    if wanted_drive(scene) == "nema17":
        yield with_motor(shafts)
    elif wanted_drive(scene) == "shaft":
        yield with_cranks(shafts, {})
    else:
        yield from cranked_endings(shafts)
        if not is_named(scene):
            yield replace(with_cranks(shafts, {}), shortfall=no_crank(shafts.site.pin.joint))


def _add_ending(shafts: ShaftSet, names: Sequence[str], ending: Ending) -> list[str]:
    """The names of the parts that it adds or changes."""
    site = shafts.site
    builder = site.stack.builder
    for name, shaft, tail in zip(names, shafts.shafts, ending.tails, strict=True):
        builder.parts[name] = replace(builder.parts[name], shape=shafts.shape(shaft, tail))
    added = [*names, *(site.add_element(*fitting) for fitting in ending.fittings)]
    for name in added:
        builder.parts[name] = site.stack.plan.view.flat.turned_back(builder.parts[name])
    site.add_fits([*added, *shafts.neighbours])
    return added
