"""Exact sums and minima of tables. What is sparse stays sparse, and what is shared stays shared."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs, Extent, Units
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.functions.table import Table

T = TypeVar("T")
Rows = NDArray[np.int32]
"""Value indices: one row a tuple, one column a variable."""

_GROWTH = 4


class OverBudget(ModelError):
    """A table would have too many tuples, or costs beyond 64 bits."""


class Algebra:
    """Operations on tables of distinct variables. Each is done once for tables that share costs.

    No result has more than `limit` tuples, unless it is within a few times its operands' size.
    """

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._results: dict[Hashable, tuple[Any, Sequence[object]]] = {}

    def once(self, key: Hashable, operands: Sequence[object], make: Callable[[], T]) -> T:
        """What `make` returned the first time for this key and these very operands."""
        key = (key, *map(id, operands))
        if key not in self._results:
            check_time()
            self._results[key] = make(), operands  # held, so that their ids stay theirs
        return cast(T, self._results[key][0])

    def listed(self, table: Table) -> Table:
        """The same function, as a list of all its allowed tuples."""
        if table.tuples is not None and table.costs.units[-1] == FORBIDDEN:
            return table

        def make() -> Table:
            self._afford(math.prod(table.shape), [table])
            cells = table.dense().units
            allowed = cells != FORBIDDEN
            return _listing(table.scope, np.argwhere(allowed), cells[allowed], table.costs.digits)

        return self._table("listed", table.scope, [table], make)

    def add(self, first: Table, second: Table) -> Table:
        """The sum, on the first's variables and then the second's others."""
        scope = tuple(dict.fromkeys(first.scope + second.scope))
        within = len(scope) == len(first.scope)

        def make() -> Table:
            low, high, digits = Extent.of_sum([first.extent, second.extent])
            ends = [-low, high, *(_magnitude(t.extent, digits) for t in (first, second))]
            if max(ends) >= FORBIDDEN:
                raise OverBudget(f"the sum of {first} and {second} does not fit in 64 bits")
            if first.tuples is None and (within or second.tuples is None):
                self._afford(math.prod(len(x.domain) for x in scope), [first, second])
                cells = _plus(_broadcast(first, scope, digits), _broadcast(second, scope, digits))
                return Table(scope, Costs(cells, digits))
            if within:
                return _priced(self.listed(first), second, digits)
            return self._join(self.listed(first), self.listed(second), scope, digits)

        return self._table("add", scope, [first, second], make)

    def minimum(self, table: Table, kept: Collection[Variable]) -> Table:
        """The least cost over the variables that are not `kept`."""
        scope = tuple([x for x in table.scope if x in kept])
        if len(scope) == len(table.scope):
            return table
        return self._table("minimum", scope, [table], lambda: _minimum(table, scope))

    def support(self, table: Table, kept: Collection[Variable]) -> Table:
        """The hard constraint that the `kept` variables extend to an allowed tuple."""
        least = self.listed(self.minimum(table, kept))

        def make() -> Table:
            units = np.where(least.costs.units[:-1] == FORBIDDEN, FORBIDDEN, 0)
            return _listing(least.scope, rows_of(least), units)

        return self._table("support", least.scope, [least], make)

    def separate(self, first: Table, second: Table) -> tuple[int, Rows, Rows]:
        """Numbers the tuples that two sparse tables have on their common variables.

        Returns how many there are, at least 1, and the number of each row of either table.
        """
        common = [x for x in first.scope if x in second.scope]
        places = tuple([(first.scope.index(x), second.scope.index(x)) for x in common])
        return self.once(
            ("separate", places),
            [first.tuples, second.tuples],
            lambda: _numbered_together(rows_of(first, common), rows_of(second, common)),
        )

    def _table(
        self,
        operation: str,
        scope: Sequence[Variable],
        tables: Sequence[Table],
        make: Callable[[], Table],
    ) -> Table:
        places = {x: place for place, x in enumerate(scope)}
        pattern = [(table.shape, *map(places.get, table.scope)) for table in tables]
        data = [part for table in tables for part in (table.tuples, table.costs)]
        made = self.once((operation, *pattern), data, make)
        if made.tuples is None:
            return Table(scope, made.costs)
        return Table.from_indices(scope, made.tuples, made.costs)

    def _afford(self, tuples: int, operands: Sequence[Table]) -> None:
        if tuples > max(self._limit, _GROWTH * sum(t.costs.units.size for t in operands)):
            raise OverBudget(f"a table would have {tuples:,} tuples")

    def _join(self, first: Table, second: Table, scope: Sequence[Variable], digits: int) -> Table:
        count, left_keys, right_keys = self.separate(first, second)
        sizes = np.bincount(right_keys, minlength=count)
        matches = sizes[left_keys]
        self._afford(int(matches.sum()), [first, second])
        left = np.repeat(np.arange(len(matches)), matches)
        skip = sizes.cumsum()[left_keys] - matches.cumsum()
        right = np.argsort(right_keys, kind="stable")[np.arange(len(left)) + skip[left]]
        rows = np.hstack([rows_of(first)[left], rows_of(second, scope[len(first.scope) :])[right]])
        units = _plus(first.costs.at(digits)[left], second.costs.at(digits)[right])
        return _listing(scope, rows, units, digits)


def rows_of(table: Table, variables: Sequence[Variable] | None = None) -> Rows:
    """The listed tuples of a sparse table, on all its variables or on these."""
    assert table.tuples is not None
    if variables is None:
        return table.tuples
    return table.tuples[:, [table.scope.index(x) for x in variables]]


def _listing(scope: Sequence[Variable], rows: NDArray[Any], units: Units, digits: int = 0) -> Table:
    allowed = units != FORBIDDEN
    costs = Costs(np.append(units[allowed], FORBIDDEN), digits)
    return Table.from_indices(scope, rows[allowed], costs)


def _magnitude(extent: Extent, digits: int) -> int:
    return int(max(-extent.low, extent.high) * 10 ** (digits - extent.digits))


def _plus(first: Units, second: Units) -> Units:
    forbidden = (first == FORBIDDEN) | (second == FORBIDDEN)
    total = np.where(forbidden, FORBIDDEN, first) + np.where(forbidden, 0, second)
    return np.array(total, order="C")


def _broadcast(table: Table, scope: Sequence[Variable], digits: int) -> Units:
    axes = [table.scope.index(x) for x in scope if x in table.scope]
    shape = [len(x.domain) if x in table.scope else 1 for x in scope]
    return table.dense().at(digits).transpose(axes).reshape(shape)


def _priced(listed: Table, part: Table, digits: int) -> Table:
    """Adds a table on some of the variables, by looking each listed tuple up in it."""
    rows, units = rows_of(listed, part.scope), part.costs.at(digits)
    if part.tuples is None:
        prices = units[tuple(rows.T)]
    else:
        count, keys, own = _numbered_together(rows, part.tuples)
        by_key = np.full(count, units[-1])
        by_key[own] = units[:-1]
        prices = by_key[keys]
    total = _plus(listed.costs.at(digits)[:-1], prices)
    return _listing(listed.scope, rows_of(listed), total, digits)


def _minimum(table: Table, scope: Sequence[Variable]) -> Table:
    units, digits = table.costs.units, table.costs.digits
    axes = tuple([i for i, x in enumerate(table.scope) if x not in scope])
    if table.tuples is None:
        return Table(scope, Costs(np.array(units.min(axis=axes), order="C"), digits))
    rows = rows_of(table, scope)
    firsts, group = _distinct(rows)
    extensions = math.prod(table.shape[i] for i in axes)
    exhausted = np.bincount(group, minlength=len(firsts)) == min(extensions, len(rows) + 1)
    least = np.append(np.where(exhausted, FORBIDDEN, units[-1]), units[-1])
    np.minimum.at(least, group, units[:-1])
    if not scope:
        return Table(scope, Costs(np.array(least[0]), digits))
    return Table.from_indices(scope, rows[firsts], Costs(least, digits))


def _distinct(rows: Rows) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each distinct row first occurs, and which of them each row is."""
    codes = np.zeros(len(rows), np.int64)
    span = 1
    for column in rows.T:
        if span >= 2**32:
            codes, span = np.unique(codes, return_inverse=True)[1], len(rows)
        size = int(column.max(initial=0)) + 1
        codes, span = codes * size + column, span * size
    _, firsts, group = np.unique(codes, return_index=True, return_inverse=True)
    return firsts, group


def _numbered_together(first: Rows, second: Rows) -> tuple[int, Rows, Rows]:
    firsts, group = _distinct(np.vstack([first, second]))
    numbers = group.astype(np.int32)
    return max(1, len(firsts)), numbers[: len(first)], numbers[len(first) :]
