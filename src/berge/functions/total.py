"""Several rules under one name."""

import math
from collections.abc import Iterable, Sequence

from berge.core.costs import Exact, exact
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction


class Total(CostFunction):
    """The sum of `parts`, which are functions of some of the scope.

    All their costs are penalties: in a model that maximises, the tables among them are too.
    """

    def __init__(self, scope: Scope, parts: Sequence[CostFunction]) -> None:
        super().__init__(scope)
        self.parts = parts

    def cost(self, values: Sequence[Value]) -> Exact:
        taken = dict(zip(self.scope, values, strict=True))
        costs = [exact(part.cost(tuple([taken[x] for x in part.scope]))) for part in self.parts]
        return math.inf if math.inf in costs else sum(costs)

    def decompose(self) -> Iterable[CostFunction]:
        return self.parts
