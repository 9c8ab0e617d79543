"""Places the nodes of a graph in the plane, so that distances follow those in the graph."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from berge.structure.hypergraph import components

Points = NDArray[np.float64]

_ROUNDS = 150
_NUDGES = 20
_CLEARANCE = 0.8
_VERGE = 0.25
_GAP = 1.2


def layout(nodes: int, links: Sequence[tuple[int, int]]) -> Points:
    """A point for each node, none negative, with links about 1 long. It takes quadratic memory."""
    neighbours: list[list[int]] = [[] for _ in range(nodes)]
    for a, b in links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    parts = components([[v, *near] for v, near in enumerate(neighbours)])
    parts.sort(key=len, reverse=True)
    distances = (_distances(part, neighbours) for part in parts)
    shapes = [_spread(_least_stress(each), np.argwhere(np.triu(each == 1))) for each in distances]
    sizes = [np.ptp(shape, axis=0) + _GAP for shape in shapes]

    # The components go on shelves, about as wide as a landscape page.
    width = max([math.sqrt(1.6 * sum(w * h for w, h in sizes)), *(w for w, _ in sizes)])
    points = np.zeros((nodes, 2))
    x = y = bottom = 0.0
    for part, shape, (w, h) in zip(parts, shapes, sizes, strict=True):
        if x + w > width:
            x, y = 0.0, bottom
        points[part] = shape - shape.min(axis=0) + (x, y)
        x, bottom = x + w, max(bottom, y + h)
    return points


def _distances(part: list[int], neighbours: list[list[int]]) -> Points:
    rows = []
    for source in part:
        steps, queue = {source: 0}, [source]
        for v in queue:
            for w in neighbours[v]:
                if w not in steps:
                    steps[w] = steps[v] + 1
                    queue.append(w)
        rows.append([steps[v] for v in part])
    return np.array(rows, np.float64)


def _least_stress(distances: Points) -> Points:
    """Stress majorisation, from classical scaling, turned to lie along the horizontal."""
    count = len(distances)
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    squares = distances**2
    centred = squares.mean(0) + squares.mean(1)[:, None] - squares.mean() - squares
    values, vectors = np.linalg.eigh(centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    # Scaling puts twin leaves on one point, and a chain's leaves on its axis.
    points += np.random.default_rng(0).normal(0, 0.05, points.shape)

    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / count)
    wanted = weights * distances
    for _ in range(_ROUNDS):
        pull = wanted / _gaps(points)
        points = inverse @ (pull.sum(1)[:, None] * points - pull @ points)
    turned: Points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    return turned * (-1 if turned[0, 0] > 0 else 1, -1 if turned[0, 1] > 0 else 1)


def _spread(points: Points, links: NDArray[np.intp]) -> Points:
    """Pushes apart the nodes that would overlap, and off the links that are not theirs."""
    sparse = len(links) <= 2 * len(points)  # a dense graph has no free ground to move to
    for _ in range(_NUDGES):
        push = (_CLEARANCE / _gaps(points) - 1).clip(0)
        np.fill_diagonal(push, 0)
        points = points + (push.sum(1)[:, None] * points - push @ points) / 2
        if sparse and len(links):
            points += _off_links(points, links)
    return points


def _off_links(points: Points, links: NDArray[np.intp]) -> Points:
    starts, ends = points[links[:, 0]], points[links[:, 1]]
    lengths = np.linalg.norm(ends - starts, axis=1)
    along = (ends - starts) / lengths[:, None]
    across = along[:, ::-1] * (1, -1)
    travelled = points @ along.T - (starts * along).sum(1)
    aside = points @ across.T - (starts * across).sum(1)
    beside = (travelled > 0.1) & (travelled < lengths - 0.1)
    moves: Points = (beside * np.sign(aside) * (_VERGE - abs(aside)).clip(0)) @ across / 2
    return moves


def _gaps(points: Points) -> Points:
    x, y = points.T
    gaps: Points = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-12)
    return gaps
