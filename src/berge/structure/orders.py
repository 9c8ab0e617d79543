"""Orders in which costs flow to the root of Berge-acyclic hypergraphs (Theorem 2).

Each edge passes its costs to its last vertex. An order suits a tree when no vertex comes before
the last in two edges, that is, when it takes off one leaf after another. A leaf stays a leaf as
others go, so taking any vertex that is a leaf of all its trees finds a common order if one exists.

A path is best walked from one end to the other. Whether many paths can all be is the betweenness
problem, which is NP-complete, so that much is only a preference.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from berge.core.deadline import check_time
from berge.structure.hypergraph import Edges

Tree = Edges[int]
Path = Sequence[int]


def torn_vertices(tree: Tree, rank: Sequence[int]) -> list[int]:
    """The vertices whose costs two edges would compete for. The order suits if there is none."""
    givers = Counter(v for edge in tree for v in sorted(edge, key=rank.__getitem__)[:-1])
    return [v for v, edges in givers.items() if edges > 1]


def is_monotone(ranks: list[int]) -> bool:
    rising = sorted(ranks)
    return ranks == rising or ranks == rising[::-1]


def ranks_of(order: Sequence[int]) -> list[int]:
    """The place of each of the vertices 0..n-1."""
    return sorted(range(len(order)), key=order.__getitem__)


def common_order(preferred: list[int], trees: Sequence[Tree], paths: Sequence[Path]) -> list[int]:
    """An order of 0..n-1 that suits the most trees, then the most paths, among those tried.

    It suits all the trees if any order does, and it is `preferred` unless it is better.
    """

    def candidates() -> Iterator[list[int]]:
        yield preferred
        yield _Peeling(preferred, trees, paths).freely(in_waves=False)
        if paths:
            yield _Peeling(preferred, trees, paths).freely(in_waves=True)

    tried = []
    for order in candidates():
        rank = ranks_of(order)
        faults = (
            sum(bool(torn_vertices(tree, rank)) for tree in trees),
            sum(not is_monotone([rank[v] for v in path]) for path in paths),
        )
        if not any(faults):
            return order
        tried.append((faults, order))
    return min(tried, key=lambda attempt: attempt[0])[1]


def interleaved(fixed: Sequence[int], free: Sequence[int], trees: Sequence[Tree]) -> list[int]:
    """`fixed` in its own order, with each of `free` inserted as soon as it is a leaf."""
    peeling = _Peeling([*free, *fixed], trees, [])
    waiting = set(free)
    order: list[int] = []

    def take_leaves(queue: list[int]) -> None:
        for v in queue:
            if v in waiting and not peeling.inside_trees[v]:
                waiting.remove(v)
                order.append(v)
                queue += peeling.take(v)

    take_leaves(list(free))
    for v in fixed:
        order.append(v)
        take_leaves(peeling.take(v))
    # Trees that share free vertices may block one another to the end.
    return [v for v in free if v in waiting] + order


class _Peeling:
    """Trees and paths from which vertices are taken off, one by one."""

    def __init__(self, preferred: list[int], trees: Sequence[Tree], paths: Sequence[Path]) -> None:
        size = len(preferred)
        self.preferred, self.paths, self.trees = preferred, paths, len(trees)
        # For each vertex, how many trees and paths it is no leaf of.
        self.inside_trees, self.inside_paths = [0] * size, [0] * size
        # For each vertex, how many paths it ends that were begun from their other end.
        self.far_ends = [0] * size
        self.begun: dict[int, int] = {}
        self.edges: list[list[tuple[int, set[int]]]] = [[] for _ in range(size)]
        self.degree: Counter[tuple[int, int]] = Counter()
        for group, edges in enumerate([*trees, *map(pairwise, paths)]):
            for edge in edges:
                check_time()
                remaining = set(edge)
                for v in edge if len(edge) > 1 else ():
                    self.edges[v].append((group, remaining))
                    self.degree[group, v] += 1
                    self._inside(group)[v] += self.degree[group, v] == 2

    def _inside(self, group: int) -> list[int]:
        return self.inside_trees if group < self.trees else self.inside_paths

    def take(self, v: int) -> list[int]:
        """Takes `v` off, and returns the vertices whose standing changed."""
        check_time()
        changed = []
        for group, remaining in self.edges[v]:
            remaining.remove(v)
            if len(remaining) != 1:
                continue
            (last,) = remaining
            changed.append(last)
            self.degree[group, last] -= 1
            self._inside(group)[last] -= self.degree[group, last] == 1
            if group < self.trees:
                continue
            if group not in self.begun:
                path = self.paths[group - self.trees]
                self.begun[group] = path[0] if v == path[-1] else path[-1]
                self.far_ends[self.begun[group]] += 1
                changed.append(self.begun[group])
            self.far_ends[last] -= last == self.begun[group]
        return changed

    def freely(self, in_waves: bool) -> list[int]:
        """Always takes a vertex that offends the fewest trees, and then the fewest paths.

        Ties go by preference or, `in_waves`, to the vertex reached first: paths that cross, as in a
        grid, then spread from one corner and agree on their directions.
        """
        turn = ranks_of(self.preferred)
        clock = -2 * sum(map(len, self.edges))

        def key(v: int) -> tuple[int, int, int, int, int]:
            return self.inside_trees[v], self.inside_paths[v], self.far_ends[v], turn[v], v

        heap = sorted(map(key, self.preferred))
        order: dict[int, None] = {}
        while len(order) < len(turn):
            entry = heapq.heappop(heap)
            v = entry[-1]
            if v in order or entry != key(v):
                continue
            order[v] = None
            for other in self.take(v):
                if in_waves:
                    turn[other] = clock = clock + 1
                heapq.heappush(heap, key(other))
        return list(order)
