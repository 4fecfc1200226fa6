"""An integer linear programme, written down a variable and a constraint at a time.

minimise c · x    subject to    A x ≥ b,    low ≤ x ≤ high,    x whole
"""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

_MOST_NODES = 2000  # of the branch and bound, after which the best solution so far is taken
_NEAR_ENOUGH = 0.05  # the share of the cost by which a solution may miss the least; proving the last of it is slow
_MOST_SECONDS = 4.0  # for one programme, since the nodes of a large one are slow; a usual one takes a hundredth of it
_POLL_SECONDS = 0.1
_SETTLED = (0, 2)  # the solver's statuses for a best solution and for none

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Variable:
    low: int
    high: int
    cost: float  # for each unit of its value


class _Constraint(NamedTuple):
    factors: Mapping[Variable, float]
    at_least: float


class IntegerProgramme:
    def __init__(self) -> None:
        self._columns: dict[Variable, int] = {}
        self._constraints: list[_Constraint] = []
        self.stopped_early = False  # so that a better solution may exist

    def variable(self, low: int, high: int, cost: float = 0.0) -> Variable:
        variable = Variable(low, high, cost)
        self._columns[variable] = len(self._columns)
        return variable

    def require(self, factors: Mapping[Variable, float], at_least: float) -> None:
        """Σ factor · variable ≥ at_least."""
        self._constraints.append(_Constraint(factors, at_least))

    def require_order(self, lower: Variable, upper: Variable) -> None:
        """lower ≤ upper."""
        self.require({upper: 1, lower: -1}, at_least=0)

    def solve(self) -> dict[Variable, int] | None:
        """None if no solution is found."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        rows = []
        columns = []
        factors = []
        for row, constraint in enumerate(self._constraints):
            for variable, factor in constraint.factors.items():
                rows.append(row)
                columns.append(self._columns[variable])
                factors.append(factor)
        variables = list(self._columns)
        matrix = coo_array((factors, (rows, columns)), shape=(len(self._constraints), len(variables)))
        solve = partial(
            milp,
            [variable.cost for variable in variables],
            integrality=np.ones(len(variables)),
            bounds=Bounds([variable.low for variable in variables], [variable.high for variable in variables]),
            constraints=LinearConstraint(matrix, [constraint.at_least for constraint in self._constraints]),
            options={"node_limit": _MOST_NODES, "mip_rel_gap": _NEAR_ENOUGH, "time_limit": _MOST_SECONDS},
        )
        result = _interruptibly(solve)
        self.stopped_early = result.status not in _SETTLED
        if result.x is None:
            return None
        return {variable: round(value) for variable, value in zip(variables, result.x, strict=True)}


def _interruptibly(work: Callable[[], _Result]) -> _Result:
    """The solver does not look for Ctrl-C, so it runs in a thread while this one waits."""
    outcome: Future[_Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(_POLL_SECONDS)
    return outcome.result()
