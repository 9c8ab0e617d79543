"""Exact costs. Each is a whole number of units of 10^-digits, or `math.inf`, which forbids."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.errors import ModelError

Number = int | float | Fraction | Decimal
"""A cost as users write it."""
Exact = int | Fraction | float
"""A cost that can be added without loss: the only float is `math.inf`."""
Units = NDArray[np.int64]

FORBIDDEN = 2**63 - 1
"""What stands for `math.inf` among units."""
MAX_DIGITS = 18

_FEW = 32
"""Costs that Python converts sooner than NumPy starts to."""
_SHORT_FLOAT = 13
_LARGEST_EXPONENT = 1000
_TOO_LARGE = "does not fit in 64 bits; use math.inf to forbid, or fewer decimals"
_NEGATIVE_INFINITY = "cannot be -inf: math.inf forbids, when maximising too"


def exact(cost: object, what: str = "a cost") -> Exact:
    """The number that `cost` stands for. A float stands for the short decimal next to it."""
    if type(cost) is int:
        return cost
    if isinstance(cost, int | np.integer | np.bool_):
        return int(cost)
    if isinstance(cost, float | np.floating):
        if cost == math.inf:
            return math.inf
        return int(cost) if float(cost).is_integer() else _from_floats(np.array([cost]), what)[0]
    if isinstance(cost, Decimal) and not cost.is_finite():
        return exact(float(cost), what)
    if isinstance(cost, Decimal) and cost and abs(cost.adjusted()) > _LARGEST_EXPONENT:
        raise ModelError(f"{what} {_TOO_LARGE}")  # and writing it out could take hours
    if isinstance(cost, Decimal | Fraction):
        fraction = Fraction(cost)
        return fraction.numerator if fraction.denominator == 1 else fraction
    raise ModelError(f"{what} must be a number, not {cost!r}")


def penalty(weight: object, what: str = "weight") -> Exact:
    """The price of breaking a rule once. None makes the rule hard."""
    price = math.inf if weight is None else exact(weight, what)
    if price < 0:
        raise ModelError(f"{what} cannot be negative: {weight!r}")
    return price


def plain(cost: Exact) -> int | float | Decimal:
    """A cost as results show it: an int if whole, else a float, or failing that a Decimal."""
    if not isinstance(cost, Fraction):
        return cost
    if cost.denominator == 1:
        return cost.numerator
    # A cost may come back as a cutoff, and `exact` takes a long float's last digit for noise.
    shown = repr(float(cost))
    if Fraction(shown) == cost and (len(shown) <= _SHORT_FLOAT or exact(float(cost)) == cost):
        return float(cost)
    digits = digits_of(cost)
    return Decimal(f"{cost * 10**digits}e-{digits}")


def from_units(units: int, digits: int) -> Exact:
    scale: int = 10**digits
    return Fraction(units, scale) if units % scale else units // scale


def sum_of(costs: Iterable[Exact]) -> Exact:
    """Decimals share a few denominators, so this is far quicker than adding them in turn."""
    numerators: defaultdict[int, int] = defaultdict(int)
    for cost in costs:
        if isinstance(cost, float):
            return math.inf
        numerators[cost.denominator] += cost.numerator
    whole = numerators.pop(1, 0)
    return whole + sum(Fraction(numerator, d) for d, numerator in numerators.items())


def digits_of(cost: Exact, what: str = "a cost") -> int:
    """How many decimals it takes to write `cost`."""
    if not isinstance(cost, Fraction):
        return 0
    for digits in range(MAX_DIGITS + 1):
        if 10**digits % cost.denominator == 0:
            return digits
    raise ModelError(f"{what} must be a decimal of at most {MAX_DIGITS} places, not {cost}")


class Extent(NamedTuple):
    """Bounds on a function's finite costs, in units of 10^-digits."""

    low: int
    high: int
    digits: int

    @staticmethod
    def of_sum(extents: Iterable[Extent]) -> Extent:
        low = high = digits = 0
        for least, most, places in extents:
            if places > digits:
                scale = 10 ** (places - digits)
                low, high, digits = low * scale, high * scale, places
            scale = 10 ** (digits - places)
            low += least * scale
            high += most * scale
        return Extent(low, high, digits)


_NOTHING = Extent(0, 0, 0)


class Costs:
    """An immutable array of exact costs. Functions that hold the same one share its memory."""

    __slots__ = ("digits", "extent", "units")

    def __init__(self, units: Units, digits: int = 0) -> None:
        """Takes over `units`, a C-contiguous array that nobody changes afterwards."""
        self.units = units
        self.digits = digits
        self.extent = Extent(*_kernel.finite_range(units), digits)

    @staticmethod
    def free(size: int, allowed: list[int] | None = None) -> Costs:
        """Zeros, or zeros at the `allowed` places alone and forbidden elsewhere."""
        costs = Costs.__new__(Costs)
        costs.units, costs.digits, costs.extent = np.zeros(size, np.int64), 0, _NOTHING
        if allowed is not None:
            costs.units += FORBIDDEN
            costs.units.put(allowed, 0)
        return costs

    @staticmethod
    def of(costs: Any, what: str = "a cost") -> Costs:
        """The exact form of a number, of nested lists of numbers or of an array."""
        if isinstance(costs, Costs):
            return costs
        if type(costs) is list and len(costs) <= _FEW and all(map(_is_plain, costs)):
            return Costs(np.array([min(cost, FORBIDDEN) for cost in costs], np.int64))
        try:
            array = np.asarray(costs)
        except ValueError:
            raise ModelError("the rows of costs have different lengths") from None
        if array.dtype.kind in "biu":
            if array.size and (array.max() >= FORBIDDEN or array.min() <= -FORBIDDEN):
                raise ModelError(f"{what} {_TOO_LARGE}")
            return Costs(array.astype(np.int64, order="C"))
        # A list that mixes large integers with inf loses digits when it becomes floats.
        if array.dtype.kind == "f" and not (abs(array[np.isfinite(array)]) >= 2**53).any():
            return _from_floats(array, what)
        return _from_objects(np.array(costs, dtype=object), what)

    @staticmethod
    def listed(costs: Sequence[Any], what: str = "a cost") -> Costs:
        """One cost for each item. `of` would take lists among them for another axis."""
        flat = Costs.of(costs, what)
        if flat.units.ndim != 1:
            raise ModelError(f"{what} must be a number, not {costs[0]!r}")
        return flat

    def __len__(self) -> int:
        return len(self.units)

    def __getitem__(self, index: int | tuple[int, ...]) -> Exact:
        units = self.units.item(index)
        return math.inf if units == FORBIDDEN else from_units(units, self.digits)

    def tolist(self) -> list[Exact]:
        """All the costs, flat."""
        return [self[i] for i in range(self.units.size)]

    def take(self, indices: NDArray[np.integer] | NDArray[np.bool_]) -> Costs:
        return Costs(self.units[indices], self.digits)

    def negated(self) -> Costs:
        return Costs(np.where(self.units == FORBIDDEN, FORBIDDEN, -self.units), self.digits)

    def at(self, digits: int) -> Units:
        """The units of 10^-digits, which are no coarser than this array's own."""
        scale = 10 ** (digits - self.digits)
        if scale == 1:
            return self.units
        if max(-self.extent.low, self.extent.high) * scale >= FORBIDDEN:
            raise ModelError(f"a cost with {digits} decimals {_TOO_LARGE}")
        return np.where(self.units == FORBIDDEN, FORBIDDEN, self.units * scale)


def _is_plain(cost: object) -> bool:
    return abs(cost) < FORBIDDEN if type(cost) is int else type(cost) is float and cost == math.inf


def _from_floats(array: NDArray[np.floating], what: str) -> Costs:
    if np.isnan(array).any():
        raise ModelError(f"{what} cannot be NaN")
    if np.isneginf(array).any():
        raise ModelError(f"{what} {_NEGATIVE_INFINITY}")
    forbidden = np.isinf(array)
    finite = np.where(forbidden, 0, array)
    if finite.dtype != np.float64:
        finite = finite.astype(str).astype(np.float64)  # float32(0.1) means 0.1 too
    for digits in range(MAX_DIGITS + 1):
        scaled = finite * 10.0**digits
        size = abs(scaled)
        if (size >= 2.0**63).any():
            raise ModelError(f"{what} {_TOO_LARGE}")
        # Forgive the noise of float arithmetic, as in 3 * 0.1, but never a digit that was meant.
        noise = np.minimum(1e-6, 1e-13 * size) + 2.3e-16 * size
        if (abs(scaled - np.rint(scaled)) <= noise).all():
            units = np.where(forbidden, FORBIDDEN, np.rint(scaled).astype(np.int64))
            return Costs(units.astype(np.int64, order="C"), digits)
    raise ModelError(f"{what} has more than {MAX_DIGITS} decimals; round it")


def _from_objects(array: NDArray[np.object_], what: str) -> Costs:
    numbers = [exact(cost, what) for cost in array.flat]
    digits = max((digits_of(number, what) for number in numbers), default=0)
    scaled = [number * 10**digits for number in numbers]
    if any(FORBIDDEN <= abs(units) < math.inf for units in scaled):
        raise ModelError(f"{what} {_TOO_LARGE}")
    units = np.array([int(min(units, FORBIDDEN)) for units in scaled], dtype=np.int64)
    return Costs(units.reshape(array.shape), digits)
