"""Reads the kernel's shifts back as changes to the model's own functions."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Exact, Units, exact, from_units
from berge.core.variables import Variable
from berge.filtering.shifted import Shifted
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.solving.compile import Compiled, factors_of
from berge.solving.network import Network

_LARGEST_SPREAD = 2**16  # a sparse table with more cells stays sparse, inside a Shifted


class Ledger:
    """Who gave what to whom. The kernel's unit must be a power of ten, so that all is exact."""

    def __init__(self, compiled: Compiled, reformulation: _kernel.Reformulation) -> None:
        self._compiled, self._reformulation = compiled, reformulation
        self._encoder = encoder = compiled.encoder
        self._digits = encoder.digits + len(str(encoder.unit)) - 1
        self._unary = {x: reformulation.unary(index) for x, index in encoder.indices.items()}
        self._removed = {x: costs == _kernel.FORBIDDEN for x, costs in self._unary.items()}

    @property
    def constant(self) -> Exact:
        units = self._compiled.offset * self._encoder.unit + self._reformulation.constant
        return from_units(units, self._digits)

    def unary(self, x: Variable) -> Table:
        return Table([x], self._costs(self._unary[x], self._removed[x]))

    def remainders(self, network: Network, monolithic: bool) -> Iterator[tuple[str, CostFunction]]:
        """What is left of each function. Nothing is, of a table on one variable or none."""
        factors, numbers = iter(self._compiled.factors), itertools.count()
        for name, function in zip(network.names, network.functions, strict=True):
            parts = list(itertools.islice(factors, len(factors_of(function, monolithic))))
            gifts = self._gifts(parts, numbers)
            if not isinstance(function, Table) or len(function.scope) > 1:
                yield name, self._remainder(function, parts, gifts)

    def _gifts(self, parts: Sequence[Factor], numbers: Iterator[int]) -> dict[Variable, Units]:
        """What the factors gave to each value. `numbers` counts the kernel's factors."""
        gifts = {x: np.zeros(len(x.domain), np.int64) for part in parts for x in part.scope}
        for part in parts:
            if len(part.scope) == 1:
                x = part.scope[0]
                for a in np.flatnonzero(~self._removed[x]).tolist():
                    cost = exact(part.cost([x.domain[a]])) - _low(part)
                    gifts[x][a] += int(cost * 10**self._digits)
            elif part.scope:
                ends = np.cumsum([len(x.domain) for x in part.scope])
                shifts = np.split(self._reformulation.shifts(next(numbers)), ends[:-1])
                for x, shift in zip(part.scope, shifts, strict=True):
                    gifts[x] += shift
        return gifts

    def _remainder(
        self, function: CostFunction, parts: Sequence[Factor], gifts: dict[Variable, Units]
    ) -> CostFunction:
        if (
            isinstance(function, Table)
            and parts[0].scope == function.scope
            and (function.tuples is None or math.prod(function.shape) <= _LARGEST_SPREAD)
        ):
            return self._table(function, gifts)
        scope = set(function.scope)
        # An auxiliary passed on to the constant what it was given and no longer holds.
        passed = sum(
            int((gift - self._unary[x])[self._unary[x].argmin()])
            for x, gift in gifts.items()
            if x not in scope
        )
        offsets = {x: self._costs(-gifts[x], self._removed[x]) for x in gifts if x in scope}
        return Shifted(function, offsets, -from_units(passed, self._digits) - sum(map(_low, parts)))

    def _table(self, table: Table, gifts: dict[Variable, Units]) -> Table:
        cells = self._encoder.costs(table.dense(), table.extent.low).reshape(table.shape)
        forbidden = cells == _kernel.FORBIDDEN
        for x, index in zip(table.scope, np.indices(table.shape, sparse=True), strict=True):
            cells = cells - gifts[x][index]
            forbidden = forbidden | self._removed[x][index]
        return Table(table.scope, self._costs(cells, forbidden))

    def _costs(self, units: Units, forbidden: NDArray[Any]) -> Costs:
        """With no more decimals than they need."""
        units, digits = np.where(forbidden, 0, units), self._digits
        while digits and not (units % 10).any():
            units, digits = units // 10, digits - 1
        return Costs(np.where(forbidden, FORBIDDEN, units), digits)


def _low(factor: Factor) -> Exact:
    return from_units(factor.extent.low, factor.extent.digits)
