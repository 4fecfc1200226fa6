"""Which dimension keeps an overconstrained loop from closing, and what it should be.

A loop such as Bennett's moves only if its dimensions p meet some conditions. With p a little off, its joints nearly
close at every input, and least squares leaves a residual r that no change of pose can remove. So, at several inputs,

    (I − J J⁺) (r + ∂r/∂p · Δp) = 0

is solved for the least Δp, where J is the Jacobian by the poses: Gauss–Newton on the dimensions, with the poses
projected out. One dimension alone is tried first, starting with the one typed with the most digits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.assembly.solver import PoseSolver
from mech3d.kinematics.geometry import FIXED
from mech3d.kinematics.geometry.poses import without_nan
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric.base import CLOSED
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations
from mech3d.kinematics.numeric.newton import settle
from mech3d.kinematics.structure.mobility import whole_system
from mech3d.model import GROUND
from mech3d.model.batch import ALL
from mech3d.scene import Scene

NEARLY = 1e-3  # of the mechanism's size: a larger gap is no matter of rounding
_STEP = 0.05  # radians between the inputs that are tried
_STEPS = 32  # each way from where it was assembled
_KEPT = 4  # one in this many of those inputs goes into the fit
_FEWEST_POSES = 3  # just past a true lock, one pose on each side also nearly closes
_MOST_DIMENSIONS = 120
_MANY_DIGITS = 4  # a number typed with fewer is taken to be exact, unless it alone is the cure
_LARGEST_CHANGE = 0.01  # of a dimension; more would be another design
_MOST_ITERATIONS = 8
_MOST_LEFT = 0.5  # of the gaps; if a step cannot remove more, these dimensions are not the cure
_LEAST_SLOPE = 10 * NEARLY  # gaps of up to NEARLY disturb the slopes, so one that is below this may be 0
_PROBE = 1e-7  # the relative change by which ∂r/∂p is found


@dataclass(frozen=True)
class Dimension:
    """A parameter, or a number wherever it stands in the points, links and joints, with either sign."""

    parameter: str | None
    typed: float

    @property
    def digits(self) -> int:
        return len(f"{abs(self.typed):.14e}".partition("e")[0].replace(".", "").rstrip("0"))

    @property
    def label(self) -> str:
        return self.parameter or f"{self.typed:.15g}"


class Correction(NamedTuple):
    dimension: Dimension
    value: float


class _Poses(NamedTuple):
    """Poses of all the moving links in which the joints nearly close, at some places s in the run."""

    s: np.ndarray  # (poses,)
    state: np.ndarray  # (poses, width)


def corrections(scene: Scene, branch: Branch) -> list[Correction]:
    """The least change of typed numbers that closes the loop at every input; none if that is not the trouble."""
    if not branch.plan.has_general_group or len(branch.linkage.links) > limits.COUPLED_LINKS:
        return []
    poses = _nearly_closed(branch)
    if poses is None:
        return []
    fit = _Fit(scene, branch, poses)
    dimensions = sorted(_dimensions(scene), key=lambda each: -each.digits)[:_MOST_DIMENSIONS]
    slopes = {each: slope for each in dimensions if (slope := fit.slope(each)) is not None}
    rounded = [each for each in slopes if each.digits >= _MANY_DIGITS]
    exact = [each for each in slopes if each.digits < _MANY_DIGITS]
    for chosen in (*([each] for each in rounded), rounded, *([each] for each in exact)):
        if chosen and (found := fit.solve(chosen, np.column_stack([slopes[each] for each in chosen]))):
            return found
    return []


def _boundary(equations: Equations, branch: Branch, s: np.ndarray) -> BasesAndGoals:
    return equations.boundary(equations.linkage, {GROUND: FIXED}, branch.schedule.drives(ALL, s[None]), (1, len(s)))


def _nearly_closed(branch: Branch) -> _Poses | None:
    """Follow the least-squares pose both ways from the assembly, while its gaps stay small."""
    equations = whole_system(branch.linkage)
    assembled = without_nan(PoseSolver.at_anchor(branch).all_poses())
    s = branch.anchor[0].repeat(2)
    state = equations.state(branch.linkage, assembled, _boundary(equations, branch, s[:1]), (1, 1)).repeat(2, axis=0)
    ways = np.array([-1.0, 1.0])
    places = []
    states = []
    gaps = []
    for _ in range(_STEPS):
        s = s + ways * _STEP
        state, residual = settle(equations, state, _boundary(equations, branch, s))
        gap = np.abs(residual).max(axis=1)
        near = gap < NEARLY
        s, state, ways = (each[near] for each in (s, state, ways))
        places.append(s)
        states.append(state)
        gaps.append(gap[near])
        if not near.any():
            break
    if np.count_nonzero(np.concatenate(gaps) > CLOSED) < _FEWEST_POSES:
        return None
    kept = slice(None, None, _KEPT if len(places) > _KEPT * _FEWEST_POSES else 1)
    return _Poses(np.concatenate(places[kept]), np.concatenate(states[kept]))


class _Fit:
    def __init__(self, scene: Scene, branch: Branch, poses: _Poses) -> None:
        self._scene = scene
        self._branch = branch
        self._poses = poses
        self._nominal = self._gaps({})

    def slope(self, dimension: Dimension) -> np.ndarray | None:
        """How the gaps change with a relative change of one dimension; None if they do not."""
        base = self._nominal
        probed = self._gaps({dimension: dimension.typed * (1 + _PROBE)})
        if probed is None or base is None or probed.shape != base.shape:
            return None
        slope = (probed - base) / _PROBE
        return slope if np.abs(slope).max() > _LEAST_SLOPE else None

    def solve(self, dimensions: Sequence[Dimension], slopes: np.ndarray) -> list[Correction]:
        """The values of `dimensions` that close every gap, to the twelve digits that are printed; or none."""
        typed = np.array([each.typed for each in dimensions])
        values = typed.copy()
        gaps = self._nominal
        for _ in range(_MOST_ITERATIONS):
            if gaps is None or len(gaps) != len(slopes):
                return []
            change = np.linalg.lstsq(slopes, -gaps, rcond=_LEAST_SLOPE)[0]
            left = np.linalg.norm(gaps + slopes @ change) / np.linalg.norm(gaps)
            if np.abs(gaps).max() < CLOSED / 1000 or left > _MOST_LEFT:
                break
            values *= 1 + change
            if np.abs(values / typed - 1).max() > _LARGEST_CHANGE:
                return []
            gaps = self._gaps(dict(zip(dimensions, values.tolist(), strict=True)))
        printed = {each: float(f"{value:.12g}") for each, value in zip(dimensions, values, strict=True)}
        gaps = self._gaps(printed)
        if gaps is None or np.abs(gaps).max() > CLOSED / 3:
            return []
        return [Correction(each, value) for each, value in printed.items() if value != each.typed]

    def _gaps(self, values: dict[Dimension, float]) -> np.ndarray | None:
        """What least squares leaves open in all the poses, in one row; None if these values make no mechanism."""
        try:
            equations = whole_system(Linkage(changed(self._scene, values).mechanism, 1))
        except InputError:
            return None
        return settle(equations, self._poses.state, _boundary(equations, self._branch, self._poses.s)).residual.ravel()


def _dimensions(scene: Scene) -> Iterator[Dimension]:
    for name, given in {**scene.document.parameters, **scene.overrides}.items():
        if not (isinstance(given, str) and scene.values.expression(given, ()).names) and scene.parameters[name]:
            yield Dimension(name, scene.parameters[name])
    document = scene.document
    tables = [document.links, document.points, [joint.axis for joint in document.joints.values()]]
    yield from (Dimension(None, size) for size in dict.fromkeys(map(abs, _numbers(tables))) if size)


def _numbers(data: object) -> Iterator[float]:
    if isinstance(data, float):
        yield data
    elif isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            yield from _numbers(each)


def changed(scene: Scene, values: dict[Dimension, float]) -> Scene:
    """The scene with other values for some of its dimensions."""
    sizes = {each.typed: value for each, value in values.items() if each.parameter is None}

    def retyped(data: object) -> object:
        if isinstance(data, dict):
            return {key: retyped(each) for key, each in data.items()}
        if isinstance(data, list):
            return [retyped(each) for each in data]
        return float(np.copysign(sizes[abs(data)], data)) if isinstance(data, float) and abs(data) in sizes else data

    document = scene.document
    joints = {name: joint.model_copy(update={"axis": retyped(joint.axis)}) for name, joint in document.joints.items()}
    update = {"links": retyped(document.links), "points": retyped(document.points), "joints": joints}
    parameters = {each.parameter: value for each, value in values.items() if each.parameter}
    return replace(scene, document=document.model_copy(update=update), overrides={**scene.overrides, **parameters})
