"""The reactions of all the ties: the linear answer for each load, and then the actions that depend on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.equilibrium import Equilibrium
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.movement import Movement
from mech3d.dynamics.settling import per_slip, settle
from mech3d.dynamics.wrenches import Action, scaled


class Balanced(NamedTuple):
    unknowns: np.ndarray  # (designs, frames, unknowns): those of each tie in turn, and then the machine's holds
    dependents: np.ndarray  # (designs, frames, dependents): the factor on each one's action
    jammed: np.ndarray  # (designs, frames)


class Reactions:
    """To some load cases, in any combination. Each dependent action is solved for as one more case."""

    def __init__(self, machine: Machine, movement: Movement, cases: Sequence[Action]) -> None:
        placement = machine.placement
        self.ties = machine.ties(movement)
        self.dependents = [dependent for tie in self.ties for dependent in tie.dependents]
        # The index of each tie's first unknown, and that of the first of the machine's holds.
        *self.firsts, self.first_hold = np.cumsum([0] + [len(tie.unknowns) for tie in self.ties]).tolist()
        unknowns = [unknown for tie in self.ties for unknown in tie.unknowns] + machine.holds()
        self.equilibrium = Equilibrium(placement, unknowns)
        self._response, self.leverage = self.equilibrium.response([*cases, *(each.action for each in self.dependents)])
        self._cases = len(cases)
        self._size = placement.size

    def loads_on_dependents(self) -> np.ndarray:
        """(designs, frames, dependents, 3, cases + dependents): the vector n of `settling`, for each column."""
        designs, frames, _, columns = self._response.shape
        loads = np.zeros((designs, frames, len(self.dependents), 3, columns))
        owned = [(first, each) for first, tie in zip(self.firsts, self.ties, strict=True) for each in tie.dependents]
        for index, (first, dependent) in enumerate(owned):
            own = self._response[:, :, first + np.array(dependent.sources)]
            loads[:, :, index, : len(dependent.sources)] = own * np.reshape(dependent.gain, (-1, 1, 1, 1))
        return loads

    def floors(self) -> np.ndarray:
        """(designs or 1, 1, dependents)"""
        return np.stack(np.broadcast_arrays(*(np.reshape(each.floor, (-1, 1)) for each in self.dependents)), axis=-1)

    def balanced(self, shares: Sequence[float], friction: float = 1.0) -> Balanced:
        """Under these shares of the cases. `friction` is 0 for none, and −1 as if it moved the other way."""
        unknowns = self._response[..., : self._cases] @ np.asarray(shares)
        shape = unknowns.shape[:2]
        if not self.dependents:
            return Balanced(unknowns, np.zeros((*shape, 0)), np.zeros(shape, bool))
        factors = np.ones((*shape, len(self.dependents)))
        for index, dependent in enumerate(self.dependents):
            if dependent.slip is not None:
                factors[..., index] = friction * per_slip(dependent.slip, self._size)
        loads = self.loads_on_dependents()
        feedback = loads[..., self._cases :] * factors[:, :, None, None]
        settled = settle(loads[..., : self._cases] @ np.asarray(shares), feedback, self.floors())
        factors *= settled.intensities
        added = (self._response[..., self._cases :] @ factors[..., None])[..., 0]
        return Balanced(unknowns + added, factors, settled.jammed)

    def of_tie(self, index: int, balanced: Balanced, link: str) -> Action:
        """What one tie exerts on a link."""
        tie = self.ties[index]
        first_dependent = sum(len(each.dependents) for each in self.ties[:index])
        actions = [*tie.unknowns, *(dependent.action for dependent in tie.dependents)]
        factors = [balanced.unknowns[..., self.firsts[index] + each] for each in range(len(tie.unknowns))]
        factors += [balanced.dependents[..., first_dependent + each] for each in range(len(tie.dependents))]
        pairs = zip(actions, factors, strict=True)
        return [wrench.times(factor) for action, factor in pairs for wrench in action if wrench.link == link]

    def friction(self, balanced: Balanced) -> Action:
        rubbing = ((index, each) for index, each in enumerate(self.dependents) if each.slip is not None)
        return [wrench for index, each in rubbing for wrench in scaled(each.action, balanced.dependents[..., index])]
