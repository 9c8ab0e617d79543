"""How many variables take one of some values."""

import functools
from collections.abc import Iterable, Iterator, Sequence

from berge.automata.automaton import Automaton
from berge.automata.graph import explore
from berge.core.costs import Exact, Number
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits, chosen_values
from berge.functions.regular import chain_of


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
        automaton = _smaller_counter(self.limits, len(self.scope))
        yield chain_of(self.scope, automaton, self.values.__contains__)


@functools.lru_cache(maxsize=1024)
def _smaller_counter(limits: CountLimits, length: int) -> Automaton:
    """Counts the values inside the set or those outside it, whichever takes fewer states."""
    inside = limits.within(length)
    if inside.least <= length:
        least = 0 if inside.most is None else length - inside.most
        mirrored = CountLimits(
            least, length - inside.least, inside.over, inside.under, inside.power
        )
        outside = mirrored.within(length)
        if outside.ceiling(length) < inside.ceiling(length):
            return _counter(outside, length, symbols=(True, False))
    return _counter(inside, length, symbols=(False, True))


def _counter(limits: CountLimits, length: int, symbols: tuple[bool, bool]) -> Automaton:
    """The automaton that prices the count of its second symbol."""
    ceiling = limits.ceiling(length)
    graph = explore(
        {0: 0},
        lambda count: [(0, count, 0), (1, min(count + 1, ceiling), limits.surcharge(count))],
        limits.shortfall,
    )
    return Automaton.from_graph(symbols, graph)
