"""A function after projections: the same function, less what it gave to its variables."""

import math
from collections.abc import Iterator, Mapping, Sequence

from berge.core.costs import Costs, Exact, Number, exact
from berge.core.variables import Value, Variable
from berge.functions.base import CostFunction
from berge.functions.table import Table


class Shifted(CostFunction):
    """`function`, plus an offset for the value of each variable in `offsets`, plus a constant.

    An offset is the opposite of the paper's Δ: negative where the function gave cost to the value,
    positive where it took some, and `math.inf` for a value that filtering removed. The total is a
    penalty, in a model that maximises too.
    """

    def __init__(
        self,
        function: CostFunction,
        offsets: Mapping[Variable, Costs | Sequence[Number]],
        constant: Number = 0,
    ) -> None:
        super().__init__(function.scope)
        self.function = function
        self.offsets = {x: Table([x], Costs.of(costs)) for x, costs in offsets.items()}
        self.constant = exact(constant, "constant")

    def cost(self, values: Sequence[Value]) -> Exact:
        value_of = dict(zip(self.scope, values, strict=True))
        terms = [exact(self.function.cost(values)), self.constant]
        terms += [table.cost([value_of[x]]) for x, table in self.offsets.items()]
        return math.inf if math.inf in terms else sum(terms)

    def decompose(self) -> Iterator[CostFunction]:
        yield self.function
        yield from self.offsets.values()
        yield Table([], self.constant)
