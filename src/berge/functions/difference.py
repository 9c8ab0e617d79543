"""A function of x - y, held in a few numbers however large the domains are."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Exact, Extent, Units
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Value, Variable, limits_of
from berge.functions.base import CostFunction, Factor
from berge.functions.linear import Linear
from berge.functions.table import Table

_SMALL_TABLE = 2**10
_FURTHEST = 2**40
"""No value is further from 0."""


class Band(NamedTuple):
    """The differences from `low` to `high`. They cost `cost` at the cheaper end, plus the slope."""

    low: int | float
    high: int | float
    cost: Exact = 0
    slope: int = 0


class Difference(Factor):
    """Costs the least price of x - y in the bands that hold it, and forbids it if none does.

    No cost is negative, and a band with a slope ends on its cheaper side.

    Args:
        exempt: a value of each variable, or None. The pair is free if either is taken.
    """

    def __init__(
        self,
        x: Variable,
        y: Variable,
        bands: Sequence[Band],
        exempt: tuple[Value, Value] = (None, None),
    ) -> None:
        super().__init__([x, y])
        self.bands = [band for band in bands if band.low <= band.high and band.cost != math.inf]
        self.exempt = [x.domain.find(exempt[0]), y.domain.find(exempt[1])]
        self._points = [points_of(x, exempt[0]), points_of(y, exempt[1])]

    def cost(self, values: Sequence[Value]) -> Exact:
        indices = [x.index(value) for x, value in zip(self.scope, values, strict=True)]
        if any(index == exempt for index, exempt in zip(indices, self.exempt, strict=True)):
            return 0
        gap = int(values[0]) - int(values[1])
        prices = [_price(band, gap) for band in self.bands if band.low <= gap <= band.high]
        return min(prices, default=math.inf)

    def decompose(self) -> Iterator[CostFunction]:
        """One table of all the pairs. Solving does without it."""
        limits_of(self.scope).check("tuples", self._pairs(), f"as a table, {self}")
        yield self._table()

    def compact(self) -> Iterator[CostFunction]:
        """Another decomposition, of linear size: an auxiliary picks a band or an exempt value."""
        pairs = zip(self.scope, self.exempt, strict=True)
        exempt = [(x, x.domain[index]) for x, index in pairs if index is not None]
        least, most = self._range()
        bands = [Band(least, most)] * len(exempt) + self._reached
        if self._pairs() <= _SMALL_TABLE or not bands:
            yield self._table() if bands else Table([], math.inf)
            return
        choice = Auxiliary(len(bands), "band")
        scope, gap = [*self.scope, choice], [self._points[0].tolist(), (-self._points[1]).tolist()]
        yield Table([choice], Costs.of([band.cost for band in bands]))
        yield Linear(scope, [*gap, [-band.low for band in bands]], ">=", 0)
        yield Linear(scope, [*gap, [-band.high for band in bands]], "<=", 0)
        for k, (x, value) in enumerate(exempt):
            yield Linear([x, choice], [{value: 1}, {k: -1}], ">=", 0)
        for k, (low, high, _, slope) in enumerate(bands):
            if slope:
                comparator, cheapest, loose = (
                    ("<=", low, most) if slope > 0 else (">=", high, least)
                )
                yield Linear(scope, [*gap, {k: loose - cheapest}], comparator, loose, abs(slope))

    @property
    def extent(self) -> Extent:
        ends = [_price(band, end) for band in self._reached for end in (band.low, band.high)]
        return Costs.of(np.array([0, *ends], object)).extent

    def native(self, encoder: Encoder) -> _kernel.Factor:
        if self._pairs() <= _SMALL_TABLE:
            cells = _kernel.Cells(self._shape(), encoder.costs(self._table().costs, low=0))
            return _kernel.dense_table(encoder.scope(self.scope), cells)
        bands = self._reached
        costs = encoder.costs(Costs.of([band.cost for band in bands]), low=0)
        rates = encoder.costs(Costs.of([abs(band.slope) for band in bands]), low=0)
        return _kernel.difference(
            encoder.scope(self.scope),
            self._shape(),
            np.concatenate(self._points),
            [-1 if index is None else index for index in self.exempt],
            [
                _kernel.Band(int(band.low), int(band.high), cost, rate, band.slope < 0)
                for band, cost, rate in zip(bands, costs.tolist(), rates.tolist(), strict=True)
            ],
            encoder.top,
        )

    @cached_property
    def _reached(self) -> list[Band]:
        """The bands, cut to the differences that can occur."""
        least, most = self._range()
        reached = []
        for band in self.bands:
            low, high = max(band.low, least), min(band.high, most)
            if low <= high:
                cost = _price(band, high if band.slope < 0 else low)
                reached.append(Band(low, high, cost, band.slope))
        return reached

    def _range(self) -> tuple[int, int]:
        x, y = self._points
        return int(x.min() - y.max()), int(x.max() - y.min())

    def _shape(self) -> list[int]:
        return [len(points) for points in self._points]

    def _pairs(self) -> int:
        return math.prod(self._shape())

    def _table(self) -> Table:
        gaps, scale = np.subtract.outer(*self._points), 10**self.extent.digits
        cells = np.full(gaps.shape, FORBIDDEN)
        for low, high, cost, slope in self._reached:
            inside = (low <= gaps) & (gaps <= high)
            steps = gaps[inside] - int(high if slope < 0 else low)
            cells[inside] = np.minimum(cells[inside], int(cost * scale) + steps * slope * scale)
        for side, index in zip((cells, cells.T), self.exempt, strict=True):
            if index is not None:
                side[index] = 0
        return Table(self.scope, Costs(cells, self.extent.digits))


def _price(band: Band, gap: int | float) -> Exact:
    cheapest = band.high if band.slope < 0 else band.low
    return band.cost + (band.slope * int(gap - cheapest) if band.slope else 0)


def points_of(x: Variable, exempt: Value) -> Units:
    """The values as numbers. The exempt one need not be a number."""
    values = x.domain.values
    if isinstance(values, range) and max(abs(values[0]), abs(values[-1])) <= _FURTHEST:
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    points = [0 if value == exempt else value for value in values]
    for point in points:
        if not isinstance(point, Integral) or abs(int(point)) > _FURTHEST:
            raise ModelError(f"{x} has the value {point!r}, which is no integer of at most 40 bits")
    return np.array(points, np.int64)
