"""Cost functions given tuple by tuple."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Exact, Extent, Number, Units, penalty
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, limits_of
from berge.functions.base import CostFunction, Factor

_MOST_AXES = 32 if np.__version__ < "2" else 64


class Table(Factor):
    """A cost for each combination of values. `math.inf` forbids.

    Args:
        scope: the variables, as many as needed.
        costs: an array with one axis for each variable; or a mapping from tuples of values (for
            one variable, from its values) to costs; or a function of the values.
        default: what the tuples that a mapping leaves out cost. It is 0 unless given.

    `table.on(other_scope)` puts the same table on other variables without copying it.
    """

    tuples: NDArray[np.int32] | None
    """The value indices of the listed tuples, or None if the table is dense."""
    costs: Costs
    """Dense, one axis a variable. Sparse, the cost of each listed tuple and then the default."""

    def __init__(
        self,
        scope: Scope,
        costs: ArrayLike | Costs | Mapping[Any, Number] | Callable[..., Number] | Number,
        default: Number | None = None,
    ) -> None:
        super().__init__(scope)
        self.tuples = None
        if isinstance(costs, Mapping):
            rows = {self._indices(key): cost for key, cost in costs.items()}
            self.tuples = np.array(list(rows), np.int32).reshape(len(rows), len(self.scope))
            self.costs = Costs.listed([*rows.values(), 0 if default is None else default])
            return
        if default is not None:
            raise ModelError("default goes with a mapping of costs; an array lists them all")
        if callable(costs):
            self._check_cells()
            tuples = itertools.product(*(variable.domain for variable in self.scope))
            flat = Costs.listed([costs(*values) for values in tuples])
            costs = Costs(flat.units.reshape(self.shape), flat.digits)
        self.costs = Costs.of(costs)
        if self.costs.units.shape != self.shape:
            raise ModelError(
                f"costs has the shape {self.costs.units.shape}, but the domains of {self} have "
                f"the sizes {self.shape}"
            )

    @classmethod
    def allowing(cls, scope: Scope, tuples: Iterable[Any]) -> Table:
        """The hard constraint that the scope takes one of these tuples."""
        return cls(scope, dict.fromkeys(map(_hashable, tuples), 0), math.inf)

    @classmethod
    def forbidding(cls, scope: Scope, tuples: Iterable[Any]) -> Table:
        """The hard constraint that the scope takes none of these tuples."""
        return cls(scope, dict.fromkeys(map(_hashable, tuples), math.inf))

    @classmethod
    def from_indices(cls, scope: Scope, tuples: NDArray[np.integer], costs: Costs) -> Table:
        """A sparse table from distinct rows of valid indices. `costs` ends with the default."""
        table = cls.__new__(cls)
        CostFunction.__init__(table, scope)
        table.tuples, table.costs = np.ascontiguousarray(tuples, np.int32), costs
        return table

    def _indices(self, key: Any) -> tuple[int, ...]:
        if len(self.scope) == 1 and (key in self.scope[0].domain or not isinstance(key, tuple)):
            key = (key,)
        if not isinstance(key, tuple) or len(key) != len(self.scope):
            raise ModelError(f"costs has the key {key!r}; {self} needs {len(self.scope)} values")
        return tuple(x.index(value) for x, value in zip(self.scope, key, strict=True))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple([len(variable.domain.values) for variable in self.scope])

    def dense(self) -> Costs:
        """Every cost, with one axis for each variable."""
        if self.tuples is None:
            return self.costs
        return Costs(self._spread(self.costs.units), self.costs.digits)

    def _spread(self, listed: Units) -> Units:
        assert self.tuples is not None
        if not self.scope:
            return np.array(listed[0])
        self._check_cells()
        cells = np.full(self.shape, listed[-1])
        cells[tuple(self.tuples.T)] = listed[:-1]
        return cells

    def _check_cells(self) -> None:
        limits, cells = limits_of(self.scope), math.prod(self.shape)
        if cells > limits.cells:
            limits.check("cells", cells, f"a cost for every tuple of {self}")
        if len(self.scope) > _MOST_AXES:
            raise ModelError(f"{self} has too many variables for an array; give a mapping")

    def cost(self, values: Sequence[Value]) -> Exact:
        return self.cost_at(tuple([x.index(v) for x, v in zip(self.scope, values, strict=True)]))

    def cost_at(self, indices: tuple[int, ...]) -> Exact:
        """The cost of the values that have these places in their domains."""
        if self.tuples is None:
            return self.costs[indices]
        if len(self.tuples) == 1:  # a clause
            return self.costs[0 if self.tuples.tolist() == [list(indices)] else -1]
        rows = (self.tuples == indices).all(axis=1).nonzero()[0]
        return self.costs[int(rows[0]) if len(rows) else -1]

    def decompose(self) -> Iterable[CostFunction]:
        return [self]

    def softened(self, weight: Number) -> Table:
        """The same table, except that what it forbids costs `weight` instead."""
        price = Costs.of([penalty(weight)], "weight")
        digits = max(price.digits, self.costs.digits)
        units = self.costs.at(digits)
        return self._with(Costs(np.where(units == FORBIDDEN, price.at(digits)[0], units), digits))

    def for_maximising(self) -> Table:
        return self._with(self.costs.negated())

    def _with(self, costs: Costs) -> Table:
        table = copy.copy(self)
        table.costs = costs
        return table

    @property
    def extent(self) -> Extent:
        return self.costs.extent

    def post(self, problem: _kernel.Problem, encoder: Encoder) -> None:
        if len(self.scope) == 1:
            problem.add_unary(encoder.indices[self.scope[0]], self._cells(encoder))
        else:
            super().post(problem, encoder)

    def native(self, encoder: Encoder) -> _kernel.Factor:
        scope, shape, tuples = encoder.scope(self.scope), self.shape, self.tuples
        key = (self.costs, id(tuples), shape)
        # An array is faster to filter, so it is worth some more memory.
        if tuples is None or math.prod(shape) <= max(8 * tuples.size, 2**14 * (len(shape) <= 3)):
            cells = encoder.shared(key, lambda: _kernel.Cells(shape, self._cells(encoder)))
            return _kernel.dense_table(scope, cells)

        def trie() -> _kernel.Trie:
            costs = encoder.costs(self.costs)
            return _kernel.Trie(shape, tuples, costs[:-1], int(costs[-1]))

        return _kernel.sparse_table(scope, encoder.shared(key, trie))

    def _cells(self, encoder: Encoder) -> Units:
        costs = encoder.costs(self.costs)
        return costs if self.tuples is None else self._spread(costs)


def _hashable(row: Any) -> Any:
    return tuple(row) if isinstance(row, list | np.ndarray) else row
