"""Bounds on how often each value occurs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from berge.automata.graph import check_size
from berge.automata.paths import Layer
from berge.core import costs
from berge.core.costs import Costs, Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Scope, Value, limits_of, values_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain
from berge.functions.count_flow import CountFlow, Prices
from berge.functions.count_limits import CountLimits
from berge.functions.occurrences import Occurrences, check_measure, count_layer, only_state, times
from berge.functions.table import Table


class GlobalCardinality(Occurrences):
    """Each listed value occurs a number of times within its bounds. Other values are free.

    With a `weight` the rule is soft. If N(v) variables take the value v, let
    `short(v) = max(0, at_least - N(v))` and `over(v) = max(0, N(v) - at_most)`. By the measure
    "values" the rule costs `weight · Σ (f(short(v)) + f(over(v)))`. By the measure "variables" it
    costs `weight · max(Σ short(v), Σ over(v))`, for the fewest variables that would have to change,
    and forbids everything if no counts could meet the bounds.

    Args:
        bounds: for each value, its exact count or `(at_least, at_most)`, where None is no limit. By
            the measure "values", `(at_least, at_most, under_weight, over_weight)` gives a value
            weights of its own; None there stands for `weight`.
        penalty: by the measure "values", f(g) is g if "linear", g² if "quadratic", and 1 for any
            g > 0 if "constant".
    """

    def __init__(
        self,
        scope: Scope,
        bounds: Mapping[Any, int | Sequence[Number | None]],
        weight: Number | None = None,
        *,
        measure: str = "values",
        penalty: str = "linear",
    ) -> None:
        super().__init__(scope)
        self.weight = costs.penalty(weight)
        self.measure = check_measure(measure, ("values", "variables"), penalty, shaped="values")
        if not isinstance(bounds, Mapping):
            raise ModelError(f"bounds must map each value to its limits, not {bounds!r}")
        self.bounds = {
            value: self._limits(value, given, penalty) for value, given in bounds.items()
        }

    def counted(self) -> Iterable[Value]:
        return self.bounds

    def price(self, value: Value, count: int) -> Exact:
        limits = self.bounds[value]
        return limits.shortfall(count) + limits.excess(count)

    def limits_on(self, value: Value) -> CountLimits:
        return self.bounds[value]

    def cost(self, values: Sequence[Value]) -> Exact:
        if self._is_separable():
            return super().cost(values)
        if not self._can_be_met():
            return math.inf
        counts = Counter(values)
        gaps = [self._gap(limits, counts[value]) for value, limits in self.bounds.items()]
        short = sum(gap for gap in gaps if gap > 0)
        return times(self.weight, max(short, short - sum(gaps)))

    def decompose(self) -> Iterator[CostFunction]:
        """A counter for each listed value; by the measure "variables", one more for their gaps."""
        if self._is_separable():
            yield from super().decompose()
        elif self._can_be_met():
            yield from self._changes()
        else:
            yield Table([], math.inf)

    def monolithic(self) -> CostFunction | None:
        if self._is_separable():
            return super().monolithic()
        if not self._can_be_met():
            return Table([], math.inf)
        prices = {
            value: Prices(limits.least, [0] * (self._most(limits) - limits.least + 1))
            for value, limits in self.bounds.items()
        }
        return CountFlow(self, prices, exchange=self.weight)

    def _is_separable(self) -> bool:
        return self.measure == "values" or self.weight == math.inf

    def _can_be_met(self) -> bool:
        if sum(limits.least for limits in self.bounds.values()) > len(self.scope):
            return False
        is_open = any(value not in self.bounds for value in values_of(self.scope))
        return is_open or sum(map(self._most, self.bounds.values())) >= len(self.scope)

    def _changes(self) -> Iterator[CostFunction]:
        """max(short, over) is over + max(0, short - over), and that difference is a running sum."""
        n = len(self.scope)
        sums = range(-n, n + 1)
        check_size(0, len(sums) * n * len(self.bounds), limits_of(self.scope))
        tallies, layers = [], []
        for value, limits in self.bounds.items():
            scope = [x for x in self.scope if value in x.domain]
            gaps = [self._gap(limits, count) for count in range(len(scope) + 1)]
            tally = Auxiliary(dict.fromkeys(gaps), f"gap[{value}]")
            steps = {d: count_layer(d, value, len(gaps)) for d in {x.domain for x in scope}}
            last = Layer(
                np.array([(k, tally.index(gap), 0) for k, gap in enumerate(gaps)], np.int32),
                Costs.of([times(self.weight, -gap) for gap in gaps]),
                1,
            )
            counter = [*(steps[x.domain] for x in scope), last]
            yield Chain([*scope, tally], only_state(0, len(gaps)), counter, Costs.of([0]))
            tallies.append(tally)
            layers.append(_adding(tally, len(sums)))
        ends = Costs.of([times(self.weight, total) for total in sums])
        yield Chain(tallies, only_state(sums.index(0), len(sums)), layers, ends)

    def _limits(self, value: Value, given: Any, penalty: str) -> CountLimits:
        row = tuple(given) if isinstance(given, Iterable) else (given, given)
        try:
            if len(row) not in (2, 4):
                raise ModelError(
                    "give a count, (at_least, at_most) or (at_least, at_most, under_weight, "
                    f"over_weight), not {given!r}"
                )
            if len(row) == 4 and self.measure != "values":
                raise ModelError('weights of its own need measure="values"')
            least, most, under, over = (*row, None, None)[:4]
            return CountLimits.of(least, most, self.weight, under, over, penalty)
        except ModelError as error:
            raise ModelError(f"bounds[{value!r}]: {error}") from None

    def _most(self, limits: CountLimits) -> int:
        return len(self.scope) if limits.most is None else min(limits.most, len(self.scope))

    def _gap(self, limits: CountLimits, count: int) -> int:
        """The shortfall, or minus the excess."""
        return max(0, limits.least - count) - max(0, count - self._most(limits))


def _adding(term: Auxiliary, states: int) -> Layer:
    source, label = np.indices((states, len(term.domain))).reshape(2, -1)
    target = source + np.array(term.domain.values)[label]
    arcs = np.column_stack([source, label, target])[(target >= 0) & (target < states)]
    return Layer(arcs.astype(np.int32), Costs(np.zeros(len(arcs), np.int64)), states)
