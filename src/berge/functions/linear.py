"""A sum of terms, compared with a number or a range."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Self

from berge import _kernel
from berge.core.costs import Exact, Extent, Number, digits_of
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction, Factor
from berge.functions.linear_goal import Goal, read_goal
from berge.functions.linear_terms import Terms, read_terms
from berge.functions.partial_sums import partial_sums


class Linear(Factor):
    """The sum of one term for each variable satisfies a comparison.

    Args:
        scope: the variables. One that is repeated is kept once, and its terms add up.
        terms: one entry for each variable, or one number or mapping for them all. A number is a
            coefficient, which multiplies the variable's value. A mapping gives the term of each
            value, 0 if it is left out. A row lists the terms in the order of the domain.
        comparator: one of `==`, `!=`, `<=`, `<`, `>=`, `>` and `between`.
        bound: the right-hand side. For `between`, the least and the greatest sum allowed.
        weight: makes the rule soft, on both sides.
        under_weight: the weight of a sum that is too small, if it is not `weight`.
        over_weight: that of a sum that is too large. A side without a weight is hard.
        penalty: a sum that is `gap` away from the nearest allowed one costs `weight * gap` if
            "linear", `weight * gap**2` if "quadratic", and `weight` if "constant". Breaking `!=`
            always costs `weight`.
    """

    def __init__(
        self,
        scope: Scope,
        terms: Any,
        comparator: str,
        bound: Number | tuple[Number | None, Number | None],
        weight: Number | None = None,
        penalty: str = "linear",
        *,
        under_weight: Number | None = None,
        over_weight: Number | None = None,
    ) -> None:
        variables, given = read_terms(scope, terms)
        super().__init__(variables)
        weights = weight, under_weight, over_weight
        self._goal, digits = read_goal(comparator, bound, weights, penalty, given.digits)
        self._terms = given.at(digits)

    @classmethod
    def from_terms(cls, scope: Scope, terms: Terms, goal: Goal) -> Self:
        """The rule on distinct variables whose terms are read already, and may be shared."""
        rule = cls.__new__(cls)
        CostFunction.__init__(rule, scope)
        rule._terms, rule._goal = terms, goal
        return rule

    def cost(self, values: Sequence[Value]) -> Exact:
        rows = zip(self._terms.rows, self.scope, values, strict=True)
        return self._goal.price(sum(row[x.index(value)] for row, x, value in rows))

    def decompose(self) -> Iterator[CostFunction]:
        """The ternary partial sums of section 6. Solving does without them."""
        terms, goal = self.reduced
        return partial_sums(self.scope, terms, goal)

    @cached_property
    def reduced(self) -> tuple[Terms, Goal]:
        """The same rule in the smallest integers, with the least term of each variable at 0."""
        terms, least = self._terms.from_zero
        goal, divisor = self._goal.reduced(least, terms.span, terms.divisor)
        terms = terms.divided(divisor)
        if max(terms.span, abs(goal.low), abs(goal.high)) > _kernel.MAX_SUM:
            raise ModelError(
                f"the sums of {self} do not fit in 60 bits; use smaller terms or fewer decimals"
            )
        return terms, goal

    @property
    def extent(self) -> Extent:
        terms, goal = self.reduced
        digits = max(digits_of(price, "a penalty") for price in (goal.under, goal.over))
        prices = [goal.price(total) for total in (0, int(goal.low), terms.span)]
        dearest = max((price for price in prices if price != math.inf), default=0)
        return Extent(0, int(dearest * 10**digits), digits)

    def native(self, encoder: Encoder) -> _kernel.Factor:
        terms, goal = self.reduced

        def encode(price: Exact) -> int:
            scaled = price * 10**encoder.digits * encoder.unit
            return int(scaled) if scaled < max(1, encoder.top) else _kernel.FORBIDDEN

        return _kernel.linear(
            encoder.scope(self.scope),
            [len(row) for row in terms.rows],
            terms.flat,
            _kernel.PenaltyShape[goal.shape],
            int(goal.low),
            int(goal.high),
            encode(goal.under),
            encode(goal.over),
            max(1, encoder.top),
        )
