"""Hypergraphs as lists of edges, and the cycles of their incidence graphs."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from berge.core.deadline import check_time

V = TypeVar("V", bound=Hashable)
Edges = Sequence[Sequence[V]]
"""Each edge lists distinct vertices, and is known by its place."""


def incidence(edges: Iterable[Iterable[V]]) -> dict[V, list[int]]:
    """The edges that each vertex is in."""
    holders: dict[V, list[int]] = {}
    for e, edge in enumerate(edges):
        check_time()
        for v in edge:
            holders.setdefault(v, []).append(e)
    return holders


def components(edges: Edges[V]) -> list[list[int]]:
    """The edges, grouped by connection. Groups and their members come in order."""
    holders = incidence(edges)
    seen: set[int] = set()
    groups = []
    for first in range(len(edges)):
        if first in seen:
            continue
        seen.add(first)
        group = [first]
        for e in group:
            for v in edges[e]:
                fresh = [other for other in holders.pop(v, ()) if other not in seen]
                seen.update(fresh)
                group += fresh
        groups.append(sorted(group))
    return groups


def berge_cycle(edges: Edges[V]) -> list[tuple[V, int]] | None:
    """A cycle of the incidence graph, or None if the hypergraph is Berge-acyclic.

    In each pair, the edge leads from that vertex to the next pair's. The search is breadth-first,
    so the cycle is short.
    """
    holders = incidence(edges)
    above: dict[V, tuple[V, int] | None] = {}
    for root in holders:
        if root in above:
            continue
        above[root] = None
        queue = [root]
        for v in queue:
            check_time()
            arrival = above[v]
            for e in holders[v]:
                if arrival and e == arrival[1]:
                    continue
                for w in edges[e]:
                    if w == v:
                        continue
                    if w in above:
                        return _closed(above, v, e, w)
                    above[w] = (v, e)
                    queue.append(w)
    return None


def _closed(above: dict[V, tuple[V, int] | None], v: V, e: int, w: V) -> list[tuple[V, int]]:
    """The cycle that edge `e`, from `v` to `w`, closes in the search tree."""

    def descent(vertex: V) -> list[tuple[V, int]]:
        steps = []
        while step := above[vertex]:
            steps.append(step)
            vertex = step[0]
        return steps[::-1]

    left, right = [*descent(v), (v, e)], descent(w)
    shared = 0
    while shared < len(right) and left[shared] == right[shared]:
        shared += 1
    # The two descents part either at a vertex, which both go on from, or inside an edge.
    at_vertex = shared < len(right) and left[shared][0] == right[shared][0]
    climb = right[shared if at_vertex else shared - 1 :]
    lower = [*(vertex for vertex, _ in climb), w][1:]
    return left[shared:] + [(u, step[1]) for u, step in zip(lower, climb, strict=True)][::-1]
