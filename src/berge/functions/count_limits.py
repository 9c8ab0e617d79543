"""What the rules that count values have in common: which values count, and within what limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from berge.core import costs
from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.variables import Domain, Value, Variable, values_of

POWERS = {"linear": 1, "quadratic": 2, "constant": 0}


@dataclass(frozen=True)
class CountLimits:
    """The price of a count: `under` or `over` times its distance from the limits, to a power."""

    least: int
    most: int | None
    under: Exact
    over: Exact
    power: int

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
        if at_least is None and at_most is None:
            raise ModelError("give at_least, at_most or both")
        for name, limit in (("at_least", at_least), ("at_most", at_most)):
            if limit is not None and not (isinstance(limit, Integral) and limit >= 0):
                raise ModelError(f"{name} must be a whole number, 0 or more, not {limit!r}")
        least, most = int(at_least or 0), None if at_most is None else int(at_most)
        if most is not None and least > most:
            raise ModelError(f"at_least is {least}, which is more than at_most, {most}")
        if not isinstance(penalty, str) or penalty not in POWERS:
            raise ModelError(f"penalty must be one of {', '.join(POWERS)}, not {penalty!r}")
        under, over = side_weights(weight, under_weight, over_weight)
        return CountLimits(least, most, under, over, POWERS[penalty])

    def shortfall(self, count: int) -> Exact:
        return self._price(self.under, self.least - count)

    def excess(self, count: int) -> Exact:
        return 0 if self.most is None else self._price(self.over, count - self.most)

    def _price(self, weight: Exact, gap: int) -> Exact:
        return weight * int(gap**self.power) if gap > 0 else 0

    def ceiling(self, longest: int) -> int:
        """Where a counter of up to `longest` items may stop, if it pays for the excess as it goes.

        From there on, every further item costs the same. The limits must be `within(longest)`.
        """
        if self.most is None:
            return min(self.least, longest)
        if self.over == math.inf or self.power == 1:
            return self.most
        return self.most + 1 if self.power == 0 else longest

    def surcharge(self, count: int) -> Exact:
        """What one more item adds to the excess."""
        return self.excess(count + 1) - self.excess(count)

    def within(self, longest: int) -> CountLimits:
        """The same prices for counts up to `longest`, without a limit that cannot matter."""
        most = None if self.most is None or self.most >= longest or not self.over else self.most
        return CountLimits(self.least if self.under else 0, most, self.under, self.over, self.power)


def side_weights(
    weight: Number | None, under_weight: Number | None, over_weight: Number | None
) -> tuple[Exact, Exact]:
    """The prices of too little and of too much. A side without a weight is hard."""
    default = costs.penalty(weight)
    under = default if under_weight is None else costs.penalty(under_weight, "under_weight")
    over = default if over_weight is None else costs.penalty(over_weight, "over_weight")
    return under, over


def chosen_values(scope: Sequence[Variable], values: Value | Iterable[Value]) -> frozenset[Value]:
    """One value or several, each of which some variable of the scope has."""
    known = values_of(scope)
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    if not several or (isinstance(values, tuple | frozenset) and values in known):
        values = [values]
    try:
        listed = dict.fromkeys(values)
    except TypeError as error:
        raise ModelError(f"values must be hashable: {error}") from None
    unknown = listed.keys() - known
    if unknown and scope:
        first = next(value for value in listed if value in unknown)
        raise ModelError(f"{first!r} is not a value of the scope, which has {Domain(known)}")
    return frozenset(listed)
