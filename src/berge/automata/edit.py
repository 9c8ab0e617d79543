"""The edit-distance relaxation of an automaton."""

from collections.abc import Sequence

import numpy as np

from berge.automata.automaton import Automaton
from berge.automata.graph import check_size
from berge.automata.hamming import hamming
from berge.core.costs import FORBIDDEN, Costs, Exact, Units
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.limits import Limits
from berge.core.variables import Value


def edit(
    automaton: Automaton,
    alphabet: Sequence[Value],
    insert: Exact,
    delete: Exact,
    substitute: Exact,
    limits: Limits,
) -> Automaton:
    """An automaton in which a word costs its cheapest edits into a word of `automaton`."""
    automaton = automaton.trimmed()
    reader = hamming(automaton, alphabet, substitute, limits)
    symbols, states = tuple(dict.fromkeys([*reader.symbols, *alphabet])), automaton.states
    check_size(states, states * states * len(symbols), limits)
    parts = [Costs.of([insert, delete]), reader.layer.costs, automaton.layer.costs]
    parts += [automaton.starts, automaton.ends]
    digits = max(part.digits for part in parts)
    (inserted, deleted), read, passed, starts, ends = (part.at(digits) for part in parts)
    largest = max(max(-p.extent.low, p.extent.high) * 10 ** (digits - p.digits) for p in parts)
    if 4 * (states + 1) * largest >= FORBIDDEN:
        raise ModelError("the costs of a series of edits do not fit in 64 bits")

    # An insertion passes a transition without reading. Any number may follow each symbol read.
    skips = _closure(states, automaton.layer.arcs, _plus(passed, inserted))
    costs = np.full((states, len(symbols), states), FORBIDDEN)
    for source in range(states):
        check_time()
        leaving = reader.layer.arcs[:, 0] == source
        _, label, target = reader.layer.arcs[leaving].T
        np.minimum.at(costs[source], label, _plus(read[leaving, None], skips[target]))
        costs[source, :, source] = np.minimum(costs[source, :, source], deleted)
    starts = _plus(starts[:, None], skips).min(axis=0, initial=FORBIDDEN)
    allowed = costs != FORBIDDEN
    steps, first, last = (Costs(units, digits) for units in (costs[allowed], starts, ends))
    arcs = np.argwhere(allowed).astype(np.int32)
    return Automaton.from_arrays(symbols, arcs, steps, first, last, limits)


def _plus(a: Units, b: Units) -> Units:
    forbidden = (a == FORBIDDEN) | (b == FORBIDDEN)
    return np.add(a, b, out=np.full(forbidden.shape, FORBIDDEN), where=~forbidden)


def _closure(states: int, arcs: np.ndarray, costs: Units) -> Units:
    """The cheapest path between any two states, by Floyd and Warshall."""
    best = np.full((states, states), FORBIDDEN)
    np.fill_diagonal(best, 0)
    np.minimum.at(best, (arcs[:, 0], arcs[:, 2]), costs)
    for middle in range(states):
        check_time()
        if best.diagonal().min() < 0:
            raise ModelError(
                "insertions could lower the cost without end: the automaton has a cycle that "
                "gains more than they cost"
            )
        rows = (best[:, middle] != FORBIDDEN).nonzero()[0]
        best[rows] = np.minimum(best[rows], _plus(best[rows, middle, None], best[middle]))
    return best
