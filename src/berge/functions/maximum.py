"""The dearest of the values taken."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from berge.automata.graph import check_size
from berge.automata.paths import Layer
from berge.core.costs import Costs, Exact, Number, exact
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, Variable, limits_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain
from berge.functions.count_limits import chosen_values
from berge.functions.table import Table


class Maximum(CostFunction):
    """Each value has a cost, and the scope costs the largest of those it takes: `max costs[i][xi]`.

    An empty scope costs 0. The costs are penalties when maximising too.

    Args:
        costs: one mapping from values to costs for all the variables; or for each variable such a
            mapping, or a row in the order of its domain. By default a value is its own cost.
        default: the cost of the values that a mapping leaves out.
    """

    def __init__(
        self,
        scope: Scope,
        costs: Mapping[Any, Number] | Iterable[Any] | None = None,
        default: Number = 0,
    ) -> None:
        super().__init__(scope)
        entries: list[Any]
        if costs is None:
            entries = [list(x.domain) for x in self.scope]
        elif isinstance(costs, Mapping):
            chosen_values(self.scope, list(costs))
            entries = [[costs.get(value, default) for value in x.domain] for x in self.scope]
        else:
            entries = list(costs) if isinstance(costs, Iterable) else []
        if len(entries) != len(self.scope):
            raise ModelError(f"costs has {len(entries)} entries for {len(self.scope)} variables")
        self._rows = [_row(x, each, default) for x, each in zip(self.scope, entries, strict=True)]

    def cost(self, values: Sequence[Value]) -> Exact:
        columns = zip(self._rows, self.scope, values, strict=True)
        return max((row[x.index(value)] for row, x, value in columns), default=0)

    def decompose(self) -> Iterator[CostFunction]:
        """A chain whose state is the rank of the largest cost so far."""
        floor = max(map(min, self._rows), default=0)
        levels = sorted({floor}.union(*({c for c in row if c > floor} for row in self._rows)))
        ranks = {level: rank for rank, level in enumerate(levels)}
        rows = [tuple([ranks.get(cost, 0) for cost in row]) for row in self._rows]
        check_size(0, len(levels) * sum(map(len, set(rows))), limits_of(self.scope))
        layers = {row: _raising(row, len(levels)) for row in set(rows)}
        starts = Costs.of([0, *[math.inf] * (len(levels) - 1)])
        yield Chain(self.scope, starts, [layers[row] for row in rows], Costs.of(levels))


def _row(x: Variable, entry: Any, default: Number) -> list[Exact]:
    listed = isinstance(entry, Mapping)
    return Table([x], entry, exact(default, "default") if listed else None).dense().tolist()


def _raising(ranks: Sequence[int], levels: int) -> Layer:
    source, label = np.indices((levels, len(ranks))).reshape(2, -1)
    arcs = np.column_stack([source, label, np.maximum(source, np.array(ranks)[label])])
    return Layer(arcs.astype(np.int32), Costs(np.zeros(len(arcs), np.int64)), levels)
