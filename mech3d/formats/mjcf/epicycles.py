"""Cams and Geneva wheels, as chains of epicycles.

MuJoCo ties one joint to another only by a polynomial, which cannot repeat in each turn. But what a coupling's course
adds to its follower is a Fourier series in the leader's angle θ:

    f(θ) = Re Σ cₖ e^(ikθ) + a constant,    k = 1 … n.

That is the x of the tip of a chain of arms cₖ, each of which turns by θ on the one before it. So the model gets such a
chain, unseen and all but massless. A slide follows its tip, and the follower is tied to the slide. It passes forces
both ways, as a cam with a groove does.
"""

from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from mech3d.formats.contents.multibody.matter import LEAST_MOMENT
from mech3d.formats.contents.multibody.model import Tie
from mech3d.formats.encoding.markup import add
from mech3d.formats.mjcf.draft import Draft
from mech3d.formats.mjcf.tuning import Tuning
from mech3d.model import GROUND, Coupling

_SAMPLES = 4096  # in a turn
_MOST_ARMS = 48  # each slows the simulation
_ERROR = 3e-4  # in radians of the follower, or in sizes of the mechanism
_STROKE = 0.1  # of the chain's tip, in sizes of the mechanism
_INERTIA_SHARE = 1e-3  # of the leader's, for each arm
_FIRMNESS = 10.0  # an arm of this × torque × step² gives way by under 1e-4 rad
_SPECK = 1e-3  # of an arm's inertia: that of its body. The rest is an armature, which the arms before it do not carry


class _Series(NamedTuple):
    arms: np.ndarray  # cₖ, complex
    stroke: float
    error: float


def add_epicycles(draft: Draft, tie: Tie, tuning: Tuning) -> None:
    coupling = tie.periodic
    assert coupling is not None
    series = _series(draft, coupling)
    if not series.stroke:
        draft.hold_at_zero(tie.name, tie.balance)
        return
    _note_error(draft, tie.name, coupling, series)
    chain = _Chain(draft, tie, _arm_inertia(draft, coupling, tuning))
    scale = chain.stroke / series.stroke  # metres of the chain for a radian or a metre of the follower
    arms = scale * series.arms
    tip = chain.add_arms(arms)
    slide = chain.add_slide(tip, arms)
    draft.hold_at_zero(tie.name, {**tie.balance, slide: -1 / scale})


def _note_error(draft: Draft, name: str, coupling: Coupling, series: _Series) -> None:
    error = series.error / draft.multibody.to_si(coupling.second)
    unit = "degrees" if coupling.second.rotary else draft.multibody.motion.scene.units
    draft.note(
        f"{name} is no contact: unseen arms hold the follower to {len(series.arms)} harmonics of its motion, which "
        f"are wrong by up to {error:.2g} {unit}."
    )


def _arm_inertia(draft: Draft, coupling: Coupling, tuning: Tuning) -> float:
    """Small beside the leader's, but enough for an arm to hold the torque."""
    leader = draft.multibody.link_masses.get(coupling.first.link)
    own_inertia = float(np.trace(leader.inertia)) / 2 if leader else 0.0
    return max(_INERTIA_SHARE * own_inertia, _FIRMNESS * tuning.torque * tuning.step**2, LEAST_MOMENT)


class _Chain:
    """The bodies and joints that one coupling adds, in the ground's xy plane. A place is x + iy, in metres."""

    def __init__(self, draft: Draft, tie: Tie, inertia: float) -> None:
        self._draft = draft
        self._tie = tie
        self._inertia = inertia
        self._ground = draft.bodies[draft.multibody.tree.names[GROUND]]
        self.stroke = _STROKE * draft.size

    def add_arms(self, arms: np.ndarray) -> Element:
        """Each is hinged at the end of the one before, and turns on it as the leader does. Gives the tip."""
        body = self._ground
        for number, place in enumerate(np.append(0, arms[:-1]), start=1):
            body = self._add_body(body, f"arm_{number}", place)
            hinge = self._add_joint(body, f"arm_{number}", "hinge", (0, 0, 1), self._inertia)
            self._draft.hold_at_zero(hinge, {hinge: -1.0, **self._tie.leader})
        return self._add_body(body, "tip", arms[-1])

    def add_slide(self, tip: Element, arms: np.ndarray) -> str:
        """A body that follows the tip along x and y. Gives the joint of its x."""
        # MuJoCo would overlook an armature here, and soften the tie.
        slide = self._add_body(self._ground, "slide", np.append(0, arms).sum(), share=1.0)
        along = self._add_joint(slide, "x", "slide", (1, 0, 0))
        self._add_joint(slide, "y", "slide", (0, 1, 0))
        name = self._draft.equality_names.new(f"{self._tie.name}_tip")
        bodies = {"body1": tip.get("name"), "body2": slide.get("name")}
        add(self._draft.equalities, "connect", name=name, **bodies, anchor=(0, 0, 0))
        return along

    def _add_body(self, parent: Element, label: str, place: complex, share: float = _SPECK) -> Element:
        name = self._draft.multibody.tree.names.new(f"{self._tie.name}_{label}")
        body = add(parent, "body", name=name, pos=(place.real, place.imag, 0), gravcomp=1)
        moment = max(share * self._inertia, LEAST_MOMENT)
        add(body, "inertial", pos=(0, 0, 0), mass=moment / self.stroke**2, diaginertia=[moment] * 3)
        return body

    def _add_joint(
        self, body: Element, label: str, kind: str, axis: tuple[int, int, int], armature: float | None = None
    ) -> str:
        name = self._draft.joint_names.new(f"{self._tie.name}_{label}")
        add(body, "joint", name=name, type=kind, axis=axis, armature=armature)
        return name


def _series(draft: Draft, coupling: Coupling) -> _Series:
    """The fewest harmonics that are close enough, with θ and f counted from the first pose."""
    values = draft.multibody.course(coupling, _SAMPLES)
    spectrum = np.fft.rfft(values)
    allowed = _ERROR * (1 if coupling.second.rotary else draft.size)
    for count in range(1, _MOST_ARMS + 1):
        misses = np.fft.irfft(spectrum[: count + 1], _SAMPLES) - values
        error = float(np.abs(misses - misses[0]).max())
        if error <= allowed:
            break
    return _Series(2 * spectrum[1 : count + 1] / _SAMPLES, float(np.ptp(values)), error)
