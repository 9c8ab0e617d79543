"""Convex prices for the counts of values, as a minimum-cost flow."""

import copy
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from berge import _kernel
from berge.core.costs import Costs, Exact, Extent, digits_of, exact
from berge.core.encoding import Encoder
from berge.core.variables import Value, values_of
from berge.functions.base import CostFunction, Factor

_HUB, _EXCHANGE, _UNCOUNTED = range(3)


class Prices(NamedTuple):
    """What one value costs at each count, from the count `least` upwards."""

    least: int
    costs: Sequence[Exact]

    def is_convex(self) -> bool:
        allowed = [k for k, cost in enumerate(self.costs) if cost != math.inf]
        slopes = list(_slopes(self.costs[allowed[0] :]))
        return len(slopes) + 1 == len(allowed) and slopes == sorted(slopes)


class CountFlow(Factor):
    """A rule filtered whole. Each variable sends a unit of flow to the node of its value.

    That node wants the value's cheapest count. It passes a surplus to a hub and draws a shortfall
    from it, over arcs that cost the steps between its prices.

    Args:
        rule: the function that this one equals.
        prices: convex and somewhere finite. Other values are free.
        takers: so many variables at the end of the scope take a unit instead.
        exchange: what it costs to count a variable for another value than its own.
    """

    def __init__(
        self,
        rule: CostFunction,
        prices: Mapping[Value, Prices],
        takers: int = 0,
        exchange: Exact = math.inf,
    ) -> None:
        super().__init__(rule.scope)
        self._rule, self._prices, self._takers, self._exchange = rule, prices, takers, exchange

    def cost(self, values: Sequence[Value]) -> Exact:
        return exact(self._rule.cost(values))

    def decompose(self) -> Iterable[CostFunction]:
        rule = copy.copy(self._rule)
        rule.scope = self.scope
        return rule.decompose()

    @property
    def extent(self) -> Extent:
        rows = [each.costs for each in self._prices.values()]
        rows += [[0, self._exchange]] * len(self.scope)
        finite = [set(row) - {math.inf} for row in rows]
        digits = max(map(digits_of, set().union(*finite)), default=0)
        low, high = (int(sum(map(end, finite)) * 10**digits) for end in (min, max))
        return Extent(low, high, digits)

    def native(self, encoder: Encoder) -> _kernel.Factor:
        n, values = len(self.scope), values_of(self.scope)
        nodes = {value: node for node, value in enumerate(self._prices, _UNCOUNTED + 1)}
        supplies = [0] * (_UNCOUNTED + 1)
        arcs: list[tuple[int, int, int, Exact]] = []
        for node, (least, costs) in zip(nodes.values(), self._prices.values(), strict=True):
            best = costs.index(min(costs))
            supplies.append(-(least + best))
            arcs += [(node, _HUB, *run) for run in _runs(costs[best:])]
            arcs += [(_HUB, node, *run) for run in _runs(costs[best::-1])]
        supplies[_HUB] = -sum(supplies) - (n - 2 * self._takers)
        if any(value not in nodes for value in values):
            arcs += [(_UNCOUNTED, _HUB, n, 0), (_HUB, _UNCOUNTED, self._takers, 0)]
        if self._exchange != math.inf:
            for node in range(_UNCOUNTED, len(supplies)):
                arcs += [(node, _EXCHANGE, n, self._exchange), (_EXCHANGE, node, n, 0)]
        return _kernel.count_flow(
            encoder.scope(self.scope),
            [len(x.domain) for x in self.scope],
            n - self._takers,
            [nodes.get(value, _UNCOUNTED) for x in self.scope for value in x.domain],
            supplies,
            np.array([arc[:3] for arc in arcs], np.int32),
            encoder.costs(Costs.of([arc[3] for arc in arcs]), low=0),
        )


def _slopes(costs: Sequence[Exact]) -> Iterator[Exact]:
    """The steps from each cost to the next, up to the first forbidden one."""
    finite = itertools.takewhile(lambda cost: cost != math.inf, costs)
    return (after - before for before, after in itertools.pairwise(finite))


def _runs(costs: Sequence[Exact]) -> list[tuple[int, Exact]]:
    """Equal steps share an arc: its capacity and its cost."""
    return [(len(list(run)), slope) for slope, run in itertools.groupby(_slopes(costs))]
