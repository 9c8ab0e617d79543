"""Automata as plain lists, the form in which they are built and transformed."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from berge.core.costs import Exact
from berge.core.deadline import check_time
from berge.core.limits import Limits

State = Any
"""Anything hashable."""
Move = tuple[int, State, Exact]
"""A label, the next state and the cost."""


class Graph(NamedTuple):
    """The states are 0..len(moves)-1, and every cost that is listed is finite."""

    starts: dict[int, Exact]
    moves: list[list[Move]]
    ends: dict[int, Exact]


def explore(
    starts: Mapping[State, Exact],
    moves: Callable[[State], Iterable[Move]],
    end: Callable[[State], Exact],
    limits: Limits | None = None,
) -> Graph:
    """The states that `moves` reaches from `starts`, numbered breadth first.

    Only a caller that bounds their number itself may leave out `limits`.
    """
    states = list(starts)
    numbers = {state: number for number, state in enumerate(states)}
    graph = Graph(dict(enumerate(starts.values())), [], {})
    arcs = 0
    for source, state in enumerate(states):
        out: dict[Move, None] = {}
        for label, target, cost in moves(state):
            if cost == math.inf:
                continue
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            out[label, numbers[target], cost] = None
        graph.moves.append(list(out))
        arcs += len(out)
        check_time()
        if limits:
            check_size(len(states), arcs, limits)
        if (cost := end(state)) != math.inf:
            graph.ends[source] = cost
    return graph


def check_size(states: int, arcs: int, limits: Limits) -> None:
    limits.check("automaton", states, "the number of the automaton's states")
    limits.check("transitions", arcs, "the automaton")


def predecessors(graph: Graph) -> list[set[int]]:
    sources: list[set[int]] = [set() for _ in graph.moves]
    for source, moves in enumerate(graph.moves):
        check_time()
        for _, target, _ in moves:
            sources[target].add(source)
    return sources


def trimmed(graph: Graph) -> Graph:
    """The states that lie on some accepted path."""
    sources, live, pending = predecessors(graph), set(graph.ends), list(graph.ends)
    while pending:
        found = sources[pending.pop()] - live
        live |= found
        pending += found
    return explore(
        {state: cost for state, cost in graph.starts.items() if state in live},
        lambda state: (move for move in graph.moves[state] if move[1] in live),
        lambda state: graph.ends.get(state, math.inf),
    )


def intersection(left: Graph, right: Graph, limits: Limits) -> Graph:
    """The product, in which a path costs the sum of its two sides."""
    by_label: list[dict[int, list[Move]]] = [{} for _ in right.moves]
    for index, moves in zip(by_label, right.moves, strict=True):
        for move in moves:
            index.setdefault(move[0], []).append(move)
    check_size(len(left.starts) * len(right.starts), 0, limits)
    product = explore(
        {(p, q): a + b for p, a in left.starts.items() for q, b in right.starts.items()},
        lambda pair: (
            (label, (p, q), a + b)
            for label, p, a in left.moves[pair[0]]
            for _, q, b in by_label[pair[1]].get(label, ())
        ),
        lambda pair: left.ends.get(pair[0], math.inf) + right.ends.get(pair[1], math.inf),
        limits,
    )
    return trimmed(product)


def union(left: Graph, right: Graph, limits: Limits) -> Graph:
    """The graphs side by side."""
    graphs = left, right
    both = explore(
        {(i, q): cost for i, graph in enumerate(graphs) for q, cost in graph.starts.items()},
        lambda at: ((label, (at[0], q), cost) for label, q, cost in graphs[at[0]].moves[at[1]]),
        lambda at: graphs[at[0]].ends.get(at[1], math.inf),
        limits,
    )
    return trimmed(both)
