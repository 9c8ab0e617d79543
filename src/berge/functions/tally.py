"""A count or a weighted total, and the price of its limits."""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from berge.core.costs import Exact, digits_of
from berge.core.variables import Value, Variable
from berge.functions.count_limits import LimitArguments, chosen_values
from berge.functions.linear import Linear
from berge.functions.linear_goal import Goal, read_goal
from berge.functions.linear_terms import Terms, finite

# Counts come by the thousand, and what is worked out about their terms serves them all.
_shared_terms = functools.lru_cache(maxsize=256)(Terms)


@dataclass(frozen=True)
class Tally:
    amounts: Mapping[Value, int]
    """What each value adds, in the units of the goals. Other values add nothing."""
    goals: tuple[Goal, ...]
    """Their prices add up."""

    @staticmethod
    def of(scope: Sequence[Variable], values: Any, limits: LimitArguments) -> Tally:
        """The tally that a rule's arguments ask for. `values` may map each value to its amount."""
        weighted = isinstance(values, Mapping)
        chosen = chosen_values(scope, list(values) if weighted else values)
        amounts = {v: finite(values[v], f"the amount of {v!r}") if weighted else 1 for v in chosen}
        limits.check(whole=not weighted)
        numbers = [*amounts.values(), *(limit for limit in limits.limits if limit is not None)]
        digits = max(digits_of(finite(number, "a limit"), "an amount") for number in numbers)
        ranges = [
            ((limits.at_least, limits.at_most), limits.weights),
            ((limits.hard_at_least, limits.hard_at_most), (None, None, None)),
        ]
        goals = [
            read_goal("between", ends, weights, limits.penalty, digits)[0]
            for ends, weights in ranges
            if ends != (None, None)
        ]
        return Tally({v: int(amount * 10**digits) for v, amount in amounts.items()}, tuple(goals))

    def amount(self, value: Value) -> int:
        return self.amounts.get(value, 0)

    def cost(self, values: Iterable[Value]) -> Exact:
        return total_price(self.goals, sum(map(self.amount, values)))

    def sums(self, scope: Sequence[Variable]) -> Iterator[Linear]:
        repeats = Counter(scope)
        kinds = {(id(x.domain), times): x.domain for x, times in repeats.items()}
        rows = {
            key: tuple([key[1] * self.amount(value) for value in domain])
            for key, domain in kinds.items()
        }
        terms = _shared_terms(tuple([rows[id(x.domain), times] for x, times in repeats.items()]))
        return (Linear.from_terms(repeats, terms, goal) for goal in self.goals)


def total_price(goals: Iterable[Goal], total: int) -> Exact:
    prices = [goal.price(total) for goal in goals]
    return math.inf if math.inf in prices else sum(prices)
