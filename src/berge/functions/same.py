"""Two lists of variables that take the same values, in any order."""

import math

from berge.core.costs import Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, as_scope
from berge.functions.occurrences import Occurrences, times


class Same(Occurrences):
    """The values of `second` are a permutation of those of `first`.

    With a `weight` the rule is soft. If the value v occurs N1(v) times in `first` and N2(v) times
    in `second`, it costs `weight * Σ max(0, N1(v) - N2(v))`: that much for each variable of one
    list that is left without a partner in the other.
    """

    def __init__(self, first: Scope, second: Scope, weight: Number | None = None) -> None:
        first, second = as_scope(first, "first"), as_scope(second, "second")
        if len(first) != len(second):
            raise ModelError(f"first has {len(first)} variables, but second has {len(second)}")
        super().__init__(first + second)
        self.takers = len(second)
        self.weight = penalty(weight)

    def price(self, value: Value, count: int) -> Exact:
        # A surplus of one value is a shortfall of another, so a hard rule may forbid both, and its
        # counters prune more.
        return times(self.weight, abs(count) if self.weight == math.inf else count)
