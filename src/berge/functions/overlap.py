"""How many positions two lists of variables agree at."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from berge.core.costs import FORBIDDEN, Costs, Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Domain, Scope, Value, Variable, as_scope, limits_of
from berge.functions.alldifferent import value_set
from berge.functions.base import CostFunction
from berge.functions.linear import Linear
from berge.functions.table import Table


class Overlap(CostFunction):
    """The number of positions at which `first` and `second` take the same value is compared.

    That number S costs what a `Linear` with the sum S does: nothing if `S comparator bound` holds,
    and otherwise `weight · f(gap)`. Without a weight it is hard.

    Args:
        ignoring: values at which agreeing does not count.
    """

    def __init__(
        self,
        first: Scope,
        second: Scope,
        comparator: str,
        bound: Number | tuple[Number | None, Number | None],
        weight: Number | None = None,
        penalty: str = "linear",
        *,
        ignoring: Iterable[Hashable] = (),
    ) -> None:
        first, second = as_scope(first, "first"), as_scope(second, "second")
        if len(first) != len(second):
            raise ModelError(f"first has {len(first)} variables, but second has {len(second)}")
        super().__init__(first + second)
        self.ignoring = value_set(ignoring)
        self._sum = Linear(_flags(len(first)), 1, comparator, bound, weight, penalty)

    def cost(self, values: Sequence[Value]) -> Exact:
        pairs = zip(values[: len(values) // 2], values[len(values) // 2 :], strict=True)
        return self._sum.cost([int(a == b and a not in self.ignoring) for a, b in pairs])

    def decompose(self) -> Iterator[CostFunction]:
        """A flag for each position, and their sum: a Berge-acyclic tree."""
        flags = _flags(len(self.scope) // 2)
        tables: dict[tuple[Domain, Domain], Table] = {}
        for x, y, flag in zip(self.scope, self.scope[len(flags) :], flags, strict=False):
            if (x.domain, y.domain) not in tables:
                tables[x.domain, y.domain] = self._agreement(x, y, flag)
            yield tables[x.domain, y.domain].on([x, y, flag])
        yield self._sum.on(flags)

    def _agreement(self, x: Variable, y: Variable, flag: Variable) -> Table:
        shape = (len(x.domain), len(y.domain))
        limits_of([x, y]).check("tuples", 2 * math.prod(shape), f"the table of {x} and {y}")
        cells = np.tile(np.array([0, FORBIDDEN], np.int64), (*shape, 1))
        for value in x.domain:
            if value in y.domain and value not in self.ignoring:
                cells[x.index(value), y.index(value)] = FORBIDDEN, 0
        return Table([x, y, flag], Costs(cells))


def _flags(count: int) -> list[Auxiliary]:
    return [Auxiliary(2, f"agree{i}") for i in range(count)]
