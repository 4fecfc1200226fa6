"""A spherical linkage, built as arcs on the nested shells that `nesting` finds.

An arc is a band in the plane of its two axes, so it is a plate that prints lying on its edge. A hinge's bosses lie in a
row along its radius, and each reaches out to the next. The frame's arcs go on down to the equator, as the stand of a
globe does, so that its legs pass outside all that moves.
"""

from itertools import pairwise

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.hardware.elements.bosses import BOSS_RADIUS, add_boss_capsule, boss_radius
from mech3d.layout.hardware.elements.screwed import bolt_overhang
from mech3d.layout.hardware.revolute.spatial.axles import add_axle
from mech3d.layout.hardware.revolute.spatial.nesting import Arc, Nest, find_nest
from mech3d.layout.hardware.revolute.spatial.races import side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row
from mech3d.layout.primitives import BEND_BALL, cylinder, on_axes, sphere
from mech3d.layout.sizes import Sizing
from mech3d.layout.spatial.bodies import Capsule, Contact, Port
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Trial
from mech3d.model import GROUND
from mech3d.solids.shapes import Contour, Plate

_DEPTH = 1.25  # of a band, along the radius, in the link's `thickness`
_SLIMMING = 0.03  # of each band against the one before, since tangent surfaces would not be watertight
_SLIMMINGS = 5

# In pins.
_HALF_WIDTH = 1.04  # a little more than a boss's radius, so that a band lies flat
_BOSS_RISE = 0.2  # above each face of its band, besides the gap
_BETWEEN_SHELLS = 1.25  # from a boss to the capsules of the next shell: room for a cap, by its capsule
_SAG = 0.06  # of a band, from the straight capsules along it
_PEN_RADIUS = 0.25  # of the hole at a traced point
_STAND_BELOW_HINGE = 3.5  # at least, along the arc
_FOOT_OFFSET = 0.5  # of a leg's top, outside the middle of its band
_FOOT_RADIUS = 1.3

_UPRIGHT = 0.3  # a hinge whose sine to the vertical is less has no meridian of its own
_SAME_MERIDIAN = 0.8  # the cosine between two
_OPPOSITE = 1e-3  # the sine within which two directions span no plane


def nest_of(run: Run, sizing: Sizing) -> Nest | None:
    links = run.mechanism.links
    pin = max(sizing.of_link(link).pin for link in links)
    boss = max(_boss_length(sizing, link) for link in links)
    capsule = max(_capsule_radius(sizing, link) for link in links)
    between = max(_BETWEEN_SHELLS * pin, bolt_overhang(sizing))
    widest = max(pin, sizing.bearing.boss_radius / BOSS_RADIUS if sizing.bearing else 0.0)  # as a pin with such a boss
    return find_nest(run, widest, pitch=boss / 2 + between + sizing.safe_gap + capsule)


def add_hinge(site: JointSite, nest: Nest) -> None:
    """With the arcs of those of its links that have none yet."""
    links = sorted(site.joint.links, key=lambda link: nest.radii[link])
    skeleton = nest.skeletons[links[0]]
    direction = skeleton.hinges[site.joint.name]
    sign = 1 if direction @ site.joint.axes[links[0]] > 0 else -1
    drawn_radius = float((site.point(links[0]) - skeleton.centre) @ direction)

    bosses = {}
    for link in links:
        middle = nest.radii[link] - drawn_radius
        half = _boss_length(site.sizing, link) / 2
        bosses[link] = Span(middle - half, middle + half)
    for inner, outer in pairwise(links):
        bosses[inner] = Span(bosses[inner].start, bosses[outer].start - side_gap(site))

    for link, boss in bosses.items():
        axis = Line.of(site, link, sign)
        site.add_solid(link, axis.round(*boss, boss_radius(site)))
        add_boss_capsule(site, link, axis.at(boss.start), axis.at(boss.end))
        if not site.trial.bodies[link].whole:
            _add_link(site.trial, nest, link)
    add_axle(site, Row(sign, bosses))


def _depth(sizing: Sizing, link: str) -> float:
    return _DEPTH * sizing.of_link(link).thickness


def _boss_length(sizing: Sizing, link: str) -> float:
    return _depth(sizing, link) + 2 * (_BOSS_RISE * sizing.of_link(link).pin + sizing.safe_gap)


def _capsule_radius(sizing: Sizing, link: str) -> float:
    """Two rows of capsules, side by side, take in a band."""
    pin = sizing.of_link(link).pin
    return float(np.hypot(_depth(sizing, link), _HALF_WIDTH * pin)) / 2 + _SAG * pin


def _add_link(trial: Trial, nest: Nest, link: str) -> None:
    skeleton = nest.skeletons[link]
    radius = nest.radii[link]
    body = trial.bodies[link]
    body.whole = True
    arcs = list(skeleton.arcs)
    if link == GROUND:
        arcs += _add_stand(trial, nest)
    else:  # from which a rod may go to the mount of a user's part
        body.ports += [Port(skeleton.centre + radius * unit(arc.start + arc.end)) for arc in arcs]
    for index, arc in enumerate(arcs):
        _add_band(trial, nest, link, arc, 1 - _SLIMMING * (index % _SLIMMINGS))
    for way in skeleton.traced.values():
        _add_traced_point(trial, nest, link, way)


def _add_band(trial: Trial, nest: Nest, link: str, arc: Arc, share: float) -> None:
    """`share` is of the full width and depth."""
    skeleton = nest.skeletons[link]
    radius = nest.radii[link]
    pin = trial.sizing.of_link(link).pin
    half_width = share * _HALF_WIDTH * pin
    half_depth = share * _depth(trial.sizing, link) / 2
    outer = radius + half_depth
    inner = radius - half_depth
    cosine = float(np.cos(arc.angle))
    sine = float(np.sin(arc.angle))
    bulge = float(np.tan(arc.angle / 4))
    corners = (
        (inner, 0.0, 0.0),
        (outer, 0.0, bulge),
        (outer * cosine, outer * sine, 0.0),
        (inner * cosine, inner * sine, -bulge),
    )
    axes = arc.axes
    trial.bodies[link].add(on_axes(Plate(Contour(corners), (), -half_width, half_width), axes, skeleton.centre))

    # A chord over the angle θ sags by r θ² / 8. Set outward by half of that, it strays by as much to each side.
    chords = int(np.ceil(arc.angle / np.sqrt(16 * _SAG * pin / radius)))
    points = skeleton.centre + (radius + _SAG * pin) * arc.directions(chords + 1)
    contacts = _contacts(nest, link)
    capsule_radius = _capsule_radius(trial.sizing, link)
    for side in (1, -1):
        row = points + side * axes[2] * half_width / 2
        trial.capsules += [Capsule(link, start, end, capsule_radius, contacts) for start, end in pairwise(row)]


def _contacts(nest: Nest, link: str) -> frozenset[Contact]:
    """The shells keep a link clear of those that it is hinged to."""
    return frozenset(Contact(hinge, MAIN_CONTACT) for hinge in nest.skeletons[link].hinges)


def _add_traced_point(trial: Trial, nest: Nest, link: str, way: np.ndarray) -> None:
    """A pad with a hole for a pen; or, if the point is off the shell, with a spur to it."""
    pin = trial.sizing.of_link(link).pin
    body = trial.bodies[link]
    centre = nest.skeletons[link].centre
    direction = unit(way)
    pad = centre + nest.radii[link] * direction
    point = centre + way
    half = direction * (_depth(trial.sizing, link) + _BOSS_RISE * pin) / 2
    hinges = np.array(list(nest.skeletons[link].hinges.values()))
    if np.linalg.norm(hinges - direction, axis=1).min() * nest.radii[link] < 2 * BOSS_RADIUS * pin:
        return  # the hinge's own hardware stands there
    body.add(cylinder(pad - half, pad + half, BOSS_RADIUS * pin))
    trial.capsules.append(Capsule(link, pad, pad, BOSS_RADIUS * pin, _contacts(nest, link)))
    if np.linalg.norm(point - pad) < np.linalg.norm(half):
        body.bores.append(cylinder(pad - 2 * half, pad + 2 * half, _PEN_RADIUS * pin))
    else:
        radius = trial.rod_radius(link)
        body.add(cylinder(pad, point, radius))
        body.add(sphere(point, BEND_BALL * radius))
        trial.capsules.append(Capsule(link, pad, point, BEND_BALL * radius))


def _add_stand(trial: Trial, nest: Nest) -> list[Arc]:
    """An arc from each of the frame's hinges down a meridian, with a port for a leg at its end."""
    skeleton = nest.skeletons[GROUND]
    radius = nest.radii[GROUND]
    pin = trial.sizing.of_link(GROUND).pin
    up = -trial.down
    body = trial.bodies[GROUND]
    meridians: list[np.ndarray] = []
    arcs = []
    for hinge in sorted(skeleton.hinges.values(), key=lambda direction: abs(direction @ up)):
        level = hinge - up * (hinge @ up)
        meridian = unit(level) if np.linalg.norm(level) > _UPRIGHT else square_to(up)
        if meridians and (np.linalg.norm(level) <= _UPRIGHT or max(meridians @ meridian) > _SAME_MERIDIAN):
            meridian = -meridians[0]
        latitude = min(0.0, np.arcsin(np.clip(hinge @ up, -1, 1)) - _STAND_BELOW_HINGE * pin / radius)
        foot = meridian * np.cos(latitude) + up * np.sin(latitude)
        if np.linalg.norm(cross(hinge, foot)) < _OPPOSITE:
            continue  # opposite the hinge, so the first leg has to serve
        meridians.append(meridian)
        arcs.append(Arc(hinge, foot))
        top = skeleton.centre + foot * (radius + _FOOT_OFFSET * pin)
        body.add(sphere(top, _FOOT_RADIUS * pin))
        trial.capsules.append(Capsule(GROUND, top, top, _FOOT_RADIUS * pin, _contacts(nest, GROUND)))
        body.ports.append(Port(top))
    return arcs
