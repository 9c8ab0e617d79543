"""Functions of how often each value occurs: one counter for each value, or one flow for all."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from berge.automata.paths import Layer
from berge.core.arguments import check_choice
from berge.core.costs import Costs, Exact
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.variables import Domain, Value, Variable, values_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain
from berge.functions.count_flow import CountFlow, Prices
from berge.functions.count_limits import POWERS, CountLimits, check_penalty
from berge.functions.linear import Linear
from berge.functions.table import Table

_Steps = Sequence[tuple[Variable, int]]
# A counter grows with the square of its scope. Beyond both of these, a sum takes its place.
_FEW_STATES = 32
_MOST_STATES = 2**18


class Occurrences(CostFunction):
    """A sum, over the counted values, of a price for the number of variables that take each."""

    takers = 0
    """So many variables at the end of the scope count for -1."""

    @abstractmethod
    def price(self, value: Value, count: int) -> Exact:
        """What it costs that `value` occurs `count` times."""

    def limits_on(self, value: Value) -> CountLimits | None:
        """The limits that give `price`, if any do."""
        return None

    def counted(self) -> Iterable[Value]:
        return values_of(self.scope)

    def cost(self, values: Sequence[Value]) -> Exact:
        counts: Counter[Value] = Counter()
        for value, step in zip(values, self._steps(), strict=True):
            counts[value] += step
        return sum(self.price(value, counts[value]) for value in self.counted())

    def decompose(self) -> Iterator[CostFunction]:
        steps = list(zip(self.scope, self._steps(), strict=True))
        for value, prices in self._prices().items():
            counted = [(x, step) for x, step in steps if value in x.domain]
            ends, beyond = _states(prices)
            limits = self.limits_on(value)
            if limits and len(ends) > _FEW_STATES and len(ends) * len(counted) > _MOST_STATES:
                yield _sum(counted, value, limits)
            else:
                yield _counter(counted, value, -prices.least, ends, beyond)

    def monolithic(self) -> CostFunction | None:
        prices = self._prices()
        if any(min(each.costs) == math.inf for each in prices.values()):
            return Table([], math.inf)
        convex = all(each.is_convex() for each in prices.values())
        return CountFlow(self, prices, self.takers) if convex else None

    def _steps(self) -> list[int]:
        return [1] * (len(self.scope) - self.takers) + [-1] * self.takers

    def _prices(self) -> dict[Value, Prices]:
        """For the counts that the domains allow."""
        kinds = Counter(zip((x.domain for x in self.scope), self._steps(), strict=True))
        prices = {}
        for value in self.counted():
            check_time()
            moves = [step * n for (domain, step), n in kinds.items() if value in domain]
            counts = range(sum(m for m in moves if m < 0), sum(m for m in moves if m > 0) + 1)
            prices[value] = Prices(counts.start, [self.price(value, count) for count in counts])
        return prices


def times(weight: Exact, amount: int) -> Exact:
    """The price of breaking a rule by `amount`. Up to 0 it is kept, and free even if hard."""
    return weight * amount if amount > 0 else 0


def check_measure(measure: str, choices: Sequence[str], penalty: str, shaped: str) -> str:
    """Only the measure `shaped` takes a penalty that is not linear."""
    check_choice("measure", measure, choices)
    check_penalty(penalty)
    if penalty != "linear" and measure != shaped:
        raise ModelError(f'penalty="{penalty}" needs measure="{shaped}"')
    return measure


def count_layer(
    domain: Domain, value: Value, states: int, step: int = 1, beyond: Exact = math.inf
) -> Layer:
    """Moves `step` states on `value`. At either end the counter stays put, and pays `beyond`."""
    source, label = np.indices((states, len(domain)), np.int32).reshape(2, -1)
    target = source + np.where(label == domain.find(value), step, 0).astype(np.int32)
    held = target.clip(0, states - 1)
    kept = (target == held) | (beyond != math.inf)
    costs = Costs.of([0, beyond]).take((target != held)[kept].astype(np.intp))
    return Layer(np.column_stack([source, label, held])[kept], costs, states)


def only_state(state: int, states: int) -> Costs:
    return Costs.of([0 if each == state else math.inf for each in range(states)])


def _states(prices: Prices) -> tuple[list[Exact], Exact]:
    """The price of ending in each state of a counter, and of each step beyond the last."""
    ends = list(prices.costs)
    beyond: Exact = math.inf
    # A counter that never falls needs no states where the price is forbidden, or goes up evenly.
    if prices.least == 0 and len(ends) > 1 and ends[-1] == math.inf:
        while len(ends) > 1 and ends[-1] == math.inf:
            ends.pop()
    elif prices.least == 0 and len(ends) > 1 and ends[-2] != math.inf:
        beyond = ends[-1] - ends[-2]
        while len(ends) > 1 and ends[-1] - ends[-2] == beyond:
            ends.pop()
    return ends, beyond


def _counter(steps: _Steps, value: Value, start: int, ends: list[Exact], beyond: Exact) -> Chain:
    kinds = [(x.domain, step) for x, step in steps]
    layers = {kind: count_layer(kind[0], value, len(ends), kind[1], beyond) for kind in set(kinds)}
    starts = only_state(start, len(ends))
    return Chain([x for x, _ in steps], starts, [layers[kind] for kind in kinds], Costs.of(ends))


def _sum(steps: _Steps, value: Value, limits: CountLimits) -> Linear:
    terms = {step: {value: step} for step in (1, -1)}
    return Linear(
        [x for x, _ in steps],
        [terms[step] for _, step in steps],
        "between",
        (limits.least if limits.under else None, limits.most),
        penalty=next(name for name, power in POWERS.items() if power == limits.power),
        under_weight=limits.under,
        over_weight=limits.over,
    )
