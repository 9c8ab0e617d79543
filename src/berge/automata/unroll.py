"""Turns a state-transition function into layers of arcs."""

from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from berge.automata.graph import State
from berge.automata.paths import Layer
from berge.core.costs import Costs, Exact
from berge.core.deadline import check_time
from berge.core.limits import Limits, TooLarge
from berge.core.variables import Domain, Value

Successors = Callable[[State, Value, int], Iterable[tuple[State, Exact]]]
"""From a state, a value and a position to the next states, each with a finite cost."""


class Unroller:
    """Follows `successors` from `start`, one position at a time.

    Unless `positional`, it asks about each state once for each domain, and a set of states that
    comes back gives the same layer again.
    """

    def __init__(
        self,
        start: State,
        successors: Successors,
        positional: bool,
        max_states: int,
        limits: Limits,
    ) -> None:
        self._successors, self._positional = successors, positional
        self._max_states, self._max_arcs = max_states, limits.transitions
        self._states, self._numbers = [start], {start: 0}
        self._prices: dict[Exact, int] = {}
        self._rows: dict[Hashable, NDArray[np.int32]] = {}
        self._arcs = 0

    def run(self, domains: Sequence[Domain]) -> tuple[list[Layer], list[State]]:
        """The layers, and the states after the last."""
        known: dict[Hashable, tuple[Layer, tuple[int, ...]]] = {}
        layers = []
        reached: tuple[int, ...] = (0,)
        for position, domain in enumerate(domains):
            if self._positional:
                known.clear()
                self._rows.clear()
                self._prices.clear()
            key = (reached, id(domain))
            if key not in known:
                known[key] = self._layer(reached, domain, position)
            layer, reached = known[key]
            layers.append(layer)
        return layers, [self._states[number] for number in reached]

    def _layer(
        self, sources: Sequence[int], domain: Domain, position: int
    ) -> tuple[Layer, tuple[int, ...]]:
        rows, before = [np.empty((0, 3), np.int32)], len(self._states)
        for source in sources:
            check_time()
            rows.append(self._row(source, domain, position))
            self._arcs += len(rows[-1])
            self._check_size(len(self._states) - before, position)
        label, target, price = np.concatenate(rows).T
        reached, target = np.unique(target, return_inverse=True)
        self._check_size(len(reached), position)
        origin = np.arange(len(sources)).repeat([len(row) for row in rows[1:]])
        used, price = np.unique(price, return_inverse=True)
        prices = list(self._prices)
        costs = Costs.of(np.array([prices[i] for i in used], object), "a step's cost").take(price)
        arcs = np.column_stack([origin, label, target]).astype(np.int32)
        return Layer(arcs, costs, len(reached)), tuple(reached.tolist())

    def _row(self, source: int, domain: Domain, position: int) -> NDArray[np.int32]:
        """The moves out of one state: a label, a state's number and a price's number each."""
        key = (source, id(domain))
        if key not in self._rows:
            moves = [
                (label, self._number(state), self._prices.setdefault(cost, len(self._prices)))
                for label, value in enumerate(domain)
                for state, cost in self._successors(self._states[source], value, position)
            ]
            self._rows[key] = np.array(moves, np.int32).reshape(-1, 3)
        return self._rows[key]

    def _number(self, state: State) -> int:
        if state not in self._numbers:
            self._numbers[state] = len(self._states)
            self._states.append(state)
        return self._numbers[state]

    def _check_size(self, states: int, position: int) -> None:
        if states > self._max_states:
            excess = f"max_states={self._max_states:,} states"
        elif self._arcs > self._max_arcs:
            excess = f"transitions={self._max_arcs:,} in all"
        else:
            return
        raise TooLarge(
            f"the states explode: more than {excess} at position {position}, such as "
            f"{self._states[-1]!r}. Keep in a state only what later costs depend on, cap its "
            "counters, or split the rule in two"
        )
