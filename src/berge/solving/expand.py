"""Replaces a function by the factors of its decomposition."""

from collections.abc import Iterator

import numpy as np

from berge.core.costs import FORBIDDEN, Costs
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table

_DEEPEST = 100


def expand(function: CostFunction, monolithic: bool = False) -> list[Factor]:
    """Factors, each on distinct variables, whose least total over auxiliaries is `function`."""
    if isinstance(function, Factor) and not monolithic:
        return list(_on_distinct_variables(function))
    factors = list(_leaves(function, monolithic, 0))
    scope = set(function.scope)
    for factor in factors:
        for x in factor.scope:
            if x not in scope and not isinstance(x, Auxiliary):
                raise ModelError(f"its decomposition uses {x}, which is outside its scope")
    return [part for factor in factors for part in _on_distinct_variables(factor)]


def _leaves(function: CostFunction, monolithic: bool, depth: int) -> Iterator[Factor]:
    if not isinstance(function, CostFunction):
        raise ModelError(f"a decomposition must yield cost functions, not {function!r}")
    if depth > _DEEPEST:
        raise ModelError(f"the decomposition of {function} never ends")
    function = (monolithic and function.monolithic()) or function
    if isinstance(function, Factor):
        yield function
    else:
        for part in function.decompose():
            yield from _leaves(part, monolithic, depth + 1)


def _on_distinct_variables(factor: Factor) -> Iterator[Factor]:
    """The factor, with each repeat of a variable replaced by a copy that is tied to it."""
    if len(set(factor.scope)) == len(factor.scope):
        yield factor if factor.scope else Table([], factor.cost(()))
        return
    scope: dict[Variable, None] = {}
    for x in factor.scope:
        twin = Auxiliary(x.domain, f"{x.name}'") if x in scope else x
        scope[twin] = None
        if twin is not x:
            yield _equal(x, twin)
    yield factor.on(scope)


def _equal(x: Variable, y: Variable) -> Table:
    diagonal = np.arange(len(x.domain)).repeat(2).reshape(-1, 2)
    costs = np.append(np.zeros(len(diagonal), np.int64), FORBIDDEN)
    return Table.from_indices([x, y], diagonal, Costs(costs))
