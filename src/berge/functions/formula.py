"""The cost functions that comparisons and linear expressions stand for."""

import functools
import operator
from collections.abc import Iterator, Mapping, Sequence
from math import inf, prod
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from berge.core import costs
from berge.core.costs import FORBIDDEN, Costs, Exact, Number, exact
from berge.core.errors import ModelError
from berge.core.expressions import Comparison, Expression, Operand, is_number
from berge.core.variables import Auxiliary, Domain, Value, Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.count_limits import check_penalty
from berge.functions.linear import Linear
from berge.functions.linear_terms import finite
from berge.functions.table import Table
from berge.functions.total import Total

_OPERATORS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
_LARGEST_TRUTH_TABLE = 2**20


class Formula(CostFunction):
    """A sum of factors. They may read flags, each of which is the cost of a table of 0 and 1."""

    def __init__(self, parts: Sequence[Factor], flags: Mapping[Variable, Table]) -> None:
        used = [x for part in (*parts, *flags.values()) for x in part.scope if x not in flags]
        super().__init__(dict.fromkeys(used))
        self._parts, self._flags = parts, flags

    def cost(self, values: Sequence[Value]) -> Exact:
        taken = dict(zip(self.scope, values, strict=True))
        for flag, truth in self._flags.items():
            taken[flag] = truth.cost([taken[x] for x in truth.scope])
        paid = [exact(part.cost([taken[x] for x in part.scope])) for part in self._parts]
        return inf if inf in paid else sum(paid)

    def decompose(self) -> Iterator[CostFunction]:
        fresh = {flag: Auxiliary(flag.domain, flag.name) for flag in self._flags}
        for flag, truth in self._flags.items():
            agrees = truth.dense().units[..., None] == np.arange(2)
            yield Table([*truth.scope, fresh[flag]], Costs(np.where(agrees, 0, FORBIDDEN)))
        for part in self._parts:
            yield part.on([fresh.get(x, x) for x in part.scope])

    def for_maximising(self) -> CostFunction:
        return Formula([cast(Factor, part.for_maximising()) for part in self._parts], self._flags)


def as_function(given: object, weight: Number | None, penalty: str) -> CostFunction:
    """What `Model.add` adds when it is given this."""
    if type(given) is Table and weight is None and penalty == "linear":  # most of a large model
        return given
    if isinstance(given, bool | np.bool_) or (isinstance(given, Comparison) and given.decided):
        raise ModelError(
            f"Python has decided {given} already, as it does in x == y == z, with and and or, or "
            "for an empty sum; add each comparison by itself"
        )
    if isinstance(given, Comparison):
        return _rule(given, weight, penalty)
    if not isinstance(given, CostFunction | Operand):
        raise ModelError(
            f"function must be a cost function, a comparison or an expression, not {given!r}"
        )
    if weight is not None or penalty != "linear":
        raise ModelError(f"weight and penalty go with a comparison, not with {given}")
    return given if isinstance(given, CostFunction) else _cost(given)


def _rule(comparison: Comparison, weight: Number | None, penalty: str) -> CostFunction:
    """The comparison must hold, or else costs `weight` as `Linear` has it."""
    if _compares_values(comparison):
        left, right = cast(Variable, comparison.left), comparison.right
        numeric = _is_numeric(left.domain) and (
            _is_numeric(right.domain) if isinstance(right, Variable) else is_number(right)
        )
        if weight is None or not numeric:
            check_penalty(penalty)
            table = _equality(comparison, 0, costs.penalty(weight))
            # By itself, a soft table would be a score in a model that maximises.
            return table if weight is None else Total(table.scope, [table])
    terms = _Terms(_difference(comparison), nested=False)
    flags: dict[Variable, Table] = {}
    for coefficient, truth in terms.truths:
        flag = Auxiliary(2, "holds")
        flags[flag], terms.rows[flag] = truth, [0, coefficient]
    rows = terms.rows
    rule = Linear(rows, rows.values(), comparison.comparator, -terms.constant, weight, penalty)
    return Formula([rule], flags) if flags else rule


def _cost(expression: Operand) -> CostFunction:
    """The value of the expression is a cost, or a score in a model that maximises."""
    terms = _Terms(Expression((1, expression)), nested=False)
    parts = [Table([x], row) for x, row in terms.rows.items()]  # type: ignore[arg-type]
    for coefficient, truth in terms.truths:
        price = Costs.of(coefficient)
        parts.append(Table(truth.scope, Costs(truth.dense().units * price.units, price.digits)))
    return Formula([*parts, Table([], terms.constant)] if terms.constant else parts, {})


class _Terms:
    """An expression as a constant, a term for each value, and multiples of truth tables."""

    def __init__(self, expression: Expression, nested: bool) -> None:
        leaves, self.constant = expression.flattened()
        self.rows: dict[Variable, list[Exact]] = {}
        self.truths: list[tuple[Exact, Table]] = []
        for coefficient, leaf in leaves:
            if isinstance(leaf, Variable):
                self._add(leaf, coefficient, _numbers(leaf))
            elif (truth := _truth(cast(Comparison, leaf), nested)).scope[1:]:
                self.truths.append((coefficient, truth))
            else:
                self._add(truth.scope[0], coefficient, truth.dense().units.tolist())

    def _add(self, x: Variable, coefficient: Exact, numbers: Sequence[Exact]) -> None:
        row = [coefficient * number for number in numbers]
        self.rows[x] = list(map(operator.add, self.rows[x], row)) if x in self.rows else row


def _truth(comparison: Comparison, nested: bool) -> Table:
    """The table that is 1 where the comparison holds, and 0 elsewhere."""
    if _compares_values(comparison):
        truth = _equality(comparison, 1, 0)
        _check_size(comparison, truth.scope)
        return truth
    if nested:
        raise ModelError(f"{comparison} is nested too deep; give it a variable of its own")
    terms = _Terms(_difference(comparison), nested=True)
    scope = list(dict.fromkeys([*terms.rows, *(x for _, t in terms.truths for x in t.scope)]))
    _check_size(comparison, scope)
    grid = dict(zip(scope, np.indices([len(x.domain) for x in scope], sparse=True), strict=True))
    total: Any = terms.constant
    for x, row in terms.rows.items():
        total = total + np.array(row, object)[grid[x]]
    for coefficient, truth in terms.truths:
        cells = truth.dense().units[tuple(grid[x] for x in truth.scope)]
        total = total + cells.astype(object) * coefficient
    holds: NDArray[np.bool_] = _OPERATORS[comparison.comparator](total, 0)
    return Table(scope, holds)


def _check_size(comparison: Comparison, scope: Sequence[Variable]) -> None:
    if len(scope) > 20 or prod(len(x.domain) for x in scope) > _LARGEST_TRUTH_TABLE:
        raise ModelError(
            f"{comparison} has too many variables or values to be a term of a sum; to price it, "
            "add it by itself with a weight"
        )


def _compares_values(comparison: Comparison) -> bool:
    """Whether it asks if a variable equals a value or another variable, numbers or not."""
    simple = isinstance(comparison.right, Variable) or not isinstance(comparison.right, Operand)
    return (
        comparison.comparator in ("==", "!=") and isinstance(comparison.left, Variable) and simple
    )


def _equality(comparison: Comparison, holding: Exact, broken: Exact) -> Table:
    x, other = cast(Variable, comparison.left), comparison.right
    equal, unequal = (holding, broken) if comparison.comparator == "==" else (broken, holding)
    if other is x:
        return Table([x], {}, equal)
    if isinstance(other, Variable):
        return Table.from_indices([x, other], *_diagonal(x.domain, other.domain, equal, unequal))
    if other not in x.domain and is_number(other) and _is_numeric(x.domain):
        return Table([x], {}, unequal)
    return Table.from_indices([x], np.array([[x.index(other)]]), Costs.of([equal, unequal]))


@functools.lru_cache(maxsize=64)
def _diagonal(
    left: Domain, right: Domain, equal: Exact, unequal: Exact
) -> tuple[NDArray[np.int32], Costs]:
    """A sparse table of the pairs of equal values. Models repeat it by the thousand."""
    pairs = [(i, j) for i, value in enumerate(left) if (j := right.find(value)) is not None]
    return np.array(pairs, np.int32).reshape(-1, 2), Costs.of([*[equal] * len(pairs), unequal])


def _difference(comparison: Comparison) -> Expression:
    if not isinstance(comparison.right, Operand) and not is_number(comparison.right):
        raise ModelError(f"{comparison} needs a number on its right; only numbers have an order")
    return cast(Expression, comparison.left - comparison.right)


def _is_numeric(domain: Domain) -> bool:
    return isinstance(domain.values, range) or all(map(is_number, domain))


def _numbers(x: Variable) -> Sequence[Exact]:
    if isinstance(x.domain.values, range):
        return x.domain.values
    if not _is_numeric(x.domain):
        raise ModelError(
            f"{x} has the values {x.domain}, which are not numbers; to count one of them, write "
            f"({x} == {x.domain[0]!r})"
        )
    return [finite(value, f"a value of {x}") for value in x.domain]
