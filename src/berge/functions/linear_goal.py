"""What a linear sum is compared with, and the price of missing it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from berge.core.arguments import check_choice
from berge.core.costs import Exact, digits_of, exact, penalty
from berge.core.errors import ModelError
from berge.functions.count_limits import POWERS, Weights, check_penalty, side_weights
from berge.functions.linear_terms import finite

COMPARATORS = ("==", "!=", "<=", "<", ">=", ">", "between")


@dataclass(frozen=True)
class Goal:
    """Whole sums from `low` to `high` are free; `under` and `over` price one step outside.

    The shape "excluded" turns this round: the sum `low` costs `under`, and all others are free.
    """

    shape: str
    low: int | float
    high: int | float
    under: Exact
    over: Exact

    def price(self, total: int) -> Exact:
        if self.shape == "excluded":
            return self.under if total == self.low else 0
        if total < self.low:
            return _times(self.under, int(self.low - total) ** POWERS[self.shape])
        if total > self.high:
            return _times(self.over, int(total - self.high) ** POWERS[self.shape])
        return 0

    def reduced(self, least: int, span: int, stride: int) -> tuple[Goal, int]:
        """A finite goal that prices `(total - least) / divisor` alike, and that divisor.

        The totals that can occur are `least` plus the multiples of `stride` up to `span`.
        """
        low = None if self.low == -math.inf else int(self.low) - least
        high = None if self.high == math.inf else int(self.high) - least
        if self.shape == "excluded":
            reachable = low is not None and low in range(0, span + 1, stride)
            place = low // stride if low and reachable else 0
            return (
                replace(self, low=place, high=place) if reachable else Goal("constant", 0, 0, 0, 0)
            ), stride
        floor = min(0, span if high is None else high)
        low = floor if low is None else max(low, floor)
        high = max(span, low) if high is None else min(high, max(span, low))
        # Where the size of the gap does not matter, the bound can move to a sum that occurs.
        power = POWERS[self.shape]
        flat_under, flat_over = (not power or w in (0, math.inf) for w in (self.under, self.over))
        if flat_under and low > span:
            low = high = span + stride
        if flat_over and high < 0:
            low = high = -stride
        inner = (low + -low % stride * flat_under, high - high % stride * flat_over)
        low, high = inner if inner[0] <= inner[1] else (low, high)
        divisor = math.gcd(stride, low, high)
        under = _times(self.under, divisor**power) if low > 0 else 0
        over = _times(self.over, divisor**power) if high < span else 0
        return Goal(self.shape, low // divisor, high // divisor, under, over), divisor


def read_goal(
    comparator: str, bound: Any, weights: Weights, shape: str, digits: int
) -> tuple[Goal, int]:
    """The goal in units of 10^-digits, and those digits: the terms' own, or the bound's if more."""
    check_choice("comparator", comparator, COMPARATORS)
    check_penalty(shape)
    ends = _ends(comparator, bound)
    digits = max(digits, *(digits_of(end, "bound") for end in ends))
    low, high = (end if isinstance(end, float) else int(end * 10**digits) for end in ends)
    weight, under_weight, over_weight = weights
    if comparator == "!=":
        if under_weight is not None or over_weight is not None:
            raise ModelError("!= has no under and over: give it a weight")
        return Goal("excluded", low, high, penalty(weight), 0), digits
    step = Fraction(1, 10**digits) ** POWERS[shape]
    under, over = (_times(side, step) for side in side_weights(*weights))
    return Goal(shape, low + (comparator == ">"), high - (comparator == "<"), under, over), digits


def _ends(comparator: str, bound: Any) -> tuple[Exact, Exact]:
    if comparator != "between":
        end = finite(bound, "bound")
        return -math.inf if "<" in comparator else end, math.inf if ">" in comparator else end
    first, last = _pair(bound, "the bound of between")
    low = -math.inf if first in (None, -math.inf) else finite(first, "bound")
    high = math.inf if last in (None, math.inf) else finite(last, "bound")
    if low > high:
        raise ModelError(f"the range {bound!r} is empty: its least sum comes first")
    return low, high


def _is_sequence(given: object) -> bool:
    return isinstance(given, tuple | list) or (isinstance(given, np.ndarray) and given.ndim > 0)


def _pair(given: Any, what: str) -> tuple[Any, Any]:
    if not _is_sequence(given) or len(given) != 2:
        raise ModelError(f"{what} must be a pair of numbers, not {given!r}")
    return given[0], given[1]


def _times(price: Exact, factor: int | Fraction) -> Exact:
    return price if price == math.inf else exact(price * factor)
