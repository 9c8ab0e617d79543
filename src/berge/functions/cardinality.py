"""Bounds on how often each value occurs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from berge.automata.paths import Layer
from berge.core.costs import Costs, Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Scope, Value, values_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain
from berge.functions.count_flow import CountFlow, Prices
from berge.functions.occurrences import Occurrences, check_measure, count_layer, only_state, times
from berge.functions.table import Table


class Quota(NamedTuple):
    """The bounds of one value, and what each occurrence short of them or over them costs."""

    least: int
    most: int
    short_weight: Exact
    over_weight: Exact

    def gap(self, count: int) -> int:
        """The shortfall, or minus the excess."""
        return max(0, self.least - count) - max(0, count - self.most)


class GlobalCardinality(Occurrences):
    """Each listed value occurs a number of times within its bounds. Other values are free.

    With a `weight` the rule is soft. If N(v) variables take the value v, let
    `short(v) = max(0, least - N(v))` and `over(v) = max(0, N(v) - most)`. The rule costs
    `weight * Σ (short(v) + over(v))` by the measure "values". By the measure "variables" it costs
    `weight * max(Σ short(v), Σ over(v))`, for the fewest variables that would have to change, and
    forbids everything if no counts could meet the bounds.

    Args:
        bounds: for each value, its exact count or `(least, most)`, where `most` may be None. By the
            measure "values", `(least, most, short_weight, over_weight)` gives it its own weights.
    """

    def __init__(
        self,
        scope: Scope,
        bounds: Mapping[Any, int | Sequence[Number | None]],
        weight: Number | None = None,
        *,
        measure: str = "values",
    ) -> None:
        super().__init__(scope)
        self.weight = penalty(weight)
        self.measure = check_measure(measure, ("values", "variables"))
        if not isinstance(bounds, Mapping):
            raise ModelError(f"bounds must map each value to (least, most), not {bounds!r}")
        self.bounds = {value: self._quota(value, given) for value, given in bounds.items()}

    def counted(self) -> Iterable[Value]:
        return self.bounds

    def price(self, value: Value, count: int) -> Exact:
        quota = self.bounds[value]
        gap = quota.gap(count)
        return times(quota.short_weight, gap) + times(quota.over_weight, -gap)

    def cost(self, values: Sequence[Value]) -> Exact:
        if self._is_separable():
            return super().cost(values)
        if not self._can_be_met():
            return math.inf
        counts = Counter(values)
        gaps = [quota.gap(counts[value]) for value, quota in self.bounds.items()]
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
            value: Prices(least, [0] * (min(most, len(self.scope)) - least + 1))
            for value, (least, most, *_) in self.bounds.items()
        }
        return CountFlow(self, prices, exchange=self.weight)

    def _is_separable(self) -> bool:
        return self.measure == "values" or self.weight == math.inf

    def _can_be_met(self) -> bool:
        n, quotas = len(self.scope), self.bounds.values()
        is_open = any(value not in self.bounds for value in values_of(self.scope))
        return sum(q.least for q in quotas) <= n and (is_open or n <= sum(q.most for q in quotas))

    def _changes(self) -> Iterator[CostFunction]:
        """max(short, over) is over + max(0, short - over), and that difference is a running sum."""
        n = len(self.scope)
        sums = range(-n, n + 1)
        tallies, layers = [], []
        for value, quota in self.bounds.items():
            scope = [x for x in self.scope if value in x.domain]
            gaps = [quota.gap(count) for count in range(len(scope) + 1)]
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

    def _quota(self, value: Value, given: Any) -> Quota:
        what = f"bounds[{value!r}]"
        row = tuple(given) if isinstance(given, Iterable) else (given, given)
        if len(row) not in (2, 4):
            raise ModelError(
                f"{what} must be a count, (least, most) or (least, most, short_weight, "
                f"over_weight), not {given!r}"
            )
        least, most, *weights = row
        counts = [least] if most is None else [least, most]
        if not all(isinstance(n, Integral) and int(n) >= 0 for n in counts):
            raise ModelError(f"{what} must count in whole numbers, 0 or more, not {given!r}")
        most = max(least, len(self.scope)) if most is None else most
        if least > most:
            raise ModelError(f"{what} asks for at least {least} and at most {most}")
        if weights and self.measure != "values":
            raise ModelError(f'{what} has weights of its own, which need the measure "values"')
        short, over = [penalty(w, f"a weight in {what}") for w in weights] or [self.weight] * 2
        return Quota(int(least), int(most), short, over)


def _adding(term: Auxiliary, states: int) -> Layer:
    source, label = np.indices((states, len(term.domain))).reshape(2, -1)
    target = source + np.array(term.domain.values)[label]
    arcs = np.column_stack([source, label, target])[(target >= 0) & (target < states)]
    return Layer(arcs.astype(np.int32), Costs(np.zeros(len(arcs), np.int64)), states)
