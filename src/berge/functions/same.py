"""Two lists of variables that take the same values, in any order."""

import math
from dataclasses import replace

from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, as_scope
from berge.functions.count_limits import CountLimits
from berge.functions.occurrences import Occurrences


class Same(Occurrences):
    """The values of `second` are a permutation of those of `first`.

    With a `weight` the rule is soft. If the value v occurs N1(v) times in `first` and N2(v) times
    in `second`, it costs `weight · Σ f(N1(v) - N2(v))` over the values that `first` has more of. By
    default that is `weight` for each variable of one list that has no partner in the other.

    Args:
        penalty: f(g) is g if "linear", g² if "quadratic", and 1 if "constant".
    """

    def __init__(
        self, first: Scope, second: Scope, weight: Number | None = None, *, penalty: str = "linear"
    ) -> None:
        first, second = as_scope(first, "first"), as_scope(second, "second")
        if len(first) != len(second):
            raise ModelError(f"first has {len(first)} variables, but second has {len(second)}")
        super().__init__(first + second)
        self.takers = len(second)
        self._balance = CountLimits.of(None, 0, weight, None, None, penalty)
        self.weight = self._balance.over

    def limits_on(self, value: Value) -> CountLimits:
        return replace(self._balance, under=math.inf if self.weight == math.inf else 0)

    def price(self, value: Value, count: int) -> Exact:
        # A surplus of one value is a shortfall of another. So a hard rule may forbid both, and its
        # counters then prune more.
        return self._balance.excess(abs(count) if self.weight == math.inf else count)
