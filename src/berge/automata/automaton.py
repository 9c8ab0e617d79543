"""Weighted automata over any hashable symbols."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from berge.automata.paths import Arcs, Layer, cheapest_path
from berge.core.costs import Costs, Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Value

States = Mapping[Any, Number] | Iterable[Hashable] | Hashable
"""One state, a list or set of states, or a cost for each."""


class Automaton:
    """A weighted automaton, possibly nondeterministic or partial.

    A word costs its cheapest path: the start cost, plus the transition costs, plus the end cost.
    A word without a path is forbidden.

    Args:
        transitions: rows `(source, symbol, target)` or `(source, symbol, target, cost)`.
            States and symbols are any hashable values.
        start: the initial state, a list or set of them, or a mapping from each to its cost.
        accept: the final states, likewise.
    """

    states: int
    """How many there are; they are numbered in order of appearance."""
    symbols: tuple[Value, ...]
    """What the labels of the arcs stand for."""
    layer: Layer
    starts: Costs
    ends: Costs

    def __init__(self, transitions: Iterable[Sequence[Any]], start: States, accept: States) -> None:
        numbers: dict[Hashable, int] = {}
        labels: dict[Hashable, int] = {}
        starts, ends = _priced(start, "start"), _priced(accept, "accept")
        arcs, costs = [], []
        for row in transitions:
            try:
                source, symbol, target, cost = row if len(row) == 4 else (*row, 0)
                source = numbers.setdefault(source, len(numbers))
                target = numbers.setdefault(target, len(numbers))
                arcs.append((source, labels.setdefault(symbol, len(labels)), target))
            except (TypeError, ValueError):
                raise ModelError(
                    "a transition must be (source, symbol, target) or (source, symbol, target, "
                    f"cost), all hashable, not {row!r}"
                ) from None
            costs.append(cost)
        for state in (*starts, *ends):
            numbers.setdefault(state, len(numbers))
        self._hold(
            tuple(labels),
            np.array(arcs, dtype=np.int32).reshape(-1, 3),
            Costs.of(costs, "a transition's cost"),
            Costs.of([starts.get(state, math.inf) for state in numbers], "a start cost"),
            Costs.of([ends.get(state, math.inf) for state in numbers], "an end cost"),
        )

    @classmethod
    def from_arrays(
        cls, symbols: Sequence[Value], arcs: Arcs, costs: Costs, starts: Costs, ends: Costs
    ) -> Automaton:
        """An automaton whose states are numbered already, with a start and an end cost for each."""
        automaton = cls.__new__(cls)
        automaton._hold(tuple(symbols), np.ascontiguousarray(arcs, np.int32), costs, starts, ends)
        return automaton

    def _hold(
        self, symbols: tuple[Value, ...], arcs: Arcs, costs: Costs, starts: Costs, ends: Costs
    ) -> None:
        self.states, self.symbols, self.starts, self.ends = len(starts), symbols, starts, ends
        self.layer = Layer(arcs, costs, self.states)

    def cost(self, word: Iterable[Value]) -> Exact:
        """The cost of the word's cheapest path, or `math.inf`."""
        label = {symbol: index for index, symbol in enumerate(self.symbols)}
        labels = [label.get(symbol, -1) for symbol in word]
        return cheapest_path(self.starts, [self.layer] * len(labels), labels, self.ends)

    def negated(self) -> Automaton:
        """The automaton whose cheapest path is this one's dearest."""
        costs = self.layer.costs.negated(), self.starts.negated(), self.ends.negated()
        return Automaton.from_arrays(self.symbols, self.layer.arcs, *costs)

    def __repr__(self) -> str:
        return f"<Automaton: {self.states} states, {len(self.layer.arcs)} transitions>"


def _priced(states: States, what: str) -> Mapping[Any, Number]:
    if isinstance(states, Mapping):
        return states
    try:
        if isinstance(states, Iterable) and not isinstance(states, str | bytes | tuple):
            return dict.fromkeys(states, 0)
        return {states: 0}
    except TypeError as error:
        raise ModelError(f"{what} must name hashable states: {error}") from None
