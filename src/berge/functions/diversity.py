"""The Hamming distance from a given assignment."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits
from berge.functions.linear import Linear


class Diversity(CostFunction):
    """Between `at_least` and `at_most` variables differ from their values in `reference`.

    If N of them do, it costs `weight · f(at_least - N)` when N is too small, and
    `weight · f(N - at_most)` when it is too large. Without a weight it is hard.

    Args:
        reference: one value for each variable. A variable always differs from one it lacks.
        penalty: f(g) is g if "linear", g² if "quadratic", and 1 if "constant".
    """

    def __init__(
        self,
        scope: Scope,
        reference: Iterable[Value],
        *,
        at_least: int | None = None,
        at_most: int | None = None,
        weight: Number | None = None,
        penalty: str = "linear",
    ) -> None:
        super().__init__(scope)
        if not isinstance(reference, Iterable):
            raise ModelError(f"reference must be a list of values, not {reference!r}")
        self.reference = tuple(reference.flat if isinstance(reference, np.ndarray) else reference)
        if len(self.reference) != len(self.scope):
            raise ModelError(
                f"reference has {len(self.reference)} values for {len(self.scope)} variables"
            )
        self._limits = CountLimits.of(at_least, at_most, weight, None, None, penalty)
        self._penalty = penalty

    def cost(self, values: Sequence[Value]) -> Exact:
        columns = zip(self.scope, values, self.reference, strict=True)
        distance = sum(x.index(value) != x.domain.find(given) for x, value, given in columns)
        return self._limits.shortfall(distance) + self._limits.excess(distance)

    def decompose(self) -> Iterator[CostFunction]:
        given = [x.domain.find(value) for x, value in zip(self.scope, self.reference, strict=True)]
        terms = [
            [int(index != same) for index in range(len(x.domain))]
            for x, same in zip(self.scope, given, strict=True)
        ]
        limits = self._limits
        allowed = (limits.least, limits.most)
        yield Linear(self.scope, terms, "between", allowed, limits.under, self._penalty)
