"""Acyclic hypergraphs whose separators may hold several vertices (section 8 of the paper).

A join tree links the edges so that those which hold any one vertex are connected. The separator
of a link is what its two edges share.
"""

from berge.core.deadline import check_time
from berge.structure.hypergraph import Edges, V, incidence

JoinTree = dict[int, int | None]
"""The parent of each edge, or None for a root. Parents come before their children."""


def join_tree(edges: Edges[V]) -> JoinTree | None:
    """A join tree if there is one, by Tarjan and Yannakakis's maximum cardinality search."""
    holders = incidence(edges)
    sets = [set(edge) for edge in edges]
    met = [0] * len(edges)
    by_met = [list(reversed(range(len(edges))))]
    latest: list[int | None] = [None] * len(edges)
    seen: set[V] = set()
    tree: JoinTree = {}
    while by_met:
        if not by_met[-1]:
            by_met.pop()
            continue
        e = by_met[-1].pop()
        if e in tree:
            continue
        check_time()
        parent = tree[e] = latest[e]
        if parent is not None and not sets[e] & seen <= sets[parent]:
            return None
        for v in edges[e]:
            if v in seen:
                continue
            seen.add(v)
            for other in holders[v]:
                if other not in tree:
                    met[other] += 1
                    latest[other] = e
                    by_met += [[] for _ in range(met[other] + 1 - len(by_met))]
                    by_met[met[other]].append(other)
    return tree


def join_path(edges: Edges[V], tree: JoinTree) -> list[int] | None:
    """The edges of a connected join tree in a row that is a join tree too, if one is found.

    The walk starts from a deepest leaf. Each edge must hold the whole frontier: the vertices that
    were met and will be again.
    """
    depth: dict[int | None, int] = {None: 0}
    for e, parent in tree.items():
        depth[e] = depth[parent] + 1
    holders = incidence(edges)
    waiting = {v: set(holding) for v, holding in holders.items()}
    shared = [{v for v in edge if len(holders[v]) > 1} for edge in edges]
    path: list[int] = []
    following = [max(tree, key=depth.__getitem__)]
    while following:
        path += following
        for e in following:
            for v in edges[e]:
                waiting[v].remove(e)
        frontier = {v for v in edges[path[-1]] if waiting[v]}
        near = min((waiting[v] for v in frontier), key=len, default=set())
        fitting = sorted((len(shared[e]), e) for e in near if frontier <= shared[e])
        # Edges that hang on the frontier go first, since they leave it as it is.
        hanging = [e for size, e in fitting if size == len(frontier)]
        following = hanging or [e for _, e in fitting[:1]]
    return path if len(path) == len(edges) else None
