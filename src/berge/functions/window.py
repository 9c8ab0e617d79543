"""A count or a total in every window of a sequence."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from berge.automata.automaton import Automaton
from berge.automata.graph import Move, explore
from berge.automata.minimise import minimised
from berge.core.arguments import check_count
from berge.core.costs import Exact, Number
from berge.core.variables import Scope, Value, values_of
from berge.functions.base import CostFunction
from berge.functions.count_limits import LimitArguments
from berge.functions.linear_goal import Goal
from berge.functions.regular import chain_of
from berge.functions.tally import Tally, total_price

_MOST_STATES = 1024


class Window(CostFunction):
    """`Among` in each window of `width` consecutive variables. The windows' costs add up.

    Only whole windows count, so a sequence shorter than `width` is free.

    Args:
        step: the windows start at the places 0, `step`, `2 · step` and so on.
    """

    def __init__(
        self,
        scope: Scope,
        values: Value | Iterable[Value] | Mapping[Value, Number],
        *,
        width: int,
        step: int = 1,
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
        check_count("width", width, 1)
        check_count("step", step, 1)
        limits = LimitArguments(
            at_least,
            at_most,
            hard_at_least,
            hard_at_most,
            (weight, under_weight, over_weight),
            penalty,
        )
        self._tally, self._width = Tally.of(self.scope, values, limits), int(width)
        self._starts = range(0, len(self.scope) - width + 1, step)

    def cost(self, values: Sequence[Value]) -> Exact:
        costs = [self._tally.cost(values[i : i + self._width]) for i in self._starts]
        return math.inf if math.inf in costs else sum(costs)

    def decompose(self) -> Iterator[CostFunction]:
        """One chain that remembers the last window, if that is small; else a sum for each."""
        amounts = tuple(sorted(set(map(self._tally.amount, values_of(self.scope)))))
        slides = len(self._starts) > 1 and self._starts.step == 1
        if slides and max(2, len(amounts)) ** (self._width - 1) <= _MOST_STATES:
            automaton = _sliding(amounts, self._width, self._tally.goals)
            yield chain_of(self.scope, automaton, self._tally.amount)
            return
        for i in self._starts:
            yield from self._tally.sums(self.scope[i : i + self._width])


@functools.lru_cache(maxsize=256)
def _sliding(amounts: Sequence[int], width: int, goals: Sequence[Goal]) -> Automaton:
    def moves(recent: tuple[int, ...]) -> Iterator[Move]:
        for label, amount in enumerate(amounts):
            window = (*recent, amount)
            if len(window) < width:
                yield label, window, 0
            else:
                yield label, window[1:], total_price(goals, sum(window))

    return Automaton.from_graph(amounts, minimised(explore({(): 0}, moves, lambda recent: 0)))
