"""Variables that take distinct values."""

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from berge.core.costs import Costs, Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Domain, Scope, Value, Variable, limits_of
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits
from berge.functions.occurrences import Occurrences, check_measure, times
from berge.functions.table import Table


class AllDifferent(Occurrences):
    """No two variables take the same value.

    With a `weight` the rule is soft. If N(v) variables take the value v, it costs
    `weight · Σ N(v) · (N(v) - 1) / 2` by the measure "pairs" (the pairs of equal variables), and
    `weight · Σ f(N(v) - 1)`, over the repeated values, by the measure "variables".

    Args:
        penalty: by the measure "variables", f(g) is g if "linear", g² if "quadratic", and 1 if
            "constant".
        ignoring: values that any number of variables may take.
    """

    def __init__(
        self,
        scope: Scope,
        weight: Number | None = None,
        *,
        measure: str = "pairs",
        penalty: str = "linear",
        ignoring: Iterable[Hashable] = (),
    ) -> None:
        super().__init__(scope)
        self._once = CountLimits.of(None, 1, weight, None, None, penalty)
        self.weight = self._once.over
        self.measure = check_measure(measure, ("pairs", "variables"), penalty, shaped="variables")
        self.ignoring = value_set(ignoring)

    def counted(self) -> Iterable[Value]:
        return [value for value in super().counted() if value not in self.ignoring]

    def price(self, value: Value, count: int) -> Exact:
        if self.measure == "pairs":
            return times(self.weight, math.comb(count, 2))
        return self._once.excess(count)

    def limits_on(self, value: Value) -> CountLimits | None:
        return self._once if self.measure == "variables" else None

    def decompose(self) -> Iterator[CostFunction]:
        """The clique of differences, or by the measure "variables" a counter for each value."""
        if self.measure == "variables" and self.weight != math.inf:
            yield from super().decompose()
            return
        limits_of(self.scope).check("pairs", math.comb(len(self.scope), 2), str(self))
        tables: dict[tuple[Domain, Domain], Table] = {}
        for x, y in itertools.combinations(self.scope, 2):
            if (x.domain, y.domain) not in tables:
                tables[x.domain, y.domain] = self._difference(x, y)
            yield tables[x.domain, y.domain].on([x, y])

    def _difference(self, x: Variable, y: Variable) -> Table:
        shared = [value for value in x.domain if value in y.domain and value not in self.ignoring]
        equal = np.array([(x.index(value), y.index(value)) for value in shared], np.int32)
        costs = Costs.of([*[self.weight] * len(shared), 0], "weight")
        return Table.from_indices([x, y], equal.reshape(-1, 2), costs)


def value_set(values: Iterable[Hashable]) -> frozenset[Value]:
    try:
        if not isinstance(values, str):
            return frozenset(values)
    except TypeError:
        pass
    raise ModelError(f"ignoring must be a list of values, not {values!r}")
