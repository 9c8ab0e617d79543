"""Replaces a function by the factors of its decomposition."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from berge.core.costs import Costs
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.relabelled import same_index
from berge.functions.table import Table

_DEEPEST = 100
_LARGEST_TABULATED = 2**20


def expand(function: CostFunction, monolithic: bool = False) -> list[Factor]:
    """Factors, each on distinct variables, whose least total over auxiliaries is `function`."""

    def as_factor(part: CostFunction) -> Factor | None:
        check_time()
        whole = (monolithic and part.monolithic()) or part
        return whole if isinstance(whole, Factor) else None

    def parts(part: CostFunction) -> list[CostFunction]:
        whole = monolithic and part.monolithic()
        pieces = []
        for piece in (whole or part).decompose():
            pieces.append(piece)
            check_time()
        return pieces

    if not monolithic and isinstance(function, Factor):
        return _on_distinct_variables(function)
    return _flattened(function, as_factor, parts)


def expand_to_tables(function: CostFunction) -> list[Table]:
    """The same, down to plain tables: the decomposition as Definition 1 has it."""

    def parts(part: CostFunction) -> list[CostFunction]:
        pieces = list(part.decompose())
        return [_tabulated(part)] if isinstance(part, Factor) and pieces == [part] else pieces

    tables = _flattened(function, lambda part: part if isinstance(part, Table) else None, parts)
    return [table for table in tables if isinstance(table, Table)]


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Says which function of the model an error is about."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from error


def _flattened(
    function: CostFunction,
    as_leaf: Callable[[CostFunction], Factor | None],
    parts: Callable[[CostFunction], list[CostFunction]],
) -> list[Factor]:
    scope = set(function.scope)
    factors: list[Factor] = []
    stack = [(function, 0)]
    while stack:
        part, depth = stack.pop()
        if not isinstance(part, CostFunction):
            raise ModelError(f"a decomposition must yield cost functions, not {part!r}")
        if depth > _DEEPEST:
            raise ModelError(f"the decomposition of {part} never ends")
        leaf = as_leaf(part)
        if leaf is None:
            stack += [(piece, depth + 1) for piece in reversed(parts(part))]
            continue
        if not scope.issuperset(leaf.scope):
            for x in leaf.scope:
                if x not in scope and not isinstance(x, Auxiliary):
                    raise ModelError(f"its decomposition uses {x}, which is outside its scope")
        factors += _on_distinct_variables(leaf)
    return factors


def _tabulated(factor: Factor) -> Table:
    tuples = math.prod(len(x.domain) for x in factor.scope)
    if tuples > _LARGEST_TABULATED:
        raise ModelError(f"{factor} has no decomposition, and {tuples:,} tuples are too many")
    return Table(factor.scope, lambda *values: factor.cost(values))


def _on_distinct_variables(factor: Factor) -> list[Factor]:
    if len(set(factor.scope)) == len(factor.scope):
        return [factor if factor.scope else Table([], factor.cost(()))]
    if isinstance(factor, Table):
        return [_diagonal(factor)]
    scope: dict[Variable, None] = {}
    ties: list[Factor] = []
    for x in factor.scope:
        if x in scope:
            ties.append(tied_copy(x))
        scope[ties[-1].scope[1] if x in scope else x] = None
    return [*ties, factor.on(scope)]


def _diagonal(table: Table) -> Table:
    """The table on its distinct variables: the tuples in which the repeats agree."""
    scope = list(dict.fromkeys(table.scope))
    axes = [scope.index(x) for x in table.scope]
    if table.tuples is None:
        grid = np.indices([len(x.domain) for x in scope], sparse=True)
        cells = table.costs.units[tuple(grid[axis] for axis in axes)]
        return Table(scope, Costs(np.ascontiguousarray(cells), table.costs.digits))
    rows = table.tuples[:, [table.scope.index(x) for x in scope]]
    agree = (rows[:, axes] == table.tuples).all(axis=1)
    return Table.from_indices(scope, rows[agree], table.costs.take(np.append(agree, True)))


def tied_copy(x: Variable) -> Table:
    """The constraint on (x, x') that a new auxiliary x' equals x."""
    return same_index(x, Auxiliary(x.domain, f"{x.name}'"))
