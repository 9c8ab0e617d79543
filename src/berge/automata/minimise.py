"""Smaller automata for the same words.

Costs are treated as parts of the labels. So determinising always ends, and each word keeps the set
of its paths' costs: the result serves a model that maximises as well as one that minimises.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress

from berge.automata.graph import Graph, Move, explore, predecessors, trimmed
from berge.core.costs import Exact
from berge.core.deadline import check_time
from berge.core.limits import TooLarge


def minimised(graph: Graph) -> Graph:
    """The minimal deterministic automaton, unless a nondeterministic one has fewer states."""
    graph = trimmed(graph)
    # Work on a nondeterministic automaton can explode, and is given up after reading so many arcs.
    effort = 500_000 + 5 * sum(20 + len(moves) for moves in graph.moves)
    with suppress(TooLarge):
        graph = _merged(graph, effort)
    with suppress(TooLarge):
        deterministic = _merged(_determinised(graph, effort))
        if len(deterministic.moves) <= len(graph.moves):
            return deterministic
    return graph


def _determinised(graph: Graph, effort: int) -> Graph:
    def grouped(moves: Iterable[Move]) -> Iterator[Move]:
        # States with different end costs stay apart, so that a subset has only one.
        targets: dict[tuple[int, Exact, Exact], set[int]] = defaultdict(set)
        for label, target, cost in moves:
            targets[label, cost, graph.ends.get(target, 0)].add(target)
        return ((key[0], frozenset(targets[key]), key[1]) for key in sorted(targets))

    def moves(subset: frozenset[int]) -> Iterator[Move]:
        nonlocal effort
        leaving = [move for state in subset for move in graph.moves[state]]
        effort -= len(leaving) + 20
        if effort < 0:
            raise TooLarge
        return grouped(leaving)

    starts = grouped((0, state, cost) for state, cost in graph.starts.items())
    return explore(
        {subset: cost for _, subset, cost in starts},
        moves,
        lambda subset: min(graph.ends.get(state, math.inf) for state in subset),
    )


def _merged(graph: Graph, effort: float = math.inf) -> Graph:
    """One state for each class of states that behave alike (the coarsest bisimulation)."""
    block = _blocks(graph, effort)
    member = {number: state for state, number in enumerate(block)}
    return explore(
        {block[state]: cost for state, cost in graph.starts.items()},
        lambda number: sorted((a, block[q], cost) for a, q, cost in graph.moves[member[number]]),
        lambda number: graph.ends.get(member[number], math.inf),
    )


def _blocks(graph: Graph, effort: float) -> list[int]:
    """Partition refinement that looks again only at the states whose successors have moved."""
    kinds: dict[Hashable, int] = {}
    # Merged states have one start cost, so starts stay apart unless they all cost the same.
    priced = graph.starts if len(set(graph.starts.values())) > 1 else {}
    block = [
        kinds.setdefault((priced.get(state), graph.ends.get(state)), len(kinds))
        for state in range(len(graph.moves))
    ]
    sizes, sources = Counter(block), predecessors(graph)
    suspects = set(range(len(block)))
    while suspects:
        effort -= sum(len(graph.moves[state]) for state in suspects)
        if effort < 0:
            raise TooLarge
        parts: dict[int, dict[Hashable, list[int]]] = defaultdict(lambda: defaultdict(list))
        for state in sorted(suspects):
            check_time()
            behaviour = frozenset((a, block[q], cost) for a, q, cost in graph.moves[state])
            parts[block[state]][behaviour].append(state)
        suspects = set()
        for old, alike in parts.items():
            leaving = sorted(alike.values(), key=len)
            if sum(map(len, leaving)) == sizes[old]:
                leaving.pop()
            for states in leaving:
                new = len(sizes)
                sizes[new] = len(states)
                sizes[old] -= len(states)
                for state in states:
                    block[state] = new
                    suspects |= sources[state]
    return block
