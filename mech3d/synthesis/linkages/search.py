"""The search for crank-rockers, in stages that set more and more free."""

from collections.abc import Sequence

import numpy as np

from mech3d.synthesis.linkages.four_bar import MODES, FourBarFit, Proportions, Variables, plain_steps
from mech3d.synthesis.linkages.task import Task
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, batch_of_one, minimise

THOROUGH = Effort(samples=12_000, descents=96, finalists=12)
QUICK = Effort(samples=12_000, descents=8, finalists=1)
_FREE_STEPS_EFFORT = Effort.finish_only(iterations=80)
_DENSE_EFFORT = Effort.finish_only(iterations=60)

# The weight of the path's sag between the targets, in the wide search and the next. It steers clear of paths that
# meet the targets by looping between them. The last stage has none, so that only the misses count.
_TAUTNESS = 0.3
_EASED_TAUTNESS = _TAUTNESS / 3
_STARTS_WITH_FREE_STEPS = 6  # of the wide search's best
_STARTS_WITH_MANY_STEPS = 2  # fewer, where each step's variable makes a fit slow
_MANY_STEPS = 40
_EXACT = 1e-17  # a sum of squares that is rounding alone
_COARSE_TARGETS = (12, 18, 28)  # each count leads the search to other local optima
_MOST_STRETCH = 1.5  # of one step of the crank, as a natural logarithm
_DISTINCT = 0.1  # in grounds: designs whose lengths all differ by less are one design
_TINY = 1e-9  # keeps apart targets that are repeated, and gives their step a logarithm


def best_designs(whole: Task) -> list[Variables]:
    """For `whole.for_search()`: the designs that keep the limits and are unlike each other, best first."""
    task = whole.for_search()
    optima = _search_dense(whole) if whole.dense and whole.timing is None else search(task, THOROUGH)
    distinct: list[Variables] = []
    for optimum in optima:
        if optimum.feasible and all(_differ(optimum.variables, other) for other in distinct):
            distinct.append(optimum.variables)
    return distinct


def search(task: Task, effort: Effort) -> list[Optimum[Variables]]:
    """First widely, with the crank's steps in proportion and the path held taut; then with both set free."""
    if task.timing is not None:
        return _fitted(task, effort)
    is_path = task.headings is None
    optima = _fitted(task, effort, tautness=_TAUTNESS if is_path else 0)

    steps = len(task.points) - 1
    count = _STARTS_WITH_FREE_STEPS if steps < _MANY_STEPS else _STARTS_WITH_MANY_STEPS
    starts = [optimum.variables._replace(stretches=np.zeros(steps)) for optimum in optima[:count]]
    if is_path:
        starts = [optimum.variables for optimum in _fitted(task, _FREE_STEPS_EFFORT, starts, _EASED_TAUTNESS)]
    optima = _fitted(task, _FREE_STEPS_EFFORT, starts)

    def rank(optimum: Optimum[Variables]) -> tuple[float, float, float]:
        """Of those that are exact, the tautest is first."""
        sags = FourBarFit(task, batch_of_one(optimum.variables)).sags()
        return optimum.shortfall, max(optimum.error, _EXACT), np.abs(sags).max()

    return sorted(optima, key=rank)


def _search_dense(whole: Task) -> list[Optimum[Variables]]:
    """Few targets let the search range widely. Its best designs are then fitted to more."""
    starts = []
    for count in _COARSE_TARGETS:
        coarse = whole.thinned_indices(count)
        optima = search(whole.only(coarse), THOROUGH)[:_STARTS_WITH_MANY_STEPS]
        starts += [_for_more_targets(optimum.variables, whole, coarse) for optimum in optima]
    return _fitted(whole.for_search(), _DENSE_EFFORT, starts)


def _for_more_targets(design: Variables, whole: Task, coarse: np.ndarray) -> Variables:
    """A design for the targets at the indices `coarse`, as one for `whole.for_search()` whose crank keeps its pace."""
    from scipy.interpolate import make_interp_spline

    chords = np.abs(np.diff(whole.points))
    along_path = np.append(0, chords.cumsum()) + _TINY * whole.extent * np.arange(len(whole.points))
    (angles,) = FourBarFit(whole.only(coarse), batch_of_one(design)).crank_angles
    travel_at = make_interp_spline(along_path[coarse], np.abs(angles - angles[0]), k=1)  # it extrapolates too
    kept = whole.thinned_indices()
    travel = travel_at(along_path[kept])
    stretches = np.log(np.maximum(np.diff(travel), _TINY) / plain_steps(whole.only(kept)))
    return design._replace(travel=travel[-1], stretches=stretches - np.median(stretches))


def _fitted(
    task: Task, effort: Effort, starts: Sequence[Variables] = (), tautness: float = 0
) -> list[Optimum[Variables]]:
    """The crank's steps are free if the starts have stretches."""
    box = _box(len(starts[0].stretches) if starts else 0)

    def evaluate(designs: Variables) -> Evaluation:
        return FourBarFit(task, designs).evaluation(tautness)

    return minimise(evaluate, box, effort, "squares", starts=starts)


def _box(free_steps: int) -> Box[Variables]:
    low = Variables(
        Proportions(crank=0.08, coupler=0.2, rocker=0.2),
        first_angle=-4,  # over half a turn each way, so that no angle is only on a bound
        travel=0.5,
        mode=MODES.low,
        stretches=np.full(free_steps, -_MOST_STRETCH),
    )
    high = Variables(
        Proportions(crank=0.9, coupler=3.5, rocker=3.5),
        first_angle=4,
        travel=6.25,  # just short of a turn
        mode=MODES.high,
        stretches=np.full(free_steps, _MOST_STRETCH),
    )
    return Box(low, high)


def _differ(first: Variables, second: Variables) -> bool:
    return bool(np.abs(np.subtract(first.proportions, second.proportions)).max() > _DISTINCT)
