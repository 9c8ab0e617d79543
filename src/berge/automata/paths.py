"""The cheapest path through layers of weighted arcs: what a word costs in any automaton."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs, Exact, Extent, from_units

Arcs = NDArray[np.int32]
"""One row for each arc: source, label, target."""


class Layer:
    """Weighted arcs into the states 0..targets-1. One layer often serves many positions."""

    __slots__ = ("arcs", "costs", "targets")

    def __init__(self, arcs: Arcs, costs: Costs, targets: int) -> None:
        self.arcs, self.costs, self.targets = arcs, costs, targets


def path_extent(starts: Costs, layers: Sequence[Layer], ends: Costs) -> Extent:
    if len(set(layers)) == 1:
        low, high, digits = layers[0].costs.extent
        steps = [Extent(len(layers) * low, len(layers) * high, digits)]
    else:
        steps = [layer.costs.extent for layer in layers]
    return Extent.of_sum([starts.extent, *steps, ends.extent])


def only_path(start: int, layer: Layer, labels: Sequence[int]) -> tuple[int, int] | None:
    """Where a word ends and the units that it costs, if the layer leaves no choice on the way.

    Without a path it ends in -1. This spares short words the overhead of arrays.
    """
    sources, read, targets = layer.arcs.T.tolist()
    arcs = dict(zip(zip(sources, read, strict=True), range(len(read)), strict=True))
    if len(arcs) < len(read):
        return None
    costs, state, total = layer.costs.units.tolist(), start, 0
    for label in labels:
        arc = arcs.get((state, label))
        if arc is None or costs[arc] == FORBIDDEN:
            return -1, 0
        state, total = targets[arc], total + costs[arc]
    return state, total


def cheapest_path(
    starts: Costs, layers: Sequence[Layer], labels: Sequence[int], ends: Costs
) -> Exact:
    """The least cost of a path that reads `labels[i]` in `layers[i]`."""
    low, high, digits = path_extent(starts, layers, ends)
    none = high - low + 1
    kind = np.int64 if none < 2**61 else object

    def excess(costs: Costs, chosen: Any = slice(None)) -> NDArray[Any]:
        units = costs.units[chosen]
        scaled: NDArray[Any] = units.astype(kind) - costs.extent.low
        scaled *= 10 ** (digits - costs.digits)
        scaled[units == FORBIDDEN] = none
        return scaled

    steps: dict[Hashable, tuple[NDArray[Any], ...]] = {}
    best = excess(starts)
    for key in zip(layers, labels, strict=True):
        if key not in steps:
            layer, label = key
            chosen = layer.arcs[:, 1] == label
            source, _, target = layer.arcs[chosen].T.astype(np.intp)
            steps[key] = (
                source,
                target,
                excess(layer.costs, chosen),
                np.full(layer.targets, none, kind),
            )
        source, target, cost, unreached = steps[key]
        through, best = best[source] + cost, unreached.copy()
        np.minimum.at(best, target, through)
    total = int((best + excess(ends)).min(initial=none))
    return math.inf if total >= none else from_units(total + low, digits)
