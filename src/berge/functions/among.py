"""How many variables take one of some values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from berge.core.costs import Exact, Number
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction
from berge.functions.count_limits import LimitArguments
from berge.functions.tally import Tally


class Among(CostFunction):
    """Between `at_least` and `at_most` variables of the scope take one of `values`.

    If N of them do, it costs `under_weight · f(at_least - N)` when N is too small, and
    `over_weight · f(N - at_most)` when it is too large.

    Args:
        values: one value or several. A mapping gives each an amount, and N is then their total.
        weight: the weight of both sides. A side without a weight is hard.
        penalty: f(g) is g if "linear", g² if "quadratic", and 1 if "constant".
        hard_at_least: a smaller N is forbidden, whatever the weights.
        hard_at_most: so is a larger one.
    """

    def __init__(
        self,
        scope: Scope,
        values: Value | Iterable[Value] | Mapping[Value, Number],
        *,
        at_least: Number | None = None,
        at_most: Number | None = None,
        weight: Number | None = None,
        under_weight: Number | None = None,
        over_weight: Number | None = None,
        penalty: str = "linear",
        hard_at_least: Number | None = None,
        hard_at_most: Number | None = None,
    ) -> None:
        super().__init__(scope)
        limits = LimitArguments(
            at_least,
            at_most,
            hard_at_least,
            hard_at_most,
            (weight, under_weight, over_weight),
            penalty,
        )
        self._tally = Tally.of(self.scope, values, limits)

    def cost(self, values: Sequence[Value]) -> Exact:
        return self._tally.cost(values)

    def decompose(self) -> Iterator[CostFunction]:
        return self._tally.sums(self.scope)
