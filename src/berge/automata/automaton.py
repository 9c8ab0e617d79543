"""Weighted automata over any hashable symbols."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain, count
from typing import Any, TypeVar, cast

import numpy as np

from berge.automata import drawing
from berge.automata.graph import Graph, check_size, intersection, trimmed, union
from berge.automata.minimise import minimised
from berge.automata.paths import Arcs, Layer, cheapest_path, only_path
from berge.automata.pattern import compile_pattern
from berge.core.costs import FORBIDDEN, Costs, Exact, Number, exact, from_units
from berge.core.errors import ModelError
from berge.core.limits import DEFAULTS, Limits, as_limits
from berge.core.variables import Domain, Value

T = TypeVar("T")
_MOST_SHARED = 1024
_ARCS_PER_SYMBOL = 20
"""With more, indexing the arcs takes longer than pricing a word with arrays."""
States = Mapping[Any, Number] | Iterable[Hashable] | Hashable
"""One state, a list or set of states, or a cost for each."""


class Automaton:
    """A weighted automaton, possibly nondeterministic or partial.

    A word costs its cheapest path: the start cost, plus the transition costs, plus the end cost.
    A word without a path is forbidden. `a & b` accepts what both do, at the sum of their costs;
    `a | b` accepts what either does, at the lesser. An automaton never changes.

    Args:
        transitions: rows `(source, symbol, target)` or `(source, symbol, target, cost)`.
            States and symbols are any hashable values.
        start: the initial state, a list or set of them, or a mapping from each to its cost.
        accept: the final states, likewise.
        limits: how large the automata that are derived from this one may be.
    """

    states: int
    """How many there are; they are numbered in order of appearance."""
    symbols: tuple[Value, ...]
    """What the labels of the arcs stand for."""
    layer: Layer
    starts: Costs
    ends: Costs
    limits: Limits

    def __init__(
        self,
        transitions: Iterable[Sequence[Any]],
        start: States,
        accept: States,
        *,
        limits: Limits | None = None,
    ) -> None:
        starts, ends = _priced(start, "start"), _priced(accept, "accept")
        sources, symbols, targets, costs = _columns(list(transitions))
        numbers = _numbered(
            chain(chain.from_iterable(zip(sources, targets, strict=True)), starts, ends)
        )
        labels = _numbered(symbols)
        arcs = np.empty((len(symbols), 3), np.int32)
        arcs[:, 0] = list(map(numbers.__getitem__, sources))
        arcs[:, 1] = list(map(labels.__getitem__, symbols))
        arcs[:, 2] = list(map(numbers.__getitem__, targets))
        self._hold(
            tuple(labels),
            arcs,
            Costs.listed(costs, "a transition's cost") if costs else Costs.free(len(arcs)),
            _by_number(starts, numbers, "a start cost"),
            _by_number(ends, numbers, "an end cost"),
            as_limits(limits),
        )

    @classmethod
    def from_arrays(
        cls,
        symbols: Sequence[Value],
        arcs: Arcs,
        costs: Costs,
        starts: Costs,
        ends: Costs,
        limits: Limits = DEFAULTS,
    ) -> Automaton:
        """An automaton whose states are numbered already, with a start and an end cost for each."""
        automaton = cls.__new__(cls)
        automaton._hold(
            tuple(symbols), np.ascontiguousarray(arcs, np.int32), costs, starts, ends, limits
        )
        return automaton

    @classmethod
    def from_graph(
        cls, symbols: Sequence[Value], graph: Graph, limits: Limits = DEFAULTS
    ) -> Automaton:
        """The automaton of a graph whose labels are indices of `symbols`."""
        arcs = [(p, label, q) for p, moves in enumerate(graph.moves) for label, q, _ in moves]
        states = range(len(graph.moves))
        return cls.from_arrays(
            symbols,
            np.array(arcs, np.int32).reshape(-1, 3),
            Costs.of([cost for moves in graph.moves for _, _, cost in moves]),
            Costs.of([graph.starts.get(state, math.inf) for state in states]),
            Costs.of([graph.ends.get(state, math.inf) for state in states]),
            limits,
        )

    @staticmethod
    def from_pattern(
        pattern: str, values: int | Iterable[Hashable], *, limits: Limits | None = None
    ) -> Automaton:
        """A small automaton for a regular expression over `values`, such as `"(a b{2,3})*"`."""
        if not isinstance(pattern, str):
            raise ModelError(f"pattern must be some text, not {pattern!r}")
        limits = as_limits(limits)
        symbols = () if isinstance(values, tuple) and not values else Domain(values).values
        limits.check("domain", len(symbols), "the number of values")
        return _compiled(pattern, limits, *symbols)

    def _hold(
        self,
        symbols: tuple[Value, ...],
        arcs: Arcs,
        costs: Costs,
        starts: Costs,
        ends: Costs,
        limits: Limits,
    ) -> None:
        self.states, self.symbols, self.starts, self.ends = len(starts), symbols, starts, ends
        self.layer, self.limits = Layer(arcs, costs, self.states), limits
        self._labels = {symbol: label for label, symbol in enumerate(symbols)}
        self._shared: dict[Hashable, Any] = {}

    def cost(self, word: Iterable[Value]) -> Exact:
        """The cost of the word's cheapest path, or `math.inf`."""
        labels = [self._labels.get(symbol, -1) for symbol in word]
        if len(self.layer.arcs) <= _ARCS_PER_SYMBOL * len(labels):
            starts = np.flatnonzero(self.starts.units != FORBIDDEN).tolist()
            if len(starts) == 1 and (path := only_path(starts[0], self.layer, labels)):
                state, units = path
                way = self.starts[starts[0]] + from_units(units, self.layer.costs.digits)
                return math.inf if state < 0 else exact(way + self.ends[state])
        return cheapest_path(self.starts, [self.layer] * len(labels), labels, self.ends)

    def negated(self) -> Automaton:
        """The automaton whose cheapest path is this one's dearest."""
        costs = self.layer.costs.negated(), self.starts.negated(), self.ends.negated()
        return Automaton.from_arrays(self.symbols, self.layer.arcs, *costs, self.limits)

    def __and__(self, other: Automaton) -> Automaton:
        return self._combined(other, intersection)

    def __or__(self, other: Automaton) -> Automaton:
        return self._combined(other, union)

    def trimmed(self) -> Automaton:
        """The same automaton without the states that no accepted path goes through."""
        return Automaton.from_graph(self.symbols, trimmed(self._graph()), self.limits)

    def minimized(self) -> Automaton:
        """An equivalent automaton with no more states.

        Without costs it is the minimal deterministic one, unless that is the larger.
        """
        return Automaton.from_graph(self.symbols, minimised(self._graph()), self.limits)

    def to_dot(self) -> str:
        """A drawing in Graphviz's language."""
        return drawing.dot(self._graph(), self.symbols)

    def to_svg(self) -> str:
        """A drawing that needs no other program. Notebooks show it by themselves."""
        return drawing.svg(self._graph(), self.symbols)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self.states <= drawing.MOST_LEGIBLE else None

    def reading(self, symbols: Iterable[Value], limits: Limits = DEFAULTS) -> Layer:
        """The transitions, with the label `i` on those that read the `i`-th of `symbols`."""
        labels = tuple([self._labels.get(symbol, -1) for symbol in symbols])
        if labels == tuple(range(len(self.symbols))):
            return self.layer
        return self.shared(labels, lambda: _relabelled(self.layer, labels, self.limits_or(limits)))

    def limits_or(self, others: Limits) -> Limits:
        """Its own limits if it was given any."""
        return others if self.limits == DEFAULTS else self.limits

    def shared(self, key: Hashable, make: Callable[[], T]) -> T:
        """Something derived from the automaton, made once for all the functions that use it."""
        made = self._shared.get(key)
        if made is None:
            if len(self._shared) >= _MOST_SHARED:
                self._shared.clear()
            made = self._shared[key] = make()
        return cast(T, made)

    def _graph(self, symbols: Sequence[Value] | None = None) -> Graph:
        layer = self.layer if symbols is None else self.reading(symbols)
        starts, ends = (
            {state: cost for state, cost in enumerate(costs.tolist()) if cost != math.inf}
            for costs in (self.starts, self.ends)
        )
        graph = Graph(starts, [[] for _ in range(self.states)], ends)
        for (p, label, q), cost in zip(layer.arcs.tolist(), layer.costs.tolist(), strict=True):
            if cost != math.inf:
                graph.moves[p].append((label, q, cost))
        return graph

    def _combined(
        self, other: Automaton, combine: Callable[[Graph, Graph, Limits], Graph]
    ) -> Automaton:
        if not isinstance(other, Automaton):
            raise ModelError(f"an automaton combines with another automaton, not with {other!r}")
        symbols = tuple(dict.fromkeys(self.symbols + other.symbols))
        limits = self.limits_or(other.limits)
        graph = combine(self._graph(), other._graph(symbols), limits)
        return Automaton.from_graph(symbols, graph, limits)

    def __repr__(self) -> str:
        return f"<Automaton: {self.states} states, {len(self.layer.arcs)} transitions>"


@functools.lru_cache(maxsize=256, typed=True)  # typed, since 1 and True have different names
def _compiled(pattern: str, limits: Limits, *symbols: Value) -> Automaton:
    graph, labels = compile_pattern(pattern, symbols, limits)
    small = Automaton.from_graph(range(len(set(labels))), graph, limits)
    layer = small.reading(labels)
    return Automaton.from_arrays(symbols, layer.arcs, layer.costs, small.starts, small.ends, limits)


def _relabelled(layer: Layer, labels: Sequence[int], limits: Limits) -> Layer:
    """A copy, labelled `i`, of each arc that is labelled `labels[i]`."""
    order = np.argsort(layer.arcs[:, 1], kind="stable")
    old, wanted = layer.arcs[order, 1], np.array(labels, np.int32)
    first = np.searchsorted(old, wanted)
    counts = np.searchsorted(old, wanted, side="right") - first
    check_size(0, counts.sum(), limits)
    chosen = order[np.arange(counts.sum()) + np.repeat(first + counts - counts.cumsum(), counts)]
    arcs = layer.arcs[chosen]
    arcs[:, 1] = np.arange(len(labels)).repeat(counts)
    return Layer(arcs, layer.costs.take(chosen), layer.targets)


def _columns(rows: list[Any]) -> tuple[Sequence[Any], Sequence[Any], Sequence[Any], list[Number]]:
    """The sources, symbols, targets and costs. There are no costs if no row has one."""
    with contextlib.suppress(TypeError):
        lengths = set(map(len, rows))
        if lengths <= {3, 4}:
            whole = [row if len(row) == 4 else (*row, 0) for row in rows] if 4 in lengths else rows
            sources, symbols, targets, *costs = zip(*whole, strict=True) if rows else ((), (), ())
            hash((sources, symbols, targets))
            return sources, symbols, targets, list(*costs)
    raise ModelError(
        "a transition must be (source, symbol, target) or (source, symbol, target, cost), all "
        f"hashable, not {next(row for row in rows if not _is_transition(row))!r}"
    )


def _is_transition(row: Any) -> bool:
    try:
        hash(tuple(row)[:3])
        return len(row) in (3, 4)
    except TypeError:
        return False


def _numbered(items: Iterable[Hashable]) -> dict[Hashable, int]:
    """In order of appearance."""
    return dict(zip(dict.fromkeys(items), count()))


def _by_number(priced: Mapping[Any, Number], numbers: Mapping[Hashable, int], what: str) -> Costs:
    """A state that is not priced is forbidden."""
    places = [numbers[state] for state in priced]
    if all(type(cost) is int and not cost for cost in priced.values()):
        return Costs.free(len(numbers), places)
    listed = Costs.listed(list(priced.values()), what)
    units = np.full(len(numbers), FORBIDDEN)
    units[places] = listed.units
    return Costs(units, listed.digits)


def _priced(states: States, what: str) -> Mapping[Any, Number]:
    if isinstance(states, Mapping):
        return states
    try:
        if isinstance(states, Iterable) and not isinstance(states, (str, bytes, tuple)):
            return dict.fromkeys(states, 0)
        return {states: 0}
    except TypeError as error:
        raise ModelError(f"{what} must name hashable states: {error}") from None
