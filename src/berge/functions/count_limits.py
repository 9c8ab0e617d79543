"""What the rules that count values have in common: which values count, and within what limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from berge.core import costs
from berge.core.arguments import check_choice, check_count
from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Domain, Value, Variable, values_of

POWERS = {"linear": 1, "quadratic": 2, "constant": 0}

Weights = tuple[Number | None, Number | None, Number | None]
"""The arguments weight, under_weight and over_weight."""


class LimitArguments(NamedTuple):
    """A rule's limits and weights, as they were given."""

    at_least: Any
    at_most: Any
    hard_at_least: Any
    hard_at_most: Any
    weights: Weights
    penalty: str

    @property
    def limits(self) -> tuple[Any, ...]:
        return self[:4]

    @property
    def weighted(self) -> bool:
        return any(weight is not None for weight in self.weights)

    def check(self, whole: bool) -> None:
        names = ("hard_at_least", "at_least", "at_most", "hard_at_most")
        given = [(name, limit) for name in names if (limit := getattr(self, name)) is not None]
        if self.at_least is None and self.at_most is None and (self.weighted or not given):
            raise ModelError("give at_least, at_most or both")
        for name, limit in given:
            if whole:
                check_count(name, limit, 0)
            if not isinstance(limit, Real | Decimal) or not math.isfinite(limit):
                raise ModelError(f"{name} must be a finite number, not {limit!r}")
        for (name, low), (other, high) in pairwise(given):
            if low > high:
                raise ModelError(f"{name} is {low}, which is more than {other}, {high}")
        check_penalty(self.penalty)


@dataclass(frozen=True)
class CountLimits:
    """The price of a count: `under` or `over` times its distance from the limits, to a power."""

    least: int
    most: int | None
    under: Exact
    over: Exact
    power: int
    hard_least: int = 0
    hard_most: int | None = None

    @staticmethod
    def of(
        at_least: int | None,
        at_most: int | None,
        weight: Number | None,
        under_weight: Number | None,
        over_weight: Number | None,
        penalty: str,
    ) -> CountLimits:
        """The limits that a rule's arguments ask for."""
        weights = weight, under_weight, over_weight
        return CountLimits.read(LimitArguments(at_least, at_most, None, None, weights, penalty))

    @staticmethod
    def read(given: LimitArguments) -> CountLimits:
        given.check(whole=True)
        least, most, hard_least, hard_most = (
            None if limit is None else int(limit) for limit in given.limits
        )
        under, over = side_weights(*given.weights)
        power = POWERS[given.penalty]
        return CountLimits(least or 0, most, under, over, power, hard_least or 0, hard_most)

    def shortfall(self, count: int) -> Exact:
        return math.inf if count < self.hard_least else self._price(self.under, self.least - count)

    def excess(self, count: int) -> Exact:
        if self.hard_most is not None and count > self.hard_most:
            return math.inf
        return 0 if self.most is None else self._price(self.over, count - self.most)

    def _price(self, weight: Exact, gap: int) -> Exact:
        return weight * int(gap**self.power) if gap > 0 else 0

    def ceiling(self, longest: int) -> int:
        """Where a counter of up to `longest` items may stop, if it pays for the excess as it goes.

        From there on, every further item costs the same. The limits must be `within(longest)`.
        """
        if self.hard_most is not None:
            return self.hard_most
        if self.most is None:
            return min(max(self.least, self.hard_least), longest)
        if self.over == math.inf or self.power == 1:
            return self.most
        return self.most + 1 if self.power == 0 else longest

    def surcharge(self, count: int) -> Exact:
        """What one more item adds to the excess."""
        return self.excess(count + 1) - self.excess(count)

    def within(self, longest: int) -> CountLimits:
        """The same prices for counts up to `longest`, without a limit that cannot matter."""
        most = None if self.most is None or self.most >= longest or not self.over else self.most
        hard_most = None if self.hard_most is None or self.hard_most >= longest else self.hard_most
        return replace(self, least=self.least if self.under else 0, most=most, hard_most=hard_most)


def check_penalty(penalty: object) -> None:
    check_choice("penalty", penalty, POWERS)


def side_weights(
    weight: Number | None, under_weight: Number | None, over_weight: Number | None
) -> tuple[Exact, Exact]:
    """The prices of too little and of too much. A side without a weight is hard."""
    default = costs.penalty(weight)
    under = default if under_weight is None else costs.penalty(under_weight, "under_weight")
    over = default if over_weight is None else costs.penalty(over_weight, "over_weight")
    return under, over


def one_of_each_domain(scope: Iterable[Variable]) -> list[Variable]:
    """Enough of the scope to have all its values."""
    return list({id(x.domain): x for x in scope}.values())


def chosen_values(scope: Sequence[Variable], values: Value | Iterable[Value]) -> frozenset[Value]:
    """One value or several, each of which some variable of the scope has."""

    def is_known(value: Value) -> bool:
        return any(value in x.domain for x in scope)

    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    if not several or (isinstance(values, tuple | frozenset) and is_known(values)):
        values = [values]
    try:
        listed = dict.fromkeys(values)
    except TypeError as error:
        raise ModelError(f"values must be hashable: {error}") from None
    for value in listed:
        if scope and not is_known(value):
            known = Domain(values_of(scope))
            raise ModelError(f"{value!r} is not a value of the scope, which has {known}")
    return frozenset(listed)
