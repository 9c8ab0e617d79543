"""How many variables take one of some values."""

import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from berge.core.costs import Exact, Number
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits, chosen_values
from berge.functions.linear import Linear
from berge.functions.linear_goal import counting_goal
from berge.functions.linear_terms import Terms


class Among(CostFunction):
    """Between `at_least` and `at_most` variables of the scope take one of `values`.

    If N of them do, it costs `under_weight · f(at_least - N)` when N is too small, and
    `over_weight · f(N - at_most)` when it is too large.

    Args:
        values: one value or several.
        weight: the weight of both sides. A side without a weight is hard.
        penalty: f(g) is g if "linear", g² if "quadratic", and 1 if "constant".
    """

    def __init__(
        self,
        scope: Scope,
        values: Value | Iterable[Value],
        *,
        at_least: int | None = None,
        at_most: int | None = None,
        weight: Number | None = None,
        under_weight: Number | None = None,
        over_weight: Number | None = None,
        penalty: str = "linear",
    ) -> None:
        super().__init__(scope)
        self.values = chosen_values(self.scope, values)
        self.limits = CountLimits.of(at_least, at_most, weight, under_weight, over_weight, penalty)

    def cost(self, values: Sequence[Value]) -> Exact:
        count = sum(value in self.values for value in values)
        return self.limits.shortfall(count) + self.limits.excess(count)

    def decompose(self) -> Iterator[CostFunction]:
        repeats = Counter(self.scope)
        kinds = {(id(x.domain), times): x.domain for x, times in repeats.items()}
        rows = {
            key: tuple([key[1] * (value in self.values) for value in domain])
            for key, domain in kinds.items()
        }
        terms = _shared(tuple([rows[id(x.domain), times] for x, times in repeats.items()]))
        yield Linear.from_terms(repeats, terms, counting_goal(self.limits))


_shared = functools.lru_cache(maxsize=256)(Terms)
"""Counts come by the thousand, and what is worked out about their terms serves them all."""
